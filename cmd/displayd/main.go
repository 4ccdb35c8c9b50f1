// Command displayd tells what displays are plugged in, what they can do, and
// why a mode does not fit.
package main

import (
	"os"

	"displayd/internal/cli"
)

func main() {
	os.Exit(cli.Main())
}

// Package examples embeds the sample EDID specs, from which the demo builds its monitors.
package examples

import "embed"

// Specs holds edid/NAME.toml for each example.
//
//go:embed edid/*.toml
var Specs embed.FS

// Spec returns the text of the example of that name, such as "dp-4k144".
func Spec(name string) ([]byte, error) { return Specs.ReadFile("edid/" + name + ".toml") }

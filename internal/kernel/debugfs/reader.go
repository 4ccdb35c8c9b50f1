package debugfs

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"net"
	"os"
	"time"

	"displayd/internal/machine"
)

// DefaultSocket is where systemd listens for the daemon, to start a reader for each connection.
const DefaultSocket = "/run/displayd-reader.socket"

const (
	// AskTimeout leaves a slow machine time to start the reader, on top of the reader's own ReadTimeout.
	AskTimeout  = 5 * time.Second
	maxDumpSize = 4 << 20
)

// Send writes a dump as Ask expects it.
func (d Dump) Send(out io.Writer) error { return json.NewEncoder(out).Encode(d) }

// Ask has the reader behind a socket make a dump. It sends nothing, and every failure is a Gap.
func Ask(ctx context.Context, socket string) Dump {
	ctx, cancel := context.WithTimeout(ctx, AskTimeout)
	defer cancel()
	conn, err := net.Dial("unix", socket) // this never blocks: a full queue is an error
	switch {
	case errors.Is(err, fs.ErrPermission):
		return Dump{Gap: machine.NotPermitted}
	case err != nil:
		return Dump{Gap: machine.NoReader}
	}
	defer func() { _ = conn.Close() }()
	defer context.AfterFunc(ctx, func() { _ = conn.SetDeadline(time.Now()) })()

	// It does not wait for the end of the stream, which a thread stuck in a driver holds open.
	var dump Dump
	switch err := json.NewDecoder(io.LimitReader(conn, maxDumpSize)).Decode(&dump); {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return Dump{Gap: machine.Hung}
	case err != nil:
		return Dump{Gap: machine.ReaderFailed}
	}
	return dump
}

// Hung tells whether the reader or any driver kept the dump waiting.
func (d Dump) Hung() bool {
	hung := d.Gap == machine.Hung
	for _, card := range d.Cards {
		hung = hung || card.Gap == machine.Hung
	}
	return hung
}

package debugfs

import (
	"context"
	"errors"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/sys/unix"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/machine"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// newMachine has a lit DP-1 and an empty DP-2, with the files of both makers and some that must never be read.
func newMachine(t *testing.T, driver string) fakesys.Machine {
	m := fakesys.Machine(t.TempDir())
	must(t, m.Sys().AddCard("card0", drm.Device{Driver: driver, BusAddress: "0000:03:00.0"}),
		m.Sys().Set("card0-DP-1", fakesys.Connector{Status: drm.Connected}), m.Sys().Set("card0-DP-2", fakesys.Connector{}),
		m.SetDebugFile("card0", "state", onPipeB("DP-1", 1, 0, mode1080p)))
	for _, name := range []string{
		"amdgpu_gpu_recover", "amdgpu_vram", "i915_display_info", "DP-1/dsc_clock_en", "DP-1/link_settings", "DP-2/link_settings",
		"DP-1/i915_dp_max_link_rate", "crtc-0/amdgpu_current_bpc", "crtc-1/amdgpu_current_bpc", "crtc-1/i915_current_bpc",
	} {
		must(t, m.SetDebugFile("card0", name, "text\n\x00\x00"))
	}
	return m
}

func debugPath(m fakesys.Machine, name string) string {
	return filepath.Join(string(m), "sys/kernel/debug", name)
}

func read(m fakesys.Machine) Dump {
	return Read(context.Background(), drm.SysfsAt(string(m.Sys())), debugPath(m, ""))
}

func paths(card Card) string {
	var names []string
	for _, file := range card.Files {
		names = append(names, file.Path)
	}
	return strings.Join(names, " ")
}

func TestOnlyTheDriversNamedFilesAreRead(t *testing.T) {
	for driver, want := range map[string]string{
		"amdgpu":  "state DP-1/link_settings crtc-1/amdgpu_current_bpc",
		"i915":    "state DP-1/i915_dp_max_link_rate crtc-1/i915_current_bpc",
		"xe":      "state DP-1/i915_dp_max_link_rate crtc-1/i915_current_bpc",
		"nouveau": "state",
	} {
		card := read(newMachine(t, driver)).Cards[0]
		expect(t, paths(card), want)
		expect(t, card.Gap, "")
	}
}

func TestDumpHoldsNothingPrivate(t *testing.T) {
	state := read(newMachine(t, "i915")).Cards[0].text("", stateFile)
	if strings.Contains(state, "gnome-shell") || strings.Contains(state, "crtc-pos") || !strings.Contains(state, mode1080p) {
		t.Errorf("the state is:\n%s", state)
	}
}

func TestGaps(t *testing.T) {
	replaceState := func(create func(path string) error) func(fakesys.Machine) error {
		return func(m fakesys.Machine) error {
			return errors.Join(os.Remove(debugPath(m, "dri/0/state")), create(debugPath(m, "dri/0/state")))
		}
	}
	for title, c := range map[string]struct {
		change func(fakesys.Machine) error
		want   machine.Gap
	}{
		"no debugfs":  {func(m fakesys.Machine) error { return os.RemoveAll(debugPath(m, "")) }, machine.NoDebugfs},
		"not mounted": {func(m fakesys.Machine) error { return os.RemoveAll(debugPath(m, "dri")) }, machine.NoDebugfs},
		"suspended": {func(m fakesys.Machine) error {
			return m.Sys().Write("card0", "device/power/runtime_status", "suspended\n")
		}, machine.Suspended},
		"no state":   {replaceState(func(string) error { return nil }), machine.NoFile},
		"a pipe":     {replaceState(func(path string) error { return unix.Mkfifo(path, 0o600) }), machine.Unreadable},
		"a link out": {replaceState(func(path string) error { return os.Symlink("../../../../class/drm/card0-DP-1/status", path) }), machine.Unreadable},
		"too large":  {replaceState(func(path string) error { return os.WriteFile(path, make([]byte, maxStateSize+1), 0o600) }), machine.Unreadable},
	} {
		t.Run(title, func(t *testing.T) {
			m := newMachine(t, "nouveau")
			must(t, c.change(m))
			dump := read(m)
			expect(t, dump.Parse().State(connected("DP-1")), machine.DriverState{Gap: c.want})
			for _, card := range dump.Cards {
				expect(t, paths(card), "")
			}
		})
	}
}

// debugfs_locked_down answers EPERM, a closed folder EACCES, and a dark connector's DSC file ENODEV.
func TestKernelErrors(t *testing.T) {
	for errno, want := range map[unix.Errno]machine.Gap{unix.EPERM: machine.Lockdown, unix.EACCES: machine.NotPermitted, unix.ENODEV: "", unix.EIO: machine.Unreadable} {
		expect(t, gapOf(&fs.PathError{Err: errno}), want)
	}
}

func TestStuckCardCostsOnlyItsOwnUnreadFiles(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		lock := make(chan struct{})
		defer close(lock)
		stuck, sound := &cardReader{}, &cardReader{}
		dump := gather(t.Context(), []*cardReader{stuck, sound}, func(r *cardReader) {
			r.add("first", "", nil)
			if r == stuck {
				<-lock
			}
			r.add("second", "", nil)
		})
		expect(t, paths(dump.Cards[0])+": "+string(dump.Cards[0].Gap), "first: hung")
		expect(t, paths(dump.Cards[1])+string(dump.Cards[1].Gap), "first second")
		expect(t, dump.Hung(), true)
	})
}

func TestTreeReadsBackTheSame(t *testing.T) {
	m := newMachine(t, "amdgpu")
	lockedDown := read(m)
	lockedDown.Cards[0].Gap, lockedDown.Cards[0].Time = machine.Lockdown, readAt
	for _, want := range []Dump{lockedDown, {Gap: machine.NoReader}} {
		must(t, os.RemoveAll(debugPath(m, "")))
		want.Tree(func(file File, modified time.Time) {
			must(t, m.Write("sys/kernel/debug/"+file.Path, file.Text), os.Chtimes(debugPath(m, file.Path), modified, modified))
		})
		if got := read(m); !reflect.DeepEqual(got, want) {
			t.Errorf("got  %+v\nwant %+v", got, want)
		}
	}
}

func TestAsk(t *testing.T) {
	socket := filepath.Join(t.TempDir(), "s")
	expect(t, Ask(t.Context(), socket).Gap, machine.NoReader)
	listener, err := net.Listen("unix", socket)
	must(t, err)
	defer func() { _ = listener.Close() }()
	ask := func(answer func(conn net.Conn, giveUp func())) Dump {
		ctx, giveUp := context.WithCancel(t.Context())
		defer giveUp()
		go func() {
			if conn, err := listener.Accept(); err == nil {
				answer(conn, giveUp)
				<-t.Context().Done()
				_ = conn.Close()
			}
		}()
		return Ask(ctx, socket)
	}
	want := read(newMachine(t, "amdgpu"))
	if got := ask(func(conn net.Conn, _ func()) { _ = want.Send(conn) }); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	expect(t, ask(func(conn net.Conn, _ func()) { _ = conn.Close() }).Gap, machine.ReaderFailed)
	expect(t, ask(func(_ net.Conn, giveUp func()) { giveUp() }).Gap, machine.Hung)
}

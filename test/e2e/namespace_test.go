package e2e

import (
	"encoding/binary"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// namespace is a network namespace, held by one thread, with uevents of its own.
type namespace struct {
	tb     testing.TB
	work   chan func()
	socket int
}

func newNamespace(tb testing.TB) *namespace {
	n := &namespace{tb: tb, work: make(chan func())}
	go func() {
		runtime.LockOSThread() // for good: the thread ends with the goroutine
		for work := range n.work {
			work()
		}
	}()
	tb.Cleanup(func() { close(n.work) })
	if err := n.do(func() error { return unix.Unshare(unix.CLONE_NEWNET) }); err != nil {
		tb.Fatalf("%s: %v", needNamespaces, err)
	}
	must(tb, n.do(func() (err error) {
		n.socket, err = unix.Socket(unix.AF_NETLINK, unix.SOCK_RAW|unix.SOCK_CLOEXEC, unix.NETLINK_KOBJECT_UEVENT)
		return err
	}))
	tb.Cleanup(func() { _ = unix.Close(n.socket) })
	return n
}

// do runs work inside the namespace. Processes that it starts and sockets that it opens stay there.
func (n *namespace) do(work func() error) error {
	result := make(chan error)
	n.work <- func() { result <- work() }
	return <-result
}

func ueventText(action, subsystem string, extra ...string) []byte {
	const device = "/devices/pci0000:00/0000:03:00.0/drm/card0"
	fields := append([]string{action + "@" + device, "ACTION=" + action, "DEVPATH=" + device, "SUBSYSTEM=" + subsystem}, extra...)
	return []byte(strings.Join(fields, "\x00") + "\x00")
}

// uevent has the kernel itself broadcast an event in the namespace.
func (n *namespace) uevent(action, subsystem string, extra ...string) {
	text := ueventText(action, subsystem, extra...)
	header, err := binary.Append(nil, binary.NativeEndian, unix.NlMsghdr{
		Len: uint32(unix.NLMSG_HDRLEN + len(text)), Type: unix.NLMSG_MIN_TYPE, Flags: unix.NLM_F_REQUEST,
	})
	must(n.tb, err, unix.Sendto(n.socket, append(header, text...), 0, &unix.SockaddrNetlink{Family: unix.AF_NETLINK}))
}

func (n *namespace) hotplug() { n.uevent("change", "drm", "HOTPLUG=1") }

// forgeHotplug broadcasts to the kernel's group from this process's own port.
func (n *namespace) forgeHotplug() {
	must(n.tb, unix.Sendto(n.socket, ueventText("change", "drm", "HOTPLUG=1"), 0, &unix.SockaddrNetlink{Family: unix.AF_NETLINK, Groups: 1}))
}

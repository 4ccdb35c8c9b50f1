// Package hotplug decides when sysfs must be read again. An event is only a
// hint: it names nothing, because the whole of sysfs is read either way.
package hotplug

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/mdlayher/socket"
	"golang.org/x/sys/unix"
)

// Source tells when displays may have changed.
type Source interface {
	// Wait blocks until the next hint.
	Wait(ctx context.Context) error
	Close() error
}

const (
	// kernelGroup carries the kernel's own uevents; udev repeats them on group 2.
	kernelGroup = 1
	// kernelPort is the one sender that no process can pose as.
	kernelPort = 0
	// maxUevent is the kernel's 2048-byte environment and a device path.
	maxUevent = 8192
)

type uevents struct {
	conn   *socket.Conn
	buffer [maxUevent]byte
}

// Listen opens the kernel's uevent socket.
func Listen() (Source, error) {
	conn, err := socket.Socket(unix.AF_NETLINK, unix.SOCK_RAW, unix.NETLINK_KOBJECT_UEVENT, "uevent", nil)
	if err != nil {
		return nil, fmt.Errorf("open the uevent socket: %w", err)
	}
	if err := conn.Bind(&unix.SockaddrNetlink{Family: unix.AF_NETLINK, Groups: kernelGroup}); err != nil {
		return nil, errors.Join(fmt.Errorf("join the kernel's uevent group: %w", err), conn.Close())
	}
	return &uevents{conn: conn}, nil
}

func (u *uevents) Wait(ctx context.Context) error {
	for {
		n, from, err := u.conn.Recvfrom(ctx, u.buffer[:], 0)
		if errors.Is(err, unix.ENOBUFS) {
			return nil // events were lost, and any of them may have been ours
		}
		if err != nil {
			return fmt.Errorf("read uevents: %w", err)
		}
		if sender, ok := from.(*unix.SockaddrNetlink); ok && sender.Pid == kernelPort && isDRM(u.buffer[:n]) {
			return nil
		}
	}
}

func (u *uevents) Close() error { return u.conn.Close() }

func isDRM(uevent []byte) bool {
	for field := range bytes.SplitSeq(uevent, []byte{0}) {
		if string(field) == "SUBSYSTEM=drm" {
			return true
		}
	}
	return false
}

// Package kms reads a card node, /dev/dri/cardN, without disturbing its displays.
//
// Whoever opens a card that has no DRM master becomes its master, which locks
// out a compositor that is starting; closing it again lights a blanked console,
// and on nvidia-drm may turn every output off. So the node is opened only while
// another process is seen to be master, and for as short a time as can be.
package kms

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"displayd/internal/kernel/drm"
)

// QuietTime is how long a card must be seen unchanged before it is opened. It
// keeps the read away from boot, resume and hotplug, when masters change hands.
const QuietTime = 2 * time.Second

// The reasons for which a card is left alone.
var (
	ErrSuspended     = errors.New("the GPU is suspended, and opening it would wake it")
	ErrNothingLit    = errors.New("none of the card's connectors is enabled")
	ErrNoFramebuffer = errors.New("the card has no framebuffer device, which alone shows whether it is safe to open (nvidia-drm needs fbdev=1)")
	ErrNoMaster      = errors.New("no compositor is running on the card, and opening it could lock one out: try again from a graphical session")
	ErrUnsettled     = errors.New("the card's monitors were changing: try again in a few seconds")
	errStillMaster   = errors.New("the compositor has just left the card: try again")
)

// Connector is a connector's state, with what sysfs showed both before and after it was read.
type Connector struct {
	State
	Sysfs drm.Connector
	Time  time.Time
}

// Read returns the connectors of a card such as "card0", or says why it was
// left alone. The folder dev stands for /dev. It can block in the kernel.
func Read(ctx context.Context, sysfs drm.Sysfs, dev, card string) (map[drm.Key]Connector, error) {
	return reader{sysfs: sysfs, dev: dev, card: card, find: findNode, pause: pause}.read(ctx)
}

type reader struct {
	sysfs     drm.Sysfs
	dev, card string
	find      func(sysfsFolder, path string) (opener, error)
	pause     func(context.Context) error
}

func (r reader) read(ctx context.Context) (map[drm.Key]Connector, error) {
	before, err := r.readSysfs()
	if err != nil {
		return nil, err
	}
	openFramebuffer, openCard, err := r.findNodes()
	if err != nil {
		return nil, err
	}
	if err := whileMastered(openFramebuffer, func() error { return nil }); err != nil {
		return nil, err
	}
	if err := r.pause(ctx); err != nil {
		return nil, err
	}
	if err := r.checkUnchanged(before); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil { // the caller may exit at any moment, with the card open
		return nil, err
	}
	states, err := r.readNode(openFramebuffer, openCard)
	if err != nil {
		return nil, err
	}
	now := time.Now().UTC()
	if err := r.checkUnchanged(before); err != nil {
		return nil, err
	}
	connectors := map[drm.Key]Connector{}
	for _, connector := range before {
		if state, found := states[connector.Key]; found {
			connectors[connector.Key] = Connector{State: state, Sysfs: connector, Time: now}
		}
	}
	return connectors, nil
}

// readSysfs reads the card's connectors, unless the card is suspended or dark.
func (r reader) readSysfs() ([]drm.Connector, error) {
	keys, err := r.sysfs.List()
	if err != nil {
		return nil, err
	}
	keys = slices.DeleteFunc(keys, func(key drm.Key) bool { return key.Card != r.card })
	lit := false
	for _, key := range keys {
		live := r.sysfs.ReadLive(key)
		if live.PowerState == "suspended" || live.PowerState == "suspending" {
			return nil, ErrSuspended
		}
		lit = lit || live.Enabled
	}
	if !lit {
		return nil, ErrNothingLit
	}
	return r.sysfs.ReadCard(keys), nil
}

func (r reader) checkUnchanged(before []drm.Connector) error {
	now, err := r.readSysfs()
	if err == nil && !slices.EqualFunc(before, now, drm.Connector.Equal) {
		return ErrUnsettled
	}
	return err
}

// pause waits for QuietTime, and fails if the machine slept meanwhile.
func pause(ctx context.Context) error {
	start := time.Now()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(QuietTime):
	}
	// The wall clock goes on during sleep, and the monotonic one does not.
	if now := time.Now(); now.Round(0).Sub(start.Round(0))-now.Sub(start) > QuietTime/4 {
		return ErrUnsettled
	}
	return nil
}

// findNodes finds the card's node, and the framebuffer that belongs to the same device.
func (r reader) findNodes() (framebuffer, card opener, err error) {
	device, err := os.Stat(r.sysfs.Path(r.card, "device"))
	if err != nil {
		return nil, nil, ErrNoFramebuffer
	}
	class := filepath.Join(r.sysfs.String(), "class/graphics")
	entries, _ := os.ReadDir(class) // missing in a kernel without framebuffers
	for _, entry := range entries {
		folder := filepath.Join(class, entry.Name())
		if owner, err := os.Stat(filepath.Join(folder, "device")); err != nil || !os.SameFile(owner, device) {
			continue
		}
		if framebuffer, err = r.find(folder, filepath.Join(r.dev, entry.Name())); err != nil {
			return nil, nil, err
		}
		card, err = r.find(r.sysfs.Path(r.card), filepath.Join(r.dev, "dri", r.card))
		return framebuffer, card, err
	}
	return nil, nil, ErrNoFramebuffer
}

// whileMastered calls next at once if the framebuffer's card has a master.
//
// FBIO_WAITFORVSYNC gets EBUSY at once under a master: see drm_fb_helper_ioctl,
// and in Linux 7.3 drm_client_modeset_wait_for_vblank. With none, it waits for
// one frame if the console is lit, and changes nothing. A compositor that starts
// meanwhile waits for that frame too, and does not fail. This is no promised
// interface, so any other answer counts as no.
func whileMastered(openFramebuffer opener, next func() error) error {
	framebuffer, err := openFramebuffer()
	if err != nil {
		return err
	}
	defer framebuffer.close()
	switch err := framebuffer.ioctl(ioctlWaitForVSync, unsafe.Pointer(new(uint32))); {
	case errors.Is(err, unix.EBUSY):
		return next()
	case err == nil:
		return ErrNoMaster
	default:
		return fmt.Errorf("the framebuffer device does not show whether the card is safe to open: %w", err)
	}
}

func (r reader) readNode(openFramebuffer, openCard opener) (states map[drm.Key]State, err error) {
	// Linux 6.1 lets only the thread that opened the node drop master.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	err = whileMastered(openFramebuffer, func() error {
		card, err := openCard()
		if err != nil {
			return err
		}
		defer card.close()
		// The master may have left since the framebuffer answered. If not, this fails, harmlessly.
		_ = card.ioctl(ioctlDropMaster, nil)
		// Only a master may authenticate others, so EACCES proves that this is none.
		if err := card.ioctl(ioctlAuthMagic, unsafe.Pointer(&auth{})); !errors.Is(err, unix.EACCES) {
			return errStillMaster
		}
		states, err = readStates(card, r.card)
		return err
	})
	return states, err
}

package kms

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
)

func (c *fakeCard) setFramebufferOwner(device string) {
	folder, owner := filepath.Join(string(c.sys), "class/graphics/fb0"), filepath.Join(string(c.sys), "devices", device)
	c.must(errors.Join(os.RemoveAll(folder), os.MkdirAll(folder, 0o755), os.MkdirAll(owner, 0o755)))
	c.must(os.Symlink(owner, filepath.Join(folder, "device")))
}

func TestGuardLeavesTheCardClosed(t *testing.T) {
	suspend := func(c *fakeCard) { c.must(c.sys.Write("card0", "device/power/runtime_status", "suspended\n")) }
	quitCompositor := func(c *fakeCard) { c.framebufferAnswer = nil }
	meanwhile := func(change func(*fakeCard)) func(*fakeCard) {
		return func(c *fakeCard) { c.duringPause = func() { change(c) } }
	}
	for name, test := range map[string]struct {
		change func(*fakeCard)
		want   string
	}{
		"no master":          {quitCompositor, ErrNoMaster.Error()},
		"master leaves":      {meanwhile(quitCompositor), ErrNoMaster.Error()},
		"suspended":          {suspend, ErrSuspended.Error()},
		"suspends":           {meanwhile(suspend), ErrSuspended.Error()},
		"hotplug":            {meanwhile(func(c *fakeCard) { c.plug("1024x768") }), ErrUnsettled.Error()},
		"firmware's console": {func(c *fakeCard) { c.setFramebufferOwner("efi-framebuffer.0") }, ErrNoFramebuffer.Error()},
		"request is unknown": {func(c *fakeCard) { c.framebufferAnswer = unix.ENOTTY }, "does not show whether"},
		"another error":      {func(c *fakeCard) { c.framebufferAnswer = unix.EINVAL }, "does not show whether"},
		"nothing enabled": {func(c *fakeCard) {
			c.must(c.sys.Set("card0-DP-5", fakesys.Connector{EDID: make([]byte, 128), Dark: true}))
		}, ErrNothingLit.Error()},
	} {
		t.Run(name, func(t *testing.T) {
			card := newFakeCard(t)
			test.change(card)
			if _, err := card.reader().read(t.Context()); err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v, want %q", err, test.want)
			}
			expect(t, card.opens, 0)
		})
	}
}

func TestCardStaysClosedAfterTheCallerGaveUp(t *testing.T) {
	card := newFakeCard(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	card.duringPause = cancel
	_, err := card.reader().read(ctx)
	expect(t, errors.Is(err, context.Canceled), true)
	expect(t, card.opens, 0)
}

func TestMasterWonByAccidentIsDroppedFirst(t *testing.T) {
	card := newFakeCard(t)
	card.isMaster = true
	_, err := card.reader().read(t.Context())
	card.must(err)
	expect(t, card.requests[0], ioctlDropMaster)
	expect(t, []int{card.opens, card.closes}, []int{1, 1})
}

func TestMasterThatCannotBeDroppedEndsTheRead(t *testing.T) {
	card := newFakeCard(t)
	card.isMaster, card.keepsMaster = true, true
	_, err := card.reader().read(t.Context())
	expect(t, errors.Is(err, errStillMaster), true)
	expect(t, card.requests, []request{ioctlDropMaster, ioctlAuthMagic})
	expect(t, card.closes, 1)
}

func TestListIsDroppedIfSysfsChangedDuringTheRead(t *testing.T) {
	card := newFakeCard(t)
	card.beforeIoctl = func(request) { card.plug("1920x1080", "1920x1080", "720x480i") }
	_, err := card.reader().read(t.Context())
	expect(t, errors.Is(err, ErrUnsettled), true)
}

func TestCopyOfSysfsOpensNoDevice(t *testing.T) {
	card := newFakeCard(t)
	_, err := Read(t.Context(), drm.SysfsAt(string(card.sys)), t.TempDir(), "card0")
	if err == nil || !strings.Contains(err.Error(), "not in the kernel's sysfs") {
		t.Errorf("got %v", err)
	}
}

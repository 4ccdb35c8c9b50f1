package kms

import (
	"context"
	"path/filepath"
	"slices"
	"testing"
	"unsafe"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
)

// Entries of edid_cea_modes_1 in Linux's drm_edid.c, with the flags of drm_mode.h.
var (
	vic16 = modeInfo{
		clock: 148500, hdisplay: 1920, hsyncStart: 2008, hsyncEnd: 2052, htotal: 2200,
		vdisplay: 1080, vsyncStart: 1084, vsyncEnd: 1089, vtotal: 1125, flags: 0x5 | 2<<19, kind: 0x48,
	}
	vic6 = modeInfo{
		clock: 13500, hdisplay: 720, hsyncStart: 739, hsyncEnd: 801, htotal: 858,
		vdisplay: 480, vsyncStart: 488, vsyncEnd: 494, vtotal: 525, flags: 0xa | 1<<4 | 1<<12 | 1<<19, kind: 0x40,
	}
)

type property struct {
	name  string
	value uint64
}

type fakeConnector struct {
	id, kind, kindIndex uint32
	modes               []modeInfo
	properties          []property
}

// fakeCard answers as drm_auth.c, drm_connector.c and drm_fb_helper.c do. It has
// what no emulated card has: MST, properties of real drivers, and lost races.
type fakeCard struct {
	*testing.T
	sys        fakesys.Tree
	connectors []fakeConnector
	crtcs      map[uint32]modeInfo
	blobs      map[uint32]string

	framebufferAnswer error
	// isMaster makes the opener master, as when the compositor has just left.
	isMaster, keepsMaster bool
	duringPause           func()
	beforeIoctl           func(request)

	propertyNames []string
	opens, closes int
	requests      []request
}

// newFakeCard has a compositor, and one monitor behind an MST hub on DP-1.
func newFakeCard(t *testing.T) *fakeCard {
	c := &fakeCard{
		T: t, sys: fakesys.Tree(t.TempDir()), framebufferAnswer: unix.EBUSY,
		duringPause: func() {}, beforeIoctl: func(request) {},
		connectors: []fakeConnector{
			{id: 95, kind: 10, kindIndex: 1, properties: []property{{"CRTC_ID", 0}, {"link-status", 0}}},
			{id: 120, kind: 10, kindIndex: 5, modes: []modeInfo{vic16, vic6}, properties: []property{
				{"DPMS", 0}, {"CRTC_ID", 80}, {"PATH", 121}, {"link-status", 1}, {"max bpc", 12}, {"vrr_capable", 1},
			}},
		},
		crtcs: map[uint32]modeInfo{80: vic6},
		blobs: map[uint32]string{121: "mst:95-1-8\x00"},
	}
	c.must(c.sys.AddCard("card0", drm.Device{Driver: "i915", BusAddress: "0000:00:02.0"}))
	c.must(c.sys.Set("card0-DP-1", fakesys.Connector{}))
	c.plug("1920x1080", "720x480i")
	c.setFramebufferOwner("0000:00:02.0")
	return c
}

func (c *fakeCard) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c *fakeCard) plug(modes ...string) {
	c.must(c.sys.Set("card0-DP-5", fakesys.Connector{EDID: make([]byte, 128), Modes: modes}))
}

func (c *fakeCard) reader() reader {
	return reader{
		sysfs: drm.SysfsAt(string(c.sys)), dev: "dev", card: "card0",
		pause: func(context.Context) error { c.duringPause(); return nil },
		find: func(_, path string) (opener, error) {
			return func() (node, error) {
				if filepath.Base(path) == "fb0" {
					return fakeFramebuffer{c}, nil
				}
				c.opens++
				return c, nil
			}, nil
		},
	}
}

type fakeFramebuffer struct{ card *fakeCard }

// Linux 7.3 looks for a master under this one request.
func (f fakeFramebuffer) ioctl(request request, _ unsafe.Pointer) error {
	if request != 0x40044620 {
		return unix.ENOTTY
	}
	return f.card.framebufferAnswer
}

func (f fakeFramebuffer) close() {}

func (c *fakeCard) close() { c.closes++ }

// fill copies a list out only if all of it fits, and reports its length either way.
func fill[T any](to userPointer[T], count *uint32, list []T) {
	if int(*count) >= len(list) {
		copy(unsafe.Slice(to[0], *count), list)
	}
	*count = uint32(len(list))
}

func (c *fakeCard) ioctl(request request, argument unsafe.Pointer) error {
	c.requests = append(c.requests, request)
	c.beforeIoctl(request)
	switch request {
	case ioctlSetClientCap:
	case ioctlDropMaster:
		if !c.isMaster || c.keepsMaster {
			return unix.EACCES
		}
		c.isMaster = false
	case ioctlAuthMagic:
		if c.isMaster {
			return unix.EINVAL
		}
		return unix.EACCES
	case ioctlGetResources:
		var ids []uint32
		for _, connector := range c.connectors {
			ids = append(ids, connector.id)
		}
		reply := (*cardResources)(argument)
		fill(reply.connectorIDs, &reply.connectorCount, ids)
	case ioctlGetConnector:
		return c.getConnector((*getConnector)(argument))
	case ioctlGetProperty:
		reply := (*getProperty)(argument)
		copy(reply.name[:], c.propertyNames[reply.id])
	case ioctlGetCRTC:
		reply := (*getCRTC)(argument)
		reply.mode, reply.modeValid = c.crtcs[reply.id], 1
	case ioctlGetBlob:
		reply := (*getBlob)(argument)
		fill(reply.data, &reply.length, []byte(c.blobs[reply.id]))
	default:
		c.Errorf("ioctl %#x is no part of the careful read", request)
	}
	return nil
}

func (c *fakeCard) getConnector(reply *getConnector) error {
	if reply.modeCount == 0 {
		c.Error("room for no modes asks the driver to probe the hardware")
	}
	i := slices.IndexFunc(c.connectors, func(connector fakeConnector) bool { return connector.id == reply.id })
	if i < 0 {
		return unix.ENOENT
	}
	connector := c.connectors[i]
	var ids []uint32
	var values []uint64
	for _, p := range connector.properties {
		ids, values = append(ids, uint32(len(c.propertyNames))), append(values, p.value)
		c.propertyNames = append(c.propertyNames, p.name)
	}
	reply.kind, reply.kindIndex = connector.kind, connector.kindIndex
	fill(reply.modes, &reply.modeCount, connector.modes)
	fill(reply.propertyIDs, new(reply.propertyCount), ids)
	fill(reply.propertyValues, &reply.propertyCount, values)
	return nil
}

func expect[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

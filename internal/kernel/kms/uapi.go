package kms

import "unsafe"

// The structures and numbers here are those of Linux's include/uapi/drm/drm.h
// and drm_mode.h. None has padding, so they are the same on amd64 and arm64.

// request is an ioctl number, encoded as in asm-generic/ioctl.h.
type request uintptr

const (
	drmIO   request = 'd' << 8
	drmIOW          = drmIO | 1<<30
	drmIOWR         = drmIO | 3<<30

	ioctlSetClientCap = drmIOW | 0x0d | request(unsafe.Sizeof(setClientCap{}))<<16
	ioctlAuthMagic    = drmIOW | 0x11 | request(unsafe.Sizeof(auth{}))<<16
	ioctlDropMaster   = drmIO | 0x1f
	ioctlGetResources = drmIOWR | 0xa0 | request(unsafe.Sizeof(cardResources{}))<<16
	ioctlGetCRTC      = drmIOWR | 0xa1 | request(unsafe.Sizeof(getCRTC{}))<<16
	ioctlGetConnector = drmIOWR | 0xa7 | request(unsafe.Sizeof(getConnector{}))<<16
	ioctlGetProperty  = drmIOWR | 0xaa | request(unsafe.Sizeof(getProperty{}))<<16
	ioctlGetBlob      = drmIOWR | 0xac | request(unsafe.Sizeof(getBlob{}))<<16

	// ioctlWaitForVSync is FBIO_WAITFORVSYNC of linux/fb.h, _IOW('F', 0x20, __u32).
	ioctlWaitForVSync request = 1<<30 | 4<<16 | 'F'<<8 | 0x20
)

const (
	clientCapStereo3D    = 1
	clientCapAtomic      = 3
	clientCapAspectRatio = 4

	modeTypePreferred = 1 << 3

	modeFlagPositiveHSync = 1 << 0
	modeFlagNegativeHSync = 1 << 1
	modeFlagPositiveVSync = 1 << 2
	modeFlagNegativeVSync = 1 << 3
	modeFlagInterlace     = 1 << 4
	modeFlagDoubleScan    = 1 << 5
	modeFlagDoubleClock   = 1 << 12
	modeFlagStereoMask    = 0x1f << 14
	modeFlagAspectShift   = 19

	linkStatusGood = 0
)

// userPointer is a __u64 that holds an address. It stays a Go pointer, so that
// the runtime keeps its target alive and in step when a stack moves.
type userPointer[T any] [8 / unsafe.Sizeof(uintptr(0))]*T

func pointTo[T any](buffer []T) userPointer[T] { return userPointer[T]{unsafe.SliceData(buffer)} }

type setClientCap struct{ capability, value uint64 }

type auth struct{ _ uint32 }

type modeInfo struct {
	clock                                  uint32
	hdisplay, hsyncStart, hsyncEnd, htotal uint16
	_                                      uint16 // hskew
	vdisplay, vsyncStart, vsyncEnd, vtotal uint16
	vscan                                  uint16
	_                                      uint32 // vrefresh
	flags, kind                            uint32
	_                                      [32]byte // name
}

type cardResources struct {
	_              [2]uint64 // framebuffers and CRTCs
	connectorIDs   userPointer[uint32]
	_              uint64    // encoders
	_              [2]uint32 // counts of framebuffers and CRTCs
	connectorCount uint32
	_              [5]uint32 // count of encoders, bounds of a framebuffer's size
}

type getCRTC struct {
	_         [3]uint32 // connectors to set, and their count
	id        uint32
	_         [4]uint32 // framebuffer, x, y, gamma size
	modeValid uint32
	mode      modeInfo
}

type getConnector struct {
	_                        uint64 // encoders
	modes                    userPointer[modeInfo]
	propertyIDs              userPointer[uint32]
	propertyValues           userPointer[uint64]
	modeCount, propertyCount uint32
	_                        [2]uint32 // count of encoders, present encoder
	id, kind, kindIndex      uint32
	_                        [5]uint32 // status, size in mm, subpixel order, padding
}

type getProperty struct {
	_    [2]uint64 // values and enum names
	id   uint32
	_    uint32 // flags
	name [32]byte
	_    [2]uint32 // counts of values and enum names
}

type getBlob struct {
	id, length uint32
	data       userPointer[byte]
}

// connectorTypes is drm_connector_enum_list of drm_connector.c, by DRM_MODE_CONNECTOR_* number.
var connectorTypes = [...]string{
	"Unknown", "VGA", "DVI-I", "DVI-D", "DVI-A", "Composite", "SVIDEO", "LVDS", "Component", "DIN",
	"DP", "HDMI-A", "HDMI-B", "TV", "eDP", "Virtual", "DSI", "DPI", "Writeback", "SPI", "USB",
}

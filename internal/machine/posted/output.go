package posted

import (
	"slices"
	"strconv"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/edid/dump"
	"displayd/internal/kernel/drm"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

// output is one connector, as far as a dump shows it.
type output struct {
	name   string
	status drm.Status
	id     uint32
	// kind is the kernel's type, where the dump tells more than the name does.
	kind string
	// socket is the same for outputs that are one connector to the kernel, or "".
	socket string
	mst    drm.MST
	// root is the GPU's own connector behind an MST port.
	root *output

	// edidRows is the hex. showsEDID says that the monitor has none if there are no rows.
	edidRows  []string
	showsEDID bool
	// rawEDID says that the bytes are shown even if the driver has refused them.
	rawEDID bool

	modes []printedMode
	// cut says that the text breaks off within the output, and mayBeCut that nothing follows its last mode.
	cut, mayBeCut bool
	// thinned says that X is known to have dropped some of the driver's modes.
	thinned bool

	current    *printedMode
	startSize  drm.Size
	off        bool
	dpms       string
	maxDepth   pixel.Depth
	linkFailed bool
	vrrCapable link.Support
}

// setProperty takes a connector's property, whose value is a number or, for an enum, its name.
func (o *output) setProperty(name, value string) {
	number, _ := strconv.ParseUint(value, 10, 32)
	switch name {
	case "link-status":
		o.linkFailed = value == "Bad"
	case "max bpc":
		if number >= 6 && number <= 16 {
			o.maxDepth = pixel.Depth(number)
		}
	case "vrr_capable":
		o.vrrCapable = map[string]link.Support{"0": link.No, "1": link.Yes}[value]
	case "CONNECTOR_ID":
		o.id = uint32(number)
	case "DPMS":
		if slices.Contains([]string{"On", "Standby", "Suspend", "Off"}, value) {
			o.dpms = value
		}
	}
}

// addEDIDRow takes a line if it is hex, in one word or in bytes. People cross out a serial number with x.
func (o *output) addEDIDRow(line string) bool {
	const rowDigits, mostRows = 32, dump.MaxBlocks * edid.BlockSize / 16
	row := strings.ReplaceAll(strings.ToLower(line), " ", "")
	if row == "" || len(row) > rowDigits || strings.Trim(row, "0123456789abcdefx") != "" {
		return false
	}
	if len(row) == rowDigits && len(o.edidRows) < mostRows { // a shorter one is where the text breaks off
		o.edidRows = append(o.edidRows, strings.ReplaceAll(row, "x", "0"))
	}
	return true
}

// postedEDID is the whole blocks that a dump has.
type postedEDID struct {
	data []byte
	// partial says that the kernel may have more, and mended that the first block's checksum was put right.
	partial, mended bool
}

func (o *output) edid() (e postedEDID) {
	const rowsInBlock = edid.BlockSize / 16
	rows := o.edidRows[:len(o.edidRows)-len(o.edidRows)%rowsInBlock]
	found, err := dump.Extract([]byte(strings.Join(rows, "\n")))
	if err != nil || len(found[0].Bytes) < edid.BlockSize {
		return postedEDID{partial: len(o.edidRows) > 0 || !o.showsEDID}
	}
	e.data = found[0].Bytes
	e.partial = len(e.data) < edid.DeclaredBlocks(e.data)*edid.BlockSize
	// Linux passes on no EDID whose first block is damaged, so somebody has changed the text.
	if right := edid.Checksum(e.data[:edid.ChecksumOffset]); !o.rawEDID && e.data[edid.ChecksumOffset] != right {
		e.data[edid.ChecksumOffset], e.mended = right, true
	}
	return e
}

// Package repair mends the framing of an EDID: its header, its checksums, its
// count of blocks and its length. It changes nothing that describes the monitor.
package repair

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/encode"
)

// Kind names a kind of change. Programs match on it, so a released one never changes.
type Kind string

// What Repair mends.
const (
	Header            Kind = "header"
	ExtensionCount    Kind = "extension-count"
	Surplus           Kind = "surplus"
	BlockMap          Kind = "block-map"
	DisplayIDChecksum Kind = "displayid-checksum"
	Checksum          Kind = "checksum"
)

// Change is one thing that was mended.
type Change struct {
	Kind  Kind `json:"kind"`
	Block int  `json:"block"`
	// Offset counts from the start of Block.
	Offset  int    `json:"offset"`
	Message string `json:"message"`
}

// Result is a mended EDID. Without Changes it is the input, byte for byte.
type Result struct {
	Data    []byte   `json:"-"`
	Changes []Change `json:"changes"`
}

// Linux mends a header in which this many of the eight bytes are right.
const leastHeaderScore = 6

// Repair returns a mended copy of data.
func Repair(data []byte) (Result, error) {
	if len(data) < edid.BlockSize {
		return Result{}, fmt.Errorf("%d bytes are too few to repair: the base block alone has %d", len(data), edid.BlockSize)
	}
	given := encode.Split(data[:min(len(data), edid.MaxBlocks*edid.BlockSize)])
	r := repairer{blocks: slices.Clone(given), changes: []Change{}}
	if err := r.mendHeader(); err != nil {
		return Result{}, err
	}
	r.mendCount()
	if extra := len(data) - len(r.blocks)*edid.BlockSize; extra > 0 {
		r.changes = append(r.changes, Dropped(extra, len(r.blocks)))
	}
	for i := range r.blocks {
		r.mendDisplayID(i)
		// A checksum that only follows another change is no fault of its own.
		was, right := given[i][edid.AtChecksum], edid.Checksum(r.blocks[i][:edid.AtChecksum])
		if was != right && was != edid.Checksum(given[i][:edid.AtChecksum]) {
			r.report(Checksum, i, edid.AtChecksum, "changed the checksum from 0x%02x to 0x%02x", was, right)
		}
	}
	return Result{Data: encode.Join(r.blocks), Changes: r.changes}, nil
}

// Dropped is the change of leaving out the bytes that follow so many blocks.
func Dropped(size, blocks int) Change {
	return Change{Kind: Surplus, Block: blocks, Message: fmt.Sprintf("dropped %d bytes after the last block", size)}
}

type repairer struct {
	blocks  []encode.Block
	changes []Change
}

func (r *repairer) report(kind Kind, block, offset int, format string, args ...any) {
	r.changes = append(r.changes, Change{Kind: kind, Block: block, Offset: offset, Message: fmt.Sprintf(format, args...)})
}

func (r *repairer) mendHeader() error {
	base := &r.blocks[0]
	was := bytes.Clone(base[:len(edid.Header)])
	score := 0
	for i, b := range was {
		if b == edid.Header[i] {
			score++
		}
	}
	if score == len(edid.Header) {
		return nil
	}
	copy(base[:], edid.Header)
	// With the header worse off than Linux allows, the checksum has to vouch for the block.
	if base[edid.AtVersion] != 1 || score < leastHeaderScore && edid.Checksum(base[:]) != 0 {
		return errors.New("this is no EDID, or too damaged to tell: its header is wrong, and so is its version or its checksum")
	}
	r.report(Header, 0, 0, "restored the header, which was % x", was)
	return nil
}

// mendCount keeps the blocks that are really there, and has the EDID count just those.
func (r *repairer) mendCount() {
	block, offset := encode.CountAt(r.blocks)
	declared := int(r.blocks[block][offset])
	count := min(declared, len(r.blocks)-1)
	for count > block && r.isFiller(count) {
		count--
	}
	if count == declared {
		for count+1 < len(r.blocks) && r.isUncounted(count+1) {
			count++
		}
	}
	// An override cannot count out the block that it stands in.
	count = max(count, block)
	r.blocks = r.blocks[:count+1]
	if count == declared {
		return
	}
	r.blocks[block][offset] = byte(count)
	why := "the others are missing, blank or repeats of the base block"
	if count > declared {
		why = "sound blocks follow that it left out"
	}
	r.report(ExtensionCount, block, offset, "changed the count of extension blocks from %d to %d: %s", declared, count, why)
	r.mendBlockMap()
}

// isFiller reports whether a block is what an EEPROM gives past its end.
func (r *repairer) isFiller(i int) bool {
	body := r.blocks[i][:edid.AtChecksum]
	blank := (body[0] == 0 || body[0] == 0xff) && bytes.Count(body, body[:1]) == len(body)
	return blank || bytes.HasPrefix(body, []byte(edid.Header))
}

// isUncounted reports whether a block past the count is an extension of this
// EDID, and not the EEPROM wrapping around.
func (r *repairer) isUncounted(i int) bool {
	known := []edid.Tag{edid.TagCTA, edid.TagVTB, edid.TagDI, edid.TagLS, edid.TagDPVL, edid.TagDisplayID, edid.TagBlockMap}
	block := r.blocks[i]
	return slices.Contains(known, block.Tag()) && edid.Checksum(block[:]) == 0 && !slices.Contains(r.blocks[:i], block)
}

func (r *repairer) mendBlockMap() {
	if len(r.blocks) < 2 || r.blocks[1].Tag() != edid.TagBlockMap {
		return
	}
	right := encode.BlockMap(r.blocks[2:])
	if !bytes.Equal(right[:edid.AtChecksum], r.blocks[1][:edid.AtChecksum]) {
		r.blocks[1] = right
		r.report(BlockMap, 1, 1, "made the block map list the blocks that are there")
	}
}

func (r *repairer) mendDisplayID(i int) {
	block := &r.blocks[i]
	if i == 0 || block.Tag() != edid.TagDisplayID || block[encode.AtSectionLength] > displayid.MaxLength {
		return
	}
	at := displayid.Section{Bytes: block[:]}.ChecksumOffset()
	if was, right := block[at], edid.Checksum(block[1:at]); was != right {
		block[at] = right
		r.report(DisplayIDChecksum, i, at, "changed the DisplayID checksum from 0x%02x to 0x%02x", was, right)
	}
}

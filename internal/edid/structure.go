package edid

import (
	"fmt"
	"slices"
	"strconv"

	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/finding"
	"displayd/internal/edid/listed"
)

// The codes of the decoder's findings.
const (
	CodeHeader           finding.Code = "header"
	CodeVersion          finding.Code = "version"
	CodeChecksum         finding.Code = "checksum"
	CodeMissingBlocks    finding.Code = "missing-blocks"
	CodePartialBlock     finding.Code = "partial-block"
	CodeSurplusBytes     finding.Code = "surplus-bytes"
	CodeUnknownExtension finding.Code = "unknown-extension"
	CodeBlockMap         finding.Code = "block-map"
	CodeVTBLength        finding.Code = "vtb-length"
	CodeCTAOffset        finding.Code = "cta-offset"
	CodeCTABlockLength   finding.Code = "cta-block-length"
	CodeShortBlock       finding.Code = "short-block"

	CodeDisplayIDVersion        finding.Code = "displayid-version"
	CodeDisplayIDExtensionCount finding.Code = "displayid-extension-count"
	CodeDisplayIDChecksum       finding.Code = "displayid-checksum"
	CodeDisplayIDLength         finding.Code = "displayid-length"
	CodeDisplayIDBlockLength    finding.Code = "displayid-block-length"

	CodeUnknownTiming  finding.Code = "unknown-timing"
	CodeUnusableTiming finding.Code = "unusable-timing"
	CodeMendedTiming   finding.Code = "mended-timing"
	CodeErasedTiming   finding.Code = "erased-timing"
	CodeTooManyModes   finding.Code = "too-many-modes"
)

// maxFindings is room for two on every block; only a hostile EDID has more.
const maxFindings = 2 * MaxBlocks

// spot is a byte of the EDID.
type spot struct{ block, offset int }

func (e *EDID) note(severity finding.Severity, code finding.Code, at spot, message string) {
	if len(e.Findings) < maxFindings {
		e.Findings = append(e.Findings, finding.Finding{Severity: severity, Code: code, Block: at.block, Offset: at.offset, Message: message})
	}
}

func (e *EDID) fail(code finding.Code, at spot, format string, args ...any) {
	e.note(finding.Error, code, at, fmt.Sprintf(format, args...))
}

func (e *EDID) checkStructure() {
	if headerFaults(e.Data) > 0 {
		e.fail(CodeHeader, spot{}, "the header is % x, not % x", e.Data[:len(Header)], Header)
	}
	if at := (spot{0, AtVersion}); e.Data[AtVersion] != 1 {
		e.fail(CodeVersion, at, "there is no EDID version %s; it is read as 1.0", e.version())
	} else if e.revision() > 4 {
		e.note(finding.Warning, CodeVersion, at, "there is no EDID version "+e.version()+"; it is read as 1.4")
	}
	e.checkLength()
	for n := range e.BlockCount() {
		if bytes := e.Block(n); Checksum(bytes) != 0 {
			e.fail(CodeChecksum, spot{n, AtChecksum}, "the checksum is 0x%02x, where the block's bytes need 0x%02x",
				bytes[AtChecksum], Checksum(bytes[:AtChecksum]))
		}
	}
	firstDisplayID := true
	for x := range e.Extensions() {
		e.checkExtension(x)
		if x.Tag() == TagDisplayID {
			e.checkDisplayIDCount(displayid.Section(x), firstDisplayID)
			firstDisplayID = false
		}
	}
}

func (e *EDID) checkLength() {
	declared, present := DeclaredBlocks(e.Data), e.BlockCount()
	switch {
	case present < declared:
		e.fail(CodeMissingBlocks, spot{0, AtExtensionCount}, "the EDID declares %d blocks but holds %d, so modes and features may be missing", declared, present)
		if e.Surplus > 0 {
			e.fail(CodePartialBlock, spot{present, 0}, "the block stops after %d of its %d bytes and is ignored", e.Surplus, BlockSize)
		}
	case e.Surplus > 0:
		e.note(finding.Info, CodeSurplusBytes, spot{present, 0}, strconv.Itoa(e.Surplus)+" bytes after the declared blocks are ignored")
	}
}

func (e *EDID) checkExtension(x Extension) {
	at := spot{x.Block, 0}
	switch x.Tag() {
	case TagCTA:
		if offset := x.Bytes.At(2); offset > 0 && offset < cta.DataOffset || offset > AtChecksum {
			e.fail(CodeCTAOffset, spot{x.Block, 2}, "the detailed timings cannot start at byte %d, so the block's contents are ignored", offset)
		}
		e.checkCTA(cta.Extension(x).Collection())
	case TagDisplayID:
		e.checkDisplayID(x)
	case TagBlockMap:
		e.checkBlockMap(x)
	case TagVTB:
		if end := x.vtbLayout().end; end > AtChecksum {
			e.fail(CodeVTBLength, spot{x.Block, 2}, "the timings that the block counts would run to byte %d, past its end", end)
		}
	case TagDI, TagLS:
	case TagDPVL, TagManufacturer:
		e.fail(CodeUnknownExtension, at, "few sources read this kind of extension: %s", x.Name())
	default:
		e.fail(CodeUnknownExtension, at, "no extension in use has the tag 0x%02x", x.Bytes[0])
	}
}

func (e *EDID) checkCTA(collection cta.Collection) {
	for b := range collection.DataBlocks() {
		at := spot{b.Block, b.Offset}
		if end := b.Offset + 1 + b.Length(); end > collection.End {
			e.fail(CodeCTABlockLength, at, "the %s block runs to byte %d, but the data blocks end at %d", b.Name(), end, collection.End)
		} else if b.IsShort() {
			e.fail(CodeShortBlock, at, "the %s block has a length of %d, too short for its kind", b.Name(), b.Length())
		}
	}
}

func (e *EDID) checkBlockMap(x Extension) {
	const secondMapBlock = 128
	if x.Block != 1 && x.Block != secondMapBlock {
		e.fail(CodeBlockMap, spot{x.Block, 0}, "a block map belongs in block 1 or %d", secondMapBlock)
		return
	}
	for i, mapped := range x.mappedTags() {
		n, at := x.Block+1+i, spot{x.Block, 1 + i}
		switch {
		case n >= e.BlockCount() && mapped != 0:
			e.fail(CodeBlockMap, at, "the map lists a block %d, which is not there", n)
			return
		case n < e.BlockCount() && mapped != e.Block(n)[0]:
			e.fail(CodeBlockMap, at, "the map gives block %d the tag 0x%02x, but it has 0x%02x", n, mapped, e.Block(n)[0])
			return
		}
	}
}

func (e *EDID) checkDisplayID(x Extension) {
	section := displayid.Section(x)
	if !slices.Contains([]int{0x10, 0x11, 0x12, 0x13, 0x20, 0x21}, section.Version()) {
		e.note(finding.Warning, CodeDisplayIDVersion, spot{x.Block, 1}, "DisplayID version "+x.Bytes.Version(1)+" is unknown; its blocks are read by their tags")
	}
	end := section.ChecksumOffset()
	if section.Length() > displayid.MaxLength {
		e.fail(CodeDisplayIDLength, spot{x.Block, 2}, "the section claims %d bytes, but an extension holds %d", section.Length(), displayid.MaxLength)
	} else if want := Checksum(x.Bytes[1:end]); want != x.Bytes[end] {
		e.fail(CodeDisplayIDChecksum, spot{x.Block, end}, "the section's checksum is 0x%02x, where its bytes need 0x%02x", x.Bytes[end], want)
	}
	next := displayid.DataOffset
	for b := range section.DataBlocks() {
		next = b.Offset + len(b.Bytes)
		if least, most := b.PayloadLimits(); len(b.Payload()) < least {
			e.fail(CodeShortBlock, spot{b.Block, b.Offset}, "the %s block has a length of %d, where its kind needs %d", b.Name(), len(b.Payload()), least)
		} else if len(b.Payload()) > most {
			e.fail(CodeDisplayIDBlockLength, spot{b.Block, b.Offset}, "the %s block has a length of %d, where its kind has %d", b.Name(), len(b.Payload()), most)
		}
		e.checkCTA(x.nestedCTA(b))
	}
	if rest := x.Bytes[next:end]; !rest.All(0) {
		e.fail(CodeDisplayIDBlockLength, spot{x.Block, next}, "the section's last %d bytes are neither a whole data block nor padding", len(rest))
	}
}

// checkDisplayIDCount holds the first section to the number that follow it, and those to zero.
func (e *EDID) checkDisplayIDCount(section displayid.Section, first bool) {
	want := 0
	for n := section.Block + 1; first && n < e.BlockCount(); n++ {
		if Tag(e.Block(n)[0]) == TagDisplayID {
			want++
		}
	}
	if section.ExtensionCount() != want {
		e.fail(CodeDisplayIDExtensionCount, spot{section.Block, 4}, "the section's extension count is %d and should be %d", section.ExtensionCount(), want)
	}
}

func (e *EDID) noteTimingFault(place listed.Place, fault listed.Fault, code int) {
	if len(e.Findings) >= maxFindings {
		return
	}
	at := spot{place.Block, place.Offset}
	switch fault {
	case listed.UnknownVIC:
		e.fail(CodeUnknownTiming, at, "there is no VIC %d", code)
	case listed.UnknownHDMIVIC:
		e.fail(CodeUnknownTiming, at, "there is no HDMI VIC %d", code)
	case listed.UnknownDMT:
		e.fail(CodeUnknownTiming, at, "there is no DMT 0x%02x", code)
	case listed.UnknownRID:
		e.fail(CodeUnknownTiming, at, "there is no resolution ID %d", code)
	case listed.NoFormula:
		e.note(finding.Info, CodeUnknownTiming, at, "the standard timing is no DMT, and before EDID 1.2 no formula gives its numbers")
	case listed.FormulaFails:
		e.fail(CodeUnusableTiming, at, "the formula gives no timing for this size and rate")
	case listed.SlowClock:
		e.fail(CodeUnusableTiming, at, "the pixel clock is under 10 MHz, so these bytes are taken for stray data and not for a timing")
	case listed.Impossible:
		e.fail(CodeUnusableTiming, at, "the timing is left out: it has no picture, or no sync pulse inside its blanking")
	case listed.Mended:
		e.fail(CodeMendedTiming, at, "a sync pulse runs past the blanking; the mode is listed with it cut short, as Linux drives it")
	case listed.Erased:
		e.note(finding.Warning, CodeErasedTiming, at, "the timing's bytes are 0xff, as in erased memory; the mode that they spell is hardly meant")
	case listed.TooMany:
		if last := len(e.Findings) - 1; last < 0 || e.Findings[last].Code != CodeTooManyModes {
			e.note(finding.Warning, CodeTooManyModes, at, "only the first "+strconv.Itoa(listed.MaxModes)+" modes are listed")
		}
	}
}

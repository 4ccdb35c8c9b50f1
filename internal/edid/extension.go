package edid

import (
	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/listed"
)

// BlockDetails is what one 128-byte block says. Besides its number and name,
// only the fields of its kind are set; a block that is not understood has Bytes.
type BlockDetails struct {
	Block int    `json:"block"`
	Name  string `json:"name"`

	Base        *Base               `json:"base,omitempty"`
	CTA         *CTADetails         `json:"cta,omitempty"`
	DisplayID   *DisplayIDDetails   `json:"displayid,omitempty"`
	VTB         *VTB                `json:"vtb,omitempty"`
	Localized   *Localized          `json:"localized,omitempty"`
	BlockMap    []MappedBlock       `json:"block_map,omitempty"`
	Descriptors []DescriptorDetails `json:"descriptors,omitempty"`
	Bytes       string              `json:"bytes,omitempty"`
}

// CTADetails is a CTA-861 extension, less its descriptors.
type CTADetails struct {
	cta.Header
	DataBlocks []cta.Details `json:"data_blocks,omitempty"`
}

// DisplayIDDetails is a DisplayID extension.
type DisplayIDDetails struct {
	Version     string           `json:"version"`
	ProductType string           `json:"product_type,omitempty"`
	Extensions  int              `json:"extensions"`
	DataBlocks  []DisplayIDBlock `json:"data_blocks,omitempty"`
}

// DisplayIDBlock is a DisplayID data block with any CTA data blocks inside it.
type DisplayIDBlock struct {
	displayid.Details
	DataBlocks []cta.Details `json:"data_blocks,omitempty"`
}

// MappedBlock is one line of a block map.
type MappedBlock struct {
	Block int `json:"block"`
	Tag   int `json:"tag"`
}

// extensionKind is all that the package knows of one tag.
type extensionKind struct {
	tag     Tag
	name    string
	details func(Extension, *BlockDetails)
	modes   func(Extension, listed.List) listed.List
}

var extensionKinds = [...]extensionKind{
	{tag: TagCTA, name: "CTA-861", details: ctaDetails, modes: ctaModes},
	{tag: TagDisplayID, name: "DisplayID", details: displayIDDetails, modes: displayIDModes},
	{tag: TagBlockMap, name: "block map", details: blockMapDetails},
	{tag: TagVTB, name: "video timings (VTB-EXT)", details: vtbDetails, modes: vtbModes},
	{tag: TagLS, name: "localized strings (LS-EXT)", details: localizedDetails},
	{tag: TagDI, name: "display information (DI-EXT)"},
	{tag: TagDPVL, name: "digital packet video link (DPVL)"},
	{tag: TagEDID2, name: "EDID 2.0"},
	{tag: TagManufacturer, name: "manufacturer's data"},
}

const unknownName = "unknown"

func (t Tag) kind() extensionKind {
	for i := range extensionKinds {
		if extensionKinds[i].tag == t {
			return extensionKinds[i]
		}
	}
	return extensionKind{tag: t, name: unknownName}
}

// Name says what such an extension is, for people.
func (t Tag) Name() string { return t.kind().name }

// Blocks returns what each block says, apart from its modes, which Entries gives.
func (e *EDID) Blocks() []BlockDetails {
	blocks := make([]BlockDetails, e.BlockCount())
	blocks[0] = BlockDetails{Name: "base", Base: new(e.Base()), Descriptors: make([]DescriptorDetails, 0, 4)}
	for x := range e.Extensions() {
		kind, details := x.Tag().kind(), &blocks[x.Block]
		details.Block, details.Name = x.Block, kind.name
		if kind.details != nil {
			kind.details(x, details)
		} else {
			details.Bytes = x.Bytes.Hex()
		}
	}
	for d := range e.Descriptors() {
		blocks[d.Block].Descriptors = append(blocks[d.Block].Descriptors, d.Details())
	}
	return blocks
}

func collectionDetails(collection cta.Collection) []cta.Details {
	count := 0
	for range collection.DataBlocks() {
		count++
	}
	all := make([]cta.Details, 0, count)
	for b := range collection.DataBlocks() {
		all = append(all, b.Details())
	}
	return all
}

func ctaDetails(x Extension, details *BlockDetails) {
	details.CTA = &CTADetails{cta.Extension(x).Header(), collectionDetails(cta.Extension(x).Collection())}
}

func ctaModes(x Extension, list listed.List) listed.List {
	for b := range cta.Extension(x).Collection().DataBlocks() {
		list = b.Modes(list)
	}
	return list
}

func displayIDDetails(x Extension, details *BlockDetails) {
	section := displayid.Section(x)
	details.DisplayID = &DisplayIDDetails{Version: x.Bytes.Version(1), ProductType: section.ProductType(), Extensions: section.ExtensionCount()}
	for b := range section.DataBlocks() {
		details.DisplayID.DataBlocks = append(details.DisplayID.DataBlocks, DisplayIDBlock{b.Details(), collectionDetails(x.nestedCTA(b))})
	}
}

func displayIDModes(x Extension, list listed.List) listed.List {
	for b := range displayid.Section(x).DataBlocks() {
		list = b.Modes(list)
		for nested := range x.nestedCTA(b).DataBlocks() {
			list = nested.Modes(list)
		}
	}
	return list
}

// mappedTags returns the tags that a block map gives to the blocks after it.
func (x Extension) mappedTags() []byte { return x.Bytes[1:AtChecksum] }

func blockMapDetails(x Extension, details *BlockDetails) {
	for i, tag := range x.mappedTags() {
		if tag != 0 {
			details.BlockMap = append(details.BlockMap, MappedBlock{x.Block + 1 + i, int(tag)})
		}
	}
}

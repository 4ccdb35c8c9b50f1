package edid

// Where each field of the base block starts. Every block has its checksum at AtChecksum.
const (
	AtManufacturer   = 0x08
	AtProductCode    = 0x0a
	AtSerialNumber   = 0x0c
	AtWeek           = 0x10
	AtYear           = 0x11
	AtVersion        = 0x12
	AtRevision       = 0x13
	AtInput          = 0x14
	AtSize           = 0x15
	AtGamma          = 0x17
	AtFeatures       = 0x18
	AtChromaticity   = 0x19
	AtEstablished    = 0x23
	AtStandard       = 0x26
	AtDescriptors    = 0x36
	AtExtensionCount = 0x7e
	AtChecksum       = 0x7f
)

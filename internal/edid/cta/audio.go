package cta

// AudioFormat is one short audio descriptor.
type AudioFormat struct {
	// Format is a name such as "lpcm", "ac-3" or "dts-hd".
	Format      string `json:"format"`
	MaxChannels int    `json:"max_channels,omitempty"`
	RatesHz     []int  `json:"rates_hz,omitempty"`
	// SampleBits is given for PCM, MaxKbps for the older compressed formats.
	SampleBits []int `json:"sample_bits,omitempty"`
	MaxKbps    int   `json:"max_kbps,omitempty"`
	// Atmos marks Enhanced AC-3 and MAT that carry object audio.
	Atmos bool `json:"atmos,omitempty"`
}

package edid

// Identity names a monitor across ports and reboots.
type Identity struct {
	// ID reads like "DEL-U2720Q-8JH2M13".
	ID string `json:"id"`
	// Trustworthy says that ID holds a real serial number. Otherwise another
	// monitor of the same model may well have the same ID.
	Trustworthy bool `json:"trustworthy"`
}

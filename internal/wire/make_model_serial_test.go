package wire

import (
	"testing"

	"displayd/internal/edid"
	"displayd/internal/support/vendors"
)

// The wanted strings follow info.c of libdisplay-info 0.2.0.
func TestMakeModelSerial(t *testing.T) {
	const name, serial = "\x00\x00\x00\xfc\x00", "\x00\x00\x00\xff\x00"
	for _, c := range []struct {
		number      string
		descriptors []string
		want        string
	}{
		{"\x01\x00\x00\x00", []string{serial + "8JH2M13\n", name + "DELL U2720Q\n"}, "DELL U2720Q 8JH2M13"},
		{"\x4c\xa1\x02\x00", []string{name + "LG HDR 4K\n"}, "LG HDR 4K 0x0002A14C"},
		{"", nil, "0x0BCA Unknown"},
		{"", []string{name + "\n", name + " Padded      ", serial + "A\x1b\xe9\x00B"}, ` Padded       A\x1b\xe9`},
	} {
		data := make([]byte, edid.BlockSize)
		copy(data, edid.Header+"\x10\xac\xca\x0b"+c.number)
		for i, text := range c.descriptors {
			copy(data[54+18*i:], text)
		}
		if got, want := MakeModelSerial(data), vendors.ListedName("DEL")+" "+c.want; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := MakeModelSerial([]byte("not an EDID")); got != "" {
		t.Errorf("no EDID gives %q", got)
	}
}

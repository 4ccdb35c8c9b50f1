package posted

import (
	"slices"
	"strings"
	"testing"

	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/support/safetext"
)

func FuzzModetest(f *testing.F) { fuzz(f, "modetest.txt") }
func FuzzXrandr(f *testing.F)   { fuzz(f, "xrandr.txt") }
func FuzzXorgLog(f *testing.F)  { fuzz(f, "Xorg.log", "Xorg-nvidia.log") }

// fuzz holds every Machine to what one from sysfs promises.
func fuzz(f *testing.F, seeds ...string) {
	for _, name := range seeds {
		f.Add(fixture(f, name))
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, err := Read([]byte(text))
		if err != nil {
			return
		}
		for i, c := range d.Connectors {
			if key, valid := drm.ParseKey(c.String()); !valid || key != c.Key || i > 0 && d.Connectors[i-1].Compare(c.Key) >= 0 {
				t.Errorf("%q is no name, or is out of order", c.Key)
			}
			if !slices.ContainsFunc(d.GPUs, func(g machine.GPU) bool { return g.Card == c.Card }) {
				t.Errorf("%s is on no GPU", c.Key)
			}
			if words := c.Driver + c.BusAddress + c.Properties.XName + c.Live.DPMS; safetext.Line(words) != words {
				t.Errorf("%q is not plain text", words)
			}
			for _, mode := range c.Properties.Offered {
				if err := mode.Validate(); err != nil {
					t.Errorf("%s offers %+v: %v", c.Key, mode, err)
				}
			}
		}
	})
}

// BenchmarkRead takes a log that lists its monitors over and over, at two sizes, to show that the cost is linear.
func BenchmarkRead(b *testing.B) {
	for name, size := range map[string]int{"1MiB": 1 << 20, "16MiB": 16 << 20} {
		log := fixture(b, "Xorg.log")
		_, outputs, _ := strings.Cut(log, "using drv")
		text := []byte(log + strings.Repeat(outputs, size/len(log)))
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if _, err := Read(text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

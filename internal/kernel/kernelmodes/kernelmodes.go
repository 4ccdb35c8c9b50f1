// Package kernelmodes predicts the modes that Linux's DRM core makes of an EDID,
// before any driver drops some. It follows Linux, also where that departs
// from the standards. test/vm compares the prediction with real kernels.
//
// Beside the EDID's own timings, the core lists the 1000/1001 rate of each CTA format at
// a multiple of 6 Hz, a VIC beside an equal detailed timing and once for each aspect ratio,
// and the DMTs within the range limits of an EDID that claims continuous frequency.
package kernelmodes

import (
	"cmp"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/field"
	"displayd/internal/kernel/quirk"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// maxModes bounds the work on a hostile EDID. Real ones give about a hundred.
const maxModes = 1024

// List is what the DRM core makes of one EDID.
type List struct {
	// Modes is in the order of sysfs, for a connector that allows interlace, 4:2:0 and stereo.
	Modes      []Mode
	Quirks     quirk.Set
	NonDesktop bool
	// HDMI tells whether Linux takes the sink for an HDMI one, and DeepColor gives its depths above 8 bits.
	HDMI      bool
	DeepColor []pixel.Depth
	// Faults are the reasons why Linux leaves parts of the EDID unread.
	Faults []Fault

	source *edid.EDID
	// These tell Omissions why a timing is missing.
	skipsVICs     bool
	stereoTimings []field.Position
}

// Predict returns the list of Linux 6.12. It fails only for an EDID with too many modes.
func Predict(e *edid.EDID) (*List, error) { return PredictIn(FormulaAlways, e) }

// PredictIn is Predict for the kernels of one era.
func PredictIn(era Era, e *edid.EDID) (*List, error) {
	l := &List{source: e, Quirks: e.Capabilities.Quirks()}
	p := prober{List: l, era: era, probed: make([]Mode, 0, 2*len(e.Modes)+8)}
	if p.readBlocks(e); l.Refused() {
		l.Quirks = 0
		p.addFallbackModes()
	} else {
		p.readDisplayInfo()
		p.addModes()
	}
	if len(p.probed) > maxModes {
		return nil, fmt.Errorf("the EDID gives more than %d modes, which is too many to predict Linux's list", maxModes)
	}
	l.Modes = slices.DeleteFunc(p.probed, func(m Mode) bool { return !m.isLegal() })
	p.mark420(l.Modes)
	slices.SortStableFunc(l.Modes, compareModes)
	return l, nil
}

// prober holds the state of one prediction.
type prober struct {
	*List
	era Era
	contents
	sink
	formulas
	probed []Mode
}

// addModes keeps the order of _drm_edid_connector_add_modes, as each step looks at what is there already.
func (p *prober) addModes() {
	p.addDetailedModes()
	p.addCVTCodes()
	p.addStandardModes()
	p.addEstablishedModes()
	p.addCTAModes()
	p.addFractionalRates()
	p.addDisplayIDModes()
	p.addInferredModes()
	switch {
	case p.Quirks.Has(quirk.PreferLarge75):
		p.preferLargest(75)
	case p.Quirks.Has(quirk.PreferLarge60):
		p.preferLargest(60)
	}
}

// add lists a mode, or merges it into its equal as drm_connector_list_update does.
func (p *prober) add(mode Mode) {
	if len(p.probed) > maxModes {
		return
	}
	mode.refresh = wholeHz(&mode.Timing)
	for i := range p.probed {
		if old := &p.probed[i]; old.HTotal == mode.HTotal && old.equals(&mode) {
			if mode.Preferred && !old.Preferred {
				*old = mode
			}
			return
		}
	}
	p.probed = append(p.probed, mode)
}

// has tells whether a mode of that size and whole rate is listed already.
func (p *prober) has(width, height, hz int) bool {
	for i := range p.probed {
		if m := &p.probed[i]; m.Width == width && m.Height == height && m.refresh == hz {
			return true
		}
	}
	return false
}

func (p *prober) preferLargest(hz int) {
	if len(p.probed) == 0 {
		return
	}
	best := &p.probed[0]
	for i := range p.probed {
		m := &p.probed[i]
		m.Preferred = false
		if m.area() > best.area() || m.area() == best.area() && distance(m.refresh, hz) < distance(best.refresh, hz) {
			best = m
		}
	}
	best.Preferred = true
}

// addFallbackModes lists what a connector without an EDID gets.
func (p *prober) addFallbackModes() {
	for _, t := range dmtModes() {
		if t.Width <= 1024 && t.Height <= 768 && wholeHz(&t) <= 61 {
			p.add(Mode{Timing: t})
		}
	}
}

func compareModes(a, b Mode) int {
	switch {
	case a.Preferred && !b.Preferred:
		return -1
	case b.Preferred && !a.Preferred:
		return 1
	default:
		return cmp.Or(b.area()-a.area(), b.refresh-a.refresh, int(b.PixelClock-a.PixelClock))
	}
}

func distance[T int | timing.KHz](a, b T) T { return max(a-b, b-a) }

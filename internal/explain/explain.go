// Package explain puts the results of package check into words, and names the
// next step. It judges nothing. Its sentences also go out on D-Bus, so they
// name no command-line flag.
package explain

import (
	"displayd/internal/check"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// Answer is a check.Result with its words. Its lists take the place of the Result's.
type Answer struct {
	check.Result
	// Summary is the answer in a sentence or two.
	Summary string `json:"summary"`
	Step
	// Notes are the messages of all reasons but the first.
	Notes        []string      `json:"notes,omitempty"`
	Reasons      []Reason      `json:"reasons"`
	Limits       []Limit       `json:"limits"`
	Alternatives []Alternative `json:"alternatives"`
}

// Step is what to do next.
type Step struct {
	Advice string `json:"advice,omitempty"`
	// Command is what to run for it, where there is something.
	Command string `json:"command,omitempty"`
	// KernelParameter is one to boot with, such as "amdgpu.dcfeaturemask=0x402".
	KernelParameter string `json:"kernel_parameter,omitempty"`
	// FirmwareSetting is a line for a Raspberry Pi's config.txt.
	FirmwareSetting string `json:"firmware_setting,omitempty"`
}

// Reason is a check.Reason with its sentence.
type Reason struct {
	check.Reason
	Message string `json:"message"`
}

// Limit is a check.Limit with, unless it is a link, a few words on what it is.
type Limit struct {
	check.Limit
	Detail string `json:"detail,omitempty"`
}

// Alternative is a check.Alternative with its name for people.
type Alternative struct {
	check.Alternative
	Summary string `json:"summary"`
}

// subject is what the words are about.
type subject struct {
	target *check.Target
	timing timing.Timing
	format pixel.Format
	// reasons are all that the verdict has.
	reasons []check.Reason
	remedy  check.Remedy
}

func (s *subject) has(code check.Code) bool { return s.find(code) != nil }

func (s *subject) find(code check.Code) *check.Reason {
	for i := range s.reasons {
		if s.reasons[i].Code == code {
			return &s.reasons[i]
		}
	}
	return nil
}

// CheckMode is check.Mode with words.
func CheckMode(target check.Target, mode string, options check.Options) (Answer, error) {
	return CheckModeOn(check.Lay(target), mode, options)
}

// CheckModeOn is CheckMode on a chain that is laid already.
func CheckModeOn(chain *check.Chain, mode string, options check.Options) (Answer, error) {
	result, err := chain.Mode(mode, options)
	if err != nil {
		return Answer{}, err
	}
	s := &subject{target: chain.Target(), remedy: result.Remedy, timing: result.Mode.Timing(), format: result.Format, reasons: result.Reasons}
	a := Answer{
		Result: result, Summary: s.summary(&result, options), Step: s.nextStep(&result, options),
		Limits: make([]Limit, len(result.Limits)), Alternatives: make([]Alternative, len(result.Alternatives)),
	}
	a.Reasons, a.Notes = wordReasons(result.Reasons, s.message)
	for i, limit := range result.Limits {
		a.Limits[i] = Limit{limit, s.detail(&limit)}
	}
	for i, alternative := range result.Alternatives {
		a.Alternatives[i] = Alternative{alternative, s.nameAlternative(&alternative, result.Tiled)}
	}
	a.Result.Reasons, a.Result.Limits, a.Result.Alternatives = nil, nil, nil
	return a, nil
}

func wordReasons(reasons []check.Reason, message func(*check.Reason) string) (worded []Reason, notes []string) {
	worded = make([]Reason, len(reasons))
	for i := range reasons {
		worded[i] = Reason{reasons[i], message(&reasons[i])}
		if i > 0 {
			notes = append(notes, worded[i].Message)
		}
	}
	return worded, notes
}

func (s *subject) detail(limit *check.Limit) string {
	switch {
	case !limit.Link.IsZero():
		return ""
	case limit.MaxClock > 0:
		return "pixel clock up to " + limit.MaxClock.String()
	default:
		return s.refusedLimit(&s.reasons[0])
	}
}

// nameAlternative tells a timing from the asked one where their names are alike, and marks a custom one.
func (s *subject) nameAlternative(a *check.Alternative, tiled *check.Tiled) string {
	name := a.Timing.String() + " in " + pixel.Format{Encoding: a.Encoding, Depth: a.BPC}.String()
	switch {
	case a.Timing == s.timing || a.Timing.SizeName() != s.timing.SizeName() || !a.Timing.SameRate(s.timing):
	case !a.Custom && s.target.EDID != nil:
		name += ", in the monitor's " + a.Timing.PixelClock.String() + " timing"
	case a.Timing.PixelClock < s.timing.PixelClock:
		name += ", with reduced blanking"
	default:
		name += ", with wider blanking"
	}
	if a.Custom {
		name += " (a custom mode)"
	}
	if tiled != nil && a.Timing.SizeName() == s.timing.SizeName() {
		name += " on each tile"
	}
	if a.Change == check.ChangeLink && a.Link.Kind() == link.TMDS {
		name += " over TMDS"
	}
	if a.Verdict == check.NeedsDSC {
		name += " with DSC at " + bits(a.DSCBPP) + " bits per pixel"
	}
	return name
}

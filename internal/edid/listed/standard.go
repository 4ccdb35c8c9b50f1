package listed

import (
	"displayd/internal/edid/field"
	"displayd/internal/timing"
)

// Formula says how an EDID wants a standard timing computed that is no DMT.
type Formula struct {
	// Revision is the EDID's: before 1.2 there is no formula, and before 1.3 no 16:10.
	Revision int
	CVT      bool
	// SecondaryKHz is the line rate above which Curve holds, or 0.
	SecondaryKHz int
	Curve        timing.GTFCurve
}

var standardAspects = [4]timing.Aspect{{Width: 16, Height: 10}, {Width: 4, Height: 3}, {Width: 5, Height: 4}, {Width: 16, Height: 9}}

// AddStandard lists the two-byte standard timings that codes holds, which starts at that place.
func (l *List) AddStandard(at Place, codes field.Bytes, formula *Formula, source Sources) {
	for i := 0; i+1 < len(codes); i += 2 {
		first, second := codes[i], codes[i+1]
		if first <= 1 { // unused
			continue
		}
		mode := Mode{Sources: source}
		if entry, ok := timing.DMTByStandardCode(first, second); ok {
			mode.Timing = entry.Timing
			l.Add(at.Item(i, 2), &mode)
			continue
		}
		if formula.Revision < 2 {
			l.Fault(at.Item(i, 2), NoFormula, 0)
			continue
		}
		var err error
		if mode.Timing, err = formula.timing(first, second); err != nil {
			l.Fault(at.Item(i, 2), FormulaFails, 0)
			continue
		}
		l.Add(at.Item(i, 2), &mode)
	}
}

func (f *Formula) timing(first, second byte) (timing.Timing, error) {
	aspect := standardAspects[second>>6]
	if second>>6 == 0 && f.Revision < 3 {
		aspect = timing.Aspect{Width: 1, Height: 1}
	}
	width, hz := (int(first)+31)*8, float64(second&0x3f+60)
	height := width * aspect.Height / aspect.Width
	if f.CVT {
		return timing.CVT{Width: width, Height: height, RefreshHz: hz}.Timing()
	}
	request := timing.GTF{Width: width, Height: height, Rate: hz}
	t, err := request.Timing()
	if err == nil && f.SecondaryKHz > 0 && t.LineRateKHz() > float64(f.SecondaryKHz) {
		request.Secondary, request.Curve = true, f.Curve
		if secondary, err := request.Timing(); err == nil {
			return secondary, nil
		}
	}
	return t, err
}

// CVTCodeSize is the length of a CVT code.
const CVTCodeSize = 3

// CVTCode is a three-byte code: one size at up to five rates.
type CVTCode struct {
	Width  int `json:"width"`
	Height int `json:"height"`
	// RatesHz are those with standard blanking; Reduced adds 60 Hz with reduced blanking.
	RatesHz     []int `json:"rates_hz,omitempty"`
	Reduced     bool  `json:"reduced_blanking"`
	PreferredHz int   `json:"preferred_hz"`
}

var (
	cvtAspects = [4]timing.Aspect{{Width: 4, Height: 3}, {Width: 16, Height: 9}, {Width: 16, Height: 10}, {Width: 15, Height: 9}}
	cvtRates   = [5]int{60, 85, 75, 60, 50} // by bit; bit 0 has reduced blanking
)

func cvtCodeSize(code field.Bytes) (width, height int) {
	aspect := cvtAspects[code.Bits(1, 3, 2)]
	height = 2 * (1 + (code.At(0) | code.Bits(1, 7, 4)<<8))
	return height * aspect.Width / aspect.Height &^ 7, height
}

// ParseCVTCodes reads the codes that are in use.
func ParseCVTCodes(codes field.Bytes) (parsed []CVTCode) {
	for ; len(codes) >= CVTCodeSize; codes = codes[CVTCodeSize:] {
		if codes.U24(0) == 0 {
			continue
		}
		code := CVTCode{
			RatesHz: field.Flags(codes.Bits(2, 4, 1), cvtRates[1:]...), Reduced: codes.Bit(2, 0),
			PreferredHz: cvtRates[4-codes.Bits(2, 6, 5)],
		}
		code.Width, code.Height = cvtCodeSize(codes)
		parsed = append(parsed, code)
	}
	return parsed
}

// AddCVTCodes lists the three-byte codes that codes holds, which starts at that place.
func (l *List) AddCVTCodes(at Place, codes field.Bytes, source Sources) {
	for i := 0; i+CVTCodeSize <= len(codes); i += CVTCodeSize {
		width, height := cvtCodeSize(codes[i:])
		for bit, hz := range cvtRates {
			if !codes.Bit(i+2, bit) {
				continue
			}
			request := timing.CVT{Width: width, Height: height, RefreshHz: float64(hz)}
			if bit == 0 {
				request.Blanking = timing.RB1
			}
			place := at.Item(i, CVTCodeSize)
			place.Mask = 1 << bit
			l.AddCVT(place, request, Mode{Sources: source})
		}
	}
}

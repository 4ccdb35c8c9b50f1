package check

import (
	"displayd/internal/video/link"
	"displayd/internal/video/timing"
)

// Remedy is a change at the GPU's end that would lift a refusal on HDMI. The GPU has its details.
type Remedy uint8

// The remedies, least trouble first.
const (
	NoRemedy Remedy = iota
	TurnOnFRL
	SetFirmware
	UseFirstPort
	UseDisplayPort
)

func (s *source) remedy(o *outcome) Remedy {
	t, f, h := o.mode.Timing, o.format, s.route.hdmi
	if !s.route.sendsHDMI() || !s.route.target.IsHDMI() {
		return NoRemedy
	}
	clock := timing.KHz(link.CharacterRate(t, f) / 1000)
	// A faster mode on offer shows that the firmware has the setting already.
	if without := s.FirmwareSetting.Without; o.refusal.code == NotOffered && without > 0 && clock > without && h.offeredFloor <= link.NewTMDS(without).Capacity() {
		return SetFirmware
	}
	if o.verdict != Exceeds || o.tightest.part != link.GPU {
		return NoRemedy
	}
	others := h.only(func(limit *ceiling) bool { return limit.origin != link.GPUTable })
	frl := link.Common(others.frl, s.FRLNeeds.Link)
	switch {
	case !s.FRLNeeds.Link.IsZero() && !others.frl.IsZero() && (frl.Load(t, f).Fits() || h.dscOffered && h.compress(link.Common(frl, h.dscFRL), t, f).BPP > 0):
		return TurnOnFRL
	case s.SlowerPort && others.plain.Load(t, f).Fits():
		return UseFirstPort
	case !s.DPRate.Known() || s.DPPixelClock.Known() && t.PixelClock > s.DPPixelClock.Value:
		return NoRemedy
	case s.DSCOnSST.Value || link.NewDP(s.DPRate.Value, 4).RateLoad(t, f).Fits():
		return UseDisplayPort
	default:
		return NoRemedy
	}
}

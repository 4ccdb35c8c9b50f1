package offer

import (
	"slices"

	"displayd/internal/gpu"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/video/link"
	"displayd/internal/video/timing"
)

func (in *Input) isPanel() bool { return in.ConnectorType == "eDP" || in.ConnectorType == "LVDS" }

// addedSizes are added where the EDID lacks them [amdgpu_dm_connector_add_common_modes].
var addedSizes = []string{
	"640x480", "800x600", "1024x768", "1280x720", "1280x800", "1280x1024", "1440x900", "1680x1050", "1600x1200", "1920x1080", "1920x1200",
}

func (l *List) mayAddSize(name string) bool {
	return l.habits.Has(gpu.AddsMissingSizes) && slices.Contains(addedSizes, name)
}

// isScaled tells whether a size has, or may have, a line that the driver added for its scaler.
func (l *List) isScaled(name string, s *size) bool {
	if len(s.modes) == 0 && l.mayAddSize(name) {
		return true
	}
	// On its oldest GPUs, amdgpu treats a panel as radeon does.
	adds := l.habits.Has(gpu.AddsPanelSizes) || l.habits.Has(gpu.AddsMissingSizes) && s.lines > len(s.modes)
	native := len(s.modes) > 0 && s.modes[0] == &l.modes[0]
	return l.in.isPanel() && adds && !native && s.width <= 1920 && s.height <= 1200
}

// addDriverRules varies the rules by what one driver does beside limiting the rate.
func (l *List) addDriverRules(rules []rule) []rule {
	if l.habits.Has(gpu.LimitsVisiblePixels) {
		for i := range rules {
			rules[i].rate = l.visibleRate
		}
	}
	if l.in.ConnectorType == "HDMI-A" {
		rules = l.addMissingClocks(rules)
	}
	if l.habits.Has(gpu.KeepsOnePanelMode) {
		rules = l.varyRefusals(rules, l.fixedModeRefusals()...)
	}
	if l.habits.Has(gpu.RefusesTightBlanking) {
		rules = l.varyRefusals(rules, hasTightBlanking)
	}
	if l.habits.Has(gpu.RefusesOddTimings) {
		rules = l.varyRefusals(rules, hasOddTiming)
	}
	if l.habits.Has(gpu.RefusesFast4096) {
		rules = l.varyRefusals(rules, isFast4096)
	}
	return rules
}

// varyRefusals adds a copy of every rule for each refusal that concerns any of the modes.
func (l *List) varyRefusals(rules []rule, refusals ...refusal) []rule {
	refusals = slices.DeleteFunc(refusals, func(refuses refusal) bool {
		for i := range l.modes {
			if refuses(&l.modes[i]) {
				return false
			}
		}
		return true
	})
	return vary(rules, refusals, func(r *rule, added refusal) { r.refusals = append(slices.Clip(r.refusals), added) })
}

// addMissingClocks allows for the TMDS rates that an Intel GPU cannot generate.
func (l *List) addMissingClocks(rules []rule) []rule {
	for i := range rules {
		rules[i].lacksClock = func(rate timing.KHz) bool {
			_, lacks := l.in.GPU.LacksTMDSClock(rate)
			return lacks
		}
	}
	// The GPUs with tables of rates are those with UHBR. Which table holds, if any, depends on the port.
	if !l.habits.Has(gpu.HasClockTables) || l.in.GPU.DPRate.Value < link.UHBR10 {
		return rules
	}
	return vary(rules, [][]timing.KHz{dg2Rates, c10Rates}, func(r *rule, own []timing.KHz) {
		r.lacksClock = func(rate timing.KHz) bool { return !slices.Contains(sharedRates, rate) && !slices.Contains(own, rate) }
	})
}

// The only TMDS rates of Arc A [intel_snps_phy.c], and of the first two ports of Meteor and Lunar Lake [intel_cx0_phy.c].
var (
	sharedRates = []timing.KHz{
		25200, 27000, 27027, 28320, 30240, 31500, 36000, 40000, 49500, 50000, 57284, 58000, 65000, 71000,
		74176, 74250, 75000, 78750, 85500, 88750, 106500, 108000, 115500, 119000, 135000, 138500, 147160, 148352,
		148500, 154000, 162000, 209800, 241500, 262750, 268500, 296703, 297000, 497750, 592000, 593407, 594000,
	}
	dg2Rates = []timing.KHz{25175, 267300, 319890}
	c10Rates = []timing.KHz{167000, 197802, 198000, 319750}
)

// visibleRate counts visible pixels. The slowest rate of a size is always kept [evdi_mode_valid].
func (l *List) visibleRate(m *kernelmodes.Mode) timing.KHz {
	for i := range l.modes {
		if other := &l.modes[i]; other.Width == m.Width && other.Height == m.Height && other.WholeHz() < m.WholeHz() {
			return timing.KHz(int64(m.Width) * int64(m.Height) * int64(m.WholeHz()) / 1000)
		}
	}
	return 0
}

// hasTightBlanking is intel_cpu_transcoder_mode_valid.
func hasTightBlanking(m *kernelmodes.Mode) bool {
	return m.HBlank() < 32 || m.VBlank() < 5 || m.HSyncStart == m.Width
}

// hasOddTiming is what a Raspberry Pi 4 cannot send [vc4_hdmi_encoder_mode_valid].
func hasOddTiming(m *kernelmodes.Mode) bool {
	return !m.Doubled && (m.Width|m.HSyncStart|m.HSyncEnd|m.HTotal)&1 != 0
}

// isFast4096 needs a faster core clock on a Raspberry Pi [vc4_hdmi_connector_clock_valid].
func isFast4096(m *kernelmodes.Mode) bool {
	return m.Width > 3840 && m.Height >= 2160 && m.WholeHz() >= 50
}

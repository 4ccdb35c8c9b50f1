package wire

// MonitorOnlyIn returns the monitor that one report has and the other lacks.
// The signals, the log and watch all decide by it what has come and gone.
func MonitorOnlyIn(report, other *Report) (Monitor, bool) {
	if report == nil || !report.HasMonitor {
		return Monitor{}, false
	}
	monitor := report.PluggedMonitor()
	return monitor, other == nil || !other.HasMonitor || IsSwap(monitor, other.PluggedMonitor())
}

// PluggedMonitor is the monitor on the connector, even while its EDID is missing.
func (r *Report) PluggedMonitor() Monitor {
	if r.EDIDLost && r.LastSeen != nil {
		return *r.LastSeen
	}
	return r.Monitor
}

// PluggedName is MonitorName, even while the monitor's EDID is missing.
func (r *Report) PluggedName() string {
	if r.EDIDLost {
		return r.PluggedMonitor().Label()
	}
	return r.MonitorName()
}

// IsSwap tells whether two monitors are known to differ. One that is not
// identified may be the same one, with an EDID that is late.
func IsSwap(a, b Monitor) bool {
	if a.Identity != b.Identity {
		return a.Identity != "" && b.Identity != ""
	}
	// Two units can share an identity that is not trustworthy.
	doubtful := !a.IdentityTrustworthy || !b.IdentityTrustworthy
	return doubtful && a.Fingerprint != "" && b.Fingerprint != "" && a.Fingerprint != b.Fingerprint
}

package inventory

// history is what a connector remembers of the monitors that it has had.
type history struct {
	lastSeen *Monitor
	// reconnects counts how often lastSeen has dropped and returned.
	reconnects uint32

	// visit numbers each stay of a monitor, from plug to unplug or swap.
	visit   uint64
	present bool
	// visitor is empty until the present monitor's EDID has been seen. It
	// outlasts an EDID that goes missing for a moment, as behind a KVM.
	visitor Monitor
}

// observe returns the history after one more reading.
func (h history) observe(present bool, monitor Monitor) history {
	if !present {
		h.present, h.visitor = false, Monitor{}
		return h
	}
	identified := monitor.Identity != ""
	if !h.present {
		if h.visit > 0 && h.lastSeen == nil {
			h.reconnects++ // monitors with no EDID cannot be told apart
		}
		h.present = true
		h.visit++
	} else if identified && h.visitor.Identity != "" && h.visitor.Identity != monitor.Identity {
		h.visit++
	}
	if !identified {
		return h
	}
	switch {
	case h.lastSeen == nil || h.lastSeen.Identity != monitor.Identity:
		h.reconnects = 0
	case h.visitor.Identity == "":
		h.reconnects++
	}
	h.visitor, h.lastSeen = monitor, &monitor
	return h
}

package machine

// Asleep tells whether the monitor or its GPU is saving power, and will wake as it was.
func (s DriverState) Asleep() bool {
	return s.Gap == Suspended || s.Current != nil && s.Current.Blanked
}

// Dark is Asleep, or off. Many compositors put a monitor to sleep by turning it off.
func (s DriverState) Dark() bool { return s.Off || s.Asleep() }

package offer

import (
	"slices"

	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/video/timing"
)

// Loss is a fault in the EDID that costs modes, or may have.
type Loss struct {
	// Cause is BadChecksum, DamagedBlock, MissingBlock, or IgnoredTiming for a stray stereo flag.
	Cause  Cause
	Reason kernelmodes.Reason
	Block  int
	// Modes are those that are lost. A missing block has none, as nobody knows what it held.
	Modes []timing.Timing
}

// Losses lists the faults in the kernel's EDID for which Linux drops modes, or may have.
func (l *List) Losses() (losses []Loss) {
	if l == nil || l.core == nil {
		return nil
	}
	for _, fault := range l.core.Faults {
		if fault.Reason == kernelmodes.MissingBlock {
			losses = append(losses, Loss{Cause: MissingBlock, Reason: fault.Reason, Block: fault.Block})
		}
	}
	for _, o := range l.omissions() {
		if o.Reason == kernelmodes.IgnoredTiming || o.Reason == kernelmodes.AnalogOrOld || !isMissed(o.Timing) || !l.isLost(o.Timing) {
			continue
		}
		i := slices.IndexFunc(losses, func(loss Loss) bool { return loss.Reason == o.Reason && loss.Block == o.Block })
		if i < 0 {
			i, losses = len(losses), append(losses, Loss{Cause: causeOf(o.Reason), Reason: o.Reason, Block: o.Block})
		}
		losses[i].Modes = append(losses[i].Modes, o.Timing)
	}
	return losses
}

// isLost is false where this kernel or driver seems to forgive the fault.
func (l *List) isLost(t timing.Timing) bool {
	answer := l.Of(t)
	return answer.State == NotOffered || answer.State == Unknown && !l.hasOwnList && answer.Cause != ListDiffers
}

// isMissed is false for what stray or erased bytes tend to spell: interlaced modes, and rates below those of film.
func isMissed(t timing.Timing) bool { return !t.Interlaced && t.RefreshHz() > 23 }

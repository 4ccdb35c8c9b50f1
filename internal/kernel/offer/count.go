package offer

import (
	"slices"
	"strconv"
	"strings"

	"displayd/internal/gpu"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/video/timing"
)

// size is the lines and the core's modes that share one name.
type size struct {
	width, height int
	lines         int
	modes         []*kernelmodes.Mode
	// doubt is why the count of lines says nothing, if it does not.
	doubt Cause
}

// isFull tells whether every line that the size could have is there.
func (s *size) isFull() bool { return s.lines == len(s.modes) }

func (l *List) tallyLines() {
	l.sizes = make(map[string]*size, len(l.in.Lines))
	for _, line := range l.in.Lines {
		if l.sizes[line] == nil {
			s := new(size)
			// A name such as "NTSC" leaves the size at zero.
			width, height, _ := strings.Cut(strings.TrimSuffix(line, "i"), "x")
			s.width, _ = strconv.Atoi(width)
			s.height, _ = strconv.Atoi(height)
			l.sizes[line] = s
		}
		l.sizes[line].lines++
	}
}

// surplusOver counts the lines that a prediction has no mode for, leaving out the sizes that the driver adds.
func (l *List) surplusOver(core *kernelmodes.List) (surplus int) {
	for name, s := range l.sizes {
		modes := 0
		for i := range core.Modes {
			if m := &core.Modes[i]; m.Height == s.height && (m.Width == s.width || m.Named1360) {
				modes++
			}
		}
		if modes > 0 || !l.mayAddSize(name) {
			surplus += max(0, s.lines-modes)
		}
	}
	return surplus
}

func (l *List) isInUse(m *kernelmodes.Mode) bool { return kernelmodes.SameTiming(m.Sent(), l.in.InUse) }

// beyondConsole tells whether the list may lack a timing only because it is cut to the console's size.
func (l *List) beyondConsole(t timing.Timing) bool {
	fits := func(width, height int) bool { return width <= l.in.ConsoleWidth && height <= l.in.ConsoleHeight }
	// The card is read only while a compositor holds it, and so has asked for the whole list.
	if l.in.ConsoleWidth == 0 || len(l.in.Exact) > 0 || fits(t.Width, t.Height) {
		return false
	}
	for _, s := range l.sizes {
		if s.lines > 0 && !fits(s.width, s.height) {
			return false
		}
	}
	return true
}

// countLines answers for each of the core's modes.
func (l *List) countLines() {
	counted := l.groupModes()
	l.markDoubts()
	if len(l.in.Exact) > 0 {
		return
	}
	var cuts []cut
	// Usually every size is complete or absent, and this shortcut halves the work.
	if slices.ContainsFunc(counted, func(s *size) bool {
		return !s.isFull() && (s.lines > 0 || l.beyondConsole(s.modes[0].Timing))
	}) {
		cuts = l.findCuts(counted)
	}
	l.entries = make([]entry, 0, len(l.modes))
	for _, s := range counted {
		if s.doubt == "" && s.lines > 0 && !s.isFull() && len(cuts) == 0 && l.habits.Has(gpu.DropsFastestFirst) {
			s.doubt = ListDiffers
		}
		for _, m := range s.modes {
			if m.Stereo == kernelmodes.NoStereo {
				answer := l.judge(m, s, cuts)
				answer.Timing = m.Sent()
				l.entries = append(l.entries, entry{m.Timing, answer})
			}
		}
	}
}

// groupModes gives each mode to its size, and returns those sizes in the core's order.
func (l *List) groupModes() (sizes []*size) {
	for i := range l.modes {
		m := &l.modes[i]
		if m.Stereo != kernelmodes.NoStereo && l.habits.Has(gpu.ListsNoStereo) {
			continue
		}
		name := m.Name()
		if m.Named1360 && !l.hasLineFor1360() {
			name = m.SizeName()
		}
		s := l.sizes[name]
		if s == nil {
			s = &size{width: m.Width, height: m.Height}
			l.sizes[name] = s
		}
		if len(s.modes) == 0 {
			sizes = append(sizes, s)
		}
		s.modes = append(s.modes, m)
	}
	return sizes
}

// hasLineFor1360 is false for a kernel that names that mode by its true width.
func (l *List) hasLineFor1360() bool {
	s, others := l.sizes["1360x768"], 0
	for i := range l.modes {
		if m := &l.modes[i]; m.Width == 1360 && m.Height == 768 {
			others++
		}
	}
	return s != nil && s.lines > others
}

// markDoubts finds the sizes with lines that are not the core's. A video= mode
// adds to one size. Extra lines in several sizes mean that this kernel makes
// other modes than the model, and then a count may hide a dropped mode anywhere.
func (l *List) markDoubts() {
	surplus := 0
	for name, s := range l.sizes {
		switch {
		case s.lines > 0 && l.isScaled(name, s):
			s.doubt = ScaledSize
		case s.lines > len(s.modes):
			s.doubt = ListDiffers
			surplus++
		}
	}
	for _, s := range l.sizes {
		if surplus > 1 && s.doubt == "" {
			s.doubt = ListDiffers
		}
	}
}

func (l *List) judge(m *kernelmodes.Mode, s *size, cuts []cut) Answer {
	switch {
	case s.lines == 0 && l.beyondConsole(m.Timing) && !allCuts(cuts, m, cut.drops):
		return Answer{Cause: ConsoleCut}
	case s.lines == 0:
		return Answer{State: NotOffered, Evidence: BySize, Cause: DriverCut}
	case s.doubt != "":
		return Answer{Cause: s.doubt}
	case s.isFull() || !s.isSD() && allCuts(cuts, m, cut.keeps):
		return Answer{State: Offered, Evidence: ByCount}
	case !s.isSD() && allCuts(cuts, m, cut.drops):
		return Answer{State: NotOffered, Evidence: ByCount, Cause: DriverCut}
	default:
		return Answer{Cause: AmbiguousCount}
	}
}

func allCuts(cuts []cut, m *kernelmodes.Mode, holds func(cut, *kernelmodes.Mode) bool) bool {
	return len(cuts) > 0 && !slices.ContainsFunc(cuts, func(c cut) bool { return !holds(c, m) })
}

package dump

import (
	"encoding/hex"
	"math/bits"
	"strings"
)

// gathered is a reading in the making.
type gathered struct {
	reading
	digit string // one that waits for its other half
	last  row
	rows  int
}

func (g *gathered) add(r row) {
	digits := g.digit + r.hex[:min(len(r.hex), 2*readLimit)]
	whole := len(digits) &^ 1
	g.data, _ = hex.AppendDecode(g.data, []byte(digits[:whole])) // rows hold nothing but digits
	g.digit, g.last, g.end = digits[whole:], r, r.endsAt()
	g.rows++
}

func (g *gathered) digitCount() int { return 2*len(g.data) + len(g.digit) }

func (g *gathered) atBlockEnd() bool { return g.digitCount()%(2*blockSize) == 0 }

func (g *gathered) complete() bool { return g.atBlockEnd() && !wantsMore(g.data) }

// gatherer reads a dump in one layout. Other lines may stand between the rows until the EDID is complete.
type gatherer struct {
	gathered
	dump    *numberDump
	layout  layout
	offsets *offsetColumn
	// linesBetween counts the lines of other text since the last row.
	linesBetween int
	// beforeBreak is returned to if what follows such lines is less than a block.
	beforeBreak *gathered
	// shortRow is data only if no row follows it.
	shortRow row
}

func (d *numberDump) read(guess layout) reading {
	g := gatherer{dump: d, layout: guess, offsets: d.offsetsOf(guess)}
	g.evenRows, g.addressed = guess.width > 0, g.offsets != nil
	g.regular = (!g.evenRows || guess.width == len(d.first.hex)) && d.first.hasOneWordSize()
	g.add(d.first.numbersFrom(d.first.first, guess.width, d.widestSpace))
	for l := range d.following() {
		if !g.take(l) {
			break
		}
	}
	if g.fault == nil {
		g.settleEnd()
	}
	usualWidth := bits.OnesCount(uint(len(d.first.hex))) == 1
	g.wrapped = g.rows > 1 && (d.first.first > 0 || !usualWidth || !d.first.endsLine())
	g.halfByte = g.digit != ""
	d.noteUnread(&g.gathered)
	return g.reading
}

// take reads a line, and reports whether the dump may go on after it.
func (g *gatherer) take(l *line) bool {
	if g.offsets.fill(&g.gathered, l); len(g.data) > maxBytes {
		return false
	}
	r, ok := g.dump.rowOn(l, g.layout)
	if last, found := g.lastRowIn(r); found {
		r, ok = last, true
	}
	switch {
	case l.header >= 0 && (!ok || g.beginsAnother(r)):
		return false
	case ok && len(r.hex) < g.layout.width && (g.digitCount()+len(r.hex))%(2*blockSize) != 0:
		if g.linesBetween == 0 {
			g.shortRow = r
		}
	case ok && g.offsets.admits(&g.gathered, r):
		if g.linesBetween > 0 && g.atBlockEnd() {
			g.beforeBreak = new(g.gathered)
		}
		g.regular = g.regular && g.resembles(r)
		g.add(r)
		g.linesBetween, g.shortRow = 0, row{}
		return true
	case g.offsets != nil && l.isRepeatMark():
		return true
	}
	if g.linesBetween++; g.fault != nil || g.complete() || g.layout.adjacent || g.linesBetween > mostLinesBetween {
		return false
	}
	if g.unread == 0 && !g.atBlockEnd() && g.shortRow.line != l && g.dump.dataOn(l) > 0 {
		g.unread = l.at
	}
	return true
}

// settleEnd decides about the rows at the end, which may be other text that looks like numbers.
func (g *gatherer) settleEnd() {
	switch short := g.shortRow; {
	case g.beforeBreak != nil && len(g.data) < len(g.beforeBreak.data)+blockSize:
		g.gathered = *g.beforeBreak
	case short.line != nil && (!g.sound() || g.addressed || short.end-short.first > 1):
		g.add(short)
	}
}

// lastRowIn takes the bytes that complete an EDID from a short row that has something after it.
func (g *gatherer) lastRowIn(r row) (row, bool) {
	if r.hex == "" || !g.evenRows {
		return row{}, false
	}
	lacking := 2*declaredSize(g.data) - g.digitCount()
	if lacking <= 0 || lacking >= g.layout.width {
		return row{}, false
	}
	last := r.numbersFrom(r.first, lacking, g.dump.widestSpace)
	apart := len(last.hex) == lacking && last.end < len(r.words) && r.spaceBefore(last.end) > 1
	return last, apart && (len(r.hex) < g.layout.width || !r.hasOneWordSize())
}

// beginsAnother reports whether a row that holds a header is no more of this dump.
func (g *gatherer) beginsAnother(r row) bool {
	d := g.dump
	if r.header != r.first || len(d.notation.firstBytes(d.text, r.words[r.first].at, true)) < shortestRow {
		// EDIDs that were dumped as one meet within a row, and are split later.
		if !g.evenRows || r.header < r.first || r.header >= r.end || g.complete() || len(r.digits[r.header]) >= 2*blockSize {
			return true
		}
		before := len(strings.Join(r.digits[r.first:r.header], "")) + max(0, strings.Index(strings.ToLower(r.digits[r.header]), headerDigits))
		return !g.addressed && (g.digitCount()+before)%(2*blockSize) != 0
	}
	// An EEPROM that is read past its end starts over.
	startsOver := strings.HasPrefix(d.first.hex, r.hex)
	if g.addressed && g.offsets.continuedBy(&g.gathered, r) {
		return g.atBlockEnd() && !startsOver
	}
	unlabelled := r.first == 0 || wantsMore(g.data) && len(r.hex) < 2*blockSize && !g.addressed
	return g.linesBetween > 0 || !g.atBlockEnd() || !unlabelled || !startsOver
}

// resembles reports whether a row is laid out like the ones before it.
func (g *gatherer) resembles(r row) bool {
	// Numbers may follow a row only as part of a text column, which the first row then has too.
	suffix := strings.Trim(g.dump.first.suffix(), separators)
	if hasColumn := suffix != "" && suffix[0] != '/' && suffix[0] != '#'; !r.hasOneWordSize() || !r.endsLine() && !hasColumn {
		return false
	}
	labelled := strings.Contains(r.words[r.first].before, ":") && isLetter(r.words[0].text[0])
	return g.rows == 1 || r.shape() == g.last.shape() || labelled && !g.evenRows
}

package link

import (
	"math"
	"slices"

	"displayd/internal/video/timing"
)

// PBN is DisplayPort MST's unit of bandwidth, 54/64 MB/s.
type PBN int

// slotFraction is the fixed-point scale in which Linux holds the PBN of a time slot.
const slotFraction = 1 << 12

// StreamPBN returns what a stream takes of an MST link, with 0.6% for spread spectrum.
func StreamPBN(clock timing.KHz, bpp BPP) PBN {
	return PBN(ceilDiv(int64(clock)*int64(bpp)*64*1006, int64(WholeBit)*54*8*1000*1000))
}

// CompressedPBN is StreamPBN for a DSC stream, which also pays for FEC and slice padding.
func (l Link) CompressedPBN(clock timing.KHz, bpp BPP) PBN {
	if !l.isUHBR() {
		clock = timing.KHz(ceilDiv(int64(clock)*dscOverheadPPM, million))
	}
	return StreamPBN(clock, bpp)
}

// Slots returns the time slots that the streams of a DisplayPort link share.
func (l Link) Slots() int {
	if l.isUHBR() {
		return 64
	}
	return 63 // one more holds the header
}

// scaledPBNPerSlot is in units of 1/slotFraction, rounded down.
func (l Link) scaledPBNPerSlot() int64 { return int64(l.Capacity()) * slotFraction / 432_000_000 }

// TotalPBN returns what all the time slots of a DisplayPort link carry.
func (l Link) TotalPBN() PBN { return PBN(l.scaledPBNPerSlot() * int64(l.Slots()) / slotFraction) }

// SlotsFor returns the time slots that a stream takes on a DisplayPort link.
func (l Link) SlotsFor(pbn PBN) int {
	return int(ceilDiv(int64(pbn)*slotFraction, l.scaledPBNPerSlot()))
}

// Allot shares the time slots out so that the streams' summed loss is least, or returns nil if they
// do not suffice. The loss is infinite for a count that a stream cannot take. It is a knapsack over the slots.
func (l Link) Allot(streams int, lossAt func(stream, slots int) float64) []int {
	slots := l.Slots()
	loss := make([]float64, slots+1) // of the streams so far, within that many slots
	taken := make([][]int, streams)
	for i := range taken {
		next := slices.Repeat([]float64{math.Inf(1)}, slots+1)
		taken[i] = make([]int, slots+1)
		for size := range slots + 1 {
			own := lossAt(i, size)
			for room := size; room <= slots && !math.IsInf(own, 1); room++ {
				if sum := loss[room-size] + own; sum < next[room] {
					next[room], taken[i][room] = sum, size
				}
			}
		}
		loss = next
	}
	if math.IsInf(loss[slots], 1) {
		return nil
	}
	allotted := make([]int, streams)
	for i := range slices.Backward(taken) {
		allotted[i] = taken[i][slots]
		slots -= allotted[i]
	}
	return allotted
}

func ceilDiv[N ~int | ~int64](a, b N) N { return (a + b - 1) / b }

package infer

import (
	"math"
	"slices"
)

// A leg's frame is the rotation from its datum's Bloch vector to the wire's. A mixture of
// permutations fixes its legs' frames up to one rotation of them all. So the legs fall into
// families with one unknown rotation each, which the ends of the circuit and the steps on one node settle.

// anchor says that a leg's frame takes one vector to another.
type anchor struct {
	leg          int
	datum, found vector
}

// framer finds the frames.
type framer struct {
	blocks  []*block
	anchors []anchor
	// family numbers each leg's, and relative gives its frame if that of the family's first leg is none.
	family   []int
	relative []matrix
	families int
}

// tie has the blocks that a leg leaves and enters, or nil for one that is no mixture of permutations.
type tie [2]*block

// faint is the share below which a transfer says nothing of the frames.
const faint = 1e-7

func newFramer(blocks []*block, legs int, anchors []anchor) *framer {
	f := &framer{blocks: blocks, anchors: anchors, family: slices.Repeat([]int{-1}, legs), relative: make([]matrix, legs)}
	ties := make([]tie, legs)
	for _, b := range blocks {
		for i := 0; i < len(b.in) && b.local == nil; i++ {
			ties[b.out[i]][0], ties[b.in[i]][1] = b, b
		}
	}
	for first := range legs {
		if f.family[first] < 0 {
			f.gather(first, ties)
		}
	}
	return f
}

// gather makes a family of the legs that are tied to the first.
func (f *framer) gather(first int, ties []tie) {
	var queue []int
	reach := func(leg, from int, transfer matrix) {
		if f.family[leg] < 0 && transfer.size() > faint {
			f.family[leg], f.relative[leg], queue = f.families, transfer.times(f.relative[from]).rounded(), append(queue, leg)
		}
	}
	f.relative[first] = identity
	for reach(first, first, identity); len(queue) > 0; queue = queue[1:] {
		leg := queue[0]
		for _, b := range ties[leg] {
			if b == nil {
				continue
			}
			for o, row := range b.transfer {
				for i, transfer := range row {
					if b.in[i] == leg {
						reach(b.out[o], leg, transfer)
					} else if b.out[o] == leg {
						reach(b.in[i], leg, transfer.transposed())
					}
				}
			}
		}
	}
	f.families++
}

// solve returns the frames. Where the anchors of the first family leave a turn open, twist is its angle.
func (f *framer) solve(twist float64) []matrix {
	evidence, entering := make([]matrix, f.families), make([][]*block, f.families)
	axis := up
	for _, a := range slices.Backward(f.anchors) {
		family := f.family[a.leg]
		evidence[family] = evidence[family].plus(1, outer(f.relative[a.leg].transposed().apply(a.found), a.datum))
		if family == 0 && a.datum.length() > slight {
			axis = a.datum
		}
	}
	for _, b := range f.blocks {
		if b.local != nil {
			entering[f.family[b.out[0]]] = append(entering[f.family[b.out[0]]], b)
		}
	}
	turns := make([]matrix, f.families) // zero until solved
	for family := range turns {
		for _, b := range entering[family] {
			before := f.relative[b.in[0]].times(turns[f.family[b.in[0]]])
			evidence[family] = evidence[family].plus(1, f.relative[b.out[0]].transposed().times(b.carry(before)))
		}
		if turns[family] = evidence[family].rounded(); family == 0 {
			turns[0] = turns[0].times(turnAbout(axis, twist))
		}
	}
	frames := make([]matrix, len(f.family))
	for leg, family := range f.family {
		frames[leg] = f.relative[leg].times(turns[family])
	}
	return frames
}

// carry returns what a block with steps on one node says of the frame after it.
func (b *block) carry(before matrix) matrix {
	return b.transfer[0][0].times(before).times(b.local.linear.transposed()).plus(1, outer(b.shift, b.local.shift))
}

// misfit says how far the frames are from what the anchors and the steps on one node ask.
func (f *framer) misfit(frames []matrix) float64 {
	total := 0.0
	for _, a := range f.anchors {
		total += frames[a.leg].apply(a.datum).plus(-1, a.found).length()
	}
	for _, b := range f.blocks {
		if b.local != nil {
			after := frames[b.out[0]]
			total += b.transfer[0][0].times(frames[b.in[0]]).plus(-1, after.times(b.local.linear)).size()
			total += after.apply(b.local.shift).plus(-1, b.shift).length()
		}
	}
	return total
}

// smooth works each frame out again from those just before it, so that rounding
// cannot pile up between neighbours. After a block that is wrong it goes on from
// the frames that the later blocks ask for, so that the fault stays in that one.
func (f *framer) smooth(frames []matrix) {
	var later, after []matrix
	for _, b := range f.blocks {
		if b.local != nil {
			const tieBreak = 1e-3 // for what a reset or a measurement leaves open
			frames[b.out[0]] = b.carry(frames[b.in[0]]).plus(tieBreak, frames[b.out[0]]).rounded()
			continue
		}
		misfit := b.misfit
		after = append(after[:0], make([]matrix, len(b.out))...)
		for o, row := range b.transfer {
			for i, transfer := range row {
				after[o] = after[o].plus(1, transfer.times(frames[b.in[i]]))
			}
			after[o] = after[o].rounded()
			for i, transfer := range row {
				misfit += transfer.times(frames[b.in[i]]).plus(-transfer.size(), after[o]).size()
			}
		}
		if misfit > slight && later == nil {
			later = f.fromTheEnd(frames)
		}
		for o, leg := range b.out {
			if frames[leg] = after[o]; misfit > slight {
				frames[leg] = later[leg]
			}
		}
	}
}

// fromTheEnd works each frame out from those just after it.
func (f *framer) fromTheEnd(frames []matrix) []matrix {
	frames = slices.Clone(frames)
	for _, b := range slices.Backward(f.blocks) {
		for i := 0; i < len(b.in) && b.local == nil; i++ {
			var sum matrix
			for o, row := range b.transfer {
				sum = sum.plus(1, row[i].transposed().times(frames[b.out[o]]))
			}
			frames[b.in[i]] = sum.rounded()
		}
	}
	return frames
}

// bestAngle returns the angle at which a misfit is least. It must fall to 0 like a V.
func bestAngle(misfit func(angle float64) float64) float64 {
	const samples, narrowings, hopeless = 32, 72, 12
	best, least := 0.0, misfit(0)
	try := func(angle float64) bool {
		here := misfit(angle)
		if here < least {
			best, least = angle, here
			return true
		}
		return false
	}
	for i := 1; i < samples && least > 1e-12; i++ {
		try(2 * math.Pi * float64(i) / samples)
	}
	coarse := least
	// A golden section search, in which best lies between near and far.
	near, far := best-2*math.Pi/samples, best+2*math.Pi/samples
	for i := 0; i < narrowings && least > 1e-12 && (i != hopeless || least < coarse/2); i++ {
		if math.Abs(near-best) > math.Abs(far-best) {
			near, far = far, near
		}
		if middle, angle := best, best+(far-best)*(2-math.Phi); try(angle) {
			near = middle
		} else {
			far = angle
		}
	}
	return best
}

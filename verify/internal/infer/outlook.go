package infer

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// prospect is what lies ahead of a datum, in the circuit or in the protocol.
type prospect struct {
	// future is a hash of all that mixes it on the way to the outputs.
	future uint64
	// mean is that of numbers given to the outputs, by how much of it reaches each. Unlike the future
	// it is the same however steps are grouped into blocks, but it fades as the network mixes.
	mean float64
	// mixer is the next block or step that mixes it with other data, and changer the next
	// block that changes it in any way. They count from 1, and 0 is none.
	mixer, changer int
	// repeats counts the mixers after the next that have the same data, without a break.
	repeats int
}

// outlook tells apart wires that a block treats alike, as an exchange with α = 1/2 does, by what is to come.
type outlook struct {
	// afterBlock has a prospect for each of a block's to, and afterStep for each datum in stepData.
	afterBlock, afterStep [][]prospect
	stepData              [][]int
	// promised gives the step that a block is expected to begin with.
	promised map[int]int
	noEffects
}

func newOutlook(claim *ledger.Claim, blocks []*block, ends []int) outlook {
	o := outlook{
		afterBlock: make([][]prospect, len(blocks)), afterStep: make([][]prospect, len(claim.Steps)),
		stepData: make([][]int, len(claim.Steps)), promised: make(map[int]int, len(blocks)), noEffects: noEffects{},
	}
	ofDatum, ofWire := make([]prospect, len(ends)), make([]prospect, claim.Wires())
	for datum, w := range ends {
		ofDatum[datum].future = scramble(uint64(datum))
		ofDatum[datum].mean = float64(ofDatum[datum].future) / math.MaxUint64
		ofWire[w] = ofDatum[datum]
	}
	for s, step := range slices.Backward(claim.Steps) {
		data := dataOf(step.Nodes, claim.Width())
		if o.stepData[s] = data; step.Kind == schedule.OneNode {
			o.afterStep[s] = []prospect{ofDatum[data[0]]}
			continue
		}
		shares := o.noEffect(len(data)).then(step, data, claim.Width()).shares
		o.afterStep[s] = lookBack(ofDatum, s, data, data, func(k, i int) float64 { return shares[k][i] })
	}
	for index, b := range slices.Backward(blocks) {
		if len(b.from) == 1 && !b.isIdle() {
			o.afterBlock[index] = []prospect{ofWire[b.to[0]]}
			ofWire[b.from[0]] = ofWire[b.to[0]]
			ofWire[b.from[0]].changer = index + 1
			continue
		}
		o.afterBlock[index] = lookBack(ofWire, index, b.from, b.to, func(k, i int) float64 { return b.transfer[k][i].size() })
	}
	return o
}

// lookBack returns the prospects after a block or a step, and changes them to those
// before it. The share is how much of from[i] goes to to[k].
func lookBack(prospects []prospect, index int, from, to []int, share func(k, i int) float64) []prospect {
	after := make([]prospect, len(to))
	for k, at := range to {
		after[k] = prospects[at]
	}
	for i, at := range from {
		var last prospect
		futures := make([]uint64, 0, 4)
		reached, sum, mean := 0, uint64(0), 0.0
		for k, p := range after {
			part := share(k, i)
			if mean += part * p.mean; part <= faint {
				continue
			}
			if last, reached = p, reached+1; !slices.Contains(futures, p.future) {
				futures, sum = append(futures, p.future), sum+scramble(p.future)
			}
		}
		// A repeated step leaves the future as it is, since a circuit may have merged the two.
		if len(futures) > 1 {
			last.future = sum
		}
		if reached > 1 {
			if last.repeats++; last.mixer == 0 || slices.ContainsFunc(after, func(p prospect) bool { return p.mixer != last.mixer }) {
				last.repeats = 0
			}
			last.mixer, last.changer = index+1, index+1
		}
		last.mean = mean
		prospects[at] = last
	}
	return after
}

func scramble(x uint64) uint64 {
	for range 2 {
		x = (x ^ x>>31 + 1) * 0x9e3779b97f4a7c15
	}
	return x ^ x>>29
}

// repeats reports whether the next block to change a block's data has the same ones.
func (o *outlook) repeats(index int) bool {
	after := o.afterBlock[index]
	if len(after) == 0 || after[0].changer == 0 {
		return false
	}
	differs := func(p prospect) bool { return p.changer != after[0].changer }
	return len(o.afterBlock[after[0].changer-1]) == len(after) && !slices.ContainsFunc(after, differs)
}

// after returns the datum's prospect after the last of the steps that involves it, if one does.
func (o *outlook) after(steps []int, datum int) (prospect, bool) {
	for _, s := range slices.Backward(steps) {
		if i := slices.Index(o.stepData[s], datum); i >= 0 {
			return o.afterStep[s][i], true
		}
	}
	return prospect{}, false
}

// penalty weighs against the datum being on a block's outlet after the steps.
func (o *outlook) penalty(block, outlet, datum int, steps []int) (penalty float64) {
	// Equal futures outweigh any misfit. A promise only breaks a tie, as it fails for a block of several steps.
	const otherFuture, otherMean, brokenPromise, otherRepeats = 4, 0.1, 1e-9, 1e-11
	found := o.afterBlock[block][outlet]
	wanted, known := o.after(steps, datum)
	if !known || wanted.future != found.future {
		penalty += otherFuture
	}
	if known {
		penalty += otherMean * math.Abs(wanted.mean-found.mean)
	}
	if wanted.repeats != found.repeats {
		penalty += otherRepeats
	}
	if step, isPromised := o.promised[found.mixer]; isPromised && step != wanted.mixer {
		penalty += brokenPromise
	}
	return penalty
}

// promise notes the step that the datum on a block's outlet goes to.
func (o *outlook) promise(block, outlet, datum int, steps []int) {
	if wanted, known := o.after(steps, datum); known {
		o.promised[o.afterBlock[block][outlet].mixer] = wanted.mixer
	}
}

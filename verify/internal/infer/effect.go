package infer

import (
	"cmp"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
)

// effect is what some steps do to a list of data, as far as each one alone shows it.
type effect struct {
	// shares[k][i] is the probability that the state of datum i ends as that of datum k.
	shares [][]float64
	// local is the map of steps on one node, or nil.
	local *affine
}

// noEffects holds the effect of no steps on each number of data, once it has been needed.
type noEffects map[int]effect

func (known noEffects) noEffect(data int) effect {
	if _, isKnown := known[data]; !isKnown {
		shares := make([][]float64, data)
		for i := range shares {
			shares[i] = make([]float64, data)
			shares[i][i] = 1
		}
		known[data] = effect{shares: shares}
	}
	return known[data]
}

// then adds a step on some of the data.
func (e effect) then(step schedule.Step, data []int, width int) effect {
	if step.Kind == schedule.OneNode {
		both := cmp.Or(e.local, &affine{linear: identity}).then(mapOf(step.Operation.Kraus()))
		return effect{e.shares, &both}
	}
	shares := make([][]float64, len(data))
	for k := range shares {
		shares[k] = slices.Clone(e.shares[k])
	}
	for _, move := range step.Moves {
		targets := dataOf(move.To, width)
		for j, source := range dataOf(move.From, width) {
			from, to := slices.Index(data, source), slices.Index(data, targets[j])
			for i := range data {
				shares[to][i] += move.P * (e.shares[from][i] - e.shares[to][i])
			}
		}
	}
	return effect{shares, e.local}
}

// mapOf returns what Kraus operators on one qubit do to Bloch vectors.
func mapOf(kraus []circuit.Matrix) (a affine) {
	image := func(m linalg.Matrix) (v vector) {
		for _, k := range kraus {
			out := linalg.Mul(linalg.Mul(k, m), linalg.Dagger(k))
			v = v.plus(1, vector{real(out.At(1, 0)), imag(out.At(1, 0)), real(out.At(0, 0)-out.At(1, 1)) / 2})
		}
		return v
	}
	columns := matrix{image(linalg.Of(0, 1, 1, 0)), image(linalg.Of(0, -1i, 1i, 0)), image(linalg.Of(1, 0, 0, -1))}
	return affine{columns.transposed(), image(linalg.Identity(2))}
}

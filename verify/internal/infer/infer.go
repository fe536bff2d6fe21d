// Package infer finds the blocks of a circuit that has no hints, from what its gates
// do. Nothing here is trusted: the ledger checks every block.
//
// A block ends where an ancilla goes out of use and each datum is on a wire of its own
// again, turned by some one-qubit gate. The search cuts the circuit into such blocks,
// labels them with the protocol's steps, and then works out those gates.
package infer

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/prepare"
)

// Plan is a proposal for a whole circuit.
type Plan struct {
	// Claim is the one to prove. With a preparation, its inputs are where that leaves the data.
	Claim *ledger.Claim
	// Preparation is nil if none was asked for.
	Preparation *prepare.Result
	Blocks      []ledger.Block
	// Rest lists the other operations: the measurements, and what is left on spare qubits.
	Rest []int
	// Ends gives the qubit on which the blocks leave each datum.
	Ends []int
	// Mixed marks the data that some block mixes with others as gossip does, whatever its probabilities.
	Mixed []bool
}

// Preparer checks a preparation.
type Preparer func(claim *ledger.Claim, ops []int, owes []hint.Debt) prepare.Result

// Options adjust a search.
type Options struct {
	// Preparer is nil for a circuit that does not prepare.
	Preparer Preparer
	// ProofOnly gives up at the first block that is plainly wrong, where otherwise the
	// search goes on, so that the fault can be located and a witness found.
	ProofOnly bool
}

// Find proposes blocks for a circuit as package unroute leaves it.
func Find(ctx context.Context, claim *ledger.Claim, o Options) (*Plan, error) {
	preparer := o.Preparer
	t := newCutter(claim, preparer != nil)
	if !o.ProofOnly {
		t.mayForce = maxForced
	}
	if err := t.cut(ctx); err != nil {
		return nil, err
	}
	l := label(claim, t.blocks, t.starts, claim.Outputs)
	stepsAreLeft := slices.ContainsFunc(l.pending, func(steps []int) bool { return len(steps) > 0 })
	if o.ProofOnly && (l.worst > plainly || stepsAreLeft) {
		return nil, ErrNoBlocks
	}
	own := *claim
	own.Inputs = t.starts
	p := &Plan{Claim: &own, Blocks: make([]ledger.Block, 0, len(l.blocks)), Ends: l.wire, Mixed: make([]bool, len(l.wire))}
	f := newFramer(l.blocks, l.legs, t.anchors(l, preparer != nil))
	var frames []matrix
	if preparer == nil {
		frames = f.solve(0)
	} else {
		frames = p.prepare(t, f, preparer)
	}
	t.pin(frames, l, preparer != nil)
	f.smooth(frames)
	t.pin(frames, l, preparer != nil)
	for _, b := range l.blocks {
		p.Blocks = append(p.Blocks, b.proposal(frames))
		for _, datum := range b.data {
			p.Mixed[datum] = p.Mixed[datum] || len(b.data) > 1 && b.misfit <= slight && !b.isIdle()
		}
	}
	for position := range claim.Circuit.Ops {
		if !t.isTaken(position) {
			p.Rest = append(p.Rest, position)
		}
	}
	return p, ctx.Err()
}

// prepare settles the preparation, and returns the frames that go with it.
func (p *Plan) prepare(t *cutter, f *framer, preparer Preparer) []matrix {
	ops := slices.Clone(t.preparation)
	for position, entangles := range t.entangler {
		if entangles {
			ops = append(ops, position)
		}
	}
	slices.Sort(ops)
	check := func(frames []matrix) prepare.Result {
		return preparer(p.Claim, ops, debts(t.starts, ledger.Span(0, len(t.starts)), frames))
	}
	twist := 0.0
	if entangled := t.Protocol.Initial.Kind != schedule.Product; entangled || !t.Protocol.OnlyPermutes() {
		twist = bestAngle(func(angle float64) float64 {
			frames := f.solve(angle)
			if entangled {
				return f.misfit(frames) + check(frames).Bound
			}
			return f.misfit(frames)
		})
	}
	frames := f.solve(twist)
	result := check(frames)
	p.Preparation = &result
	return frames
}

// bareLegs lists the legs at which the circuit begins or ends with the data as they are.
func (t *cutter) bareLegs(l *labeller, prepares bool) (legs []int) {
	if !prepares {
		legs = ledger.Span(0, len(t.starts))
	}
	for _, w := range l.wire {
		if t.Results == nil {
			legs = append(legs, l.leg[w])
		}
	}
	return legs
}

// pin leaves the bare legs unturned.
func (t *cutter) pin(frames []matrix, l *labeller, prepares bool) {
	for _, leg := range t.bareLegs(l, prepares) {
		frames[leg] = identity
	}
}

// anchors lists what the two ends of the circuit say of the frames.
func (t *cutter) anchors(l *labeller, prepares bool) []anchor {
	var all []anchor
	for _, leg := range t.bareLegs(l, prepares) {
		for _, axis := range identity {
			all = append(all, anchor{leg, axis, axis})
		}
	}
	width, initial := t.Width(), t.Protocol.Initial
	for datum := 0; datum < len(t.starts) && prepares && initial.Kind == schedule.Product; datum++ {
		all = append(all, anchor{datum, prepare.Bloch(initial.Locals[datum/width], width, datum%width), t.states[datum]})
	}
	axis, rotation := up, t.Protocol.Observable.Rotation()
	if width == 1 {
		axis = mapOf([]circuit.Matrix{linalg.Dagger(rotation)}).apply(up)
	} else if linalg.MaxDifference(rotation, linalg.Identity(rotation.Dim)) > slight {
		return all
	}
	for datum := range t.Results {
		all = append(all, anchor{l.leg[l.wire[datum]], axis, up})
	}
	return all
}

// debts returns the gates that turn the legs back from their frames.
func debts(wires, legs []int, frames []matrix) []hint.Debt {
	owed := make([]hint.Debt, len(wires))
	for i, w := range wires {
		owed[i] = hint.Debt{Qubit: w, Angles: undoing(frames[legs[i]])}
	}
	return owed
}

func (b *block) proposal(frames []matrix) ledger.Block {
	p := ledger.Block{Ops: b.ops, Steps: b.steps, At: make([]hint.Position, len(b.data)), Owes: append(debts(b.to, b.out, frames), b.spare...)}
	for i, datum := range b.data {
		p.At[i] = hint.Position{Datum: datum, Qubit: b.to[i]}
	}
	return p
}

package infer

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

const (
	// maxBystanders bounds the data in a block beyond those of the widest step.
	maxBystanders = 4
	// maxTail and maxHead bound the gates on several qubits that a block may take
	// after its ancilla's last, and from the end of a preparation.
	maxTail, maxHead = 12, 3
	// maxForced bounds the blocks that are cut although they fit nothing.
	maxForced = 16
	// maxWaste bounds the amplitudes gone over in vain, beyond as many as were of use,
	// and that again for each block that may be forced.
	maxWaste = 1 << 21
)

// ErrNoBlocks says that the search has failed.
var ErrNoBlocks = errors.New("the ancillas' lifetimes do not cut the circuit into small blocks")

// cutter cuts a circuit into blocks. It knows nothing of the order of the steps.
type cutter struct {
	*wiring
	memory
	blocks []*block
	// holds says which wires hold data, and debts takes some others to 0.
	holds []bool
	debts [][3]float64
	// unbegun gives the datum on each wire that is still being prepared.
	unbegun map[int]int
	// preparation lists the operations that prepare, starts gives each datum's wire
	// after them, and states its Bloch vector there if the data are not entangled.
	preparation, starts []int
	states              []vector
	// entangler marks more operations of the preparation, which entangle the data.
	entangler []bool
	// stepping marks the wires that some block has used.
	stepping []bool
	// waiting gives the size of the cone of each farewell at which data were met and no block fitted.
	waiting map[int]int
	// locals has the map of each kind of step on one node.
	locals            []affine
	maxData, maxWires int
	maxAmplitudes     float64
	// forced counts the blocks that fit nothing, and mayForce bounds that.
	forced, mayForce int
	work, useful     float64
}

func newCutter(claim *ledger.Claim, prepares bool) *cutter {
	t := &cutter{
		wiring: newWiring(claim), memory: memory{outcomes: map[string]outcome{}}, holds: make([]bool, claim.Wires()), debts: make([][3]float64, claim.Wires()),
		waiting: map[int]int{}, unbegun: map[int]int{}, starts: slices.Clone(claim.Inputs), states: slices.Repeat([]vector{up}, len(claim.Inputs)),
		entangler: make([]bool, len(claim.Circuit.Ops)), stepping: make([]bool, claim.Wires()), maxData: 1,
	}
	ancillas, stepped := 0, make([]bool, claim.Protocol.Network.Nodes)
	seen := map[schedule.Operation]bool{}
	for datum, w := range claim.Inputs {
		if t.holds[w] = true; prepares {
			t.unbegun[w] = datum
		}
	}
	for _, step := range claim.Steps {
		// A coin that picks a move takes some ancillas, and as many again to purify it or to decode it.
		t.maxData, ancillas = max(t.maxData, len(step.Nodes)*claim.Width()), max(ancillas, 2*bits.Len(uint(len(step.Moves))))
		if step.Kind == schedule.OneNode {
			if !seen[*step.Operation] {
				seen[*step.Operation], t.locals = true, append(t.locals, mapOf(step.Operation.Kraus()))
			}
			if !stepped[step.Nodes[0]] {
				delete(t.unbegun, claim.Inputs[step.Nodes[0]])
			}
		}
		for _, node := range step.Nodes {
			stepped[node] = true
		}
	}
	// The ledger takes no larger block, and only wide steps justify one that comes near.
	t.maxAmplitudes = math.Ldexp(1, min(22, 2*t.maxData+2*ancillas+10))
	t.maxData += maxBystanders
	t.maxWires = t.maxData + ancillas + maxBystanders
	return t
}

// cut finds a block for each wire that goes out of use. Where none ends there, a later one takes its operations.
func (t *cutter) cut(ctx context.Context) error {
	for _, w := range t.Inputs {
		if err := t.isolate(ctx, w, false); err != nil {
			return err
		}
	}
	if len(t.unbegun) > 0 && t.Protocol.Initial.Kind != schedule.Product {
		t.setAsideEntangler()
	}
	farewells := t.farewells()
	for oldest, next := 0, 0; oldest < len(farewells); {
		fits := false
		switch {
		case t.isTaken(farewells[oldest]):
			oldest++
			next = max(next, oldest)
			continue
		case next == len(farewells):
		case t.isTaken(farewells[next]):
			fits = true
		default:
			var err error
			if fits, err = t.reach(ctx, farewells[next]); err != nil {
				return err
			}
		}
		if fits {
			next++
			continue
		}
		// Waiting has not helped, so the circuit is wrong there, or beyond this method.
		if _, err := t.attempt(ctx, farewells[oldest], true); err != nil {
			return err
		}
		oldest++
		next = oldest
	}
	if t.forced > t.mayForce {
		return ErrNoBlocks
	}
	return t.finish(ctx)
}

// reach is attempt, after another try at the earlier farewells in or just after its cone,
// if some of the operations before them have gone into blocks since.
func (t *cutter) reach(ctx context.Context, last int) (fits bool, err error) {
	if len(t.waiting) > 0 {
		c := &cone{}
		t.extend(c, last, len(t.on))
		t.work += float64(len(c.ops))
		for i, w := range c.wires {
			const lookahead = 8
			c.ops = append(c.ops, t.on[w][c.taken[i]:min(c.taken[i]+lookahead, len(t.on[w]))]...)
		}
		for _, position := range c.ops {
			if length, waits := t.waiting[position]; waits && !t.isTaken(position) && t.coneLength(position) < length {
				if _, err := t.attempt(ctx, position, false); err != nil {
					return false, err
				}
			}
		}
	}
	if t.isTaken(last) {
		return true, nil
	}
	return t.attempt(ctx, last, false)
}

func (t *cutter) coneLength(last int) int {
	c := &cone{}
	t.extend(c, last, t.maxWires)
	t.work += float64(len(c.ops))
	return len(c.ops)
}

// attempt adds the block that ends with the operation or soon after, if there is one
// or it is forced. It reports whether the operations before were few enough to try.
func (t *cutter) attempt(ctx context.Context, last int, force bool) (fits bool, err error) {
	if t.forced > t.mayForce || t.work > 2*t.useful+float64(1+t.mayForce)*maxWaste {
		return false, ErrNoBlocks
	}
	work, lent := t.work, []int(nil)
	c, b := t.bestBlock(ctx, last, force)
	for fits = c != nil; fits && !force && (b == nil || b.misfit > slight); {
		position := t.lendable(c)
		if position < 0 || len(lent) == maxHead {
			if t.reclaim(lent); slices.ContainsFunc(c.wires, func(w int) bool { return t.holds[w] }) {
				t.waiting[last] = t.coneLength(last)
			}
			return true, ctx.Err()
		}
		lent = append(lent, position)
		t.lend(position)
		c, b = t.bestBlock(ctx, last, false)
		fits = c != nil
	}
	switch {
	case !fits && force:
		return false, errors.Join(ctx.Err(), ErrNoBlocks)
	case !fits:
		t.reclaim(lent)
		return false, ctx.Err()
	case b == nil || b.misfit > slight && len(b.from) < 2:
		return true, nil // a step has only begun
	case b.misfit > slight:
		t.forced++
	default:
		t.useful += t.work - work
	}
	return true, t.add(ctx, c, b)
}

// bestBlock returns the shortest block from the operation on that fits, or else the
// one that fits best, if any is likely. The cone is nil if it would be too large.
func (t *cutter) bestBlock(ctx context.Context, last int, force bool) (best *cone, found *block) {
	c := &cone{}
	if !t.extend(c, last, t.maxWires) {
		return nil, nil
	}
	run := t.newTrial(c)
	if t.work += float64(len(c.ops)); len(run.inputs) > t.maxData {
		return nil, nil
	}
	best = c.clone()
	for range maxTail + 1 {
		if t.isLikely(c, len(run.inputs), force) {
			b, err := run.describe(ctx, c, force)
			if err != nil {
				return nil, nil
			}
			if found == nil || b.misfit < found.misfit-slight {
				if best, found = c.clone(), b; b.misfit <= slight {
					break
				}
			}
		}
		next := t.following(c)
		if next < 0 {
			break
		}
		t.extend(c, next, t.maxWires)
	}
	return best, found
}

// isLikely reports whether a cone is worth a trial. More live wires than data mostly mean that a step is under way.
func (t *cutter) isLikely(c *cone, data int, force bool) bool {
	const small = 7
	live := 0
	for i, w := range c.wires {
		if t.live[w][c.taken[i]] {
			live++
		}
	}
	return live <= data || len(c.wires) <= small && !force
}

// add takes a block off the circuit.
func (t *cutter) add(ctx context.Context, c *cone, b *block) error {
	t.take(c)
	for _, w := range c.wires {
		t.holds[w], t.debts[w] = slices.Contains(b.to, w), [3]float64{}
	}
	for _, debt := range b.spare {
		t.debts[debt.Qubit] = debt.Angles
	}
	datum, prepares := -1, false
	for _, w := range b.from {
		datum, prepares = t.unbegun[w]
		delete(t.unbegun, w)
	}
	if prepares && len(b.from) == 1 && len(b.spare) == 0 && t.leads(c) {
		t.preparation = append(t.preparation, b.ops...)
		t.unbegun[b.to[0]], t.starts[datum], t.states[datum] = datum, b.to[0], b.channel().apply(t.states[datum])
	} else {
		t.blocks = append(t.blocks, b)
		for _, w := range c.wires {
			t.stepping[w] = true
		}
	}
	for _, w := range b.to {
		if err := t.isolate(ctx, w, false); err != nil {
			return err
		}
	}
	return nil
}

// leads reports whether no block has used any of the cone's wires.
func (t *cutter) leads(c *cone) bool {
	return !slices.ContainsFunc(c.wires, func(w int) bool { return t.stepping[w] })
}

// isolate makes a block of a datum's next operations on its wire alone, up to the last
// that is no gate. At the end of the circuit the block takes the gates too.
func (t *cutter) isolate(ctx context.Context, w int, atEnd bool) error {
	end := t.skip(w, t.taken[w], resetting)
	for !atEnd && end > t.taken[w] && t.roles[t.on[w][end-1]] == turning {
		end--
	}
	if end == t.taken[w] {
		return nil
	}
	c := &cone{ops: t.on[w][t.taken[w]:end], wires: []int{w}, taken: []int{end}}
	b, err := t.newTrial(c).describe(ctx, c, true)
	if err != nil {
		return err
	}
	return t.add(ctx, c, b)
}

// finish takes the last gates on each datum.
func (t *cutter) finish(ctx context.Context) error {
	clear(t.unbegun)
	for w, holds := range t.holds {
		if holds {
			if err := t.isolate(ctx, w, true); err != nil {
				return err
			}
		}
	}
	return nil
}

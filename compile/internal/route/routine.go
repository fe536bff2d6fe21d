package route

import (
	"fmt"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/program"
)

// A routine is a block that is given by its operations, with tokens for wires.
type routine struct {
	gates []gate
	// data lists the data that it acts on, and pairs those that meet in a gate.
	data  []int32
	pairs [][2]int32
	// scratch counts its scratch tokens, and peak the most that are in use at once.
	scratch, peak int
}

// A gate is an operation on one token, or on two.
type gate struct {
	op     *circuit.Op
	tokens [2]int32 // the second may be noToken
	// opens marks the operands that are in 0 before the gate, and closes those that
	// are discarded after it.
	opens, closes [2]bool
}

const noToken = -1

func (g *gate) operands() []int32 { return g.tokens[:len(g.op.Qubits)] }

// pair returns the tokens in ascending order, so with noToken first.
func (g *gate) pair() [2]int32 {
	return [2]int32{min(g.tokens[0], g.tokens[1]), max(g.tokens[0], g.tokens[1])}
}

func newRoutine(b *program.Block, tokenOf []int32) (*routine, error) {
	for i := range b.Ops {
		op := &b.Ops[i]
		if n := len(op.Qubits); n != 1 && (n != 2 || !op.Gate.IsUnitary()) {
			return nil, fmt.Errorf("cannot place %s on %d qubits", op.Gate, n)
		}
	}
	return routineOf(b.Ops, tokenOf, int32(len(tokenOf)), b.Kind == program.Prepare), nil
}

// routineOf numbers scratch tokens from firstScratch. A scratch wire that is reset
// becomes a new token, which any hole can take. fromZero says that the data start in 0.
func routineOf(ops []circuit.Op, tokenOf []int32, firstScratch int32, fromZero bool) *routine {
	r := &routine{gates: make([]gate, 0, len(ops))}
	live := map[int]int32{}
	for i := range ops {
		op := &ops[i]
		if wire := op.Qubits[0]; op.Gate == circuit.Reset && op.If == nil && wire >= len(tokenOf) {
			delete(live, wire)
			continue
		}
		g := gate{op: op, tokens: [2]int32{noToken, noToken}}
		for side, wire := range op.Qubits {
			token, seen := live[wire]
			if !seen && wire < len(tokenOf) {
				token, g.opens[side] = tokenOf[wire], fromZero
				r.data = append(r.data, token)
			} else if !seen {
				token, g.opens[side] = firstScratch+int32(r.scratch), true
				r.scratch++
			}
			live[wire], g.tokens[side] = token, token
		}
		r.gates = append(r.gates, g)
	}
	r.findEnds(firstScratch)
	r.findPairs(firstScratch)
	return r
}

func (r *routine) findEnds(firstScratch int32) {
	closed, inUse := make([]bool, r.scratch), 0
	for i := len(r.gates) - 1; i >= 0; i-- {
		g, opened := &r.gates[i], 0
		for side, token := range g.operands() {
			if token < firstScratch {
				continue
			}
			if !closed[token-firstScratch] {
				closed[token-firstScratch], g.closes[side] = true, true
				inUse++
			}
			if g.opens[side] {
				opened++
			}
		}
		r.peak = max(r.peak, inUse)
		inUse -= opened
	}
}

func (r *routine) findPairs(firstScratch int32) {
	seen := map[[2]int32]bool{}
	for _, g := range r.gates {
		pair := g.pair()
		if pair[0] != noToken && pair[1] < firstScratch && !seen[pair] {
			seen[pair] = true
			r.pairs = append(r.pairs, pair)
		}
	}
}

// reversed returns the gates as time runs backwards.
func (r *routine) reversed() []gate {
	gates := make([]gate, len(r.gates))
	for i, g := range r.gates {
		g.opens, g.closes = g.closes, g.opens
		gates[len(gates)-1-i] = g
	}
	return gates
}

// holes returns how many holes the routine needs.
func (r *routine) holes(fresh bool) int {
	switch {
	case r == nil:
		return 0
	case fresh:
		return r.scratch
	}
	return r.peak
}

package infer

import (
	"cmp"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// role is the part that an operation plays in the search.
type role uint8

const (
	turning    role = iota // a gate on one qubit
	forgetting             // a measurement whose bit is never read
	resetting
	joining // any other operation but a result's measurement
	reporting
)

// wiring is a circuit seen wire by wire, with the part that is in blocks already.
type wiring struct {
	*ledger.Claim
	roles []role
	// on lists the operations of each wire, and taken counts those that are in blocks.
	on    [][]int
	taken []int
	// live says, for each wire and count of its operations, whether its state then is used later.
	live [][]bool
}

func newWiring(claim *ledger.Claim) *wiring {
	c, wires := claim.Circuit, claim.Wires()
	g := &wiring{Claim: claim, roles: make([]role, len(c.Ops)), on: make([][]int, wires), taken: make([]int, wires), live: make([][]bool, wires)}
	for position := range c.Ops {
		for _, w := range g.wiresOf(position) {
			g.on[w] = append(g.on[w], position)
		}
	}
	isEnd := make([]bool, wires)
	for _, w := range g.ends() {
		isEnd[w] = true
	}
	for position := range c.Ops {
		switch op := &c.Ops[position]; {
		case op.If != nil || len(op.Qubits) > 1:
			g.roles[position] = joining
		case op.Gate == circuit.Reset:
			g.roles[position] = resetting
		case op.Gate != circuit.Measure:
		case isEnd[c.Qubits+op.Bit]:
			g.roles[position] = reporting
		case len(g.on[c.Qubits+op.Bit]) == 1:
			g.roles[position] = forgetting
		default:
			g.roles[position] = joining
		}
	}
	for w, ops := range g.on {
		live := make([]bool, len(ops)+1)
		live[len(ops)] = isEnd[w]
		for i, position := range slices.Backward(ops) {
			live[i] = g.roles[position] >= joining || g.roles[position] != resetting && live[i+1]
		}
		g.live[w] = live
	}
	return g
}

// ends returns the wire on which each datum should end.
func (g *wiring) ends() []int {
	if g.Results != nil {
		return g.Results
	}
	return g.Outputs
}

// wiresOf lists an operation's wires, each once.
func (g *wiring) wiresOf(position int) []int {
	if op := &g.Circuit.Ops[position]; op.If == nil && op.Gate != circuit.Measure {
		return op.Qubits
	}
	return slices.Compact(slices.Sorted(slices.Values(g.WiresOf(nil, position))))
}

// through counts the wire's operations up to and with the given one.
func (g *wiring) through(w, position int) int {
	i, _ := slices.BinarySearch(g.on[w], position)
	return i + 1
}

func (g *wiring) isTaken(position int) bool {
	w := g.Circuit.Ops[position].Qubits[0]
	return g.through(w, position) <= g.taken[w]
}

// skip returns the first count from the given one at which the wire's next operation has a later role, or there is none.
func (g *wiring) skip(w, from int, last role) int {
	for from < len(g.on[w]) && g.roles[g.on[w][from]] <= last {
		from++
	}
	return from
}

// farewells lists the operations after which one of their wires is of no more use, the shallowest first.
func (g *wiring) farewells() []int {
	reached, depths := make([]int, len(g.on)), make([]int, len(g.roles))
	var found []int
	for position, role := range g.roles {
		if role != joining {
			continue
		}
		wires, isLast := g.wiresOf(position), false
		for _, w := range wires {
			depths[position] = max(depths[position], reached[w]+1)
			isLast = isLast || !g.live[w][g.through(w, position)]
		}
		for _, w := range wires {
			reached[w] = depths[position]
		}
		if isLast {
			found = append(found, position)
		}
	}
	slices.SortStableFunc(found, func(a, b int) int { return cmp.Compare(depths[a], depths[b]) })
	return found
}

// cone is operations that could all come next, on a few wires.
type cone struct {
	ops   []int
	wires []int
	// taken counts the operations of each wire up to the cone's end.
	taken []int
}

func (c *cone) clone() *cone {
	return &cone{slices.Clip(c.ops), slices.Clip(c.wires), slices.Clone(c.taken)}
}

// extend adds an operation to the cone, with all that must come before it. It gives up past so many wires.
func (g *wiring) extend(c *cone, last, maxWires int) bool {
	start := len(c.ops)
	for stack := []int{last}; len(stack) > 0; {
		position := stack[len(stack)-1]
		stack, c.ops = stack[:len(stack)-1], append(c.ops, position)
		for _, w := range g.wiresOf(position) {
			if w >= g.Circuit.Qubits && g.roles[position] == forgetting {
				continue
			}
			i := slices.Index(c.wires, w)
			if i < 0 {
				i, c.wires, c.taken = len(c.wires), append(c.wires, w), append(c.taken, g.taken[w])
			}
			for ; c.taken[i] < len(g.on[w]) && g.on[w][c.taken[i]] <= position; c.taken[i]++ {
				if earlier := g.on[w][c.taken[i]]; earlier != position {
					stack = append(stack, earlier)
				}
			}
		}
		if len(c.wires) > maxWires {
			return false
		}
	}
	slices.Sort(c.ops[start:])
	c.ops = slices.Compact(c.ops)
	return true
}

// following returns the first operation that joins only wires of the cone and could come next, or -1.
func (g *wiring) following(c *cone) int {
	next := func(w int) int {
		if i := slices.Index(c.wires, w); i >= 0 {
			if at := g.skip(w, c.taken[i], turning); at < len(g.on[w]) {
				return g.on[w][at]
			}
		}
		return -1
	}
	first := -1
	for _, w := range c.wires {
		position := next(w)
		if position < 0 || g.roles[position] != joining || first >= 0 && first <= position {
			continue
		}
		if !slices.ContainsFunc(g.wiresOf(position), func(other int) bool { return next(other) != position }) {
			first = position
		}
	}
	return first
}

// take puts the cone's operations in a block.
func (g *wiring) take(c *cone) {
	for i, w := range c.wires {
		g.taken[w] = c.taken[i]
	}
}

package propose

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// group is the operations on some ancillas, each from one reset up to the next,
// joined where the ancillas or their bits meet.
type group struct {
	ops []int
	// turn is its last operation on a datum, or else its first. Groups are done in that order.
	turn  int
	begun bool
}

// findGroups returns the groups in their turn, and the group of each operation.
// An operation on data alone has none, unless it is a swap.
func findGroups(claim *ledger.Claim, ops []int) (groups, groupOf []*group) {
	var sets ledger.Sets
	const datum, unused = -1, -2
	life := slices.Repeat([]int{unused}, claim.Wires()) // the set of each wire's present lifetime
	for _, w := range claim.Inputs {
		life[w] = datum
	}
	setOf, onDatum := make([]int, len(ops)), make([]bool, len(ops))
	var wires []int
	for i, position := range ops {
		op := &claim.Circuit.Ops[position]
		wires, setOf[i] = claim.WiresOf(wires[:0], position), datum
		if w := claim.Overwrites(position); w >= 0 && life[w] != datum {
			life[w] = unused
		}
		for _, w := range wires {
			if life[w] == unused && !isSwap(op) {
				life[w] = sets.New()
			}
			switch {
			case life[w] < 0:
				onDatum[i] = onDatum[i] || life[w] == datum
			case setOf[i] < 0:
				setOf[i] = life[w]
			default:
				sets.Join(setOf[i], life[w])
			}
		}
		if isSwap(op) {
			life[wires[0]], life[wires[1]] = life[wires[1]], life[wires[0]]
		}
		if isSwap(op) && setOf[i] == datum {
			setOf[i] = sets.New()
		}
	}
	return collect(sets, ops, setOf, onDatum, len(claim.Circuit.Ops))
}

// collect makes a group of each set.
func collect(sets ledger.Sets, ops, setOf []int, onDatum []bool, total int) (groups, groupOf []*group) {
	bySet, groupOf := make([]*group, len(sets)), make([]*group, total)
	for i, position := range ops {
		if setOf[i] < 0 {
			continue
		}
		g := &bySet[sets.Find(setOf[i])]
		if *g == nil {
			*g = &group{turn: position}
			groups = append(groups, *g)
		}
		(*g).ops, groupOf[position] = append((*g).ops, position), *g
		if onDatum[i] {
			(*g).turn = position
		}
	}
	slices.SortFunc(groups, func(a, b *group) int { return a.turn - b.turn })
	return groups, groupOf
}

func isSwap(op *circuit.Op) bool { return op.Gate == circuit.Swap && op.Controls == 0 && op.If == nil }

// Preparation guesses which operations prepare the initial state: those that come
// first on the inputs and act on nothing else, each on one qubit if the state is a product.
func Preparation(claim *ledger.Claim) []int {
	width := len(claim.Inputs)
	if claim.Protocol.Initial.Kind == schedule.Product {
		width = 1
	}
	open := make([]bool, claim.Wires())
	for _, w := range claim.Inputs {
		open[w] = true
	}
	var ops, wires []int
	for position := range claim.Circuit.Ops {
		wires = claim.WiresOf(wires[:0], position)
		if len(wires) <= width && !slices.ContainsFunc(wires, func(w int) bool { return !open[w] }) {
			ops = append(ops, position)
			continue
		}
		for _, w := range wires {
			open[w] = false
		}
	}
	return ops
}

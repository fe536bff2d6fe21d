package reading

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// stated returns the qubits as given, or else as hinted, or else nil.
func (q *Question) stated(name string, given, hinted []int) ([]int, error) {
	if given != nil {
		return given, q.checkQubits("the "+name, given)
	}
	if hinted == nil {
		return nil, nil
	}
	if err := q.checkQubits("the hinted "+name, hinted); err != nil {
		q.BadHint, hinted = cmp.Or(q.BadHint, err), nil
	}
	return hinted, nil
}

// declaresQubits reports whether the circuit says how many qubits it has. One on physical
// qubits does not, so a node that stays idle may lie beyond those in use.
func (q *Question) declaresQubits() bool { return !q.Physical && q.Qubits > 0 }

func (q *Question) checkQubits(name string, qubits []int) error {
	const maxIdle = 1 << 20
	if q.declaresQubits() {
		return q.checkList(name, "qubit", qubits, q.Qubits, 0)
	}
	return q.checkList(name, "qubit", qubits, q.Qubits, maxIdle)
}

// checkList wants a different number for each datum, below count or at most spare beyond it.
func (q *Question) checkList(name, kind string, numbers []int, count, spare int) error {
	if len(numbers) != q.data {
		return fmt.Errorf("%s list %d %ss, and the protocol's nodes take %d", name, len(numbers), kind, q.data)
	}
	seen := make(map[int]bool, q.data)
	for _, n := range numbers {
		if n < 0 || n-count >= spare {
			return fmt.Errorf("%s list %s %d, which is not among the circuit's %d", name, kind, n, count)
		}
		if seen[n] {
			return fmt.Errorf("%s list %s %d twice", name, kind, n)
		}
		seen[n] = true
	}
	return nil
}

// FewQubits is the number of qubits up to which the nodes are tried on every choice of them.
const FewQubits = 5

// inputChoices lists where the nodes may start: as given, or else as hinted, as proposed,
// on the first qubits, or in order on some others.
func (q *Question) inputChoices(proposed ...[]int) [][]int {
	if q.given.Inputs != nil {
		return [][]int{q.given.Inputs}
	}
	proposed = append(proposed, ledger.Span(0, q.data))
	if q.inputs != nil {
		return slices.Insert(proposed, 0, q.inputs)
	}
	used := q.UsedQubits()
	switch {
	case len(used) < q.data:
	case len(used) <= FewQubits:
		for set := range uint(1) << len(used) {
			if bits.OnesCount(set) == q.data {
				proposed = append(proposed, keep(used, func(i, _ int) bool { return set>>i&1 == 1 }))
			}
		}
	default:
		proposed = append(proposed, used[:q.data], used[len(used)-q.data:])
		if kept := keep(used, func(_, qubit int) bool { return !q.discarded[qubit] }); len(kept) == q.data {
			proposed = append(proposed, kept)
		}
	}
	return proposed
}

// Rivals lists the qubits that could hold nodes in place of some inputs: those that meet
// others and are never discarded, as an ancilla that is used only once also does.
func (q *Question) Rivals(inputs []int) []int {
	taken := slices.Sorted(slices.Values(inputs))
	return keep(q.joined, func(_, qubit int) bool { return !has(taken, qubit) && (!q.discarded[qubit] || q.nodesAreDiscarded) })
}

func keep(list []int, wanted func(index, item int) bool) []int {
	var kept []int
	for i, item := range list {
		if wanted(i, item) {
			kept = append(kept, item)
		}
	}
	return kept
}

const forwards, backwards = false, true

// traced returns where the circuit's plain swaps take the states of some qubits.
func (q *Question) traced(qubits []int, reverse bool) []int {
	ops, places, holder := slices.All(q.Ops), slices.Clone(qubits), map[int]int{}
	if reverse {
		ops = slices.Backward(q.Ops)
	}
	for i, qubit := range qubits {
		holder[qubit] = i + 1
	}
	for _, op := range ops {
		if op.Gate == circuit.Swap && op.Controls == 0 && op.If == nil {
			a, b := op.Qubits[0], op.Qubits[1]
			holder[a], holder[b] = holder[b], holder[a]
		}
	}
	for qubit, i := range holder {
		if i > 0 {
			places[i-1] = qubit
		}
	}
	return places
}

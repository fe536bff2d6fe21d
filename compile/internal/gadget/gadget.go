// Package gadget holds the small circuits that do one exchange,
// ρ → (1-α) ρ + α SWAP ρ SWAP, and those that carry a state to a neighbour.
//
// In every function j and k are the wires of the two nodes and a is the wire of
// the ancilla, which must enter in 0 and leaves in a state to be discarded. No
// gadget resets a wire: the caller knows when that is needed.
package gadget

import "github.com/qgossip/qgossip/circuit"

// Kind is a way to do an exchange.
type Kind string

// The kinds of gadget.
const (
	// Compact keeps only what the nodes see: see Triangle and Line.
	Compact Kind = "compact"
	// Fredkin is the literal step: a Coin, then a controlled swap.
	Fredkin Kind = "fredkin"
	// FeedForward measures a Coin, and swaps if it reads 1: see SwapIf.
	FeedForward Kind = "feedforward"
)

// Move carries the state of one wire to another that is in 0, in two gates, and
// leaves the first in 0.
func Move(from, to int) []circuit.Op { return moveForm.on(0, from, to) }

// Swap exchanges the states of two wires in three gates.
func Swap(j, k int) []circuit.Op { return swapForm.on(0, j, k) }

// ThenSwap is a CX or a CZ followed by a swap of its wires, in two gates.
func ThenSwap(gate circuit.Gate, control, target int) []circuit.Op {
	if gate == circuit.CZ {
		return czSwapForm.on(0, control, target)
	}
	return moveForm.on(0, target, control)
}

var (
	czSwapForm = form{h(q), cx(q, p), cx(p, q), h(p)}
	moveForm   = form{cx(p, q), cx(q, p)}
	swapForm   = form{cx(p, q), cx(q, p), cx(p, q)}
)

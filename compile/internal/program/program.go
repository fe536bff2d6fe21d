// Package program is the compiler's working form: a list of blocks, each of which
// a proof can check alone. Passes take one Program and return another.
package program

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/hint"
)

// Program is a list of blocks, either logical or placed.
//
// The data are the qubits of all the nodes, numbered from 0. In a logical program
// wire d is datum d, and the wires from Data up are scratch: private to a block,
// 0 at its start and discarded at its end. In a placed program the wires are the
// qubits of the emitted circuit, and every reset is written out.
type Program struct {
	Data   int
	Blocks []Block
	// Inputs gives the qubit of each datum when the first step begins. It is nil
	// in a logical program.
	Inputs []int
	// Outcomes counts the bits of a placed program's register m.
	Outcomes int
	// Uncut, when not nil, is a deeper program whose first steps these are. Lowering
	// then gives those steps the gates that they have there, whatever the preparation.
	Uncut *Program
}

// Kind is what a block does.
type Kind uint8

// The kinds of block, in the order in which they can first appear.
const (
	// Prepare makes the initial state. There is at most one, and it comes first.
	Prepare Kind = iota
	// Exchange is a gossip step on two data. While logical it has Pair and Alpha
	// and no Ops: placement picks the gadget.
	Exchange
	// Mix is any other step, given by its Ops. It has none if the step does nothing.
	Mix
	// Move only carries data to other qubits. Placement adds these.
	Move
	// Measure turns each node into the observable's eigenbasis and measures datum d
	// into bit d. There is at most one, and it comes last.
	Measure
)

// Block is a run of operations with one purpose.
//
// Classical bit d, below Data, is c[d], which only Measure writes. Bit Data+i is
// m[i]; in a logical program these are private to the block, like scratch wires.
type Block struct {
	Kind Kind
	// Steps lists the scheduled steps that the block does, in order.
	Steps []int
	Pair  [2]int
	Alpha float64
	Ops   []circuit.Op
	// Moved lists, in a placed program, the data that end the block on another
	// qubit than they began it. Prepare leaves them on Inputs and lists none.
	Moved []Position
	// Owes lists, once gates are native, the one-qubit gates put off to a later block.
	Owes []hint.Debt
}

// Position says which qubit holds a datum.
type Position = hint.Position

// Outputs gives the qubit of each datum when a placed program's last step has ended.
func (p *Program) Outputs() []int {
	qubits := slices.Clone(p.Inputs)
	for i := range p.Blocks {
		for _, to := range p.Blocks[i].Moved {
			qubits[to.Datum] = to.Qubit
		}
	}
	return qubits
}

// Size returns the number of operations, and one more than the highest wire.
func (p *Program) Size() (ops, wires int) {
	wires = p.Data
	for _, qubit := range slices.Concat(p.Inputs, p.Outputs()) {
		wires = max(wires, qubit+1)
	}
	for i := range p.Blocks {
		ops += len(p.Blocks[i].Ops)
		for j := range p.Blocks[i].Ops {
			for _, wire := range p.Blocks[i].Ops[j].Qubits {
				wires = max(wires, wire+1)
			}
		}
	}
	return ops, wires
}

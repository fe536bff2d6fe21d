package compile

import (
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/program"
)

// invariant reports how a program breaks a promise, in time linear in its size.
type invariant func(*job, *program.Program) error

// stepsInOrder: the preparation is first and the measurement last, every scheduled
// step is in exactly one block, and steps that share a node keep their order.
func stepsInOrder(j *job, p *program.Program) error {
	next := make([]int, j.layout.Nodes) // the least step that each node may take part in
	count := 0
	for i := range p.Blocks {
		b := &p.Blocks[i]
		if b.Kind == program.Prepare && i > 0 || b.Kind == program.Measure && i < len(p.Blocks)-1 {
			return fmt.Errorf("block %d prepares or measures among the steps", i)
		}
		for _, step := range b.Steps {
			for _, node := range j.steps[step].Nodes {
				if step < next[node] {
					return fmt.Errorf("step %d follows step %d on node %d", step, next[node]-1, node)
				}
				next[node] = step + 1
			}
		}
		count += len(b.Steps)
	}
	if count != len(j.steps) {
		return fmt.Errorf("the blocks hold %d steps of %d", count, len(j.steps))
	}
	return nil
}

// selfContained: no block tests a bit that it did not write, and only the last writes c.
func selfContained(_ *job, p *program.Program) error {
	writer := map[int]int{} // one more than the last block that wrote each bit
	for i := range p.Blocks {
		b := &p.Blocks[i]
		for k := range b.Ops {
			op := &b.Ops[k]
			for _, bit := range op.If.Reads() {
				if writer[bit] != i+1 {
					return fmt.Errorf("block %d tests bit %d, which it did not write", i, bit)
				}
			}
			if op.Gate != circuit.Measure {
				continue
			}
			if writer[op.Bit] = i + 1; (op.Bit < p.Data) != (b.Kind == program.Measure) {
				return fmt.Errorf("block %d measures into bit %d, in the wrong register", i, op.Bit)
			}
		}
	}
	return nil
}

// dataApart: between blocks no two data share a qubit, and each is measured where it ends.
func dataApart(_ *job, p *program.Program) error {
	if len(p.Inputs) != p.Data {
		return fmt.Errorf("%d of %d data have a qubit", len(p.Inputs), p.Data)
	}
	at, held := slices.Clone(p.Inputs), make(map[int]bool, p.Data)
	for _, qubit := range at {
		held[qubit] = true
	}
	for i := range p.Blocks {
		b := &p.Blocks[i]
		for _, to := range b.Moved {
			delete(held, at[to.Datum])
		}
		for _, to := range b.Moved {
			at[to.Datum], held[to.Qubit] = to.Qubit, true
		}
		if len(held) != p.Data {
			return fmt.Errorf("two data share a qubit after block %d", i)
		}
		if b.Kind != program.Measure {
			continue
		}
		for _, op := range b.Ops {
			if op.Gate == circuit.Measure && at[op.Bit] != op.Qubits[0] {
				return fmt.Errorf("datum %d ends on qubit %d, and is measured on %d", op.Bit, at[op.Bit], op.Qubits[0])
			}
		}
	}
	return nil
}

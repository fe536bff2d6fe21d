package compile

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/native"
	"github.com/qgossip/qgossip/compile/internal/program"
)

// markForgotten puts a gate that does nothing after a step's measurement of a node,
// if no gate follows. Readers would take that measurement for the final readout,
// and the state before it for the result.
func (j *job) markForgotten(_ context.Context, p *program.Program) (*program.Program, error) {
	out := *p
	out.Blocks = slices.Clone(p.Blocks)
	resting := map[int]bool{} // the outputs on which no later gate acts
	for _, q := range p.Outputs() {
		resting[q] = true
	}
	for i := len(out.Blocks) - 1; i >= 0 && len(resting) > 0; i-- {
		b := &out.Blocks[i]
		for k, op := range slices.Backward(b.Ops) {
			switch q := op.Qubits[0]; {
			case op.Gate == circuit.Reset, op.If != nil: // a reset, also by feedback, may follow a readout too
				continue
			case op.Gate == circuit.Measure && (len(b.Steps) == 0 || !resting[q]):
				continue
			case op.Gate == circuit.Measure:
				b.Ops = slices.Concat(b.Ops[:k+1], j.identity(q), b.Ops[k+1:])
			}
			for _, q := range op.Qubits {
				delete(resting, q)
			}
		}
	}
	return &out, nil
}

func (j *job) identity(q int) []circuit.Op {
	if j.Device == nil {
		return []circuit.Op{circuit.RZ.On(q).With(0)}
	}
	return native.Identity(j.Device.Basis, q)
}

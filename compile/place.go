package compile

import (
	"context"
	"errors"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/ancilla"
	"github.com/qgossip/qgossip/compile/internal/native"
	"github.com/qgossip/qgossip/internal/program"
)

func (j *job) allocate(ctx context.Context, p *program.Program) (*program.Program, error) {
	return ancilla.Place(ctx, p, j.Ancillas == AncillasFresh)
}

func (j *job) route(context.Context, *program.Program) (*program.Program, error) {
	return nil, errors.New("routing for a device is not available")
}

func (j *job) lower(ctx context.Context, p *program.Program) (*program.Program, error) {
	// Only now is it known how many gates the moves took.
	ops, _ := p.Size()
	if err := requireOps(float64(ops) * nativeOpsPerOp); err != nil {
		return nil, err
	}
	return native.Lower(ctx, p, j.Device)
}

// shareOneBit sends every outcome to m[0] if any is tested, since OpenQASM 2 can
// test only a whole register. Each test follows its measurement directly.
func (j *job) shareOneBit(_ context.Context, p *program.Program) (*program.Program, error) {
	tests := func(b program.Block) bool {
		return slices.ContainsFunc(b.Ops, func(op circuit.Op) bool { return op.If != nil })
	}
	if p.Outcomes <= 1 || !slices.ContainsFunc(p.Blocks, tests) {
		return p, nil
	}
	out := &program.Program{Data: p.Data, Inputs: p.Inputs, Blocks: slices.Clone(p.Blocks), Outcomes: 1}
	for i := range out.Blocks {
		ops := slices.Clone(out.Blocks[i].Ops)
		for k, op := range ops {
			ops[k] = program.RenameBits(op, func(bit int) int { return min(bit, p.Data) })
		}
		out.Blocks[i].Ops = ops
	}
	return out, nil
}

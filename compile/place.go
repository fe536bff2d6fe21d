package compile

import (
	"context"
	"errors"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/ancilla"
	"github.com/qgossip/qgossip/compile/internal/gadget"
	"github.com/qgossip/qgossip/compile/internal/native"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/compile/internal/route"
	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/schedule"
)

func (j *job) allocate(ctx context.Context, p *program.Program) (*program.Program, error) {
	return ancilla.Place(ctx, p, j.Ancillas == AncillasFresh)
}

func (j *job) route(ctx context.Context, p *program.Program) (*program.Program, error) {
	placed, err := route.Place(ctx, splitPermutations(p), route.Options{
		Device: j.Device, Gadget: gadget.Kind(j.Gadget), Mixture: gadget.Mixture(j.Mixture),
		Avoid: j.Avoid, Inputs: j.Inputs, Fresh: j.Ancillas == AncillasFresh, Seed: j.protocol.Schedule.Seed, Threads: j.Threads,
	})
	if room, full := errors.AsType[*fault.RoomError](err); full && room.Steps > 0 {
		room.Steps = stepsBefore(j.steps, room.Steps)
	}
	if err != nil {
		return nil, err
	}
	placed.Blocks = joinPermutations(placed.Blocks)
	return placed, nil
}

// stepsBefore returns the longest length at which a schedule stops short of steps[index].
func stepsBefore(steps []schedule.Step, index int) int {
	count := schedule.CountSteps(steps[:index])
	if steps[index].Kind == schedule.OneNode { // it comes with the last step of its round
		return max(0, count-1)
	}
	return count
}

// splitPermutations writes each step that is sure to happen as exchanges with
// α = 1, which routing does by relabelling. The first of them names the step.
func splitPermutations(p *program.Program) *program.Program {
	out := &program.Program{Data: p.Data, Blocks: make([]program.Block, 0, len(p.Blocks))}
	for _, b := range p.Blocks {
		if len(b.Ops) == 0 || b.Ops[0].Gate != circuit.Swap {
			out.Blocks = append(out.Blocks, b)
			continue
		}
		for _, op := range b.Ops {
			out.Blocks = append(out.Blocks, program.Block{Kind: program.Exchange, Steps: b.Steps, Pair: [2]int(op.Qubits), Alpha: 1})
			b.Steps = nil
		}
	}
	return out
}

// joinPermutations gives each of those steps one block again.
func joinPermutations(blocks []program.Block) []program.Block {
	joined := blocks[:0]
	for _, b := range blocks {
		if b.Kind != program.Exchange || len(b.Steps) > 0 {
			joined = append(joined, b)
			continue
		}
		step := &joined[len(joined)-1]
		step.Moved = append(slices.DeleteFunc(step.Moved, func(old program.Position) bool {
			return old.Datum == b.Pair[0] || old.Datum == b.Pair[1]
		}), b.Moved...)
	}
	return joined
}

func (j *job) lower(ctx context.Context, p *program.Program) (*program.Program, error) {
	// Only now is it known how many gates the moves took.
	ops, _ := p.Size()
	if err := requireOps(float64(ops) * nativeOpsPerOp); err != nil {
		return nil, err
	}
	return native.Lower(ctx, p, j.Device)
}

// fillBox gives gates that do nothing to a circuit that only measures. Braket
// refuses physical qubits without a verbatim box, and a box without a gate.
func (j *job) fillBox(_ context.Context, p *program.Program) (*program.Program, error) {
	if ops, _ := p.Size(); ops > p.Data {
		return p, nil
	}
	out := *p
	out.Blocks = slices.Clone(p.Blocks)
	var idle []circuit.Op
	for _, q := range p.Outputs() {
		idle = append(idle, native.Identity(j.Device.Basis, q)...)
	}
	last := &out.Blocks[len(out.Blocks)-1]
	last.Ops = append(idle, last.Ops...)
	return &out, nil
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
			ops[k] = op.Renumbered(nil, func(bit int) int { return min(bit, p.Data) })
		}
		out.Blocks[i].Ops = ops
	}
	return out, nil
}

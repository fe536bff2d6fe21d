package compile

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/logical"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/schedule"
)

// Series is a protocol that was placed and routed once, from which circuits of
// several depths, bases and starts are cut. Between the preparation and the
// measurement, each is gate for gate the beginning of every deeper one.
type Series struct {
	job    *job
	placed *program.Program
	// lengths has the length of the schedule's list of steps at each depth.
	lengths map[int]int
}

// Cut chooses one circuit of a series.
type Cut struct {
	// Steps is one of the series' depths.
	Steps int
	// Observable, when not nil, replaces the protocol's.
	Observable *schedule.Observable
	// Start, when not nil, is a unit Bloch vector in which every node starts, in place of the initial state.
	Start *[3]float64
	// Alone merges the preparation's gates with the steps' as Compile does. That saves a few
	// pulses, but the circuit is then no longer gate for gate like the others.
	Alone bool
}

// Of returns the protocol that the cut's circuit does.
func (c Cut) Of(p *schedule.Protocol) *schedule.Protocol {
	p = p.WithSteps(c.Steps)
	if c.Observable != nil {
		p.Observable = *c.Observable
	}
	if c.Start != nil {
		p.Initial = schedule.Initial{Kind: schedule.Product, Locals: slices.Repeat([]schedule.Local{{Bloch: *c.Start}}, p.Network.Nodes)}
	}
	return p
}

// NewSeries places and routes the protocol for the greatest of the depths, which
// are numbers of steps and replace its own length. The nodes must be qubits.
func NewSeries(ctx context.Context, p *schedule.Protocol, depths []int, o Options) (*Series, error) {
	switch {
	case len(depths) == 0 || slices.Min(depths) < 0:
		return nil, errors.New("a series needs depths, each of 0 steps or more")
	case p.Network.Dimension != 2:
		return nil, fmt.Errorf("a series of depths needs nodes of 2 levels, not %d", p.Network.Dimension)
	case o.Bare:
		return nil, errors.New("a series of depths prepares and measures, so it cannot be bare")
	}
	j, err := newJob(p.WithSteps(slices.Max(depths)), o)
	if err != nil {
		return nil, err
	}
	s := &Series{job: j, lengths: map[int]int{}}
	j.cuts = map[int]bool{}
	for _, depth := range depths {
		steps, err := p.WithSteps(depth).Steps()
		if err != nil {
			return nil, err
		}
		s.lengths[depth], j.cuts[len(steps)] = len(steps), true
	}
	if s.placed, err = j.run(ctx, passes[:firstAfterPlacing()]); err != nil {
		return nil, err
	}
	return s, nil
}

// Circuit returns one circuit of the series. Several goroutines may call it at once.
func (s *Series) Circuit(ctx context.Context, c Cut) (*Result, error) {
	length, known := s.lengths[c.Steps]
	if !known {
		return nil, fmt.Errorf("the series has no depth of %d steps", c.Steps)
	}
	j := *s.job
	j.protocol, j.steps = c.Of(j.protocol), j.steps[:length]
	if err := j.protocol.Validate(); err != nil {
		return nil, err
	}
	cut := pass{
		name: "cut",
		run: func(j *job, _ context.Context, _ *program.Program) (*program.Program, error) {
			return j.cut(s.placed, c)
		},
		ensures: func(j *job, p *program.Program) error {
			return errors.Join(stepsInOrder(j, p), selfContained(j, p), dataApart(j, p))
		},
	}
	return j.finish(ctx, append([]pass{cut}, passes[firstAfterPlacing():]...))
}

// Warnings are those of several of the series' circuits together, with each poor qubit or link named once.
// It takes each circuit's Outputs, since nodes can be read on other qubits at each depth, and the links that any uses.
func (s *Series) Warnings(outputs [][]int, links [][2]int) []string {
	warnings, merged := slices.Clone(s.job.warnings), 0
	for i := range s.placed.Blocks {
		merged += max(0, len(s.placed.Blocks[i].Steps)-1)
	}
	if merged > 0 {
		warnings = append(warnings, fmt.Sprintf("steps that repeat an edge are merged between depths, so the device does %d fewer than the deepest circuit's %d", merged, len(s.job.steps)))
	}
	if s.job.Device != nil {
		warnings = append(warnings, s.job.poorParts(outputs, links)...)
	}
	return warnings
}

func firstAfterPlacing() int {
	return slices.IndexFunc(passes, func(p pass) bool { return p.name == "route" }) + 1
}

// cut keeps the blocks of the job's steps, and measures the nodes where those leave them.
func (j *job) cut(whole *program.Program, c Cut) (*program.Program, error) {
	end := 1
	for i := range whole.Blocks {
		if steps := whole.Blocks[i].Steps; len(steps) > 0 && steps[0] < len(j.steps) {
			end = i + 1
		}
	}
	p := &program.Program{Data: whole.Data, Inputs: whole.Inputs, Outcomes: whole.Outcomes, Blocks: slices.Clone(whole.Blocks[:end])}
	if !c.Alone {
		p.Uncut = whole
	}
	if c.Start != nil {
		ops, err := j.layout.Prepare(j.protocol, logical.Abilities{})
		if err == nil && slices.ContainsFunc(ops, func(op circuit.Op) bool { return len(op.Qubits) > 1 }) {
			err = errors.New("another start of a series must be a pure state")
		}
		if err != nil {
			return nil, err
		}
		p.Blocks[0].Ops = onQubits(ops, p.Inputs)
	}
	p.Blocks = append(p.Blocks, program.Block{Kind: program.Measure, Ops: onQubits(j.layout.Measure(j.protocol.Observable), p.Outputs())})
	return p, nil
}

// onQubits moves operations from the data to the qubits that hold them.
func onQubits(ops []circuit.Op, qubits []int) []circuit.Op {
	for i, op := range ops {
		ops[i] = op.Renumbered(func(datum int) int { return qubits[datum] }, nil)
	}
	return ops
}

package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/figure"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/schedule"
)

// Bounds on the circuit diagram.
const (
	mostBlocks  = 3
	mostWires   = 12
	mostColumns = 36
	// mostCompiledMoves bounds a step that is compiled only to be drawn.
	mostCompiledMoves = 256

	wideDiagram = 860
)

// drawnCircuit returns the result's circuit, or else the literal one for its first steps.
func (r *Report) drawnCircuit(ctx context.Context) (*compile.Result, error) {
	if r.Run != nil {
		return r.Run.Compiled, nil
	} else if r.Ran != nil {
		return r.Ran, nil
	}
	if compiled, err := r.onDevice(ctx); compiled != nil || err != nil {
		return compiled, err
	}
	p, err := r.followed(ctx)
	if err != nil {
		return nil, err
	}
	walk, err := p.Walk()
	if err != nil {
		return nil, err
	}
	for step := range walk.To(mostBlocks) {
		if len(step.Moves) > mostCompiledMoves {
			return nil, fmt.Errorf("a step mixes more than %d permutations", mostCompiledMoves)
		}
	}
	return experiment.Compile(ctx, p.WithSteps(min(walk.Length, mostBlocks)), experiment.Options{Compile: compile.Options{Bare: true}, Threads: r.Options.Threads})
}

func (r *Report) circuit(ctx context.Context) (drawing, error) {
	const what = "the circuit diagram"
	compiled, err := r.drawnCircuit(ctx)
	if err != nil {
		return drawing{}, r.cannotDraw(ctx, what, err)
	}
	blocks := firstBlocks(compiled.Circuit, compiled.Steps)
	if compiled.Inputs == nil {
		blocks = []figure.Block{{Title: "the circuit", Ops: withoutBarriers(compiled.Circuit.Ops)}}
	}
	d, cut := r.diagram(compiled, nil), false
	for i, block := range blocks {
		// Only the first block is worth showing in part.
		taken := 0
		for ; taken < len(block.Ops); taken++ {
			longer := r.diagram(compiled, append(blocks[:i:i], figure.Block{Title: block.Title, Ops: block.Ops[:taken+1]}))
			if len(longer.Wires) > mostWires || longer.Columns() > mostColumns {
				break
			}
			if i == 0 || taken+1 == len(block.Ops) {
				d = longer
			}
		}
		if taken < len(block.Ops) {
			cut = i == 0
			break
		}
	}
	if d.Wires == nil {
		return drawing{}, r.cannotDraw(ctx, what, absent("no step has a gate to show"))
	}
	if cut {
		d.Blocks[0].Title += ", its start"
		r.note("the circuit diagram has only the start of the first step")
	}
	wide := *d
	wide.Width = wideDiagram
	caption := "The circuit that ran."
	if compiled.Gadget != "" {
		caption = fmt.Sprintf("The %s gadget, after the preparation.", compiled.Gadget)
	}
	caption += " Wires carry their qubit's number and the node that starts there. M measures, and |0⟩ resets."
	return drawing{Figure: d, wide: &wide, caption: caption + r.aboutCircuit()}, nil
}

// firstBlocks returns the first steps, and the moves among them, that have operations.
func firstBlocks(c *circuit.Circuit, steps []schedule.Step) (blocks []figure.Block) {
	var open figure.Block
	from := 0
	for _, comment := range append(slices.Clip(c.Comments), circuit.Comment{Before: len(c.Ops), Text: hint.Hint{Kind: hint.Measure}.String()}) {
		h, isHint, err := hint.Parse(comment.Text)
		if !isHint || err != nil {
			continue
		}
		if open.Title != "" {
			open.Ops = withoutBarriers(c.Ops[from:comment.Before])
		}
		if len(open.Ops) > 0 {
			if blocks = append(blocks, open); len(blocks) == mostBlocks {
				break
			}
		}
		open, from = figure.Block{Title: titleOf(h, steps)}, comment.Before
	}
	return blocks
}

func withoutBarriers(ops []circuit.Op) []circuit.Op {
	return slices.DeleteFunc(slices.Clone(ops), func(op circuit.Op) bool { return op.Gate == circuit.Barrier || len(op.Qubits) == 0 })
}

// titleOf counts steps from 1 and without the local operations, as the charts do.
func titleOf(h hint.Hint, steps []schedule.Step) string {
	switch {
	case h.Kind == hint.Move:
		return "routing"
	case h.Kind != hint.Step || len(h.Numbers) == 0:
		return ""
	}
	var numbers []string
	for _, index := range h.Numbers {
		if index < len(steps) && steps[index].Kind == schedule.OneNode {
			return string(steps[index].Operation.Action)
		}
		before := steps[:min(index, len(steps))]
		numbers = append(numbers, fmt.Sprint(index+1-len(before)+schedule.CountSteps(before)))
	}
	if len(numbers) == 1 {
		return "step " + numbers[0]
	}
	return "steps " + strings.Join(numbers, ", ")
}

// diagram gives a wire to each qubit that the blocks touch.
func (r *Report) diagram(compiled *compile.Result, blocks []figure.Block) *figure.Diagram {
	var qubits []int
	for _, block := range blocks {
		for _, op := range block.Ops {
			qubits = append(qubits, op.Qubits...)
		}
	}
	slices.Sort(qubits)
	qubits = slices.Compact(qubits)
	d := &figure.Diagram{Width: figure.Width, Bit: func(bit int) string { return bitName(compiled.Circuit, bit) }}
	for _, q := range qubits {
		label := fmt.Sprint("q", q)
		if datum := slices.Index(compiled.Inputs, q); datum >= 0 {
			label += ": " + r.label(datum/r.Protocol.Network.Width())
		}
		d.Wires = append(d.Wires, label)
	}
	for _, block := range blocks {
		block.Ops = slices.Clone(block.Ops)
		for i, op := range block.Ops {
			block.Ops[i] = op.Renumbered(func(q int) int { return slices.Index(qubits, q) }, func(bit int) int { return bit })
		}
		d.Blocks = append(d.Blocks, block)
	}
	return d
}

func bitName(c *circuit.Circuit, bit int) string {
	for _, register := range c.Registers {
		if bit < register.Size {
			return fmt.Sprint(register.Name, bit)
		}
		bit -= register.Size
	}
	return "?"
}

package compile

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/hint"
)

var hintKinds = [...]hint.Kind{
	program.Prepare: hint.Prepare, program.Exchange: hint.Step, program.Mix: hint.Step,
	program.Move: hint.Move, program.Measure: hint.Measure,
}

// assemble lays the blocks end to end, each after its hint. For a trace it also
// takes a logical program, whose blocks share their scratch wires.
func (j *job) assemble(p *program.Program) *circuit.Circuit {
	ops, wires := p.Size()
	c := &circuit.Circuit{
		Qubits:   wires,
		Physical: p.Inputs != nil && j.Device != nil && (j.Format == qasm3 || j.Format == braket),
		Ops:      make([]circuit.Op, 0, ops),
		Comments: make([]circuit.Comment, 0, len(p.Blocks)+4),
	}
	note := func(text string) { c.Comments = append(c.Comments, circuit.Comment{Before: len(c.Ops), Text: text}) }
	note(hint.Hint{Kind: hint.Format, Numbers: []int{hint.Version}}.String())
	note(hint.Hint{Kind: hint.Origin, Text: j.origin()}.String())
	if p.Inputs != nil {
		note(hint.Hint{Kind: hint.Inputs, Numbers: p.Inputs}.String())
		note(hint.Hint{Kind: hint.Outputs, Numbers: p.Outputs()}.String())
	}
	for i := range p.Blocks {
		b := &p.Blocks[i]
		note(hint.Hint{Kind: hintKinds[b.Kind], Numbers: b.Steps, At: b.Moved, Owes: b.Owes}.String())
		if p.Inputs == nil && b.Kind == program.Exchange {
			note(fmt.Sprintf("exchange %d %d alpha=%v", b.Pair[0], b.Pair[1], b.Alpha))
		}
		c.Ops = append(c.Ops, b.Ops...)
	}
	j.declareBits(c)
	return c
}

func (j *job) origin() string {
	version := strings.ReplaceAll(diag.Printable(cmp.Or(j.Version, "unknown")), " ", "_")
	return fmt.Sprintf("version=%s seed=%d protocol=%s", version, j.protocol.Schedule.Seed, j.protocol.Hash())
}

// declareBits adds the registers c and m. A bare circuit has no c, so its bits move down.
func (j *job) declareBits(c *circuit.Circuit) {
	data, outcomes := j.layout.Data(), 0
	for i := range c.Ops {
		op := &c.Ops[i]
		if op.Gate == circuit.Measure {
			outcomes = max(outcomes, op.Bit-data+1)
		}
		if j.Bare && (op.Gate == circuit.Measure || op.If != nil) {
			*op = op.Renumbered(nil, func(bit int) int { return bit - data })
		}
	}
	if !j.Bare {
		c.Registers = append(c.Registers, circuit.Register{Name: "c", Size: data})
	}
	if outcomes > 0 {
		c.Registers = append(c.Registers, circuit.Register{Name: "m", Size: outcomes})
	}
}

package route

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/gadget"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/internal/text/number"
)

// An emitter replays a plan and writes its blocks.
type emitter struct {
	*boardEditor
	actions []action
	out     *program.Program
	// datumOf and tokenOf say which datum each token stands for now.
	datumOf, tokenOf []int32
	// ops and moved belong to the block that is being written.
	ops   []circuit.Op
	moved []program.Position
	bits  outcomeBits
	vacancies
	// written lets a repeated exchange share its operations.
	written map[exchangeKey][]circuit.Op
}

type exchangeKey struct {
	action action
	alpha  float64
	resets int
}

func emit(ctx context.Context, j *job, p *plan) (*program.Program, error) {
	data := j.program.Data
	e := &emitter{
		boardEditor: newBoardEditor(j, p.chip), out: &program.Program{Data: data, Inputs: make([]int, data)},
		datumOf: number.UpTo(int32(data)), tokenOf: number.UpTo(int32(data)),
		bits: outcomeBits{first: data}, vacancies: newVacancies(p.chip), written: map[exchangeKey][]circuit.Op{},
	}
	e.stepOn(p.finish)
	e.actions = slices.Concat(p.actions, e.measure())
	e.stepOn(newBoard(j, p.chip, nil))
	if j.prepare == nil {
		e.stepOn(newBoard(j, p.chip, p.start))
	}
	for datum, q := range p.start {
		e.out.Inputs[datum] = e.label(q)
	}
	tasks := j.tasks
	for i, b := range j.program.Blocks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		isTask := len(tasks) > 0 && tasks[0].block == i
		if isTask {
			tasks = tasks[1:]
		}
		switch {
		case isTask || b.Kind == program.Prepare || b.Kind == program.Measure:
			e.writeBlock(b.Alpha)
		case b.Kind == program.Exchange && b.Alpha == 1:
			e.relabel(b.Pair[0], b.Pair[1])
		default:
			e.writeInPlace(b.Ops)
		}
		if b.Kind == program.Prepare {
			e.moved = nil
		}
		e.flush(b)
	}
	e.out.Outcomes = len(e.bits.numbers)
	return e.out, nil
}

func (e *emitter) label(q int32) int { return e.chip.qubits[q].label }

func (e *emitter) flush(b program.Block) {
	b.Ops, b.Moved, e.ops, e.moved = slices.Clip(e.ops), e.moved, nil, nil
	e.out.Blocks = append(e.out.Blocks, b)
	e.bits.endBlock()
}

func (e *emitter) relabel(a, b int) {
	e.tokenOf[a], e.tokenOf[b] = e.tokenOf[b], e.tokenOf[a]
	for _, datum := range [2]int{a, b} {
		token := e.tokenOf[datum]
		e.datumOf[token] = int32(datum)
		e.moved = append(e.moved, program.Position{Datum: datum, Qubit: e.label(e.at[token])})
	}
}

// writeInPlace writes the operations of a block on one datum.
func (e *emitter) writeInPlace(ops []circuit.Op) {
	for i := range ops {
		// Any other wire is scratch that is only reset, which takes no qubit.
		if datum := ops[i].Qubits[0]; datum < len(e.tokenOf) {
			e.writeGate(action{gate: &gate{op: &ops[i]}, qubits: [4]int32{e.at[e.tokenOf[datum]]}})
		}
	}
}

// writeBlock writes the moves that the next block needs, then fills ops and moved with it.
func (e *emitter) writeBlock(alpha float64) {
	for e.actions[0].verb == hop {
		if e.write(1, alpha); len(e.ops) > 0 {
			e.flush(program.Block{Kind: program.Move})
		}
	}
	count := 1
	if e.actions[0].verb == begin {
		count += slices.IndexFunc(e.actions, func(a action) bool { return a.verb == end })
	}
	e.write(count, alpha)
}

// write turns the next few actions into operations, and notes which data they move.
func (e *emitter) write(count int, alpha float64) {
	e.stepOn(e.board)
	for _, a := range e.actions[:count] {
		switch a.verb {
		case hop:
			e.writeHop(a.qubits[0], a.qubits[1])
		case exchange:
			e.writeExchange(a, alpha)
		case claim:
			e.cleanse(a.qubits[0])
		case apply:
			e.writeGate(a)
		}
		e.do(a)
	}
	e.actions = e.actions[count:]
	// A datum's first change holds the qubit on which it began.
	seen := map[int32]bool{}
	for _, c := range e.changes {
		if token := c.was.content; token >= 0 && int(token) < e.out.Data && !seen[token] {
			if seen[token] = true; e.at[token] != c.qubit {
				e.moved = append(e.moved, program.Position{Datum: int(e.datumOf[token]), Qubit: e.label(e.at[token])})
			}
		}
	}
}

// cleanse resets a hole that is about to be used, if it needs that, and returns 1 if so.
func (e *emitter) cleanse(q int32) int {
	if e.job.Fresh || e.cells[q].content == clean && e.reuse(q, len(e.out.Blocks)) {
		return 0
	}
	e.ops = append(e.ops, circuit.Reset.On(e.label(q)))
	return 1
}

func (e *emitter) writeHop(from, to int32) {
	switch hopGates(e.cells[from].content, e.cells[to].content, e.job.Fresh) {
	case 2:
		if !e.usable(to) {
			from, to = to, from
		}
		e.cleanse(to)
		e.ops = append(e.ops, gadget.Move(e.label(from), e.label(to))...)
		e.vacate(from, len(e.out.Blocks))
	case 3:
		e.ops = append(e.ops, gadget.Swap(e.label(from), e.label(to))...)
	}
}

func (e *emitter) writeExchange(a action, alpha float64) {
	const maxShared = 1 << 16
	shapeSet, ancilla := e.job.shapeSet, a.qubits[a.shape.ancilla]
	key := exchangeKey{a, alpha, e.cleanse(ancilla)}
	if shapeSet.mixture == gadget.Purify {
		key.resets += 2 * e.cleanse(a.qubits[3])
	}
	if ops, ok := e.written[key]; ok {
		e.ops = ops
		return
	}
	wires, bit := [3]int{e.label(a.qubits[0]), e.label(a.qubits[1]), e.label(a.qubits[2])}, 0
	if shapeSet.mixture == gadget.Measure {
		bit = e.bits.write(0, ancilla)
	}
	if shapeSet.coin {
		e.ops = append(e.ops, gadget.Coin(alpha, shapeSet.mixture, e.label(ancilla), e.label(a.qubits[3]), bit)...)
	}
	if e.job.Gadget == gadget.FeedForward {
		e.ops = append(e.ops, gadget.SwapIfLinked(bit, wires[0], wires[1])...)
	} else {
		e.ops = append(e.ops, a.shape.build(alpha, wires)...)
	}
	if len(e.written) < maxShared {
		e.written[key] = e.ops
	}
}

func (e *emitter) writeGate(a action) {
	op := *a.gate.op
	op.Qubits = make([]int, len(op.Qubits))
	for side := range op.Qubits {
		op.Qubits[side] = e.label(a.qubits[side])
	}
	if a.crossed {
		e.ops = append(e.ops, gadget.ThenSwap(op.Gate, op.Qubits[0], op.Qubits[1])...)
		return
	}
	op.If = e.bits.read(op.If)
	if op.Gate == circuit.Measure && op.Bit >= e.out.Data {
		op.Bit = e.bits.write(op.Bit, a.qubits[0])
	}
	e.ops = append(e.ops, op)
}

package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// line is one life of a qubit, between resets, or of a bit, between measurements.
type line struct {
	isBit bool
	// kept says that the line lasts to the end of the plan, and used that it has a node.
	kept, used bool
	// nodes act on the line in this order, and those before next are scheduled.
	nodes []*node
	next  int
	// place is the line's slot or cell. It is -1 while the line is known to hold
	// the bit 0 or the pure state in known.
	place int
	known [2]complex128
}

func (l *line) stored() bool { return l.place >= 0 }

func (l *line) pending() bool { return l.next < len(l.nodes) }

func (l *line) finished() bool { return !l.pending() && !l.kept }

// node is an operation on lines.
type node struct {
	op    *circuit.Op
	order int
	// lines holds those of op.Qubits, then those of bits.
	lines []*line
	bits  []int
	done  bool
	// visit marks the search that last reached the node.
	visit int
}

func (n *node) qubits() []*line { return n.lines[:len(n.op.Qubits)] }

func (n *node) bitLines() []*line { return n.lines[len(n.op.Qubits):] }

func (n *node) lineOf(bit int) *line { return n.bitLines()[slices.Index(n.bits, bit)] }

func (n *node) ready() bool {
	return !slices.ContainsFunc(n.lines, func(l *line) bool { return l.nodes[l.next] != n })
}

// plain reports whether the node is a unitary gate that always acts.
func (n *node) plain() bool { return n.op.If == nil && n.op.Gate.IsUnitary() }

func byOrder(a, b *node) int { return cmp.Compare(a.order, b.order) }

func writes(op *circuit.Op) bool { return op.Gate == circuit.Measure || op.Gate == circuit.BitFlip }

// cases returns the node's Kraus operators, with each bit that it tests renamed
// by cell, and the number of its leading qubits that are controls.
func (n *node) cases(cell func(*line) int) (cases []Case, controls int) {
	op := n.op
	var only Case
	if op.If != nil {
		only.If = op.Renumbered(nil, func(bit int) int { return cell(n.lineOf(bit)) }).If
	}
	switch op.Gate {
	case circuit.Measure:
		only.Outcomes = []Outcome{{Matrix: linalg.Diagonal(1, 0)}, {Matrix: linalg.Diagonal(0, 1), Values: 1}}
	case circuit.Reset:
		only.Outcomes = discarding()
	case circuit.Kraus:
		for _, m := range op.Operators.Matrices {
			only.Outcomes = append(only.Outcomes, Outcome{Matrix: m})
		}
	case circuit.BitFlip:
		root := func(p float64) linalg.Matrix { return linalg.Of(complex(math.Sqrt(p), 0)) }
		for old := range uint64(2) {
			cases = append(cases, Case{
				If:       &circuit.Condition{Bits: []int{cell(n.lineOf(op.Bit))}, Value: old, And: only.If},
				Outcomes: []Outcome{{Matrix: root(1 - op.Params[old]), Values: old}, {Matrix: root(op.Params[old]), Values: 1 - old}},
			})
		}
		return cases, 0
	default:
		switches, _, m := op.Split()
		only.Outcomes, controls = []Outcome{{Matrix: m}}, len(switches)
	}
	return []Case{only}, controls
}

func discarding() []Outcome {
	return []Outcome{{Matrix: linalg.Of(1, 0, 0, 0)}, {Matrix: linalg.Of(0, 1, 0, 0)}}
}

// output is the source of a digit: a line, and the readout error that follows.
type output struct {
	line *line
	flip [2]float64
}

// flipFirst puts a further readout error before the one that the output has.
func (o *output) flipFirst(p []float64) {
	later := o.flip
	for v := range 2 {
		o.flip[v] = (1-p[v])*later[v] + p[v]*(1-later[1-v])
	}
}

// graph holds the operations that can affect the result. It is built from the
// last to the first, so its maps hold the lines that something later needs.
type graph struct {
	Options
	nodes   []*node
	outputs []output
	// lasting lists the qubit lines that DiscardLate keeps.
	lasting      []*line
	qubits, bits map[int]*line
	// reported gives the output of each bit whose last value is not yet explained.
	reported map[int]*output
	// reused holds the qubits that are reset and then needed again.
	reused map[int]bool
}

func newGraph(r *backend.Request, o Options) *graph {
	g := &graph{Options: o, qubits: map[int]*line{}, bits: map[int]*line{}, reported: map[int]*output{}, reused: map[int]bool{}}
	g.outputs = make([]output, len(r.Keep)+len(r.Bits))
	for i, q := range r.Keep {
		g.outputs[i].line = need(g.qubits, q, false)
		g.outputs[i].line.kept = true
	}
	for i, bit := range r.Bits {
		g.outputs[i].line = need(g.bits, bit, true)
		g.outputs[i].line.kept = true
		g.reported[bit] = &g.outputs[i]
	}
	for i := len(r.Ops) - 1; i >= 0; i-- {
		if op := &r.Ops[i]; op.If != nil || !g.absorb(op) {
			g.add(op, i)
		}
	}
	slices.Reverse(g.nodes)
	for _, n := range g.nodes {
		for _, l := range n.lines {
			l.nodes = append(l.nodes, n)
		}
	}
	return g
}

func need(lines map[int]*line, number int, isBit bool) *line {
	if lines[number] == nil {
		lines[number] = &line{isBit: isBit, place: -1, known: [2]complex128{1, 0}}
	}
	return lines[number]
}

// absorb reports whether an unconditional operation needs no node: a reset only
// parts two lines, and final measurements and their errors become outputs.
func (g *graph) absorb(op *circuit.Op) bool {
	switch out := g.reported[op.Bit]; {
	case op.Gate == circuit.Reset:
		q := op.Qubits[0]
		g.reused[q] = g.reused[q] || g.qubits[q] != nil
		delete(g.qubits, q)
		return true
	case op.Gate == circuit.BitFlip && out != nil:
		out.flipFirst(op.Params)
		return true
	case op.Gate == circuit.Measure && out != nil && !g.MeasureEarly:
		q := op.Qubits[0]
		if l := g.qubits[q]; g.reused[q] || l != nil && l.used {
			return false
		}
		out.line = need(g.qubits, q, false)
		out.line.kept = true
		delete(g.reported, op.Bit)
		delete(g.bits, op.Bit)
		return true
	}
	return false
}

// add gives the operation a node, unless nothing later depends on it.
func (g *graph) add(op *circuit.Op, order int) {
	needed := slices.ContainsFunc(op.Qubits, func(q int) bool { return g.qubits[q] != nil })
	if !needed && (!writes(op) || g.bits[op.Bit] == nil) {
		return
	}
	n := &node{op: op, order: order, bits: op.If.Reads(), lines: make([]*line, 0, len(op.Qubits)+1)}
	for _, q := range op.Qubits {
		l := need(g.qubits, q, false)
		if g.DiscardLate && !l.kept && !g.reused[q] {
			l.kept = true
			g.lasting = append(g.lasting, l)
		}
		l.used = true
		n.lines = append(n.lines, l)
	}
	if writes(op) {
		n.bits = append(n.bits, op.Bit)
	}
	slices.Sort(n.bits)
	n.bits = slices.Compact(n.bits)
	for _, bit := range n.bits {
		n.lines = append(n.lines, need(g.bits, bit, true))
		delete(g.reported, bit)
	}
	if op.Gate == circuit.Measure && op.If == nil {
		delete(g.bits, op.Bit)
	}
	g.nodes = append(g.nodes, n)
}

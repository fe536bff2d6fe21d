package schedule

import (
	"bufio"
	"crypto/sha256"
	"fmt"
	"io"

	"github.com/qgossip/qgossip/circuit"
)

// Hash identifies what the protocol says, as "sha256:" and 64 hexadecimal digits.
// The file's layout, comments, encoding and place do not change it.
func (p *Protocol) Hash() string {
	sum := sha256.New()
	w := bufio.NewWriter(sum)
	// Sweep folders store the hash, so the fields are spelled out: a new one must
	// leave the hash of a protocol that does not use it as it is.
	n, s, in := p.Network, p.Schedule, p.Initial
	fmt.Fprintf(w, "network %d %d %q\n", n.Nodes, n.Dimension, n.Names)
	hashEdges(w, "edge", n.Edges)
	for _, h := range n.Neighborhoods {
		fmt.Fprintln(w, "neighborhood", h.Step.Nodes, h.Weight)
		for _, m := range h.Step.Moves {
			fmt.Fprintln(w, m.From, m.To, m.P)
		}
	}
	fmt.Fprintln(w, "schedule", s.Kind, s.Alpha, s.Steps, s.Rounds, s.Until, s.Seed, s.RandomOrder, s.Kind == Explicit && s.cut)
	hashEdges(w, "step", s.Sequence)
	fmt.Fprintln(w, "initial", in.Kind, in.Amplitudes)
	for _, local := range in.Locals {
		fmt.Fprintln(w, local.Level, local.Bloch)
	}
	if in.Circuit != nil {
		hashCircuit(w, in.Circuit)
	}
	fmt.Fprintln(w, "observable", p.Observable.Matrix.Data)
	if s.Kind == Continuous {
		fmt.Fprintln(w, "slice", s.Slice)
	}
	if marks := in.currentMarks(); marks != nil { // they say what other sizes start in
		fmt.Fprintln(w, "marks", marks.pattern, marks.exceptions)
	}
	for _, l := range p.Local {
		fmt.Fprintln(w, "local", l.Nodes == nil, l.Nodes, l.Action, l.Bloch, l.Angle, l.P, l.Rate)
	}
	_ = w.Flush() // a hash takes every write
	return fmt.Sprintf("sha256:%x", sum.Sum(nil))
}

func hashEdges(w io.Writer, label string, edges []Edge) {
	for _, e := range edges {
		fmt.Fprintln(w, label, e.Nodes, e.Weight)
		if e.Alpha != nil {
			fmt.Fprintln(w, "alpha", *e.Alpha)
		}
	}
}

func hashCircuit(w io.Writer, c *circuit.Circuit) {
	for _, op := range c.Ops {
		fmt.Fprintln(w, op.Gate, op.Controls, op.Qubits, op.Params, op.Bit)
		for test := op.If; test != nil; test = test.And {
			fmt.Fprintln(w, "if", test.Bits, test.Value, test.Negate)
		}
		if op.Operators != nil {
			for _, m := range op.Operators.Matrices {
				fmt.Fprintln(w, m.Data)
			}
		}
	}
}

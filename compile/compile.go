// Package compile turns a gossip protocol into a circuit.
//
// Without a device the circuit is literal: node i stays on qubit i, and a step is
// an ancilla in the (1-α, α) mixture that controls a SWAP and is then discarded.
// With a device the circuit holds native gates on live links, and nodes may move.
//
// A datum is one qubit of a node: a node of w qubits has the data i·w to i·w+w-1.
// Datum d is measured into c[d], and ancillas into a second register, m. The
// circuit's comments mark its blocks, so that package verify can prove each alone.
// The same protocol and options give the same circuit at any thread count.
package compile

import (
	"cmp"
	"context"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/logical"
	"github.com/qgossip/qgossip/schedule"
)

// Result is a compiled protocol.
type Result struct {
	Circuit *circuit.Circuit
	// Format is the dialect of OpenQASM in which to write the circuit.
	Format string
	// Gadget, Mixture and Ancillas are the options with their defaults filled in.
	Gadget   Gadget
	Mixture  Mixture
	Ancillas Ancillas
	// Inputs and Outputs give the qubit of each datum before the first step and after the last.
	Inputs, Outputs []int
	// Steps are the steps as scheduled, local operations included, before any were merged.
	Steps []schedule.Step
	Cost  Cost
	// Warnings name the options that had no effect, and the poor qubits and links that are in use.
	Warnings []string
}

// job is one compilation: what the passes may read.
type job struct {
	target
	protocol *schedule.Protocol
	layout   logical.Layout
	steps    []schedule.Step
	// cuts marks the steps before which a series is cut, so that nothing merges across them.
	cuts map[int]bool
}

// Compile returns the circuit that prepares the protocol's initial state, does its
// steps and measures its observable. The protocol's seed also seeds the routing.
func Compile(ctx context.Context, p *schedule.Protocol, o Options) (*Result, error) {
	j, err := newJob(p, o)
	if err != nil {
		return nil, err
	}
	return j.finish(ctx, passes)
}

func newJob(p *schedule.Protocol, o Options) (*job, error) {
	if err := cmp.Or(p.RequireKinds("the compiler", schedule.Permutations, schedule.OneNode), p.Validate()); err != nil {
		return nil, err
	}
	t, err := resolve(o)
	if err != nil {
		return nil, err
	}
	j := &job{target: t, protocol: p, layout: logical.LayoutOf(p.Network)}
	if err := j.checkPlacement(); err != nil {
		return nil, err
	}
	if j.steps, err = p.Steps(); err != nil {
		return nil, err
	}
	return j, j.checkSize()
}

// finish runs the passes, and makes the result of the placed program that they leave.
func (j *job) finish(ctx context.Context, table []pass) (*Result, error) {
	placed, err := j.run(ctx, table)
	if err != nil {
		return nil, err
	}
	r := &Result{
		Format: j.Format, Gadget: j.Gadget, Mixture: j.Mixture, Ancillas: j.Ancillas,
		Inputs: placed.Inputs, Outputs: placed.Outputs(), Steps: j.steps, Warnings: j.warnings,
	}
	r.Circuit = j.assemble(placed)
	if r.Cost, err = j.cost(r); err != nil {
		return nil, err
	}
	if j.Device != nil {
		r.Warnings = slices.Concat(r.Warnings, j.poorParts([][]int{r.Outputs}, r.Circuit.Links()))
	}
	return r, nil
}

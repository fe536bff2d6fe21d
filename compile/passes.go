package compile

import (
	"context"
	"fmt"

	"github.com/qgossip/qgossip/compile/internal/program"
)

// pass turns one program into the next, and leaves the first as it was.
type pass struct {
	name string
	// when says whether the pass applies. Nil means always.
	when func(*job) bool
	run  func(*job, context.Context, *program.Program) (*program.Program, error)
	// ensures is what holds after this pass and after every later one.
	ensures invariant
}

var passes = []pass{
	{name: "schedule", run: (*job).listBlocks, ensures: stepsInOrder},
	// Before synthesis, while a step on wide nodes is still one exchange.
	{name: "merge", when: merges, run: (*job).mergeExchanges},
	{name: "synthesize", run: (*job).synthesize, ensures: selfContained},
	{name: "allocate", when: withoutDevice, run: (*job).allocate, ensures: dataApart},
	{name: "route", when: withDevice, run: (*job).route, ensures: dataApart},
	// After routing, whose moves need lowering too.
	{name: "lower", when: withDevice, run: (*job).lower},
	// After lowering, which may cancel the gates that follow a measurement.
	{name: "forget", when: operatesLocally, run: (*job).markForgotten},
	{name: "fill", when: needsVerbatimBox, run: (*job).fillBox},
	// Last, because lowering a reset can add a condition.
	{name: "one-bit", when: testsWholeRegisters, run: (*job).shareOneBit},
}

func merges(j *job) bool              { return !j.literal() }
func operatesLocally(j *job) bool     { return !j.protocol.OnlyPermutes() }
func withDevice(j *job) bool          { return j.Device != nil }
func withoutDevice(j *job) bool       { return j.Device == nil }
func needsVerbatimBox(j *job) bool    { return j.Device != nil && j.Format == braket && !j.Bare }
func testsWholeRegisters(j *job) bool { return j.Format == qasm2 }

// run takes the job through a table of passes, and checks every promise made so
// far after each, so that a broken circuit names the pass that broke it.
func (j *job) run(ctx context.Context, table []pass) (*program.Program, error) {
	var p *program.Program
	var promises []invariant
	for _, next := range table {
		if next.when != nil && !next.when(j) {
			continue
		}
		err := ctx.Err()
		if err == nil {
			p, err = next.run(j, ctx, p)
		}
		if err != nil {
			return nil, err
		}
		if j.Trace != nil {
			j.Trace(next.name, j.assemble(p))
		}
		if next.ensures != nil {
			promises = append(promises, next.ensures)
		}
		for _, holds := range promises {
			if err := holds(j, p); err != nil {
				return nil, fmt.Errorf("a fault in the compiler: after the %s pass, %w", next.name, err)
			}
		}
	}
	return p, nil
}

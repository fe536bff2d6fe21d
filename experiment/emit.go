package experiment

import (
	"context"
	"fmt"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/internal/version"
	"github.com/qgossip/qgossip/qasm"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// Compile resolves the protocol and compiles it, recording this release in the circuit.
func Compile(ctx context.Context, p *schedule.Protocol, o Options) (*compile.Result, error) {
	p, err := Resolve(ctx, p, o)
	if err != nil {
		return nil, err
	}
	o.Compile.Threads, o.Compile.Version = o.Threads, version.Number
	return compile.Compile(ctx, p, o.Compile)
}

// emit is Compile with the circuit read back from its text, because the text is
// what reaches a device.
func emit(ctx context.Context, p *schedule.Protocol, o Options) (*compile.Result, error) {
	compiled, err := Compile(ctx, p, o)
	if err != nil {
		return nil, err
	}
	var text strings.Builder
	if err := qasm.Write(&text, compiled.Circuit, qasm.Format(compiled.Format)); err != nil {
		return nil, err
	}
	qubits := compiled.Circuit.Qubits
	if compiled.Circuit, err = qasm.Parse("the emitted circuit", text.String()); err != nil {
		return nil, fmt.Errorf("cannot read back the circuit: %w", err)
	}
	// Physical qubits are not declared, so the text omits a node that nothing acts on.
	compiled.Circuit.Qubits = max(compiled.Circuit.Qubits, qubits)
	return compiled, nil
}

// Verify resolves the protocol, evaluates its preparation circuit if it has one, and calls verify.Prove.
func Verify(ctx context.Context, p *schedule.Protocol, c *circuit.Circuit, o verify.Options) (*verify.Proof, error) {
	p, initial, err := resolveWithState(ctx, p, Options{Threads: o.Threads, Progress: o.Progress})
	// Without the state the steps can still be proved.
	if _, large := tooLarge(err); err != nil && (!large || p == nil) {
		return nil, err
	}
	if o.Initial == nil {
		o.Initial = initial
	}
	return verify.Prove(ctx, p, c, o)
}

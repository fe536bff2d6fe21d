package experiment

import (
	"context"
	"errors"
	"fmt"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/qasm"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// Load reads a protocol file and the preparation circuit that it may name.
func Load(path string) (*schedule.Protocol, error) {
	p, err := schedule.Load(path)
	if err != nil || p.Initial.Kind != schedule.Prepared {
		return p, err
	}
	if p.Initial.Circuit, err = qasm.Load(p.Initial.File); err != nil {
		return nil, err
	}
	if have, need := p.Initial.Circuit.Qubits, dataCount(p); have < need {
		return nil, &diag.Error{
			File: p.Initial.File, Msg: fmt.Sprintf("the preparation has %d qubits, and the network's nodes take %d", have, need),
			Hint: "its first qubits are the nodes; any beyond them are traced out",
		}
	}
	return p, nil
}

// Resolve checks a protocol and turns its until, if it has one, into a number of
// steps. The other functions of this package call it themselves.
func Resolve(ctx context.Context, p *schedule.Protocol, o Options) (*schedule.Protocol, error) {
	if p.Schedule.Until == 0 {
		return p, p.Validate()
	}
	p, _, err := resolveWithState(ctx, p, o)
	return p, err
}

// resolveWithState is Resolve, and also returns preparedState. If only that state
// fails, and the steps do not depend on it, the protocol comes with the error.
func resolveWithState(ctx context.Context, p *schedule.Protocol, o Options) (*schedule.Protocol, *state.Density, error) {
	if err := p.Validate(); err != nil {
		return nil, nil, err
	}
	initial, err := preparedState(ctx, p, o)
	if p.Schedule.Until == 0 {
		return p, initial, err
	}
	if err != nil {
		return nil, nil, err
	}
	steps, err := channel.Until(ctx, p, p.Schedule.Until, o.channel(initial))
	if err != nil {
		return nil, nil, err
	}
	return p.WithSteps(steps), initial, nil
}

// preparedState evaluates an initial state that is given as a circuit, which the
// ideal cannot do for itself. For any other kind it returns nil.
func preparedState(ctx context.Context, p *schedule.Protocol, o Options) (*state.Density, error) {
	if p.Initial.Kind != schedule.Prepared {
		return nil, nil
	}
	if p.Initial.Circuit == nil {
		return nil, errors.New("the protocol's preparation circuit is not loaded: read the protocol with experiment.Load")
	}
	c := *p.Initial.Circuit
	c.Physical = false
	result, err := Options{Threads: o.Threads}.simulate(ctx, backend.Job{Circuit: &c, Keep: number.UpTo(dataCount(p)), State: true})
	if refusal, large := tooLarge(err); large {
		err = refusal
		refusal.Instead = "compile and plan need no state, and verify still proves the steps; a product, ghz or w state is predicted at any size"
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Initial.File, err)
	}
	initial, outside := result.State.Restrict(p.Network.Dimension, p.Network.Width())
	if outside > 1e-10 {
		return nil, &diag.Error{
			File: p.Initial.File, Msg: fmt.Sprintf("the preparation leaves a node in a level above its %d", p.Network.Dimension),
			Hint: "a node's qubits hold its level in binary, the most significant first",
		}
	}
	return initial, nil
}

// dataCount returns the number of qubits that the nodes take.
func dataCount(p *schedule.Protocol) int { return p.Network.Nodes * p.Network.Width() }

// withoutFinalMeasurements returns a copy of c to which operations can be added.
func withoutFinalMeasurements(c *circuit.Circuit) *circuit.Circuit {
	trimmed := *c
	trimmed.Comments, trimmed.Ops = nil, make([]circuit.Op, 0, len(c.Ops))
	from := 0
	for _, at := range c.FinalMeasurements() {
		trimmed.Add(c.Ops[from:at]...)
		from = at + 1
	}
	return trimmed.Add(c.Ops[from:]...)
}

package compile_test

import (
	"strings"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density"
	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/qasm"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func parse(t testing.TB, text string) *schedule.Protocol {
	t.Helper()
	return must(schedule.Parse("test.yaml", text))(t)
}

func open(t testing.TB, name string) *device.Device {
	t.Helper()
	return must(device.Open(name))(t)
}

func build(t testing.TB, p *schedule.Protocol, o compile.Options) *compile.Result {
	t.Helper()
	return must(compile.Compile(t.Context(), p, o))(t)
}

func write(t testing.TB, r *compile.Result) string {
	t.Helper()
	var text strings.Builder
	if err := qasm.Write(&text, r.Circuit, qasm.Format(r.Format)); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// reread returns the circuit that the emitted text holds.
func reread(t testing.TB, r *compile.Result) *circuit.Circuit {
	t.Helper()
	return must(qasm.Parse("test.qasm", write(t, r)))(t)
}

func countGates(c *circuit.Circuit, gate circuit.Gate) int {
	count := 0
	for _, op := range c.Ops {
		if op.Gate == gate {
			count++
		}
	}
	return count
}

func simulate(t testing.TB, c *circuit.Circuit, keep []int) *state.Density {
	t.Helper()
	return must(density.New().Run(t.Context(), backend.Job{Circuit: c, Keep: keep, State: true, Threads: 1}))(t).State
}

// preparedState evaluates an initial state that is given as a circuit, or returns nil.
func preparedState(t testing.TB, p *schedule.Protocol) *state.Density {
	t.Helper()
	if p.Initial.Kind != schedule.Prepared {
		return nil
	}
	keep := number.UpTo(p.Network.Nodes * p.Network.Width())
	return simulate(t, p.Initial.Circuit, keep)
}

// expectChannel checks that the emitted text ends in the ideal state, seen in the observable's eigenbasis.
func expectChannel(t testing.TB, p *schedule.Protocol, r *compile.Result) {
	t.Helper()
	ideal := must(channel.Evolve(t.Context(), p, channel.Options{Initial: preparedState(t, p), Threads: 1}))(t)
	levels := p.Network.Dimension
	one, all := linalg.Zero(levels), linalg.Identity(1)
	for i := range one.Data {
		one.Data[i] = p.Observable.Rotation().At(i/levels, i%levels)
	}
	for range p.Network.Nodes {
		all = linalg.Kron(all, one)
	}
	rho := linalg.Zero(all.Dim)
	for i := range rho.Data {
		rho.Data[i] = ideal.At(i/rho.Dim, i%rho.Dim)
	}
	want := state.FromEntries(p.Network.Nodes, levels, linalg.Mul(all, linalg.Mul(rho, linalg.Dagger(all))).At)
	got, leaked := simulate(t, reread(t, r), r.Outputs).Restrict(levels, p.Network.Width())
	if d := state.Distance(got, want); !(d+leaked <= 1e-12) {
		t.Fatalf("the circuit ends %g from the ideal, with %g outside the levels:\n%s", d, leaked, write(t, r))
	}
}

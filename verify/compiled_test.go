package verify_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/qasm"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

func protocol(t testing.TB, network, initial, plan string, more ...string) *schedule.Protocol {
	t.Helper()
	p, err := schedule.Parse("test.yaml", fmt.Sprintf("network: {%s}\ninitial: %s\nschedule: {%s}\n%s", network, initial, plan, strings.Join(more, "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// emitted returns the text that the compiler writes.
func emitted(t testing.TB, p *schedule.Protocol, o compile.Options) string {
	t.Helper()
	result, err := compile.Compile(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := qasm.Write(&text, result.Circuit, qasm.Format(result.Format)); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func parse(t testing.TB, text string) *circuit.Circuit {
	t.Helper()
	c, err := qasm.Parse("test.qasm", text)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func prove(t testing.TB, p *schedule.Protocol, c *circuit.Circuit, o verify.Options) *verify.Proof {
	t.Helper()
	proof, err := verify.Prove(t.Context(), p, c, o)
	if err != nil {
		t.Fatal(err)
	}
	return proof
}

func TestFirst(t *testing.T) {
	for _, initial := range []string{`"10"`, "ghz", "w", `"+r"`, "[0, {bloch: [0.1, 0.2, 0.3]}, 1, {bloch: [0, 0, 0]}]"} {
		for _, g := range []compile.Gadget{"fredkin", "compact", "feedforward"} {
			p := protocol(t, "nodes: 4, topology: ring", initial, "alpha: 0.3, steps: 100", "observable: y")
			t.Logf("%s %s %+v", initial, g, prove(t, p, parse(t, emitted(t, p, compile.Options{Gadget: g})), verify.Options{}))
		}
	}
}

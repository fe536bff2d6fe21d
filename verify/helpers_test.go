package verify_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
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

func open(t testing.TB, name string) *device.Device {
	t.Helper()
	d, err := device.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

type target struct {
	name string
	compile.Options
}

// targets covers every gadget, mixture, family of devices and dialect.
func targets(t testing.TB) []target {
	return []target{
		{"fredkin", compile.Options{}},
		{"purify in qasm2", compile.Options{Mixture: compile.MixturePurify, Format: "qasm2"}},
		{"fresh", compile.Options{Mixture: compile.MixtureNone, Ancillas: compile.AncillasFresh}},
		{"compact", compile.Options{Gadget: compile.Compact}},
		{"feedforward", compile.Options{Gadget: compile.FeedForward}},
		{"feedforward in qasm2", compile.Options{Gadget: compile.FeedForward, Format: "qasm2"}},
		{"line", compile.Options{Device: open(t, "line-8")}},
		{"heron", compile.Options{Device: open(t, "ibm-heron")}},
		{"routed fredkin", compile.Options{Device: open(t, "grid-3x3"), Gadget: compile.Fredkin}},
		{"routed feedforward", compile.Options{Device: open(t, "ring-9"), Gadget: compile.FeedForward}},
		{"eagle", compile.Options{Device: open(t, "ibm-eagle")}},
		{"iqm", compile.Options{Device: open(t, "iqm")}},
		{"rigetti", compile.Options{Device: open(t, "rigetti")}},
		{"ionq", compile.Options{Device: open(t, "ionq")}},
		{"quantinuum", compile.Options{Device: open(t, "quantinuum")}},
	}
}

// some returns the cases, or in a short run every third.
func some[T any](cases []T) []T {
	if !testing.Short() {
		return cases
	}
	var fewer []T
	for i := 0; i < len(cases); i += 3 {
		fewer = append(fewer, cases[i])
	}
	return fewer
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it runs a search to its limit")
	}
}

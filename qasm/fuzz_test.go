package qasm

import (
	"errors"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/linalg"
)

// FuzzParse demands a placed error, or a valid circuit that survives each format.
func FuzzParse(f *testing.F) {
	for _, cases := range readings {
		for _, c := range cases {
			f.Add(c.text)
		}
	}
	for _, c := range faults {
		f.Add(strings.ReplaceAll(c.text, "»", ""))
	}
	f.Fuzz(func(t *testing.T, text string) {
		c, err := Parse("fuzz.qasm", text)
		if err != nil {
			if fault, ok := errors.AsType[*diag.Error](err); !ok || fault.Line < 1 || fault.Column < 1 {
				t.Fatalf("an error without a place: %v", err)
			}
			return
		}
		if err := c.Validate(); err != nil {
			t.Fatal(err)
		}
		if len(c.Ops) > 200 || c.Bits() > 200 {
			return
		}
		for _, format := range formats {
			var out strings.Builder
			if Write(&out, c, format) == nil {
				wantSameEffect(t, c, mustParse(t, out.String()))
			}
		}
	})
}

// wantSameEffect compares the measurements, and on few qubits the product of the gates.
func wantSameEffect(t *testing.T, a, b *circuit.Circuit) {
	t.Helper()
	sort := func(c *circuit.Circuit) (gates []circuit.Op, others string) {
		rest := circuit.New(c.Qubits)
		for _, op := range c.Ops {
			if op.Gate.IsUnitary() {
				gates = append(gates, op)
			} else if op.If = nil; op.Gate != circuit.Barrier {
				rest.Add(op)
			}
		}
		return gates, listing(rest)
	}
	gatesA, othersA := sort(a)
	gatesB, othersB := sort(b)
	if othersA != othersB || a.Qubits <= 4 && linalg.DifferenceUpToPhase(product(gatesA, a.Qubits), product(gatesB, a.Qubits)) > 1e-9 {
		t.Fatalf("wrote %s\n read %s", listing(a), listing(b))
	}
}

package qasm

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/text/number"
)

var update = flag.Bool("update", false, "rewrite the files in testdata")

func wantRoundTrip(t *testing.T, c *circuit.Circuit, f Format) *circuit.Circuit {
	t.Helper()
	text := mustWrite(t, c, f)
	back := mustParse(t, text)
	for i := range back.Comments {
		back.Comments[i].Line = 0
	}
	if listing(back) != listing(c) || !slices.Equal(back.Registers, c.Registers) || !slices.Equal(back.Comments, c.Comments) {
		t.Fatalf("%s\n got %s %v %v\nwant %s %v %v", text, listing(back), back.Registers, back.Comments, listing(c), c.Registers, c.Comments)
	}
	return back
}

// interop/test_qasm.py gives these files to the vendors' readers.
func TestSamplesAreCurrent(t *testing.T) {
	gates := circuit.New(3).Add(everyGate()...)
	for i, op := range gates.Ops {
		gates.Comments = append(gates.Comments, circuit.Comment{Before: i, Text: op.Gate.String()})
	}
	// Whatever the first measurement reads, this ends with c[0] = 0, c[1] = 0 and c[2] = 1.
	feedback := withBits(
		circuit.PRX.On(1).With(math.Pi/2, 0), circuit.Measure.On(1).Into(4), when(circuit.PRX.On(1).With(math.Pi, 0), 1, 4),
		circuit.PRX.On(3).With(math.Pi, 0), circuit.Measure.On(3).Into(4), when(circuit.PRX.On(3).With(math.Pi, 0), 1, 4),
		when(circuit.PRX.On(2).With(math.Pi, 0), 1, 4),
		circuit.Measure.On(1).Into(0), circuit.Measure.On(3).Into(1), circuit.Measure.On(2).Into(2),
	)
	feedback.Physical, feedback.Comments = true, []circuit.Comment{{Before: 3, Text: "the bit is used again"}}
	for name, c := range map[string]*circuit.Circuit{"gates": gates, "feedback": feedback} {
		for _, f := range formats {
			path, text := fmt.Sprintf("testdata/%s_%s.qasm", name, f), mustWrite(t, c, f)
			if *update {
				if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			if saved, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(saved), "\r", "") != text {
				t.Errorf("%s is stale: run go test ./qasm -update", path)
			}
			wantRoundTrip(t, c, f)
		}
	}
}

func TestEveryGateReadsBackAsItself(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	c := circuit.New(3)
	for range 50 {
		for _, op := range everyGate() {
			op.Qubits = rng.Perm(3)[:len(op.Qubits)]
			for i := range op.Params {
				op.Params[i] = 4 * math.Pi * (2*rng.Float64() - 1)
			}
			c.Add(op)
		}
	}
	for _, f := range formats {
		for _, c.Physical = range []bool{false, true} {
			if back := wantRoundTrip(t, c, f); back.Physical != (c.Physical && (f == QASM3 || f == Braket)) {
				t.Errorf("%s: Physical is %v", f, back.Physical)
			}
		}
	}
}

// The reader takes the writer's definitions on trust, so here they are multiplied out.
func TestDefinitionsAreTheirGates(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for _, d := range dialects {
		for _, op := range everyGate() {
			name, definition := d.spelling(op.Gate, false)
			for trial := 0; definition != "" && trial < 20; trial++ {
				for i := range op.Params {
					op.Params[i] = 10 * rng.NormFloat64()
				}
				renamed := strings.Replace(definition, name, "unheard_of", 1)
				wantMatrix(t, renamed+statementFor("", "unheard_of", op.Params, len(op.Qubits)), op.Matrix())
			}
		}
	}
}

func TestControlledGatesKeepTheirPhase(t *testing.T) {
	for _, op := range everyGate() {
		want := linalg.Controlled(op.Matrix(), 2)
		op.Controls, op.Qubits = 2, number.UpTo(len(op.Qubits)+2)
		for _, f := range []Format{QASM3, Braket} {
			wantMatrix(t, mustWrite(t, circuit.New(len(op.Qubits)).Add(op), f), want)
		}
	}
}

func TestAnglesReadBackExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	angles := []float64{0, math.Copysign(0, -1), 3, 1e21, -1e-7, math.MaxFloat64, math.SmallestNonzeroFloat64}
	for range 1000 {
		angles = append(angles, math.Ldexp(rng.NormFloat64(), rng.IntN(200)-100))
	}
	c := circuit.New(1)
	for _, angle := range angles {
		c.Add(circuit.RZ.On(0).With(angle))
	}
	for _, f := range formats {
		wantRoundTrip(t, c, f)
	}
}

func TestConditions(t *testing.T) {
	x := circuit.X.On(0)
	nested := when(x, 1, 3)
	nested.If.And = &circuit.Condition{Bits: []int{0, 1, 2}, Value: 5}
	for _, c := range []struct {
		op   circuit.Op
		f    Format
		want string
	}{
		{when(x, 1, 4), QASM3, "if (m[1]) { x q[0]; }"},
		{when(x, 0, 4), QASM3, "if (!m[1]) { x q[0]; }"},
		{unless(x, 1, 4), QASM3, "if (!m[1]) { x q[0]; }"},
		{when(x, 2, 3, 4), QASM3, "if (m == 2) { x q[0]; }"},
		{unless(x, 2, 3, 4), QASM3, "if (m == 2) { } else { x q[0]; }"},
		{when(x, 2, 4, 3), QASM3, "if (!m[1]) { if (m[0]) { x q[0]; } }"},
		{unless(x, 1, 0, 4), QASM3, "if (!c[0] || m[1]) { x q[0]; }"},
		{nested, QASM3, "if (m[0]) { if (c == 5) { x q[0]; } }"},
		{when(x, 1, 4), QASM2, "if(m_1==1) x q[0];"},
		{unless(x, 1, 4), QASM2, "if(m_1==0) x q[0];"},
		{when(x, 2, 3, 4), QASM2, "if(m==2) x q[0];"},
		{when(x, 1, 4), Quantinuum, "if(m[1]==1) x q[0];"},
		{unless(x, 2, 3, 4), Quantinuum, "if(m!=2) x q[0];"},
		{when(x, 2, 3, 4), Braket, "if (c[3] == 0) { if (c[4]) { x q[0]; } }"},
	} {
		text := mustWrite(t, withBits(c.op), c.f)
		if !strings.HasSuffix(text, "\n"+c.want+"\n") {
			t.Errorf("got\n%swant %s", text, c.want)
		}
		back := mustParse(t, text).Ops[0].If
		for bits := range 1 << 5 {
			if bit := func(i int) bool { return bits>>i&1 == 1 }; back.Holds(bit) != c.op.If.Holds(bit) {
				t.Errorf("%s reads back differently for the bits %05b", c.want, bits)
			}
		}
	}
}

func TestNeighbouringGatesShareAnIf(t *testing.T) {
	x, z := when(circuit.X.On(0), 1, 3), when(circuit.Z.On(0), 1, 3)
	c := withBits(x, z, x, z, when(circuit.Measure.On(0).Into(3), 1, 3), x, when(circuit.X.On(0), 0, 3), circuit.H.On(0), z, x)
	c.Comments = []circuit.Comment{{Before: 3, Text: "between"}}
	const want = `
if (m[0]) {
  x q[0];
  z q[0];
  x q[0];
}
// between
if (m[0]) { z q[0]; }
if (m[0]) { m[0] = measure q[0]; }
if (m[0]) { x q[0]; }
if (!m[0]) { x q[0]; }
h q[0];
if (m[0]) {
  z q[0];
  x q[0];
}
`
	if text := mustWrite(t, c, QASM3); !strings.HasSuffix(text, want) {
		t.Errorf("got\n%s", text)
	}
	for _, f := range formats {
		wantRoundTrip(t, c, f)
	}
}

func TestCommentsStayInPlaceAndOnTheirLine(t *testing.T) {
	c := withBits(circuit.X.On(0), circuit.Measure.On(0).Into(4), circuit.Measure.On(0).Into(0))
	for before := range 4 {
		for _, text := range []string{"m[0]", "registers: z[5]", "", " */ #pragma x"} {
			c.Comments = append(c.Comments, circuit.Comment{Before: before, Text: text})
		}
	}
	hostile := circuit.New(1)
	hostile.Comments = []circuit.Comment{{Text: "a\nx q;\rx q;\u2028x q;\u0085x q;\x00\xff"}}
	for _, f := range formats {
		for _, c.Physical = range []bool{false, true} {
			wantRoundTrip(t, c, f)
		}
		if text := mustWrite(t, hostile, f); !strings.HasSuffix(text, "\n// a x q; x q; x q; x q; \ufffd\n") {
			t.Errorf("%s: got %q", f, text)
		}
	}
}

func TestVendorsRulesForRegisters(t *testing.T) {
	c := withBits(circuit.Measure.On(0).Into(4), circuit.Reset.On(0), circuit.Measure.On(0).Into(2))
	for _, c.Physical = range []bool{false, true} {
		if text := mustWrite(t, c, Braket); strings.Count(text, "\nbit[") != 1 || strings.Contains(text, "include") {
			t.Errorf("Braket takes one register of bits and no include:\n%s", text)
		}
		wantRoundTrip(t, c, Braket)
	}
	c.Registers[0].Size = 70
	if text := mustWrite(t, c, Quantinuum); !strings.Contains(text, "creg c_1[32];\ncreg c_2[6];\ncreg m[2];") {
		t.Errorf("a register is too wide for Quantinuum:\n%s", text)
	}
	wantRoundTrip(t, c, Quantinuum)
}

func TestWhatAFormatCannotHold(t *testing.T) {
	x, flip := circuit.X.On(0), circuit.PRX.On(0).With(math.Pi, 0)
	for _, c := range []struct {
		ops  []circuit.Op
		f    Format
		want string
	}{
		{nil, "qasm", `did you mean "qasm3"`},
		{[]circuit.Op{circuit.X.On(9)}, QASM3, "qubit 9"},
		{[]circuit.Op{circuit.RZ.On(0).With(math.NaN())}, QASM3, "not finite"},
		{[]circuit.Op{x, circuit.BitFlip.On().With(0.1, 0.1)}, QASM3, "operation 1 (bitflip)"},
		{[]circuit.Op{{Gate: circuit.X, Controls: 1, Qubits: []int{0, 1}}}, QASM2, "controls"},
		{[]circuit.Op{when(x, 2, 0)}, QASM3, "does not fit"},
		{[]circuit.Op{when(x, 1, 0, 1)}, QASM2, "one whole register"},
		{[]circuit.Op{unless(x, 1, 3, 4)}, QASM2, "one whole register"},
		{[]circuit.Op{circuit.Measure.On(0).Into(0), x}, Braket, "before the end"},
		{[]circuit.Op{circuit.Measure.On(0).Into(3), when(x, 1, 3)}, Braket, "only conditional operation"},
		{[]circuit.Op{circuit.Measure.On(0).Into(3), when(flip, 0, 3)}, Braket, "only conditional operation"},
		{[]circuit.Op{when(flip, 1, 3)}, Braket, "has been measured"},
	} {
		var out bytes.Buffer
		physical := withBits(c.ops...)
		physical.Physical = true
		if err := Write(&out, physical, c.f); err == nil || !strings.Contains(err.Error(), c.want) || out.Len() > 0 {
			t.Errorf("%s as %s: wrote %q and returned %v, want %s", listing(physical), c.f, &out, err, c.want)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, os.ErrClosed }

func TestWriteReportsItsWritersError(t *testing.T) {
	for _, ops := range []int{0, 10_000} {
		if err := Write(fullDisk{}, longCircuit(ops), QASM3); !errors.Is(err, os.ErrClosed) {
			t.Errorf("with %d operations: %v", ops, err)
		}
	}
}

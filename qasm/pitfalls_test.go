package qasm

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// These are faults that users of other OpenQASM tools have met.

func TestVersion2NeedsOnlyTheOriginalLibrary(t *testing.T) {
	known := strings.Fields("u3 u2 u1 cx id x y z h s sdg t tdg rx ry rz cz cy ch ccx crz cu1 cu3 OPENQASM include qreg")
	const inLaterLibraries = " u0 u p sx sxdg swap cswap crx cry cp csx cu rxx rzz rccx rc3x c3x c3sqrtx c4x "
	text := mustWrite(t, circuit.New(3).Add(everyGate()...), QASM2)
	for _, match := range regexp.MustCompile(`(?m)(?:^|[{;] )(gate )?(\w+)`).FindAllStringSubmatch(text, -1) {
		switch name := match[2]; {
		case match[1] == "" && !slices.Contains(known, name):
			t.Errorf("%s is used without a definition", name)
		case match[1] != "" && strings.Contains(inLaterLibraries, " "+name+" "):
			t.Errorf("the definition of %s clashes with later copies of qelib1.inc", name)
		case match[1] != "":
			known = append(known, name)
		}
	}
}

func TestMissingGateIsDefinedOnce(t *testing.T) {
	c := circuit.New(3).Add(circuit.ECR.On(1, 0), circuit.ECR.On(0, 2), circuit.ECR.On(2, 1))
	for _, f := range []Format{QASM3, QASM2, Quantinuum} {
		if text := mustWrite(t, c, f); strings.Count(text, "gate ecr ") != 1 {
			t.Errorf("want one definition of ecr:\n%s", text)
		}
		wantRoundTrip(t, c, f)
	}
}

func TestPhysicalQubitsNeedNoDeclaration(t *testing.T) {
	wantListing(t, `OPENQASM 3.0; include "stdgates.inc"; bit[1] c; x $12; c[0] = measure $12;`, "x 12; measure 12>0")
	c := mustParse(t, "OPENQASM 3.0; reset $6;")
	if text := mustWrite(t, c, QASM3); !strings.HasSuffix(text, "\nreset $6;\n") || strings.Contains(text, "qubit") {
		t.Errorf("got\n%s", text)
	}
	if !slices.Equal(c.UsedQubits(), []int{6}) {
		t.Errorf("used qubits %v", c.UsedQubits())
	}
}

func TestExponentHasAPoint(t *testing.T) {
	if text := mustWrite(t, circuit.New(1).Add(circuit.RZ.On(0).With(0.00000004)), QASM2); !strings.Contains(text, "rz(4.0e-08)") {
		t.Errorf("got\n%s", text)
	}
}

func TestIllegalRegisterNamesAreReplaced(t *testing.T) {
	c := circuit.New(1)
	for i, name := range []string{"7peers", "c_7peers", "q", "", "Upper", "if", "input", "pi", "sin", "cx", "a;\nx q", "ü", "ü"} {
		c.Registers = append(c.Registers, circuit.Register{Name: name, Size: 1})
		c.Add(circuit.Measure.On(0).Into(i))
	}
	want := strings.Fields("c_7peers c_7peers_2 q_2 c_ c_Upper c_if c_input c_pi c_sin c_cx a__x_q c__ c___2")
	for _, f := range formats {
		back := mustParse(t, mustWrite(t, c, f))
		var names []string
		for _, r := range back.Registers {
			names = append(names, r.Name)
		}
		if !slices.Equal(names, want) || listing(back) != listing(c) {
			t.Errorf("%s: registers %v, operations %s", f, names, listing(back))
		}
	}
}

func TestUnwrittenBitsCanBeTested(t *testing.T) {
	if op := mustParse(t, header2+"if(c==0) x q[1];").Ops[0]; !op.If.Holds(func(int) bool { return false }) {
		t.Error("a fresh register does not equal 0")
	}
}

func TestConditionCoversAWholeExpansion(t *testing.T) {
	const want = "x 0; [2]=1 ? cx 0 1; [2]=1 ? cx 1 0; [2]=1 ? cx 0 1; h 0"
	c := mustParse(t, header2+"gate exchange a, b { cx a, b; cx b, a; cx a, b; } x q[0]; if(m==1) exchange q[0], q[1]; h q[0];")
	for _, f := range formats {
		wantListing(t, mustWrite(t, c, f), want)
	}
}

func TestNothingIsRenumberedOrOptimisedAway(t *testing.T) {
	c := withBits(
		circuit.Reset.On(0), circuit.X.On(2), circuit.Swap.On(2, 1), circuit.Swap.On(1, 0), circuit.Barrier.On(2, 0),
		circuit.Measure.On(0).Into(2), circuit.Measure.On(1).Into(0), circuit.Measure.On(2).Into(1),
	)
	for _, f := range formats {
		for _, c.Physical = range []bool{false, true} {
			if c.Physical && f == Braket {
				c.Registers = c.Registers[:1] // a feedback register exists only where it is used
			}
			wantRoundTrip(t, c, f)
		}
	}
}

func TestCSwapIsNotAToffoli(t *testing.T) {
	// With the control last, only |011> and |101> change places.
	want := linalg.Identity(8)
	want.Data[3*8+3], want.Data[5*8+5], want.Data[3*8+5], want.Data[5*8+3] = 0, 0, 1, 1
	for _, f := range formats {
		wantMatrix(t, mustWrite(t, circuit.New(3).Add(circuit.CSwap.On(2, 0, 1)), f), want)
	}
}

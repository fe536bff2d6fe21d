package state_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"github.com/qgossip/qgossip/state"
)

func pure(nodes, levels int, amplitudes map[int]complex128) *state.Density {
	return state.FromEntries(nodes, levels, func(row, col int) complex128 {
		return amplitudes[row] * cmplx.Conj(amplitudes[col])
	})
}

const half = 1 / math.Sqrt2

func ExampleDensity_Reduce() {
	ghz := pure(3, 2, map[int]complex128{0b000: half, 0b111: half})
	one := ghz.Reduce(1)
	fmt.Printf("%.2f %.2f\n", one.Diagonal(), real(one.At(0, 1)))
	// Output: [0.50 0.50] 0.00
}

func TestReduceKeepsTheListedOrder(t *testing.T) {
	// Qutrits in |2>, (|0>+i|1>)/√2 and |1>.
	rho := pure(3, 3, map[int]complex128{2*9 + 1: half, 2*9 + 3 + 1: 1i * half})
	want := pure(2, 3, map[int]complex128{2: half, 3 + 2: 1i * half})
	if d := state.Distance(rho.Reduce(1, 0), want); !(d <= 1e-15) {
		t.Errorf("off by %g", d)
	}
	if d := state.Distance(rho.Reduce(0, 1, 2), rho); d != 0 {
		t.Errorf("tracing out nothing changed the state by %g", d)
	}
}

func TestDistancesBetweenPureStates(t *testing.T) {
	zero, right := pure(1, 2, map[int]complex128{0: 1}), pure(1, 2, map[int]complex128{0: half, 1: 1i * half})
	// With overlap² F = 1/2 they are √(2-2F) and √(1-F).
	if d := state.Distance(zero, right); !(math.Abs(d-1) <= 1e-15) {
		t.Errorf("Frobenius distance %g", d)
	}
	if d := state.TraceDistance(zero, right); !(math.Abs(d-half) <= 1e-15) {
		t.Errorf("trace distance %g", d)
	}
}

func TestRestrictReportsWhatLeaked(t *testing.T) {
	qubits := pure(4, 2, map[int]complex128{0b1001: half, 0b0010: 1i * half})
	qutrits, dropped := qubits.Restrict(3, 2)
	want := pure(2, 3, map[int]complex128{2*3 + 1: half, 2: 1i * half})
	if d := state.Distance(qutrits, want); !(d <= 1e-15) || dropped != 0 {
		t.Errorf("off by %g, dropped %g", d, dropped)
	}
	if _, dropped := pure(4, 2, map[int]complex128{0b1100: 1}).Restrict(3, 2); dropped != 1 {
		t.Errorf("level 3 of a qutrit dropped %g, want 1", dropped)
	}
}

func TestNPYIsRowMajorComplex(t *testing.T) {
	entry := func(row, col int) complex128 { return complex(float64(row*col), float64(row-col)) }
	for _, shape := range [][2]int{{1, 2}, {3, 2}, {4, 2}, {6, 2}, {4, 3}} {
		rho := state.FromEntries(shape[0], shape[1], entry)
		var file bytes.Buffer
		if err := rho.WriteNPY(&file); err != nil {
			t.Fatal(err)
		}
		got := make([]complex128, len(rho.Packed))
		if _, err := binary.Decode(file.Bytes()[128:], binary.LittleEndian, got); err != nil {
			t.Fatal(err)
		}
		for i, v := range got {
			if want := entry(i/rho.Dim(), i%rho.Dim()); v != want {
				t.Fatalf("%v: entry %d is %v, want %v", shape, i, v, want)
			}
		}
	}
}

package qasm_test

import (
	"fmt"
	"log"
	"math"
	"os"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/qasm"
)

func ExampleParse() {
	c, err := qasm.Parse("ghz.qasm", `OPENQASM 3.0;
include "stdgates.inc";
qubit[3] q;
h q[0];
for int i in [1:2] { ctrl @ x q[0], q[i]; }`)
	if err != nil {
		log.Fatal(err)
	}
	for _, op := range c.Ops {
		fmt.Println("line", op.Line, op.Gate, op.Qubits)
	}
	// Output:
	// line 4 h [0]
	// line 5 cx [0 1]
	// line 5 cx [0 2]
}

func ExampleParse_errors() {
	_, err := qasm.Parse("typos.qasm", "qubit[2] q;\nswpa q[0], q[1];\nh q[2];")
	fmt.Println(err)
	// Output:
	// typos.qasm:2:1: unknown gate "swpa"
	//     swpa q[0], q[1];
	//     ^
	// hint: did you mean "swap"?
	// typos.qasm:3:5: index 2 is outside "q", which runs from 0 to 1
	//     h q[2];
	//         ^
}

// On IQM's devices a reset is a measurement, then a half turn if it read 1.
func ExampleWrite() {
	flip := circuit.PRX.On(1).With(math.Pi, 0)
	flip.If = &circuit.Condition{Bits: []int{1}, Value: 1}
	c := circuit.New(3).Add(circuit.CZ.On(1, 2), circuit.Measure.On(1).Into(1), flip, circuit.Measure.On(2).Into(0))
	c.Physical = true
	c.Registers = []circuit.Register{{Name: "c", Size: 1}, {Name: "m", Size: 1}}
	c.Comments = []circuit.Comment{{Before: 1, Text: "reset"}}
	if err := qasm.Write(os.Stdout, c, qasm.Braket); err != nil {
		log.Fatal(err)
	}
	// Output:
	// OPENQASM 3.0;
	// bit[1] c;
	// #pragma braket verbatim
	// box {
	// cz $1, $2;
	// // reset
	// measure_ff(0) $1; // m[0]
	// cc_prx(3.141592653589793, 0.0, 0) $1;
	// }
	// c[0] = measure $2;
}

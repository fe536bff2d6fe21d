// Package qasm turns OpenQASM text into circuits and back.
//
// The reader takes versions 2 and 3 and the dialects of IBM, Amazon Braket and
// Quantinuum without being told which. It unrolls definitions, broadcasts and
// loops into a flat list of operations. Whatever it cannot represent exactly is
// an error with a line and a column.
//
// Qubits and classical bits are numbered across their registers in the order of
// declaration, and $n is qubit n. A register that is compared with a number has
// its bit 0 lowest. A circuit's global phase is dropped; under a control, gates
// have the phases of the circuit package, which are Qiskit's.
//
// The writer is literal: one operation, one statement, one line, in order. Angles
// read back exactly, and comments and classical bits keep their places.
package qasm

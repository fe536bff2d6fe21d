package circuit

import (
	"math"

	"github.com/qgossip/qgossip/internal/linalg"
)

// Gate names a row of the gate table. The zero Gate is not valid.
type Gate uint8

// The gates, then the other kinds of operation.
const (
	_       Gate = iota
	ID           // Does nothing.
	X            // Bit flip.
	Y            // Pauli Y.
	Z            // Phase flip.
	H            // Hadamard.
	S            // Square root of z.
	Sdg          // Inverse of s.
	T            // Square root of s.
	Tdg          // Inverse of t.
	SX           // Square root of x.
	SXdg         // Inverse of sx.
	RX           // exp(-iθX/2).
	RY           // exp(-iθY/2).
	RZ           // exp(-iθZ/2).
	P            // diag(1, exp(iλ)).
	U2           // u3(π/2, φ, λ).
	U3           // Any one-qubit gate, with a real top left entry.
	PRX          // A turn by θ about the axis at φ from X; Quantinuum's U1q.
	GPi          // IonQ's half turn about the axis at φ from X.
	GPi2         // IonQ's quarter turn about the axis at φ from X.
	CX           // Controlled x.
	CY           // Controlled y.
	CZ           // Controlled z.
	CH           // Controlled h.
	CSX          // Controlled sx.
	CRX          // Controlled rx.
	CRY          // Controlled ry.
	CRZ          // Controlled rz.
	CP           // Controlled p.
	CU3          // Controlled u3.
	CU           // Controlled exp(iγ) u3.
	Swap         // Exchanges two qubits.
	ISwap        // Exchanges two qubits, with a factor i where they differ.
	ECR          // IBM's echoed cross-resonance gate, (X⊗I - Y⊗X)/√2.
	RXX          // exp(-iθXX/2).
	RYY          // exp(-iθYY/2).
	RZZ          // exp(-iθZZ/2).
	CCX          // Toffoli.
	CSwap        // Fredkin: exchanges the last two qubits if the first is 1.
	Unitary      // The matrix in Op.Operators.
	Measure      // Measures in the z basis into Op.Bit.
	Reset        // Discards the qubit's state and leaves it in 0.
	Barrier      // Orders the operations around it, and changes no state.
	Kraus        // Noise: the channel whose Kraus operators are in Op.Operators.
	BitFlip      // Noise: turns Op.Bit from 0 to 1, and from 1 to 0, with the two probabilities.
)

const anyQubits = -1

type gateInfo struct {
	name   string
	qubits int
	params int
	// controls counts the leading qubits that only switch matrix on.
	controls int
	matrix   func(params []float64) Matrix
}

var gates = [...]gateInfo{
	ID:      {name: "id", qubits: 1, matrix: fixed(linalg.Identity(2))},
	X:       {name: "x", qubits: 1, matrix: fixed(pauliX)},
	Y:       {name: "y", qubits: 1, matrix: fixed(pauliY)},
	Z:       {name: "z", qubits: 1, matrix: fixed(pauliZ)},
	H:       {name: "h", qubits: 1, matrix: fixed(hadamard)},
	S:       {name: "s", qubits: 1, matrix: fixed(linalg.Diagonal(1, 1i))},
	Sdg:     {name: "sdg", qubits: 1, matrix: fixed(linalg.Diagonal(1, -1i))},
	T:       {name: "t", qubits: 1, matrix: fixed(phase(math.Pi / 4))},
	Tdg:     {name: "tdg", qubits: 1, matrix: fixed(phase(-math.Pi / 4))},
	SX:      {name: "sx", qubits: 1, matrix: fixed(rootX)},
	SXdg:    {name: "sxdg", qubits: 1, matrix: fixed(linalg.Dagger(rootX))},
	RX:      {name: "rx", qubits: 1, params: 1, matrix: rotation(pauliX)},
	RY:      {name: "ry", qubits: 1, params: 1, matrix: rotation(pauliY)},
	RZ:      {name: "rz", qubits: 1, params: 1, matrix: rotation(pauliZ)},
	P:       {name: "p", qubits: 1, params: 1, matrix: phaseGate},
	U2:      {name: "u2", qubits: 1, params: 2, matrix: u2},
	U3:      {name: "u3", qubits: 1, params: 3, matrix: u3},
	PRX:     {name: "prx", qubits: 1, params: 2, matrix: prx},
	GPi:     {name: "gpi", qubits: 1, params: 1, matrix: gpi},
	GPi2:    {name: "gpi2", qubits: 1, params: 1, matrix: gpi2},
	CX:      {name: "cx", qubits: 2, controls: 1, matrix: fixed(pauliX)},
	CY:      {name: "cy", qubits: 2, controls: 1, matrix: fixed(pauliY)},
	CZ:      {name: "cz", qubits: 2, controls: 1, matrix: fixed(pauliZ)},
	CH:      {name: "ch", qubits: 2, controls: 1, matrix: fixed(hadamard)},
	CSX:     {name: "csx", qubits: 2, controls: 1, matrix: fixed(rootX)},
	CRX:     {name: "crx", qubits: 2, params: 1, controls: 1, matrix: rotation(pauliX)},
	CRY:     {name: "cry", qubits: 2, params: 1, controls: 1, matrix: rotation(pauliY)},
	CRZ:     {name: "crz", qubits: 2, params: 1, controls: 1, matrix: rotation(pauliZ)},
	CP:      {name: "cp", qubits: 2, params: 1, controls: 1, matrix: phaseGate},
	CU3:     {name: "cu3", qubits: 2, params: 3, controls: 1, matrix: u3},
	CU:      {name: "cu", qubits: 2, params: 4, controls: 1, matrix: phasedU3},
	Swap:    {name: "swap", qubits: 2, matrix: fixed(swap)},
	ISwap:   {name: "iswap", qubits: 2, matrix: fixed(iSwap)},
	ECR:     {name: "ecr", qubits: 2, matrix: fixed(echoedCrossResonance)},
	RXX:     {name: "rxx", qubits: 2, params: 1, matrix: rotation(linalg.Kron(pauliX, pauliX))},
	RYY:     {name: "ryy", qubits: 2, params: 1, matrix: rotation(linalg.Kron(pauliY, pauliY))},
	RZZ:     {name: "rzz", qubits: 2, params: 1, matrix: rotation(linalg.Kron(pauliZ, pauliZ))},
	CCX:     {name: "ccx", qubits: 3, controls: 2, matrix: fixed(pauliX)},
	CSwap:   {name: "cswap", qubits: 3, controls: 1, matrix: fixed(swap)},
	Unitary: {name: "unitary", qubits: anyQubits},
	Measure: {name: "measure", qubits: 1},
	Reset:   {name: "reset", qubits: 1},
	Barrier: {name: "barrier", qubits: anyQubits},
	Kraus:   {name: "kraus", qubits: anyQubits},
	BitFlip: {name: "bitflip", params: 2},
}

// Gates lists every row of the table.
func Gates() []Gate {
	all := make([]Gate, len(gates)-1)
	for i := range all {
		all[i] = Gate(i + 1)
	}
	return all
}

// String returns the gate's name, as in OpenQASM 3 where it has one.
func (g Gate) String() string {
	if g == 0 || int(g) >= len(gates) {
		return "invalid"
	}
	return gates[g].name
}

// Qubits returns the number of qubits that the gate takes, or -1 for any number.
func (g Gate) Qubits() int { return gates[g].qubits }

// Params returns the number of parameters that the gate takes.
func (g Gate) Params() int { return gates[g].params }

// IsUnitary reports whether operations with this gate have a Matrix.
func (g Gate) IsUnitary() bool { return g == Unitary || gates[g].matrix != nil }

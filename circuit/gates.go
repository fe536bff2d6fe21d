package circuit

import (
	"cmp"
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
	// roundoff is what Roundoff returns: exact for 0, and left out for a generous default.
	roundoff int
	// controlled is the row for this gate under one more control, if there is one.
	controlled         Gate
	inverse, expansion recipe
}

const (
	exact           = -1 // every entry is a float64
	defaultRoundoff = 20
)

var controlledU3 = recipe{
	by(P, half(t2), qa), by(CRZ, t2, qa, qb), by(RY, half(t0), qb), on(CX, qa, qb),
	by(RY, neg(half(t0)), qb), on(CX, qa, qb), by(CRZ, t1, qa, qb), by(P, half(t1), qa),
}

var gates = [...]gateInfo{
	ID:  {name: "id", qubits: 1, matrix: fixed(linalg.Identity(2)), roundoff: exact, inverse: just(ID)},
	X:   {name: "x", qubits: 1, matrix: fixed(pauliX), roundoff: exact, inverse: just(X), controlled: CX},
	Y:   {name: "y", qubits: 1, matrix: fixed(pauliY), roundoff: exact, inverse: just(Y), controlled: CY},
	Z:   {name: "z", qubits: 1, matrix: fixed(pauliZ), roundoff: exact, inverse: just(Z), controlled: CZ},
	H:   {name: "h", qubits: 1, matrix: fixed(hadamard), roundoff: 1, inverse: just(H), controlled: CH},
	S:   {name: "s", qubits: 1, matrix: fixed(linalg.Diagonal(1, 1i)), roundoff: exact, inverse: just(Sdg)},
	Sdg: {name: "sdg", qubits: 1, matrix: fixed(linalg.Diagonal(1, -1i)), roundoff: exact, inverse: just(S)},
	T:   {name: "t", qubits: 1, matrix: fixed(phase(math.Pi / 4)), roundoff: 6, inverse: just(Tdg)},
	Tdg: {name: "tdg", qubits: 1, matrix: fixed(phase(-math.Pi / 4)), roundoff: 6, inverse: just(T)},
	SX: {
		name: "sx", qubits: 1, matrix: fixed(rootX), roundoff: exact, inverse: just(SXdg), controlled: CSX,
		expansion: recipe{on(H, qa), on(S, qa), on(H, qa)},
	},
	SXdg: {
		name: "sxdg", qubits: 1, matrix: fixed(linalg.Dagger(rootX)), roundoff: exact, inverse: just(SX),
		expansion: recipe{on(H, qa), on(Sdg, qa), on(H, qa)},
	},
	RX: {name: "rx", qubits: 1, params: 1, matrix: rotation(pauliX), roundoff: 2, inverse: just(RX, neg(t0)), controlled: CRX},
	RY: {name: "ry", qubits: 1, params: 1, matrix: rotation(pauliY), roundoff: 2, inverse: just(RY, neg(t0)), controlled: CRY},
	RZ: {name: "rz", qubits: 1, params: 1, matrix: rotation(pauliZ), roundoff: 2, inverse: just(RZ, neg(t0)), controlled: CRZ},
	P:  {name: "p", qubits: 1, params: 1, matrix: phaseGate, roundoff: 2, inverse: just(P, neg(t0)), controlled: CP},
	U2: {name: "u2", qubits: 1, params: 2, matrix: u2, inverse: just(U3, neg(half(pi)), neg(t1), neg(t0))},
	U3: {name: "u3", qubits: 1, params: 3, matrix: u3, inverse: just(U3, neg(t0), neg(t2), neg(t1)), controlled: CU3},
	PRX: {
		name: "prx", qubits: 1, params: 2, matrix: prx, roundoff: 6, inverse: just(PRX, neg(t0), t1),
		expansion: recipe{by(RZ, neg(t1), qa), by(RX, t0, qa), by(RZ, t1, qa)},
	},
	GPi: {
		name: "gpi", qubits: 1, params: 1, matrix: gpi, roundoff: 2, inverse: just(GPi, t0),
		expansion: recipe{by(RZ, neg(t0), qa), on(X, qa), by(RZ, t0, qa)},
	},
	GPi2: {
		name: "gpi2", qubits: 1, params: 1, matrix: gpi2, roundoff: 6, inverse: just(PRX, neg(half(pi)), t0),
		expansion: recipe{by(RZ, neg(t0), qa), by(RX, half(pi), qa), by(RZ, t0, qa)},
	},
	CX: {name: "cx", qubits: 2, controls: 1, matrix: fixed(pauliX), roundoff: exact, inverse: just(CX), controlled: CCX},
	CY: {name: "cy", qubits: 2, controls: 1, matrix: fixed(pauliY), roundoff: exact, inverse: just(CY)},
	CZ: {name: "cz", qubits: 2, controls: 1, matrix: fixed(pauliZ), roundoff: exact, inverse: just(CZ)},
	CH: {name: "ch", qubits: 2, controls: 1, matrix: fixed(hadamard), roundoff: 1, inverse: just(CH)},
	CSX: {
		name: "csx", qubits: 2, controls: 1, matrix: fixed(rootX), roundoff: exact, inverse: just(SXdg),
		expansion: recipe{on(H, qb), by(CP, half(pi), qa, qb), on(H, qb)},
	},
	CRX: {
		name: "crx", qubits: 2, params: 1, controls: 1, matrix: rotation(pauliX), roundoff: 2, inverse: just(CRX, neg(t0)),
		expansion: recipe{on(H, qb), by(CRZ, t0, qa, qb), on(H, qb)},
	},
	CRY: {
		name: "cry", qubits: 2, params: 1, controls: 1, matrix: rotation(pauliY), roundoff: 2, inverse: just(CRY, neg(t0)),
		expansion: recipe{by(RY, half(t0), qb), on(CX, qa, qb), by(RY, neg(half(t0)), qb), on(CX, qa, qb)},
	},
	CRZ: {name: "crz", qubits: 2, params: 1, controls: 1, matrix: rotation(pauliZ), roundoff: 2, inverse: just(CRZ, neg(t0))},
	CP:  {name: "cp", qubits: 2, params: 1, controls: 1, matrix: phaseGate, roundoff: 2, inverse: just(CP, neg(t0))},
	CU3: {
		name: "cu3", qubits: 2, params: 3, controls: 1, matrix: u3, inverse: just(CU3, neg(t0), neg(t2), neg(t1)),
		expansion: controlledU3,
	},
	CU: {
		name: "cu", qubits: 2, params: 4, controls: 1, matrix: phasedU3, inverse: just(CU, neg(t0), neg(t2), neg(t1), neg(t3)),
		expansion: append(recipe{by(P, t3, qa)}, controlledU3...),
	},
	Swap: {
		name: "swap", qubits: 2, matrix: fixed(swap), roundoff: exact, inverse: just(Swap), controlled: CSwap,
		expansion: recipe{on(CX, qa, qb), on(CX, qb, qa), on(CX, qa, qb)},
	},
	ISwap: {
		name: "iswap", qubits: 2, matrix: fixed(iSwap), roundoff: exact, inverse: recipe{by(RXX, half(pi), qa, qb), by(RYY, half(pi), qa, qb)},
		expansion: recipe{on(S, qa), on(S, qb), on(H, qa), on(CX, qa, qb), on(CX, qb, qa), on(H, qb)},
	},
	ECR: {
		name: "ecr", qubits: 2, matrix: fixed(echoedCrossResonance), roundoff: 1, inverse: just(ECR),
		expansion: recipe{on(S, qa), by(RX, half(pi), qb), on(CX, qa, qb), on(X, qa)},
	},
	RXX: {
		name: "rxx", qubits: 2, params: 1, matrix: rotation(linalg.Kron(pauliX, pauliX)), roundoff: 2, inverse: just(RXX, neg(t0)),
		expansion: recipe{on(CX, qa, qb), by(RX, t0, qa), on(CX, qa, qb)},
	},
	RYY: {
		name: "ryy", qubits: 2, params: 1, matrix: rotation(linalg.Kron(pauliY, pauliY)), roundoff: 2, inverse: just(RYY, neg(t0)),
		expansion: recipe{on(CY, qa, qb), by(RY, t0, qa), on(CY, qa, qb)},
	},
	RZZ: {
		name: "rzz", qubits: 2, params: 1, matrix: rotation(linalg.Kron(pauliZ, pauliZ)), roundoff: 2, inverse: just(RZZ, neg(t0)),
		expansion: recipe{on(CX, qa, qb), by(RZ, t0, qb), on(CX, qa, qb)},
	},
	CCX: {name: "ccx", qubits: 3, controls: 2, matrix: fixed(pauliX), roundoff: exact, inverse: just(CCX)},
	CSwap: {
		name: "cswap", qubits: 3, controls: 1, matrix: fixed(swap), roundoff: exact, inverse: just(CSwap),
		expansion: recipe{on(CX, qc, qb), on(CCX, qa, qb, qc), on(CX, qc, qb)},
	},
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

// Controlled returns the gate that is this one under a control, or the zero Gate if the table has none.
func (g Gate) Controlled() Gate { return gates[g].controlled }

// Roundoff bounds how far a named gate's computed matrix is from its true unitary,
// in the operator norm and in units of 2⁻⁵³. It rests on sines and cosines being
// right to two such units.
func (g Gate) Roundoff() int { return max(0, cmp.Or(gates[g].roundoff, defaultRoundoff)) }

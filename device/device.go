// Package device holds hardware as data: qubits, links, native gates, errors and
// durations. It reads vendors' files, and has built-in devices that need none.
//
// Times are in seconds. A gate's error is its average infidelity. Qubits keep the
// vendor's labels, so a label that the chip lacks is present and dead.
package device

import "github.com/qgossip/qgossip/circuit"

// Device is a quantum processor.
type Device struct {
	Name string
	// Typical says that the figures are typical of a family, not a calibration.
	Typical bool
	// Format is the device's dialect of OpenQASM: qasm3, qasm2, braket or quantinuum.
	Format string
	// Qubits is indexed by label.
	Qubits []Qubit
	// Links has an entry for each direction in which a gate can be applied.
	Links []Link
	Basis Basis
	Reset ResetKind
	// MidMeasure says that a qubit can be used after it is measured.
	MidMeasure bool
	// FeedForward says that any native gate can depend on a measured bit.
	FeedForward bool
	// Warnings report calibration values that are missing or impossible.
	Warnings []string
}

// Qubit is one qubit's calibration. A time of 0 is not known.
type Qubit struct {
	Dead   bool
	T1, T2 float64
	// Pulse is the cost of each native one-qubit gate but rz, which is free.
	Pulse Cost
	Reset Cost
	// ReadoutTime is how long a measurement takes.
	ReadoutTime float64
	// Misread[b] is the probability that a qubit in b is read as the other value.
	Misread [2]float64
}

// Cost is an operation's error and duration.
type Cost struct {
	Error, Duration float64
}

// Link is a two-qubit gate with From as its first operand.
type Link struct {
	From, To int
	// Gate is CZ, CX, ECR or RZZ.
	Gate circuit.Gate
	Cost
	Dead bool
}

// Basis is a family of native one-qubit gates.
type Basis string

// The one-qubit bases.
const (
	BasisSX  Basis = "sx"  // rz, sx and x (IBM)
	BasisPRX Basis = "prx" // prx alone (IQM)
	BasisRX  Basis = "rx"  // rz, and rx by ±π/2 or ±π (Rigetti)
	BasisGPi Basis = "gpi" // gpi and gpi2 (IonQ)
	BasisU1q Basis = "u1q" // rz and prx (Quantinuum)
)

// ResetKind is how a device returns a qubit to 0 within a circuit.
type ResetKind string

// The kinds of reset.
const (
	NoReset     ResetKind = "none"
	NativeReset ResetKind = "native"
	// FeedbackReset measures the qubit and flips it if it read 1 (IQM).
	FeedbackReset ResetKind = "feedback"
)

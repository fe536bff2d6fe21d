// Package device holds hardware as data: qubits, links, native gates, errors and
// durations. It reads vendors' files, and has built-in devices that need none.
//
// Times are in seconds. A gate's error is its average infidelity. Qubits keep the
// vendor's labels, so a label that the chip lacks is present and dead.
package device

import (
	"math"

	"github.com/qgossip/qgossip/circuit"
)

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
	// FeedbackGroups lists, for a device with FeedbackReset, the sets of qubits within
	// which a prx may depend on another qubit's measurement. It may always depend on its own.
	FeedbackGroups [][]int
	Limits         Limits
	// Tick is the time that OpenQASM calls dt, or 0 if that is not known.
	Tick float64 `json:",omitzero"`
	// Base is the name or path of the device that this one's file amends, or empty.
	Base string `json:"-"`
	// Warnings report calibration values that are missing or impossible.
	Warnings []string
}

// Qubit is one qubit's calibration. A time of 0 is not known.
type Qubit struct {
	Dead   bool
	T1, T2 float64
	// Pulse is the cost of each native one-qubit gate but rz and p, which are
	// free, and u3, which is two pulses.
	Pulse Cost
	Reset Cost
	// ReadoutTime is how long a measurement takes.
	ReadoutTime float64
	// Misread[b] is the probability that a qubit in b is read as the other value.
	Misread [2]float64
}

// Decay returns the factors by which the population of 1 and the coherence shrink in
// the given time. An unknown T1 or T2 adds no decay, and a T2 above 2·T1 counts as 2·T1.
func (q *Qubit) Decay(time float64) (population, coherence float64) {
	var relaxing, dephasing float64
	if q.T1 > 0 {
		relaxing = time / q.T1
	}
	if q.T2 > 0 {
		dephasing = time / q.T2
	}
	return math.Exp(-relaxing), math.Exp(-max(dephasing, relaxing/2))
}

func (q *Qubit) readoutError() float64 { return (q.Misread[0] + q.Misread[1]) / 2 }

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
	// Dead is also set on every link of a dead qubit.
	Dead bool
}

// Limits are what a vendor states that it accepts. A limit of 0 is not stated.
type Limits struct {
	// Shots is the most shots in one job.
	Shots int
	// TwoQubitGates, Pulses and RZGates count the gates of one circuit.
	TwoQubitGates, Pulses, RZGates int
	// Instructions counts one qubit's operations, with IBM's weights.
	Instructions int
	// Broadcasts counts the conditions that test a bit measured since it was last tested.
	Broadcasts int
	// ConditionBits is the most bits that one condition tests.
	ConditionBits int
	// RegisterBits is the width of a classical register, and Registers their number.
	RegisterBits, Registers int
	// GatesOnlyInBranches forbids a measurement or a reset under a condition.
	GatesOnlyInBranches bool
	// Task holds the terms of sending a circuit, which CheckTask checks and compiling does not.
	Task TaskLimits `json:",omitzero"`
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
	BasisU3  Basis = "u3"  // u2 and u3, and u1, which is p (IBM until 2020)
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

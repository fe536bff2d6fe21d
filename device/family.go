package device

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/text/dialect"
)

const (
	nanosecond  = 1e-9
	microsecond = 1e-6
	millisecond = 1e-3
)

// family is what the devices of one kind share. Its figures are round numbers of the
// size that the vendor reports, and stand in for what a calibration leaves out.
type family struct {
	traits Device // without qubits or links
	qubit  Qubit
	gate   circuit.Gate
	link   Cost
}

var ibmLimits = Limits{
	Shots: 10_000_000, TwoQubitGates: 5_000_000, Pulses: 20_000_000, RZGates: 30_000_000,
	Instructions: 26_800_000, Broadcasts: 2400, ConditionBits: 32, GatesOnlyInBranches: true,
	Task: TaskLimits{ShotDelay: 250 * microsecond},
}

// braketTaskBytes is the largest program that Amazon Braket takes.
const braketTaskBytes = 5_000_000

var (
	// generic is a good superconducting chip, with no vendor's limits.
	generic = family{
		traits: Device{Format: dialect.QASM3, Basis: BasisSX, Reset: NativeReset, MidMeasure: true, FeedForward: true},
		qubit: Qubit{
			T1: 200 * microsecond, T2: 150 * microsecond, Pulse: Cost{2e-4, 32 * nanosecond},
			Reset: Cost{5e-3, 1 * microsecond}, ReadoutTime: 1 * microsecond, Misread: [2]float64{0.01, 0.01},
		},
		gate: circuit.CZ, link: Cost{3e-3, 68 * nanosecond},
	}
	heron = family{
		traits: Device{
			Format: dialect.QASM3, Basis: BasisSX, Reset: NativeReset, MidMeasure: true, FeedForward: true, Limits: ibmLimits, Tick: 4 * nanosecond,
		},
		qubit: Qubit{
			T1: 200 * microsecond, T2: 130 * microsecond, Pulse: Cost{2.5e-4, 32 * nanosecond},
			Reset: Cost{0.01, 2.2 * microsecond}, ReadoutTime: 2.2 * microsecond, Misread: [2]float64{0.007, 0.013},
		},
		gate: circuit.CZ, link: Cost{2.5e-3, 68 * nanosecond},
	}
	eagle = family{
		// These chips' clocks differ, so none is typical.
		traits: Device{Format: dialect.QASM3, Basis: BasisSX, Reset: NativeReset, MidMeasure: true, FeedForward: true, Limits: ibmLimits},
		qubit: Qubit{
			T1: 250 * microsecond, T2: 150 * microsecond, Pulse: Cost{2.5e-4, 60 * nanosecond},
			Reset: Cost{0.015, 1.4 * microsecond}, ReadoutTime: 1.3 * microsecond, Misread: [2]float64{0.015, 0.02},
		},
		gate: circuit.ECR, link: Cost{8e-3, 600 * nanosecond},
	}
	iqm = family{
		traits: Device{
			Format: dialect.Braket, Basis: BasisPRX, Reset: FeedbackReset, MidMeasure: true,
			Limits: Limits{Shots: 20_000, Task: TaskLimits{Bytes: braketTaskBytes}},
		},
		qubit: Qubit{
			T1: 40 * microsecond, T2: 10 * microsecond, Pulse: Cost{1e-3, 20 * nanosecond},
			ReadoutTime: 500 * nanosecond, Misread: [2]float64{0.015, 0.025},
		},
		gate: circuit.CZ, link: Cost{6e-3, 40 * nanosecond},
	}
	rigetti = family{
		traits: Device{
			Format: dialect.Braket, Basis: BasisRX, Reset: NoReset,
			Limits: Limits{Shots: 50_000, Task: TaskLimits{LeastShots: 10, Bytes: braketTaskBytes}},
		},
		qubit: Qubit{
			T1: 25 * microsecond, T2: 12 * microsecond, Pulse: Cost{2e-3, 40 * nanosecond},
			ReadoutTime: 1.5 * microsecond, Misread: [2]float64{0.04, 0.04},
		},
		gate: circuit.CZ, link: Cost{0.012, 70 * nanosecond},
	}
	ionq = family{
		traits: Device{
			Format: dialect.Braket, Basis: BasisGPi, Reset: NoReset,
			Limits: Limits{Shots: 5000, Task: TaskLimits{LeastShots: 100, Bytes: braketTaskBytes, Gates: 2000}},
		},
		qubit: Qubit{
			T1: 100, T2: 1, Pulse: Cost{2e-4, 100 * microsecond},
			ReadoutTime: 200 * microsecond, Misread: [2]float64{0.005, 0.005},
		},
		gate: circuit.RZZ, link: Cost{6e-3, 800 * microsecond},
	}
	quantinuum = family{
		traits: Device{
			Format: dialect.Quantinuum, Basis: BasisU1q, Reset: NativeReset, MidMeasure: true, FeedForward: true,
			Limits: Limits{Shots: 10_000, Registers: 4000, RegisterBits: 63},
		},
		// A two-qubit gate's time is mostly that of moving and cooling the ions.
		qubit: Qubit{
			T1: 100, T2: 10, Pulse: Cost{3e-5, 10 * microsecond},
			Reset: Cost{5e-4, 100 * microsecond}, ReadoutTime: 200 * microsecond, Misread: [2]float64{0.001, 0.002},
		},
		gate: circuit.RZZ, link: Cost{1.2e-3, 2 * millisecond},
	}
)

// build returns a device of the family, alike on all the layout's qubits and links.
func (f *family) build(name string, l layout) *Device {
	d := f.traits
	d.Name, d.Typical = name, true
	d.Qubits = slices.Repeat([]Qubit{f.qubit}, l.qubits)
	d.Links = make([]Link, 0, 2*len(l.pairs))
	linked := make([]bool, l.qubits)
	for _, pair := range l.pairs {
		d.addLink(Link{From: pair[0], To: pair[1], Gate: f.gate, Cost: f.link})
		linked[pair[0]], linked[pair[1]] = true, true
	}
	for q := range d.Qubits {
		if !linked[q] {
			d.Qubits[q] = Qubit{Dead: true}
		}
	}
	d.priceFeedbackReset()
	return &d
}

// symmetric reports whether the order of the gate's operands makes no difference.
func symmetric(g circuit.Gate) bool { return g == circuit.CZ || g == circuit.RZZ }

// addLink adds the link, and its reverse if the gate is symmetric.
func (d *Device) addLink(l Link) {
	d.Links = append(d.Links, l)
	if symmetric(l.Gate) {
		l.From, l.To = l.To, l.From
		d.Links = append(d.Links, l)
	}
}

// priceFeedbackReset gives a reset by feedback the cost of its measurement and its flip.
func (d *Device) priceFeedbackReset() {
	if d.Reset != FeedbackReset {
		return
	}
	for i := range d.Qubits {
		q := &d.Qubits[i]
		q.Reset = Cost{q.readoutError(), q.ReadoutTime + q.Pulse.Duration}
	}
}

package verify

import (
	"fmt"
	"strings"

	"github.com/qgossip/qgossip/state"
)

// DefaultTolerance is the diamond distance within which two channels are equal.
const DefaultTolerance = 1e-8

// Options adjust a proof. The zero value takes the defaults.
type Options struct {
	// Inputs and Outputs give the qubit of each datum before and after the steps.
	// When nil they come from the circuit's measurements or hints. Failing those,
	// datum i starts on qubit i, and each ends where it starts.
	Inputs, Outputs []int
	// Bits gives the classical bit of each datum, numbered across the registers. When nil
	// they are found in the circuit. An empty list says that no measurement is of a node.
	Bits []int
	// Prepared, when not nil, says whether the circuit starts by making the initial state.
	Prepared *bool
	// Tolerance is DefaultTolerance when 0.
	Tolerance float64
	// Initial is the initial state, for a protocol that gives it as a circuit.
	Initial *state.Density
	// Threads is all cores when 0. It never changes the result.
	Threads int
	// Progress, when not nil, is told how far each long stage has come.
	Progress func(done, total int)
}

// Verdict is the answer to whether a circuit is a protocol's channel.
type Verdict string

// The verdicts.
const (
	Equal     Verdict = "equal"     // proved, within DiamondBound
	Different Verdict = "different" // refuted by Witness
	Undecided Verdict = "undecided" // neither
)

// Method is how a verdict was reached.
type Method string

// The methods.
const (
	ByHints      Method = "hints"         // block by block, as the comments propose
	ByLifetimes  Method = "lifetimes"     // block by block, as the ancillas' lifetimes propose
	ByChannel    Method = "whole-channel" // by comparing the two Choi matrices
	ByLightCone  Method = "light-cone"    // by taking an observable back through the circuit
	BySimulation Method = "simulation"    // by running both on one input
	ByNothing    Method = "none"          // for Undecided
)

// Proof is a verdict with its grounds.
type Proof struct {
	Verdict Verdict
	Method  Method
	// DiamondBound is an upper bound on ‖circuit - protocol‖⋄, rounding included. That
	// norm runs from 0 to 2, and the bound is 2 when nothing better is known.
	DiamondBound float64
	// Prepared and Measured say whether the circuit was read as starting with a
	// preparation and as ending with measurements. With neither it is a bare channel.
	Prepared, Measured bool
	// FirstBadStep is the scheduled step, from 0, at which the local proof failed, or -1.
	FirstBadStep int
	// FirstLine and LastLine enclose the block at which it failed, or are 0.
	FirstLine, LastLine int
	// Witness is nil unless the verdict is Different.
	Witness *Witness
	// Reason says in a sentence what was shown, or why nothing was.
	Reason string
	// Reading is the rest of the claim that the verdict is about.
	Reading *Reading
}

// Reading says where a circuit was taken to have each datum.
type Reading struct {
	// Inputs and Outputs are its qubits before and after the steps.
	Inputs  []int `json:"inputs"`
	Outputs []int `json:"outputs"`
	// Bits are the classical bits that receive them, or nil if they are not measured.
	Bits []int `json:"bits"`
	// Warnings say what the verdict does not cover, such as a tool that would run the text otherwise.
	Warnings []string `json:"warnings"`
}

// Witness is an experiment whose mean result tells the circuit from the protocol.
type Witness struct {
	// Input is the Bloch vector of each datum when the steps begin. When it is nil, the
	// circuit runs with its own preparation, and the protocol from its initial state.
	Input [][3]float64
	// Observable has one of I, X, Y and Z for each datum, after the steps.
	Observable string
	// OnBits says that the observable is on the measured bits instead, with Z = 1 for 0.
	OnBits bool
	// Circuit and Ideal are its two expectations. Their difference is right within
	// Error, and exceeds the tolerance by more than that.
	Circuit, Ideal, Error float64
}

// String describes the experiment in one line.
func (w *Witness) String() string {
	var factors []string
	for datum, letter := range w.Observable {
		if letter == 'I' {
			continue
		}
		if w.OnBits {
			factors = append(factors, fmt.Sprintf("Z(result %d)", datum))
		} else {
			factors = append(factors, fmt.Sprintf("%c%d", letter, datum))
		}
	}
	return fmt.Sprintf("from %s, <%s> is %.10g in the circuit and %.10g in the protocol",
		w.input(), strings.Join(factors, " "), w.Circuit, w.Ideal)
}

func (w *Witness) input() string {
	if w.Input == nil {
		return "the initial state"
	}
	letters := map[[3]float64]string{{0, 0, 1}: "0", {0, 0, -1}: "1", {1, 0, 0}: "+", {-1, 0, 0}: "-", {0, 1, 0}: "r", {0, -1, 0}: "l"}
	var ket strings.Builder
	for _, bloch := range w.Input {
		if letter, named := letters[bloch]; named {
			ket.WriteString(letter)
		} else {
			fmt.Fprintf(&ket, "(bloch %.6g %.6g %.6g)", bloch[0], bloch[1], bloch[2])
		}
	}
	return "|" + ket.String() + ">"
}

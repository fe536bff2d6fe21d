// Package reading lists what a circuit may be claiming: where its nodes start and end,
// whether it prepares them, and which bit receives each. What the caller gives settles a
// part, and the circuit's operations decide which readings are allowed. Hints and the
// names of registers only propose readings, each of which is then proved or refuted.
package reading

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/propose"
)

// Given is what the caller has settled. Nil leaves a part open, and empty Bits say that no node is measured.
type Given struct {
	Inputs, Outputs, Bits []int
	Prepared              *bool
}

// Reading is one claim about a circuit. Its lists have an entry for each datum.
type Reading struct {
	// Bits is nil if the nodes are not measured.
	Inputs, Outputs, Bits []int
	Prepared              bool
	// Hinted says that the proof follows the hints.
	Hinted bool
	// Needs has the flags without which a proof of this reading does not make the circuit equal.
	Needs []string
	// Guess says that the reading is plausible only if it is proved. Any other must be
	// refuted before the circuit is different.
	Guess bool
	// BitsOpen says that the circuit measures more bits than these, and nothing says that they are the nodes'.
	BitsOpen bool
}

// Flags returns the flags that choose r where another reading is open.
func (r Reading) Flags(other Reading) []string {
	var flags []string
	if !slices.Equal(r.Inputs, other.Inputs) {
		flags = append(flags, flag("inputs", r.Inputs))
	}
	stays := slices.Equal(r.Inputs, r.Outputs) && slices.Equal(other.Inputs, other.Outputs)
	if r.Bits == nil && other.Bits == nil && !stays && !slices.Equal(r.Outputs, other.Outputs) {
		flags = append(flags, flag("outputs", r.Outputs))
	}
	if !slices.Equal(r.Bits, other.Bits) {
		flags = append(flags, flag("bits", r.Bits))
	}
	if r.Prepared != other.Prepared && (r.Bits == nil) == (other.Bits == nil) {
		flags = append(flags, map[bool]string{true: "--prepared", false: "--prepared=false"}[r.Prepared])
	}
	return flags
}

func flag(name string, numbers []int) string { return "--" + name + " " + List(numbers) }

// List writes numbers as a flag takes them, with ranges if they are many.
func List(numbers []int) string {
	const few = 8
	if len(numbers) > few {
		return number.Ranges(numbers, "..")
	}
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = strconv.Itoa(n)
	}
	return cmp.Or(strings.Join(texts, ","), "none")
}

// Question is a circuit with what is known of its claim.
type Question struct {
	*circuit.Circuit
	given Given
	hints *propose.Hints
	// data is the number of the nodes' qubits.
	data         int
	startsAtZero bool
	// nodesAreDiscarded says that a local operation may reset or measure a node, as is done to ancillas.
	nodesAreDiscarded bool
	// inputs and outputs are as given, or else as hinted, or else nil.
	inputs, outputs []int
	// BadHint says why a hinted list of qubits was set aside, or is nil.
	BadHint error
	measurements
}

// New checks what is given, and surveys the circuit.
func New(p *schedule.Protocol, c *circuit.Circuit, hints *propose.Hints, given Given) (*Question, error) {
	q := &Question{Circuit: c, given: given, hints: hints, data: p.Network.Nodes * p.Network.Width(), measurements: survey(c, !p.OnlyPermutes())}
	q.startsAtZero = p.Initial.Kind == schedule.Product && !slices.ContainsFunc(p.Initial.Locals, func(l schedule.Local) bool {
		return l.Level >= 2 || l.Bloch != [3]float64{0, 0, 1}
	})
	q.nodesAreDiscarded = slices.ContainsFunc(p.Local, func(l schedule.LocalOperation) bool { return l.Action != schedule.Rotate })
	var errIn, errOut error
	q.inputs, errIn = q.stated("inputs", given.Inputs, hints.Inputs)
	q.outputs, errOut = q.stated("outputs", given.Outputs, hints.Outputs)
	if err := cmp.Or(errIn, errOut, q.checkBits()); err != nil {
		return nil, err
	}
	if q.data > c.Qubits && q.declaresQubits() {
		return nil, fmt.Errorf("the protocol's nodes take %d qubits, and the circuit has only %d", q.data, c.Qubits)
	}
	return q, nil
}

// Readings lists the plausible readings, without repeats. The first is the likeliest.
func (q *Question) Readings() []Reading {
	var all []Reading
	switch {
	case len(q.given.Bits) > 0:
		all = q.measured()
	case q.given.Bits != nil:
		all = q.unmeasured()
	case q.endsByMeasuring() && q.reported >= q.data:
		// The measurements may be of ancillas.
		others := slices.DeleteFunc(q.unmeasured(), func(r Reading) bool { return q.bitsOf(r.Outputs) != nil })
		all = append(q.measured(), Guesses(others)...)
	case len(q.written) >= q.data:
		// A register that has results may be the nodes', though routing passes over some of them
		// afterwards. So may any results that are enough, though their qubits are used again.
		others := q.measured()
		hasResult := slices.ContainsFunc(others[0].Bits, func(bit int) bool { return has(q.results, bit) })
		fillsRegister := hasResult && q.fillsRegister(others[0].Bits)
		if !fillsRegister && len(q.results) < q.data {
			others = Guesses(others)
		}
		all = append(q.unmeasured(), others...)
	default:
		all = q.unmeasured()
	}
	var distinct []Reading
	for _, r := range all {
		if !slices.ContainsFunc(distinct, r.same) {
			distinct = append(distinct, r)
		}
	}
	return distinct
}

func (r Reading) same(other Reading) bool {
	sameLists := slices.Equal(r.Inputs, other.Inputs) && slices.Equal(r.Outputs, other.Outputs) && slices.Equal(r.Bits, other.Bits)
	return sameLists && r.Prepared == other.Prepared && r.Hinted == other.Hinted
}

// Guesses marks the readings as worth a proof, and no search for a witness.
func Guesses(readings []Reading) []Reading {
	for i := range readings {
		readings[i].Guess = true
	}
	return readings
}

// first completes the likeliest reading of its kind.
func (q *Question) first(r Reading, prepared bool) Reading {
	if r.Prepared, r.Hinted = prepared, len(q.hints.Sections) > 0; q.given.Prepared != nil {
		r.Prepared = *q.given.Prepared
	}
	return r
}

// withoutHints returns a reading as a guess that no false hint can spoil.
func withoutHints(r Reading) Reading {
	r.Hinted, r.Guess = false, true
	return r
}

// needing returns a guess that takes the flags by which it differs from the likeliest reading.
func needing(r, likeliest Reading) Reading {
	r.Needs, r.Guess = slices.Concat(r.Needs, r.Flags(likeliest)), true
	return r
}

// measured lists the readings in which each node reaches a bit. The bits are then all that
// can be seen of the circuit, so its outputs follow from them, and any inputs will do.
func (q *Question) measured() []Reading {
	var all []Reading
	likely := q.bitChoices()
	for i, bits := range slices.Concat(likely, q.earlierChoices()) {
		r := q.first(Reading{Bits: bits, Outputs: q.outputsInto(bits), Needs: q.orderNeeds(bits)}, true)
		standOut := q.fillsRegister(bits) || slices.Equal(bits, q.results) || slices.Equal(bits, q.bitsOf(q.outputs))
		settled := q.given.Bits != nil || standOut
		r.Guess, r.BitsOpen = i >= len(likely) || i > 0 && !settled, !settled && len(q.results) > q.data
		proposed := slices.DeleteFunc([][]int{q.traced(r.Outputs, backwards), r.Outputs}, func(inputs []int) bool { return q.checkQubits("", inputs) != nil })
		for k, inputs := range q.inputChoices(proposed...) {
			r.Inputs, r.Guess = inputs, r.Guess || k > 0
			all = append(all, r, withoutHints(r))
		}
	}
	if q.given.Prepared == nil && !q.hints.Prepares {
		unprepared := all[0]
		unprepared.Prepared, unprepared.Guess = false, true
		if !q.startsAtZero { // or else there is nothing to prepare
			unprepared = needing(unprepared, all[0])
		}
		all = append(all, unprepared)
	}
	return all
}

// unmeasured lists the readings in which the nodes end on qubits. Those are never inferred
// from the gates, for an exchange with 1-α is one with α whose outputs are crossed.
func (q *Question) unmeasured() []Reading {
	inputs := q.inputChoices()
	// Where there is nothing to prepare, the hint could only hide a gate.
	likeliest := q.first(Reading{Inputs: inputs[0], Outputs: orElse(q.outputs, inputs[0])}, q.hints.Prepares && !q.startsAtZero)
	if q.BadHint != nil {
		likeliest.Needs = []string{flag("inputs", likeliest.Inputs), flag("outputs", likeliest.Outputs)}
	}
	all := []Reading{likeliest, withoutHints(likeliest)}
	for i, start := range inputs {
		r := likeliest
		if r.Inputs = start; i > 0 {
			r.Outputs, r.Hinted = orElse(q.given.Outputs, start), false
			all = append(all, needing(r, likeliest))
		}
		if r.Prepared = !r.Prepared; q.given.Prepared == nil {
			r = needing(r, likeliest)
			r.Guess = i > 0 || q.startsAtZero
			all = append(all, r, withoutHints(r))
		}
	}
	for i, r := range all {
		if q.given.Bits == nil && (q.endsByMeasuring() || r.Prepared && q.couldReportNodes()) {
			all[i].Needs = append(slices.Clip(r.Needs), flag("bits", nil))
		}
	}
	return all
}

// orElse returns the first list that is not nil.
func orElse(lists ...[]int) []int {
	for _, list := range lists {
		if list != nil {
			return list
		}
	}
	return nil
}

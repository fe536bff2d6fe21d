// Package hint is the format of the comments that the compiler leaves for the
// checker. A hint is a claim to check, never a fact.
//
//	qgossip format 1
//	qgossip origin version=v0.1.0 seed=7 protocol=sha256:9f2c…
//	qgossip inputs 4 5 6
//	qgossip outputs 5 4 7
//	qgossip prepare
//	qgossip step 0 1 | at 0:5 1:4 | owes 5:1.5707963267948966,0,3.141592653589793
//	qgossip move | at 2:7
//	qgossip measure
//
// The first four are the header. Each of the others opens a block, which runs to
// the next, and makes claims about the moment when that block ends.
package hint

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Version is the number of the format that String writes.
const Version = 1

const prefix = "qgossip "

// Kind is a hint's first word.
type Kind string

// The kinds of hint.
const (
	Format  Kind = "format"  // Numbers holds the version
	Origin  Kind = "origin"  // Text says what made the file; nothing is claimed
	Inputs  Kind = "inputs"  // Numbers holds the qubit of each datum when the steps begin
	Outputs Kind = "outputs" // the same, when they have ended
	Prepare Kind = "prepare" // the block makes the initial state on the inputs
	Step    Kind = "step"    // the block does the scheduled steps in Numbers
	Move    Kind = "move"    // the block changes no datum
	Measure Kind = "measure" // the block measures every datum d into bit d
)

// Hint is one comment. A datum is one of the nodes' qubits; with two levels, a node.
type Hint struct {
	Kind    Kind
	Numbers []int
	Text    string
	// At lists the data that the block leaves on another qubit.
	At []Position
	// Owes lists one-qubit gates that belong to the block but were merged into a
	// later one. A qubit that the block acts on, and that is not listed, owes
	// nothing at its end. Any other qubit keeps its debt.
	Owes []Debt
}

// Position says which qubit holds a datum.
type Position struct {
	Datum, Qubit int
}

// Debt says that the qubit would hold what it should after u3 with these angles.
type Debt struct {
	Qubit  int
	Angles [3]float64
}

// String returns the text of the comment. Angles read back exactly.
func (h Hint) String() string {
	b := append(append(make([]byte, 0, 256), prefix...), h.Kind...)
	if h.Text != "" {
		b = append(append(b, ' '), h.Text...)
	}
	for _, n := range h.Numbers {
		b = appendNumber(b, ' ', n)
	}
	if len(h.At) > 0 {
		b = append(b, " | at"...)
	}
	for _, p := range h.At {
		b = appendNumber(appendNumber(b, ' ', p.Datum), ':', p.Qubit)
	}
	if len(h.Owes) > 0 {
		b = append(b, " | owes"...)
	}
	for _, d := range h.Owes {
		b = appendNumber(b, ' ', d.Qubit)
		for i, angle := range d.Angles {
			b = strconv.AppendFloat(append(b, ":,,"[i]), angle, 'g', -1, 64)
		}
	}
	return string(b)
}

func appendNumber(b []byte, separator byte, n int) []byte {
	return strconv.AppendInt(append(b, separator), int64(n), 10)
}

// Parse reads a comment. It returns false for one that is not a hint at all, and
// an error for a hint that is malformed.
func Parse(comment string) (Hint, bool, error) {
	rest, found := strings.CutPrefix(strings.TrimSpace(comment), prefix)
	word, rest, _ := strings.Cut(rest, " ")
	h := Hint{Kind: Kind(word)}
	if !found || !slices.Contains([]Kind{Format, Origin, Inputs, Outputs, Prepare, Step, Move, Measure}, h.Kind) {
		return Hint{}, false, nil
	}
	if h.Kind == Origin {
		h.Text = rest
		return h, true, nil
	}
	section := ""
	for field := range strings.FieldsSeq(rest) {
		var err error
		switch {
		case section == "|" && field != "at" && field != "owes":
			err = errors.New("unknown section")
		case section == "|" || field == "|":
			section = field
		default:
			err = h.add(section, field)
		}
		if err != nil {
			return Hint{}, true, fmt.Errorf("cannot read %q in a %s hint: %w", field, word, err)
		}
	}
	if section == "|" {
		return Hint{}, true, fmt.Errorf("a %s hint ends without the name of its last section", word)
	}
	return h, true, nil
}

func (h *Hint) add(section, field string) error {
	if section == "" {
		n, err := index(field)
		h.Numbers = append(h.Numbers, n)
		return err
	}
	left, right, _ := strings.Cut(field, ":")
	first, err := index(left)
	if err != nil {
		return err
	}
	if section == "at" {
		qubit, err := index(right)
		h.At = append(h.At, Position{Datum: first, Qubit: qubit})
		return err
	}
	debt := Debt{Qubit: first}
	for i := range debt.Angles {
		// The last angle takes all that is left, so a fourth makes it unreadable.
		text := right
		if i < len(debt.Angles)-1 {
			text, right, _ = strings.Cut(right, ",")
		}
		// The negated comparison also refuses NaN.
		if debt.Angles[i], err = strconv.ParseFloat(text, 64); err != nil || !(math.Abs(debt.Angles[i]) <= 4*math.Pi) {
			return errors.New("expected three angles within 4π")
		}
	}
	h.Owes = append(h.Owes, debt)
	return nil
}

func index(text string) (int, error) {
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, errors.New("expected a whole number")
	}
	return int(n), nil
}

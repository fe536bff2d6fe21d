// Package results reads what devices and their SDKs return, as counts of the
// nodes' bits with bit 0 leftmost.
//
// A file is JSON, a Python literal or rows of text. Reading has three stages: the
// text becomes values, a format's reader makes them a table of shots, and the
// table's columns are matched to the nodes. What had to be assumed is in the notes.
package results

import (
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/textfile"
)

// Limits on one file.
const (
	maxFileBytes    = 256 << 20
	maxArrayBytes   = 256 << 20 // a compressed array, once expanded
	maxValues       = 8_000_000 // a list of bits counts as one
	maxDepth        = 64
	maxDigits       = 100_000 // of an outcome in decimal
	maxRegisterBits = 1 << 12 // of one whose size only the file states
	maxShots        = 10_000_000_000
)

// The places where bit 0 can stand.
const (
	Left  = "left"
	Right = "right"
)

// Options says what the file should hold.
type Options struct {
	// Bits is the number of bits that the nodes take.
	Bits int
	// Circuit, when not nil, is the circuit that ran.
	Circuit *circuit.Circuit
	// Locate returns the nodes' bits in that circuit, or in the program inside the result.
	Locate func(*circuit.Circuit) ([]int, error)
	// NodeBits, when not nil, are the nodes' bits where there is no circuit.
	NodeBits []int
	// Order is Left or Right, or empty for the format's own.
	Order string
	// Shots, when not 0, is the number of shots. Probabilities need it.
	Shots int
}

// Result is a file's shots.
type Result struct {
	// Counts has the nodes' bits, bit 0 leftmost. Reversed has them as the other order reads them.
	Counts, Reversed map[string]int
	Shots            int
	Origin           Origin
	// Format names the kind of file, and Order says where bit 0 was taken to stand.
	Format, Order string
	// Circuit is that of the options, or else the program inside the result, or nil.
	// Bits then lists its classical bits that hold the nodes.
	Circuit *circuit.Circuit
	Bits    []int
	// Altered says that the counts are not just what was measured: they were rounded, or some were left out.
	Altered bool
	Notes   []string
}

// Origin is what a file says of its circuit. The exported type of package experiment explains the fields.
type Origin struct {
	Name, Program string
	Qubits        []int
	Width         int
}

// Load reads the file at path.
func Load(path string, o Options) (*Result, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return Parse(textfile.Name(path), text, o)
}

// Parse reads a file's text. The name is for messages.
func Parse(name, text string, o Options) (*Result, error) {
	if o.Order != "" && o.Order != Left && o.Order != Right {
		return nil, fmt.Errorf("the bit order is %s or %s, not %q", Left, Right, o.Order)
	}
	r := &reader{source: source{name, text}, Options: o}
	root, err := parse(r.source)
	if err != nil {
		return nil, err
	}
	if err := r.read(root); err != nil {
		return nil, err
	}
	return r.result()
}

type source struct{ name, text string }

// errorAt places a fault at an offset in the text.
func (s source) errorAt(offset int32, hint, format string, args ...any) error {
	return diag.At(s.name, s.text, int(offset), hint, fmt.Sprintf(format, args...))
}

// fault is for what is wrong with the file as a whole.
func (s source) fault(hint, format string, args ...any) error {
	return &diag.Error{File: s.name, Msg: fmt.Sprintf(format, args...), Hint: hint}
}

// reader holds one file on its way from values to a result.
type reader struct {
	source
	Options
	table
	located bool
	notes   []string
}

func (r *reader) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
}

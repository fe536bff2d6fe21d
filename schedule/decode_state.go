package schedule

import (
	"fmt"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/text/yamldoc"
)

var letters = map[string][3]float64{
	"0": {0, 0, 1}, "1": {0, 0, -1},
	"+": {1, 0, 0}, "-": {-1, 0, 0},
	"r": {0, 1, 0}, "l": {0, -1, 0},
}

func (d *decoder) initial(n yamldoc.Node) {
	in := &d.p.Initial
	if d.lettersOnly && n.IsText() {
		n = n.WithText(strings.Join(strings.Fields(ketMarks.Replace(n.Text())), ""))
	}
	switch {
	case n.IsList():
		in.Kind = Product
		for _, item := range n.List() {
			in.Locals = append(in.Locals, d.local(item))
		}
	case n.IsMap():
		m := n.Map(initialKeys...)
		switch key, value := m.OneOf("amplitudes", "qasm", "default"); {
		case key != "default" && m.Get("nodes").Present():
			m.Get("nodes").Fail("nodes lists the exceptions to a default state", `write {default: "0", nodes: {0: "1"}}`)
		case key == "default":
			*in = d.product(value, &marks{d.pattern(value), d.exceptions(m.Get("nodes"))})
		case key == "amplitudes":
			*in = Initial{Kind: Amplitudes, Amplitudes: amplitudes(value)}
		case key == "qasm":
			*in = Initial{Kind: Prepared, File: d.path(value)}
		default:
			n.Fail("the initial state is empty", "give amplitudes, qasm or default")
		}
	case ket(n) == string(GHZ) || ket(n) == string(W):
		in.Kind = InitialKind(ket(n))
	default:
		*in = d.product(n, &marks{pattern: d.pattern(n)})
	}
	if !n.Failed() {
		n.Check(d.p.Network.checkInitial(*in))
	}
}

func (d *decoder) product(n yamldoc.Node, m *marks) Initial {
	locals, err := m.fill(d.p.Network.Nodes)
	n.Check(err)
	if len(m.exceptions) == 0 {
		m = nil // the entries alone show the pattern
	}
	return Initial{Kind: Product, Locals: locals, marks: m}
}

func (d *decoder) pattern(n yamldoc.Node) (pattern []Local) {
	if n.IsMap() {
		return []Local{d.local(n)}
	}
	for _, entry := range ketEntries(n, d.p.Network.Dimension) {
		pattern = append(pattern, d.letter(n, entry))
	}
	return pattern
}

func (d *decoder) exceptions(n yamldoc.Node) map[int]Local {
	exceptions := map[int]Local{}
	for _, entry := range n.Entries() {
		node := d.nodeList(entry[:1])[0]
		if _, repeated := exceptions[node]; repeated {
			entry[0].Failf("node %.40q is listed twice", entry[0].Text())
		}
		if exceptions[node] = d.local(entry[1]); n.Failed() {
			return nil
		}
	}
	return exceptions
}

func (d *decoder) local(n yamldoc.Node) Local {
	if !n.IsMap() {
		return d.letter(n, ket(n))
	}
	local := Local{Bloch: vector(n.Map("bloch").Need("bloch", "write {bloch: [x, y, z]}"))}
	// A unit vector typed to six digits may come out a little long.
	if length := floats.Norm(local.Bloch[:], 2); length > 1 && length < 1+1e-5 {
		floats.Scale(1/length, local.Bloch[:])
	}
	n.Check(d.p.Network.checkLocal(local))
	return local
}

func (d *decoder) letter(n yamldoc.Node, letter string) Local {
	if bloch, ok := letters[letter]; ok {
		return Local{Bloch: bloch}
	}
	level, err := strconv.Atoi(letter)
	if err != nil || level < 2 {
		hint := diag.Suggest(ket(n), []string{string(GHZ)})
		if hint == "" {
			hint = "use one of 0 1 + - r l for each node, or ghz, or w"
		}
		n.Fail(fmt.Sprintf("%.20q is not the state of a node", letter), hint)
	}
	n.Check(d.p.Network.checkLocal(Local{Level: level}))
	return Local{Level: level}
}

func amplitudes(n yamldoc.Node) []complex128 {
	values := complexList(n)
	norm := cmplxs.Norm(values, 2)
	if norm < 1e-150 || norm > 1e150 {
		n.Failf("the amplitudes have norm %g, so they cannot be normalised", norm)
	}
	cmplxs.ScaleReal(1/norm, values)
	return values
}

func (d *decoder) observable(n yamldoc.Node) {
	levels := d.p.Network.Dimension
	if !n.IsMap() {
		name := "z"
		if n.Present() {
			name = n.Word("observable", "x", "y", "z")
		}
		d.p.Observable, _ = Axis(name, levels)
		return
	}
	key, value := n.Map("bloch", "matrix").OneOf("bloch", "matrix")
	m := linalg.Zero(levels)
	switch key {
	case "bloch":
		direction := vector(value)
		length := floats.Norm(direction[:], 2)
		if length == 0 {
			value.Fail("the observable's Bloch vector is zero", "it gives the direction to measure along")
		}
		for i, name := range []string{"x", "y", "z"} {
			axis, _ := Axis(name, levels)
			m = linalg.Add(m, linalg.Scale(complex(direction[i]/length, 0), axis.Matrix))
		}
	case "matrix":
		m = matrix(value)
	default:
		n.Fail("the observable is empty", "give bloch or matrix")
	}
	if n.Check(d.p.Network.checkObservable(m)); !n.Failed() {
		d.p.Observable = Observable{Name: key, Matrix: linalg.Scale(0.5, linalg.Add(m, linalg.Dagger(m)))}
	}
}

func matrix(n yamldoc.Node) linalg.Matrix {
	rows := n.List()
	m := linalg.Matrix{Dim: len(rows)}
	for _, row := range rows {
		entries := complexList(row)
		if len(entries) != m.Dim {
			row.Failf("this row has %d entries, in a matrix of %d rows", len(entries), m.Dim)
		}
		m.Data = append(m.Data, entries...)
	}
	return m
}

func complexList(n yamldoc.Node) []complex128 {
	var values []complex128
	for _, item := range n.Decimals() {
		if !item.IsList() {
			values = append(values, complex(item.Float(), 0))
			continue
		}
		var parts [2]float64
		fill(parts[:], item, "a complex number is [re, im]")
		values = append(values, complex(parts[0], parts[1]))
	}
	return values
}

func vector(n yamldoc.Node) (v [3]float64) {
	fill(v[:], n, "a Bloch vector is [x, y, z]")
	return v
}

// fill reads a list of exactly as many numbers as values holds.
func fill(values []float64, n yamldoc.Node, form string) {
	items := n.Decimals()
	if len(items) != len(values) {
		n.Fail(fmt.Sprintf("expected %d numbers, found %d", len(values), len(items)), form+"; write decimals with a point, not a comma")
		return
	}
	for i, item := range items {
		values[i] = item.Float()
	}
}

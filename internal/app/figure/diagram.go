package figure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/qgossip/qgossip/circuit"
)

// Diagram is a circuit, folded into rows that fit a width.
type Diagram struct {
	Width vg.Length
	// Wires has a label for each qubit, from the top.
	Wires  []string
	Blocks []Block
	// Bit names a classical bit.
	Bit func(int) string
}

// Block is a run of operations under one title. Their qubits index the wires.
type Block struct {
	Title string
	Ops   []circuit.Op
}

const (
	wirePitch   = 31
	titleHeight = 18
	gateHeight  = 23
	widestLabel = 84
)

// column holds operations that are drawn one above another.
type column struct {
	ops   []circuit.Op
	block int
	width vg.Length
}

// Columns returns how many columns the blocks take.
func (d *Diagram) Columns() int { return len(d.columns()) }

func (d *Diagram) columns() (all []column) {
	for b, block := range d.Blocks {
		first := len(all)
		all = append(all, column{block: b, width: 24})
		free, written := make([]int, len(d.Wires)), map[int]int{}
		for _, op := range block.Ops {
			covered := free[slices.Min(op.Qubits) : slices.Max(op.Qubits)+1]
			at := slices.Max(covered)
			for _, bit := range op.If.Reads() {
				at = max(at, written[bit])
			}
			for i := range covered {
				covered[i] = at + 1
			}
			if op.Gate == circuit.Measure {
				written[op.Bit] = at + 1
			}
			if first+at == len(all) {
				all = append(all, column{block: b})
			}
			col := &all[first+at]
			col.ops, col.width = append(col.ops, op), max(col.width, d.symbolOf(op).width()+6)
		}
	}
	return all
}

func (d *Diagram) labelWidth() (width vg.Length) {
	for _, label := range d.Wires {
		width = max(width, widthOf(fit(label, small, widestLabel), small))
	}
	return width + 14
}

func (d *Diagram) rows() (rows [][]column) {
	columns, blockWidths := d.columns(), make([]vg.Length, len(d.Blocks))
	for _, col := range columns {
		blockWidths[col.block] += col.width
	}
	var room vg.Length
	whole := d.Width - d.labelWidth() - 8
	for i, col := range columns {
		// A block that a row could hold is not split.
		need := col.width
		if i > 0 && columns[i-1].block != col.block && blockWidths[col.block] <= whole {
			need = blockWidths[col.block]
		}
		if need > room {
			rows, room = append(rows, nil), whole
		}
		rows[len(rows)-1], room = append(rows[len(rows)-1], col), room-col.width
	}
	return rows
}

func (d *Diagram) rowHeight() vg.Length { return titleHeight + wirePitch*vg.Length(len(d.Wires)) + 8 }

func (d *Diagram) size() vg.Point {
	return vg.Point{X: d.Width, Y: d.rowHeight() * vg.Length(max(1, len(d.rows())))}
}

func (d *Diagram) draw(c draw.Canvas) {
	start := d.labelWidth()
	for r, row := range d.rows() {
		top := c.Max.Y - 2 - vg.Length(r)*d.rowHeight()
		wire := func(q int) vg.Length { return top - titleHeight - wirePitch*(vg.Length(q)+0.5) }
		end := d.drawBlocks(c, row, vg.Point{X: start, Y: top})
		for q, label := range d.Wires {
			write(c, fit(label, small, widestLabel), small, Ink, vg.Point{X: start - 8, Y: wire(q)}, right)
			Style{Colour: Grey, Width: 0.8}.stroke(c, polyline(vg.Point{X: start - 4, Y: wire(q)}, vg.Point{X: end + 4, Y: wire(q)}))
		}
		x := start
		for _, col := range row {
			for _, op := range col.ops {
				d.symbolOf(op).draw(c, x+col.width/2, wire)
			}
			x += col.width
		}
	}
}

// drawBlocks shades and titles a row's blocks, and returns where the row ends.
func (d *Diagram) drawBlocks(c draw.Canvas, row []column, corner vg.Point) vg.Length {
	var width vg.Length
	for i, col := range row {
		if width += col.width; i+1 < len(row) && row[i+1].block == col.block {
			continue
		}
		fill(c, Wash, vg.Rectangle{Min: shift(corner, 1, 8-d.rowHeight()), Max: shift(corner, width-1, 0)}.Path())
		if title := fit(d.Blocks[col.block].Title, small, width-6); title != "…" {
			write(c, title, small, Ink, shift(corner, 4, -titleHeight/2), left)
		}
		corner.X, width = corner.X+width, 0
	}
	return corner.X
}

// symbol is how one operation looks: dots, and on its targets a sign or a box with text.
type symbol struct {
	dots, targets []int
	sign          circuit.Gate
	name, detail  string
}

func (d *Diagram) symbolOf(op circuit.Op) symbol {
	s := symbol{targets: op.Qubits, name: op.Gate.String()}
	if op.Gate.IsUnitary() {
		s.dots, s.targets, _ = op.Split()
		s.name = s.name[len(s.dots)-int(op.Controls):] // a c for each control of its own
	}
	var details []string
	for _, angle := range op.Params {
		details = append(details, angleText(angle))
	}
	switch {
	case op.Gate == circuit.Measure:
		s.name, details = "M", []string{d.Bit(op.Bit)}
	case op.Gate == circuit.Reset:
		s.name = "|0⟩"
	case op.If != nil: // a box has room for the condition
	case s.name == "z" && len(s.dots) > 0:
		s.dots, s.targets = op.Qubits, nil
	case s.name == "x" && len(s.dots) > 0:
		s.sign = circuit.X
	case s.name == "swap":
		s.sign = circuit.Swap
	}
	if op.If != nil {
		details = append(details, d.conditionText(op.If))
	}
	s.detail = fit(strings.Join(details, ", "), tiny, Width/3)
	return s
}

func (d *Diagram) conditionText(c *circuit.Condition) string {
	switch {
	case len(c.Bits) != 1 || c.And != nil:
		return "if …"
	case (c.Value == 1) != c.Negate:
		return "if " + d.Bit(c.Bits[0])
	}
	return "if not " + d.Bit(c.Bits[0])
}

// angleText writes simple fractions of π as such, and other angles to two decimals.
func angleText(angle float64) string {
	for _, below := range []float64{1, 2, 3, 4, 6, 8} {
		above := math.Round(angle / math.Pi * below)
		if math.Abs(angle-above*math.Pi/below) > 1e-9 {
			continue
		}
		text := decimal(above) + "π"
		if above == 0 {
			return "0"
		} else if math.Abs(above) == 1 {
			text = strings.Replace(text, "1", "", 1)
		}
		return strings.TrimSuffix(fmt.Sprintf("%s/%g", text, below), "/1")
	}
	return strings.Replace(fmt.Sprintf("%.2f", angle), "-", "−", 1)
}

func (s symbol) width() vg.Length {
	if s.targets == nil || s.sign != 0 {
		return 12
	}
	return max(12, widthOf(s.name, small), widthOf(s.detail, tiny)) + 6
}

func (s symbol) draw(c draw.Canvas, x vg.Length, wire func(int) vg.Length) {
	blue := Colour(0, 1)
	pen, all := Style{Colour: blue, Width: 1.3}, slices.Concat(s.dots, s.targets)
	on := func(q int) vg.Point { return vg.Point{X: x, Y: wire(q)} }
	if len(all) > 1 {
		pen.stroke(c, polyline(on(slices.Min(all)), on(slices.Max(all))))
	}
	for _, q := range s.dots {
		fill(c, blue, circle(on(q), 3.2))
	}
	for i, q := range s.targets {
		at := on(q)
		switch s.sign {
		case circuit.X:
			pen.stroke(c, slices.Concat(circle(at, 6), polyline(shift(at, -6, 0), shift(at, 6, 0)), polyline(shift(at, 0, -6), shift(at, 0, 6))))
		case circuit.Swap:
			pen.stroke(c, slices.Concat(polyline(shift(at, -4, -4), shift(at, 4, 4)), polyline(shift(at, -4, 4), shift(at, 4, -4))))
		default:
			s.drawBox(c, at, i)
		}
	}
}

func (s symbol) drawBox(c draw.Canvas, at vg.Point, operand int) {
	outline, detail := box(at, s.width(), gateHeight), s.detail
	fill(c, White, outline)
	Style{Colour: Grey, Width: 0.8}.stroke(c, outline)
	if len(s.targets) > 1 && detail == "" {
		detail = fmt.Sprint(operand) // the gate need not be symmetric
	}
	if detail != "" {
		write(c, detail, tiny, Ink, shift(at, 0, -5.5), centre)
		at.Y += 5
	}
	write(c, s.name, small, Ink, at, centre)
}

package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Colours for what belongs to no one series.
var (
	Ink   = color.RGBA{0x1c, 0x23, 0x2b, 0xff}
	Grey  = color.RGBA{0x6b, 0x75, 0x80, 0xff}
	Faint = color.RGBA{0xc9, 0xcf, 0xd6, 0xff}
	Wash  = color.RGBA{0xea, 0xed, 0xf1, 0xff}
	White = color.RGBA{0xff, 0xff, 0xff, 0xff}
)

// Colours is the number of colours that can be told apart.
const Colours = 10

// Colour returns the colour of one of n series. Up to [Colours] they are distinct,
// the first six with colour blindness too. More run from purple through teal to amber.
func Colour(i, n int) color.RGBA {
	if n <= Colours {
		return rgb([Colours]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x5d3a9b, 0x8c564b, 0x8a9a1b, 0xb2182b}[i])
	}
	return blend([]uint32{0x5d3a9b, 0x0072b2, 0x009e73, 0xe69f00}, i, n)
}

func rgb(v uint32) color.RGBA { return color.RGBA{uint8(v >> 16), uint8(v >> 8), uint8(v), 0xff} }

// blend returns the colour that lies i parts of n along the stops.
func blend(stops []uint32, i, n int) color.RGBA {
	along := (len(stops) - 1) * i
	from, to, part := rgb(stops[along/n]), rgb(stops[min(along/n+1, len(stops)-1)]), along%n
	mix := func(a, b uint8) uint8 { return uint8((int(a)*(n-part) + int(b)*part) / n) }
	return color.RGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 0xff}
}

// Marker is a shape at each point of a series.
type Marker int

// The markers. Ring is hollow, so that what lies under it shows.
const (
	NoMarker Marker = iota
	Dot
	Disc
	Ring
	Diamond
)

// Style says how a series or a link looks. A Width of 0 draws no line.
type Style struct {
	Colour color.RGBA
	Width  vg.Length
	Dashed bool
	Marker Marker
}

func (s Style) line() draw.LineStyle {
	line := draw.LineStyle{Color: s.Colour, Width: s.Width}
	if s.Dashed {
		line.Dashes = []vg.Length{4, 3}
	}
	return line
}

func (s Style) stroke(c draw.Canvas, path vg.Path) {
	if s.Width > 0 {
		c.SetLineStyle(s.line())
		c.Stroke(path)
	}
}

func (s Style) mark(c draw.Canvas, at vg.Point) {
	switch s.Marker {
	case Dot:
		fill(c, s.Colour, circle(at, 1.8))
	case Disc:
		fill(c, s.Colour, circle(at, 5))
	case Ring:
		Style{Colour: s.Colour, Width: 1.1}.stroke(c, circle(at, 3.2))
	case Diamond:
		const r = 3.6
		fill(c, s.Colour, polygon(shift(at, r, 0), shift(at, 0, r), shift(at, -r, 0), shift(at, 0, -r)))
	case NoMarker:
	}
}

func fill(c draw.Canvas, colour color.Color, path vg.Path) {
	c.SetColor(colour)
	c.Fill(path)
}

func shift(p vg.Point, x, y vg.Length) vg.Point { return vg.Point{X: p.X + x, Y: p.Y + y} }

func towards(from, to vg.Point, part vg.Length) vg.Point { return from.Add(to.Sub(from).Scale(part)) }

func polyline(points ...vg.Point) (path vg.Path) {
	path.Move(points[0])
	for _, p := range points[1:] {
		path.Line(p)
	}
	return path
}

func polygon(corners ...vg.Point) vg.Path {
	path := polyline(corners...)
	path.Close()
	return path
}

func box(middle vg.Point, width, height vg.Length) vg.Path {
	return vg.Rectangle{Min: shift(middle, -width/2, -height/2), Max: shift(middle, width/2, height/2)}.Path()
}

func circle(middle vg.Point, radius vg.Length) (path vg.Path) {
	const handle = 0.5523 // of the cubic curve nearest to a quarter circle
	arm := vg.Point{X: radius}
	path.Move(middle.Add(arm))
	for range 4 {
		next := vg.Point{X: -arm.Y, Y: arm.X}
		path.CubeTo(middle.Add(arm).Add(next.Scale(handle)), middle.Add(next).Add(arm.Scale(handle)), middle.Add(next))
		arm = next
	}
	path.Close()
	return path
}

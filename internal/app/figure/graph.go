package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/qgossip/qgossip/internal/app/figure/arrange"
)

// Graph is a picture of vertices and links. Text is left out where vertices are too close for it.
type Graph struct {
	Vertices []Vertex
	Links    []Link
	Legend   Legend
}

// Vertex is a disc with a short label inside, and a name above.
type Vertex struct {
	At          arrange.Point
	Label, Name string
	Colour      color.RGBA
	// Junction draws a small square instead.
	Junction bool
}

// Link joins two vertices.
type Link struct {
	Ends [2]int
	Style
}

const (
	tallestGraph  = 300
	longestLink   = 72
	graphMargin   = 28
	leastLabelled = 6.5 // a disc's radius
)

// frame returns the extent of the vertices, and the points that a unit of it takes.
func (g *Graph) frame() (x, y span, scale float64) {
	x, y = emptySpan(), emptySpan()
	for _, v := range g.Vertices {
		x.include(v.At.X)
		y.include(v.At.Y)
	}
	x, y = x.orZero(), y.orZero()
	return x, y, min(longestLink, (Width-2*graphMargin)/x.length(), (tallestGraph-2*graphMargin)/y.length())
}

func (g *Graph) size() vg.Point {
	_, y, scale := g.frame()
	return vg.Point{X: Width, Y: vg.Length(math.Round(y.length()*scale)) + 2*graphMargin + g.Legend.height()}
}

// spacing returns the least distance between two discs.
func (g *Graph) spacing() float64 {
	least := math.Inf(1)
	for i, a := range g.Vertices {
		for _, b := range g.Vertices[:i] {
			if !a.Junction && !b.Junction {
				least = min(least, a.At.Distance(b.At))
			}
		}
	}
	return least
}

func (g *Graph) draw(c draw.Canvas) {
	c = g.Legend.draw(c)
	x, y, scale := g.frame()
	place := func(vertex int) vg.Point {
		at := g.Vertices[vertex].At
		return shift(c.Center(), vg.Length((at.X-(x.low+x.high)/2)*scale), vg.Length(((y.low+y.high)/2-at.Y)*scale))
	}
	room := vg.Length(min(longestLink, g.spacing()*scale))
	radius := max(1.5, min(12, 0.36*room))
	for _, link := range g.Links {
		link.Width *= max(0.4, min(1, radius/leastLabelled))
		link.stroke(c, polyline(place(link.Ends[0]), place(link.Ends[1])))
	}
	for i, v := range g.Vertices {
		if v.Junction {
			fill(c, v.Colour, box(place(i), 0.7*radius, 0.7*radius))
			continue
		}
		fill(c, v.Colour, circle(place(i), radius))
		if label := Clean(v.Label, 4); radius >= leastLabelled {
			write(c, label, min(small, 1.15*radius, 1.75*radius/widthOf(label, 1)), inkOn(v.Colour), place(i), centre)
		}
	}
	for i, v := range g.Vertices {
		if v.Name != "" && radius >= leastLabelled {
			drawName(c, v.Name, shift(place(i), 0, radius), room)
		}
	}
}

// drawName writes above a point, on a white ground so that links do not cross it.
func drawName(c draw.Canvas, name string, above vg.Point, room vg.Length) {
	size := min(small, max(tiny-1, room/3.5))
	name = fit(name, size, room-2)
	width, at := widthOf(name, size), shift(above, 0, size/2+0.5)
	at.X = max(width/2+1, min(at.X, Width-width/2-1))
	fill(c, White, box(at, width+2, size-1))
	write(c, name, size, Ink, at, centre)
}

func inkOn(ground color.RGBA) color.RGBA {
	if brightness := 3*int(ground.R) + 6*int(ground.G) + int(ground.B); brightness > 1450 {
		return Ink
	}
	return White
}

// Arrange finds a place for each vertex from the links.
func (g *Graph) Arrange() {
	ends := make([][2]int, len(g.Links))
	for i, link := range g.Links {
		ends[i] = link.Ends
	}
	for i, at := range arrange.New(len(g.Vertices), ends).Place() {
		g.Vertices[i].At = at
	}
}

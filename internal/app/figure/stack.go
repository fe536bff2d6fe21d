package figure

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Stack is figures one under the other.
type Stack []Figure

func (s Stack) size() (total vg.Point) {
	for _, f := range s {
		total.X, total.Y = max(total.X, f.size().X), total.Y+f.size().Y
	}
	return total
}

func (s Stack) draw(c draw.Canvas) {
	bottom := c.Max.Y
	for _, f := range s {
		bottom -= f.size().Y
		c.Push()
		c.Translate(vg.Point{X: (c.Max.X - f.size().X) / 2, Y: bottom})
		f.draw(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Max: f.size()}})
		c.Pop()
	}
}

// Banner is a line of warning, to stack on a figure that must not be seen without it.
type Banner string

func (Banner) size() vg.Point { return vg.Point{X: Width, Y: 18} }

func (b Banner) draw(c draw.Canvas) {
	write(c, fit(string(b), small, Width), small, Colour(9, Colours), c.Center(), centre)
}

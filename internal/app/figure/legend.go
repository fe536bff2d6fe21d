package figure

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Key is one entry of a legend.
type Key struct {
	Label string
	Style
}

// Legend is set in rows above its figure, where it can hide no data.
type Legend []Key

const (
	legendRow   = 15
	legendInset = 6
	swatch      = 16
)

// flow calls place with each key's label and its offset from the top left, and returns the height.
func (l Legend) flow(place func(k Key, label string, x, y vg.Length)) vg.Length {
	if len(l) == 0 {
		return 0
	}
	const space, widest = 11, 150
	x, y := vg.Length(legendInset), vg.Length(legendRow)
	for _, k := range l {
		label := fit(k.Label, small, widest)
		width := swatch + 4 + widthOf(label, small)
		if x+width > Width-legendInset {
			x, y = legendInset, y+legendRow
		}
		place(k, label, x, y-legendRow/3)
		x += width + space
	}
	return y + legendInset
}

func (l Legend) height() vg.Length { return l.flow(func(Key, string, vg.Length, vg.Length) {}) }

// draw returns what is left of the canvas.
func (l Legend) draw(c draw.Canvas) draw.Canvas {
	return draw.Crop(c, 0, 0, 0, -l.flow(func(k Key, label string, x, y vg.Length) {
		at := vg.Point{X: x, Y: c.Max.Y - y}
		k.stroke(c, polyline(at, shift(at, swatch, 0)))
		k.mark(c, shift(at, swatch/2, 0))
		write(c, label, small, Ink, shift(at, swatch+4, 0), left)
	}))
}

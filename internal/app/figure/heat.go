package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// WideWidth is that of a figure across both columns of a paper.
const WideWidth = 720

// Heat shows tables of numbers in colour, side by side and on one scale.
type Heat struct {
	Width                      vg.Length
	XLabel, YLabel, ScaleLabel string
	// X and Y ascend, and have the whole number at the middle of each column and each row.
	X, Y []float64
	// YNames, when not nil, stand for 0, 1, 2 and so on.
	YNames []string
	// Low and High are the ends of the scale. Values beyond them take the end's colour.
	Low, High float64
	Panels    []Panel
	// Gap names the cells that have no value, in a legend that appears only if there are some.
	Gap string
}

// Panel is one table, with a list of values for each column. NaN, or no list, leaves a gap.
type Panel struct {
	Title   string
	Columns [][]float64
}

const (
	heatHeight = 270
	// shades is odd, so that the middle of the scale has its own.
	shades = 101
	// seam is how far cells overlap, without which viewers show hairlines between them.
	seam = 0.2
)

var gapColour = color.RGBA{0x8c, 0x8c, 0x8c, 0xff}

// shade runs from red through white to blue, which colour-blind readers tell apart too.
func shade(level int) color.RGBA {
	if level == shades {
		return gapColour
	}
	return blend([]uint32{0xa5162b, 0xe0795f, 0xf9f7f4, 0x66a5cf, 0x17529a}, level, shades-1)
}

// level returns a cell's shade, or shades for a gap.
func (h *Heat) level(column []float64, row int) int {
	if column == nil || !finite(column[row]) {
		return shades
	}
	return int(math.Round((shades - 1) * max(0, min(1, h.scale().part(column[row])))))
}

func (h *Heat) scale() span {
	if s := (span{h.Low, h.High}); s.length() > 0 {
		return s
	}
	return span{h.Low, h.Low}.widened(1)
}

func (h *Heat) legend() Legend {
	for _, p := range h.Panels {
		for _, column := range p.Columns {
			for row := range h.Y {
				if h.Gap != "" && h.level(column, row) == shades {
					return Legend{{h.Gap, Style{Colour: gapColour, Width: 8}}}
				}
			}
		}
	}
	return nil
}

func (h *Heat) size() vg.Point { return vg.Point{X: h.Width, Y: heatHeight + h.legend().height()} }

// edges returns where the cells around the middles begin and end.
func edges(middles []float64) []float64 {
	n := len(middles)
	if n == 1 {
		return []float64{middles[0] - 0.5, middles[0] + 0.5}
	}
	all := []float64{middles[0] - (middles[1]-middles[0])/2}
	for i := 1; i < n; i++ {
		all = append(all, (middles[i-1]+middles[i])/2)
	}
	return append(all, middles[n-1]+(middles[n-1]-middles[n-2])/2)
}

// cellAxis marks the middles of a few even cells, and otherwise round numbers.
func cellAxis(middles []float64, most int, label func(float64) string) axis {
	bounds, last := edges(middles), len(middles)-1
	a := axis{span: span{bounds[0], bounds[len(bounds)-1]}}
	// Whole rounds can differ by a step, which must not make the marks uneven.
	const fewCells, nearlyEven = 16, 0.95
	if last >= fewCells {
		within := span{middles[0], middles[last]}
		a.ticks = within.marked(max(1, within.stride(float64(most))), label).ticks
		return a
	}
	for i, free := 0, a.low-a.length(); i <= last; i++ {
		if middles[i] >= free {
			a.ticks, free = append(a.ticks, tick{middles[i], label(middles[i])}), middles[i]+nearlyEven*a.length()/float64(most)
		}
	}
	return a
}

func (h *Heat) draw(c draw.Canvas) {
	c = h.legend().draw(c)
	rowLabel, mostRows := decimal, 8
	if h.YNames != nil {
		rowLabel, mostRows = func(v float64) string { return fit(h.YNames[int(v)], small, 60) }, 17
	}
	y, scale := cellAxis(h.Y, mostRows, rowLabel), h.scale().marked(h.scale().stride(4), decimal)
	const gap, barWidth = 8, 9
	area := draw.Crop(c, y.widest()+31, -(scale.widest() + barWidth + gap + 26), 38, -20)
	width := (area.Size().X+gap)/vg.Length(len(h.Panels)) - gap
	x := cellAxis(h.X, max(1, int(width/(widthOf(decimal(h.X[len(h.X)-1]), small)+9))), decimal)
	y.drawLeft(area)
	for i, p := range h.Panels {
		panel := area
		panel.Min.X += vg.Length(i) * (width + gap)
		panel.Max.X = panel.Min.X + width
		h.paint(panel, p, x.span, y.span)
		axisPen.stroke(c, panel.Path())
		x.drawBelow(panel)
		write(c, fit(p.Title, normal, width+gap), normal, Ink, vg.Point{X: panel.Center().X, Y: panel.Max.Y + 10}, centre)
	}
	nameAxes(c, area, h.XLabel, h.YLabel)
	bar := area
	bar.Min.X, bar.Max.X = area.Max.X+gap, area.Max.X+gap+barWidth
	drawScale(bar, scale)
	writeUpwards(c, fit(h.ScaleLabel, normal, area.Size().Y), vg.Point{X: c.Max.X - 10, Y: area.Center().Y})
}

// paint joins equal neighbours in a row, and fills each shade at once, to keep the file small.
func (h *Heat) paint(c draw.Canvas, p Panel, x, y span) {
	xs, ys := edges(h.X), edges(h.Y)
	corner := func(column, row int) vg.Point { return vg.Point{X: c.X(x.part(xs[column])), Y: c.Y(y.part(ys[row]))} }
	// Among thin rows the full seam would favour the shades that are painted last.
	overlap := min(seam, c.Size().Y/vg.Length(25*len(h.Y)))
	var paths [shades + 1]vg.Path
	for row := range h.Y {
		for from, to := 0, 1; from < len(h.X); to++ {
			if level := h.level(p.Columns[from], row); to == len(h.X) || h.level(p.Columns[to], row) != level {
				cell := vg.Rectangle{Min: shift(corner(from, row), -seam, -overlap), Max: shift(corner(to, row+1), seam, overlap)}
				paths[level], from = append(paths[level], cell.Path()...), to
			}
		}
	}
	for level, path := range paths {
		if path != nil {
			fill(c, shade(level), path)
		}
	}
}

func drawScale(bar draw.Canvas, scale axis) {
	for level := range shades {
		// Each shade is drawn up to the top, and the next covers most of it.
		rest := bar.Rectangle
		rest.Min.Y = bar.Y(max(0, float64(level)-0.5) / (shades - 1))
		fill(bar, shade(level), rest.Path())
	}
	axisPen.stroke(bar, bar.Path())
	for _, t := range scale.ticks {
		at := vg.Point{X: bar.Max.X, Y: bar.Y(scale.part(t.value))}
		axisPen.stroke(bar, polyline(at, shift(at, 3, 0)))
		write(bar, t.label, small, Ink, shift(at, 5, 0), left)
	}
}

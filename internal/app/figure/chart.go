package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Floor is where a logarithmic axis shows every smaller value, 0 among them.
const Floor = 1e-16

// Chart plots series against whole numbers.
type Chart struct {
	XLabel, YLabel string
	// XNames, when not nil, stand for 0, 1, 2 and so on.
	XNames []string
	// Log makes the vertical axis logarithmic.
	Log bool
	// FromZero makes a linear one include 0.
	FromZero bool
	Series   []Series
	Legend   Legend
}

// Series is a run of points. Those that are not finite are skipped.
type Series struct {
	X, Y []float64
	// Low and High, when not nil, are error bars. Without Y they are a band.
	Low, High []float64
	// Guide series have no say in the vertical range, and are cut off by it.
	Guide bool
	Style
}

const chartHeight = 230

func (ch *Chart) size() vg.Point { return vg.Point{X: Width, Y: chartHeight + ch.Legend.height()} }

func (ch *Chart) draw(c draw.Canvas) {
	across, up := ch.ranges()
	x, y := ch.horizontal(across), linear(up)
	if ch.Log {
		y = decades(up)
	}
	area := drawAxes(ch.Legend.draw(c), x, y, ch.XLabel, ch.YLabel)
	for _, s := range ch.Series {
		s.draw(area, func(values []float64) (points []vg.Point) {
			for i, v := range values {
				if finite(v) {
					points = append(points, vg.Point{X: area.X(x.part(s.X[i])), Y: area.Y(y.part(ch.height(v)))})
				}
			}
			return points
		})
	}
}

// height returns a value's place on the vertical axis.
func (ch *Chart) height(value float64) float64 {
	if ch.Log {
		return math.Log10(max(value, Floor))
	}
	return value
}

func (ch *Chart) ranges() (x, y span) {
	x, y = emptySpan(), emptySpan()
	for _, s := range ch.Series {
		for _, v := range s.X {
			x.include(v)
		}
		for _, v := range slices.Concat(s.Y, s.Low, s.High) {
			if !s.Guide {
				y.include(ch.height(v))
			}
		}
	}
	if ch.FromZero {
		y.include(0)
	}
	return x.orZero(), y.orZero()
}

func (s Series) draw(c draw.Canvas, place func(values []float64) []vg.Point) {
	middle, low, high := place(s.Y), place(s.Low), place(s.High)
	if s.Y == nil {
		slices.Reverse(high)
		c.FillPolygon(s.Colour, slices.Concat(low, high))
		return
	}
	if s.Width > 0 && len(middle) > 1 {
		c.StrokeLines(s.line(), c.ClipLinesY(middle)...)
	} else if s.Marker == NoMarker {
		s.Marker = Dot // a line of one point would not show
	}
	// The ends of many bars would run together.
	arm := min(2.5, c.Size().X/vg.Length(4*len(low)))
	for i := range min(len(low), len(high)) {
		serif := func(end vg.Point) vg.Path { return polyline(shift(end, -arm, 0), shift(end, arm, 0)) }
		Style{Colour: s.Colour, Width: 0.9}.stroke(c, slices.Concat(polyline(low[i], high[i]), serif(low[i]), serif(high[i])))
	}
	for _, at := range middle {
		s.mark(c, at)
	}
}

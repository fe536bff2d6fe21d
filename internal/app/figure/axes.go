package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

type span struct{ low, high float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

// finite leaves room for a range's margins too.
func finite(v float64) bool { return math.Abs(v) < math.MaxFloat64/8 }

func (s *span) include(v float64) {
	if finite(v) {
		s.low, s.high = min(s.low, v), max(s.high, v)
	}
}

func (s span) orZero() span {
	if s.low > s.high {
		return span{}
	}
	return s
}

func (s span) length() float64 { return s.high - s.low }

func (s span) widened(by float64) span { return span{s.low - by, s.high + by} }

// stride returns the least of 1, 2 or 5 times a power of ten that cuts the span into at most some parts.
func (s span) stride(parts float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(s.length() / parts))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power*parts >= s.length() {
			return factor * power
		}
	}
	return 10 * power
}

// part says how far along the span a value lies.
func (s span) part(value float64) float64 { return (value - s.low) / s.length() }

type axis struct {
	span
	ticks []tick
}

type tick struct {
	value float64
	label string
}

func (s span) marked(stride float64, label func(float64) string) axis {
	a := axis{span: s}
	for k := int64(math.Ceil(s.low / stride)); float64(k)*stride <= s.high; k++ {
		a.ticks = append(a.ticks, tick{float64(k) * stride, label(float64(k) * stride)})
	}
	return a
}

var axisPen = Style{Colour: Grey, Width: 0.7}

// widest returns the width of the longest label.
func (a axis) widest() (width vg.Length) {
	for _, t := range a.ticks {
		width = max(width, widthOf(t.label, small))
	}
	return width
}

func (a axis) drawLeft(area draw.Canvas) {
	for _, t := range a.ticks {
		at := vg.Point{X: area.Min.X, Y: area.Y(a.part(t.value))}
		axisPen.stroke(area, polyline(at, shift(at, -4, 0)))
		write(area, t.label, small, Ink, shift(at, -7, 0), right)
	}
}

func (a axis) drawBelow(area draw.Canvas) {
	for _, t := range a.ticks {
		at := vg.Point{X: area.X(a.part(t.value)), Y: area.Min.Y}
		axisPen.stroke(area, polyline(at, shift(at, 0, -4)))
		write(area, t.label, small, Ink, shift(at, 0, -12), centre)
	}
}

// drawAxes returns the area within them.
func drawAxes(c draw.Canvas, x, y axis, xLabel, yLabel string) draw.Canvas {
	area := draw.Crop(c, y.widest()+31, -14, 38, -6)
	for _, t := range y.ticks {
		height := area.Y(y.part(t.value))
		Style{Colour: Wash, Width: 0.6}.stroke(c, polyline(vg.Point{X: area.Min.X, Y: height}, vg.Point{X: area.Max.X, Y: height}))
	}
	y.drawLeft(area)
	x.drawBelow(area)
	axisPen.stroke(c, polyline(vg.Point{X: area.Min.X, Y: area.Max.Y}, area.Min, vg.Point{X: area.Max.X, Y: area.Min.Y}))
	nameAxes(c, area, xLabel, yLabel)
	return area
}

func nameAxes(c, area draw.Canvas, xLabel, yLabel string) {
	write(c, fit(xLabel, normal, area.Size().X), normal, Ink, vg.Point{X: area.Center().X, Y: 10}, centre)
	writeUpwards(c, fit(yLabel, normal, area.Size().Y), vg.Point{X: 11, Y: area.Center().Y})
}

func writeUpwards(c draw.Canvas, text string, middle vg.Point) {
	c.Push()
	c.Rotate(math.Pi / 2)
	write(c, text, normal, Ink, vg.Point{X: middle.Y, Y: -middle.X}, centre)
	c.Pop()
}

func decimal(value float64) string {
	text := strconv.FormatFloat(value, 'g', 7, 64)
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−").Replace(text)
}

func (ch *Chart) horizontal(s span) axis {
	if ch.XNames != nil {
		room := (Width - 70) / vg.Length(len(ch.XNames))
		return span{-0.5, float64(len(ch.XNames)) - 0.5}.marked(1, func(v float64) string { return fit(ch.XNames[int(v)], small, room-4) })
	}
	if s.length() == 0 {
		return s.widened(0.5).marked(1, decimal)
	}
	parts := 7.0
	if s.high >= 1e5 {
		parts = 4
	}
	return s.widened(0.025*s.length()).marked(max(1, s.stride(parts)), decimal)
}

func linear(s span) axis {
	// A range of rounding errors alone is a constant, and is not magnified.
	if size := max(math.Abs(s.low), math.Abs(s.high)); size < 1e-12 {
		s = span{-1, 1}
	} else if s.length() < 1e-5*size {
		s = s.widened(size / 2)
	}
	s = s.widened(0.05 * s.length())
	return s.marked(s.stride(6), decimal)
}

// decades is the axis for a span of logarithms.
func decades(s span) axis {
	if s.length() < 1 && s.high <= math.Log10(Floor)+1 {
		s.high = 0
	}
	s.high = math.Ceil(s.high - 1e-9)
	s.low = min(s.low, s.high-1)
	a := s.widened(0.03*s.length()).marked(max(1, s.stride(8)), powerOfTen)
	if s.length() < 2 {
		for _, decade := range []float64{s.high - 1, s.high - 2} {
			for _, factor := range []float64{2, 5} {
				if at := decade + math.Log10(factor); at > a.low {
					a.ticks = append(a.ticks, tick{at, decimal(factor * math.Pow10(int(decade)))})
				}
			}
		}
	}
	return a
}

func powerOfTen(power float64) string {
	value := math.Pow10(int(power))
	if value <= Floor {
		return "≤" + decimal(Floor)
	} else if power == -4 {
		return "1e−4"
	}
	return decimal(value)
}

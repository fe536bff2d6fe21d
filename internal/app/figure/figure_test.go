package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
)

// textsOf parses a figure's SVG strictly, and returns its texts.
func textsOf(t *testing.T, f Figure) (texts []string) {
	t.Helper()
	svg := Element(f)
	if strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
		t.Errorf("a coordinate is not finite:\n%s", svg)
	}
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		if start, ok := token.(xml.StartElement); ok && !slices.Contains([]string{"svg", "g", "path", "text"}, start.Name.Local) {
			t.Errorf("the figure has a %s element", start.Name.Local)
		}
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			texts = append(texts, string(text))
		}
	}
}

func chartOf(log bool, y ...float64) *Chart {
	s := Series{Y: y, Style: Style{Colour: Colour(1, 2), Width: 2}}
	for i := range y {
		s.X = append(s.X, float64(i))
	}
	return &Chart{Log: log, Series: []Series{s}}
}

func TestTextStaysText(t *testing.T) {
	for name, want := range map[string]string{
		"</text><a/>": "</text><a/>", `"&amp;'`: `"&amp;'`, "<text x": "<text x", "北京": "北京",
		"a\x00b\nc\u202ed\uffffe\xff": "a b c d e\ufffd",
	} {
		chart := chartOf(false, 0, 1)
		chart.Legend = Legend{{Label: name}}
		for _, f := range []Figure{chart, &Graph{Vertices: []Vertex{{Name: name}}}, &Diagram{Width: Width, Wires: []string{name}, Blocks: []Block{{}}}} {
			if texts := textsOf(t, f); !slices.Contains(texts, want) {
				t.Errorf("%T shows %q as %q", f, name, texts)
			}
		}
	}
}

func TestAxesSuitAnyValues(t *testing.T) {
	for _, c := range []struct {
		chart *Chart
		want  string
	}{
		{chartOf(false), "0"},
		{chartOf(false, 1e-17, -1e-17), "−0.5"},
		{chartOf(false, 3, 3+1e-15), "3"},
		{chartOf(false, 1e300, -1e300), "5e299"},
		{chartOf(false, 0.1, math.NaN(), math.Inf(1), 0.4), "0.3"},
		{chartOf(true, 0, 0), "≤1e−16"},
		{chartOf(true, 1, 0), "1e−8"},
		{chartOf(true, 0.9, 0.8), "0.5"},
	} {
		if texts := textsOf(t, c.chart); !slices.Contains(texts, c.want) {
			t.Errorf("%v: no tick %s among %q", c.chart.Series[0].Y, c.want, texts)
		}
	}
}

func written(t *testing.T, f Figure, format Format) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := Write(&file, f, format); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// A geometric series is a straight line on a logarithmic axis, and falls to the right.
func TestLogarithmicChartInPixels(t *testing.T) {
	picture, err := png.Decode(bytes.NewReader(written(t, chartOf(true, 1, 1e-3, 1e-6), PNG)))
	if err != nil {
		t.Fatal(err)
	}
	size := picture.Bounds().Size()
	row := func(tenths int) int {
		for y := range size.Y {
			if picture.At(size.X*tenths/10, y) == Colour(1, 2) {
				return y
			}
		}
		return -1
	}
	if a, b, c := row(3), row(6), row(9); a < 0 || b-a < size.Y/6 || !(math.Abs(float64(a-2*b+c)) <= 3) {
		t.Errorf("the line passes the rows %d, %d and %d of %d", a, b, c, size.Y)
	}
}

func TestPDFHasNoClockAndNoFont(t *testing.T) {
	pdf := written(t, chartOf(false, 0, 1), PDF)
	if !bytes.HasPrefix(pdf, []byte("%PDF")) || !bytes.Contains(pdf, []byte("/CreationDate (D:1970")) || bytes.Contains(pdf, []byte("/FontFile")) {
		t.Errorf("unexpected PDF:\n%q", pdf)
	}
}

func TestCanOutline(t *testing.T) {
	for text, want := range map[string]bool{"⟨σz⟩ π−ε≤×–…": true, "Zürich Москва": true, "北京": false, "חיפה": false} {
		if CanOutline(text) != want {
			t.Errorf("CanOutline(%q) is not %v", text, want)
		}
	}
}

func TestDiagramKeepsOrder(t *testing.T) {
	flip := circuit.X.On(2)
	flip.If = &circuit.Condition{Bits: []int{0}, Value: 1}
	for _, c := range []struct {
		ops     []circuit.Op
		columns int
		text    string
	}{
		{[]circuit.Op{circuit.H.On(0), circuit.RZ.On(1).With(-3 * math.Pi / 4)}, 1, "−3π/4"},
		{[]circuit.Op{circuit.CZ.On(0, 2), circuit.RY.On(1).With(1.159)}, 2, "1.16"},
		{[]circuit.Op{circuit.Measure.On(0), flip}, 2, "if m0"},
		{[]circuit.Op{circuit.CRY.On(0, 1).With(math.Pi), circuit.CSwap.On(2, 0, 1)}, 2, "ry"},
	} {
		d := &Diagram{Width: Width, Wires: []string{"a", "b", "c"}, Blocks: []Block{{Ops: c.ops}}, Bit: func(int) string { return "m0" }}
		if texts := textsOf(t, d); d.Columns() != c.columns || !slices.Contains(texts, c.text) {
			t.Errorf("%d columns with %q, want %d with %q", d.Columns(), texts, c.columns, c.text)
		}
	}
}

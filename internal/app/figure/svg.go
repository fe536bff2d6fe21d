package figure

import (
	"fmt"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	svgStart = `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]dpt" height="%[2]dpt" viewBox="0 0 %[1]d %[2]d" ` +
		`font-family="Liberation Sans,Arial,Helvetica,sans-serif" stroke-linejoin="round">` + "\n"
	// repeatedFont is what vgsvg adds to each text. No label matches it, since quotation marks are escaped.
	repeatedFont = "\n\t" + `style="font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`
)

// Element returns the figure as an svg element, which is also a whole SVG file.
func Element(f Figure) string {
	size := f.size()
	c := &measuring{Canvas: vgsvg.New(size.X, size.Y)}
	paint(f, c)
	var file, element strings.Builder
	_, _ = c.WriteTo(&file)                                  // a builder takes everything
	_, body, _ := strings.Cut(file.String(), `xlink">`+"\n") // where its own start tag ends
	body = strings.ReplaceAll(body, repeatedFont, ` style="`)
	fmt.Fprintf(&element, svgStart, int(size.X), int(size.Y))
	for i, part := range strings.SplitAfter(body, "<text ") {
		if element.WriteString(part); i < len(c.widths) && c.widths[i] > 0 {
			fmt.Fprintf(&element, `textLength="%.1f" lengthAdjust="spacingAndGlyphs" `, c.widths[i])
		}
	}
	return element.String()
}

// measuring records the width of each text, or 0 if that is not known, so that
// a viewer with a wider font can be told to keep to it.
type measuring struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *measuring) FillString(f font.Face, at vg.Point, text string) {
	var width vg.Length
	if CanOutline(text) {
		width = widthOf(text, f.Font.Size)
	}
	c.widths = append(c.widths, width)
	c.Canvas.FillString(f, at, text)
}

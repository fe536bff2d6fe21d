// Package figure draws charts, graphs and circuits on gonum/plot's canvases, and
// knows nothing of gossip.
//
// Lengths are in points. A figure is [Width] wide, which reads on a phone at one
// pixel a point, and in one column of a paper. Any text is safe to pass: it is
// shown as text. The same figure always gives the same bytes.
package figure

import (
	"image/color"
	"io"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// Width is the width of a figure, unless it says otherwise.
const Width = 360

// pngDPI gives 600 dots an inch in a column of 3 inches.
const pngDPI = 360

// Figure is something that can be drawn.
type Figure interface {
	size() vg.Point
	draw(c draw.Canvas)
}

// Format is a kind of file.
type Format string

// The formats.
const (
	SVG Format = "svg"
	PDF Format = "pdf"
	PNG Format = "png"
)

// FormatOf returns the format that a file's extension names, in any letter case.
func FormatOf(path string) (Format, bool) {
	f := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	return f, f == SVG || f == PDF || f == PNG
}

// Write saves a figure. SVG keeps text as text; the others draw its outlines, and
// show a box for a letter that [CanOutline] refuses.
func Write(w io.Writer, f Figure, format Format) (err error) {
	size := f.size()
	switch format {
	case PNG:
		c := vgimg.NewWith(vgimg.UseWH(size.X, size.Y), vgimg.UseDPI(pngDPI))
		paint(f, outlined{c})
		_, err = vgimg.PngCanvas{Canvas: c}.WriteTo(w)
	case PDF:
		makePDFRepeatable()
		c := vgpdf.New(size.X, size.Y)
		paint(f, outlined{c})
		_, err = c.WriteTo(w)
	default:
		_, err = io.WriteString(w, Element(f))
	}
	return err
}

var makePDFRepeatable = sync.OnceFunc(func() {
	fpdf.SetDefaultCreationDate(time.Unix(0, 0).UTC())
	fpdf.SetDefaultModificationDate(time.Unix(0, 0).UTC())
	fpdf.SetDefaultCatalogSort(true)
})

func paint(f Figure, on vg.Canvas) {
	c := draw.Canvas{Canvas: on, Rectangle: vg.Rectangle{Max: f.size()}}
	fill(c, color.White, c.Path())
	f.draw(c)
}

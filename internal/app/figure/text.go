package figure

import (
	"image/color"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes of text.
const (
	normal vg.Length = 12
	small  vg.Length = 11
	tiny   vg.Length = 9
)

// Alignments, as the part of a text that lies left of its anchor.
const (
	left   vg.Length = 0
	centre vg.Length = 0.5
	right  vg.Length = 1
)

// typeface is read when first needed. Package plot itself would read twelve fonts
// at the start of every command, so only its canvases are used.
var typeface = sync.OnceValue(func() *sfnt.Font {
	parsed, _ := sfnt.Parse(liberationsansregular.TTF) // the font is built in
	return parsed
})

func face(size vg.Length) font.Face {
	return font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Face: typeface()}
}

// Clean returns text on one line, without what XML forbids or what would reorder
// the text around it, and cut to a number of characters.
func Clean(text string, most int) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control, unicode.Noncharacter_Code_Point) {
			return ' '
		}
		return r
	}, text))
	if len(runes) > most {
		runes = append(runes[:most-1], '…')
	}
	return string(runes)
}

// CanOutline reports whether PDF and PNG show the text as it is meant: the font
// has Latin, Greek and Cyrillic, and letters are set from the left.
func CanOutline(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool {
		return glyphOf(r) == 0 && !isBracket(r) || unicode.Is(unicode.Hebrew, r)
	})
}

func glyphOf(r rune) sfnt.GlyphIndex {
	index, _ := face(normal).Face.GlyphIndex(nil, r) // 0, the box, if there is none
	return index
}

// The font lacks the brackets of an expectation, so outlined draws its own.
func isBracket(r rune) bool { return r == '⟨' || r == '⟩' }

// advance is the room for a letter. One from another font may be as wide as it is high.
func advance(r rune, size vg.Length) vg.Length {
	switch f := face(size); {
	case isBracket(r):
		return 0.39 * size
	case glyphOf(r) == 0:
		return 1.05 * size
	default:
		return f.Width(string(r))
	}
}

func widthOf(text string, size vg.Length) (width vg.Length) {
	for _, r := range text {
		width += advance(r, size)
	}
	return width
}

// fit cleans text, and shortens it to a width.
func fit(text string, size, width vg.Length) string {
	const longest = 64
	text = Clean(text, longest)
	for most := len([]rune(text)) - 1; most > 0 && widthOf(text, size) > width; most-- {
		text = Clean(text, most)
	}
	return text
}

// write draws one line of clean text, centred on at.Y.
func write(c draw.Canvas, text string, size vg.Length, ink color.Color, at vg.Point, align vg.Length) {
	if text != "" {
		c.SetColor(ink)
		c.FillString(face(size), vg.Point{X: at.X - align*widthOf(text, size), Y: at.Y - 0.35*size}, text)
	}
}

// outlined draws text as shapes, because vgpdf writes no letter beyond ASCII correctly.
type outlined struct{ vg.Canvas }

func (c outlined) FillString(f font.Face, at vg.Point, text string) {
	var path vg.Path
	for _, r := range text {
		if isBracket(r) {
			path = append(path, bracket(r, at, f.Font.Size)...)
		} else {
			path = append(path, glyph(r, at, f)...)
		}
		at.X += advance(r, f.Font.Size)
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}

func bracket(r rune, at vg.Point, size vg.Length) vg.Path {
	corners := []vg.Point{{X: .25, Y: .76}, {X: .32, Y: .76}, {X: .14, Y: .29}, {X: .32, Y: -.18}, {X: .25, Y: -.18}, {X: .07, Y: .29}}
	for i, p := range corners {
		if r == '⟩' {
			p.X = advance(r, 1) - p.X
		}
		corners[i] = at.Add(p.Scale(size))
	}
	return polygon(corners...)
}

func glyph(r rune, at vg.Point, f font.Face) (path vg.Path) {
	em := fixed.Int26_6(f.Face.UnitsPerEm())
	segments, _ := f.Face.LoadGlyph(nil, glyphOf(r), em, nil) // the font is built in
	scale := f.Font.Size / vg.Length(em)
	var pen vg.Point
	for _, s := range segments {
		var p [3]vg.Point
		for i, arg := range s.Args {
			p[i] = vg.Point{X: at.X + vg.Length(arg.X)*scale, Y: at.Y - vg.Length(arg.Y)*scale}
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			path.CubeTo(towards(pen, p[0], 2.0/3), towards(p[1], p[0], 2.0/3), p[1])
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
		}
		pen = path[len(path)-1].Pos
	}
	return path
}

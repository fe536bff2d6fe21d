package report

import (
	"context"
	_ "embed" // the page's template
	"errors"
	"html/template"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"github.com/qgossip/qgossip/internal/app/figure"
	"github.com/qgossip/qgossip/internal/version"
)

// Bounds on text from the user's files, in characters.
const (
	longestTitle = 120
	longestCell  = 600
)

//go:embed page.html
var pageTemplate string

type page struct {
	Command, File, Version string
	Verdict                Verdict
	// Lead is the summary's first part, and Details the rest.
	Lead, Details []passage
	Panels        []panel
	Notes         []string
}

type panel struct {
	Name, Title, Caption string
	SVG, WideSVG         template.HTML
}

// passage is a table, a paragraph or a listing.
type passage struct {
	Header     []string
	Rows       [][]string
	Text, Code string
}

// WriteHTML saves the page: one file, with no scripts and nothing to fetch.
func (r *Report) WriteHTML(ctx context.Context, w io.Writer) error {
	p := page{Command: r.Command, File: figure.Clean(filepath.Base(r.File), longestTitle), Version: version.Number, Verdict: r.Verdict}
	lead, details, _ := strings.Cut(withoutFreeMemory(r.Summary), "\n\n")
	p.Lead, p.Details = passages(lead), passages(details)
	for _, k := range kinds {
		d, err := k.draw(r, ctx)
		if _, isAbsent := errors.AsType[absent](err); isAbsent {
			continue
		} else if err != nil {
			return err
		}
		// A figure escapes all its text.
		one := panel{Name: k.name, Title: k.title, Caption: d.caption, SVG: template.HTML(figure.Element(d.Figure))}
		if d.wide != nil {
			one.WideSVG = template.HTML(figure.Element(d.wide))
		}
		p.Panels = append(p.Panels, one)
	}
	for _, note := range r.Notes {
		p.Notes = append(p.Notes, withoutFreeMemory(note))
	}
	// Parsed here, so that commands with no report do not pay for it.
	t, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// withoutFreeMemory drops from refusals the one figure that changes from run to run.
func withoutFreeMemory(text string) string {
	return regexp.MustCompile(`, and [0-9.]+ \w+ is available`).ReplaceAllString(text, "")
}

// passages gives a command's text its structure back. Lines with tabs are a table,
// which has a header unless it starts with a capital; indented lines are a listing.
func passages(summary string) (all []passage) {
	for part := range strings.SplitSeq(strings.Trim(summary, "\n"), "\n\n") {
		if strings.Contains(part, "\n  ") && !strings.Contains(part, "\t") {
			all = append(all, passage{Code: part})
			continue
		}
		inTable := false
		for text := range strings.Lines(part) {
			cells := strings.Split(text, "\t")
			for i, cell := range cells {
				cells[i] = strings.TrimSpace(figure.Clean(cell, longestCell))
			}
			switch {
			case len(cells) == 1:
				all = append(all, passage{Text: cells[0]})
			case inTable:
				all[len(all)-1].Rows = append(all[len(all)-1].Rows, cells)
			case unicode.IsUpper([]rune(text)[0]):
				all = append(all, passage{Rows: [][]string{cells}})
			default:
				all = append(all, passage{Header: cells})
			}
			inTable = len(cells) > 1
		}
	}
	return all
}

package report

import (
	"context"
	_ "embed" // the page's template
	"errors"
	"html/template"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/app/figure"
	"github.com/qgossip/qgossip/internal/app/summary"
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
	// Lead is the summary's first section, and Details the rest.
	Lead, Details []summary.Passage
	Panels        []panel
	Notes         []string
}

type panel struct {
	Name, Title, Caption string
	SVG, WideSVG         template.HTML
	// Across says that it takes both columns of a wide page.
	Across bool
}

// fillRows widens the panels that have a wide figure, and any that would leave half a row empty.
func fillRows(panels []panel) {
	alone := false
	for i := range panels {
		endsRun := i == len(panels)-1 || panels[i+1].WideSVG != ""
		panels[i].Across = panels[i].WideSVG != "" || !alone && endsRun
		alone = !alone && !panels[i].Across
	}
}

// WriteHTML saves the page: one file, with no scripts and nothing to fetch.
func (r *Report) WriteHTML(ctx context.Context, w io.Writer) error {
	p := page{Command: r.Command, File: figure.Clean(filepath.Base(r.File), longestTitle), Version: version.Number, Verdict: r.Verdict}
	if sections := r.Summary.Sections; len(sections) > 0 {
		p.Lead, p.Details = sections[0], slices.Concat(sections[1:]...)
	}
	r.forPage = true
	defer func() { r.forPage = false }()
	for _, k := range r.kinds() {
		d, err := r.draw(ctx, k)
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
		if k.name == r.MainFigure {
			p.Panels = slices.Insert(p.Panels, 0, one)
		} else {
			p.Panels = append(p.Panels, one)
		}
	}
	if finding := r.finding(); finding != "" {
		p.Lead = slices.Insert(slices.Clone(p.Lead), 0, summary.Passage{Text: finding})
	}
	fillRows(p.Panels)
	p.Notes = r.Notes
	// Parsed here, so that commands with no report do not pay for it.
	t, err := template.New("page").Funcs(template.FuncMap{"cell": cell}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

func cell(text string) string { return strings.TrimSpace(figure.Clean(text, longestCell)) }

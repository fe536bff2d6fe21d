// Package report turns a command's result into a page, a figure or a table.
//
// The charts and the table are made from the same rows. Work beyond the command's
// own is bounded by counts, never by the clock, so the same result gives the same
// bytes; what a bound leaves out is said in the notes.
package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/figure"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/study"
	"github.com/qgossip/qgossip/verify"
)

// Verdict is the answer of a command that judges something.
type Verdict string

// The verdicts.
const (
	Agrees    Verdict = "agrees"
	Disagrees Verdict = "disagrees"
	Undecided Verdict = "undecided"
	// Rehearsal or Simulation stands in a verdict's place on the page of counts that are not a device's.
	Rehearsal  Verdict = "rehearsal"
	Simulation Verdict = "simulation"
)

// Report is a command's result. Fill in what the command has, and leave the rest zero.
type Report struct {
	// Command and File name the job, such as run and paper.yaml.
	Command, File string
	Protocol      *schedule.Protocol
	Options       experiment.Options
	Verdict       Verdict
	// MainFigure names the figure that comes first on the page.
	MainFigure string
	// Summary is what the command shows on a terminal.
	Summary summary.Summary

	Outcome    *experiment.Outcome // from ideal
	Heisenberg *channel.Picture    // from ideal
	Run        *experiment.Report  // from run
	Fit        *verify.Fit         // from check; Options.Level is that of its intervals
	Forecast   *channel.Forecast   // from plan
	Depths     []experiment.Depth  // from plan
	Analysis   *study.Analysis     // from study analyse
	// Ran is the circuit behind the counts, if that is known.
	Ran *compile.Result

	// Notes say what was left out of the outputs so far, and why.
	Notes []string

	rows     []row
	gathered bool
	// steps is the length of the run that the rows follow.
	steps int
	// outlines says that the figure being made cannot show every script.
	outlines bool
	// forPage says that it was not asked for by name.
	forPage bool
	// banner, when not empty, heads every figure of the counts.
	banner figure.Banner
}

// OfCheck returns the report on counts, whose figures are in the basis of the main file.
func OfCheck(c *experiment.CheckReport, o experiment.Options) *Report {
	p := *c.Protocol
	if axis, isAxis := schedule.Axis(c.Basis, p.Network.Dimension); isAxis {
		p.Observable = axis
	}
	o.Level = c.Level / float64(len(c.Bases))
	r := &Report{Protocol: &p, Options: o, Fit: c.Fit}
	if c.Circuit != nil {
		r.Ran = &compile.Result{Circuit: c.Circuit, Inputs: hintedInputs(c.Circuit, p.Network.Nodes*p.Network.Width())}
	}
	if len(c.Bases) > 1 {
		r.note("the figures and series are of the basis %s alone", c.Basis)
	}
	return r
}

// drawing is a figure with the sentences that go under it.
type drawing struct {
	figure.Figure
	caption string
	// wide, when not nil, replaces the figure on a wide screen.
	wide figure.Figure
	// saveWide says that it does so in a file too.
	saveWide bool
}

// kind is one of the figures. Its draw returns an absent error if there is none.
type kind struct {
	name, title string
	draw        func(*Report, context.Context) (drawing, error)
}

// commonKinds is in the order of the page.
var commonKinds = []kind{
	{"values", "Each node against steps", (*Report).values},
	{"heatmap", "Every node against steps", (*Report).heatmap},
	{"distance", "Distance to the limit", (*Report).distance},
	{"nodes", "Node by node", (*Report).nodes},
	{"heisenberg", "The Heisenberg picture", (*Report).heisenberg},
	{"depth", "The best depth with noise", (*Report).depth},
	{"weights", "The best weights", (*Report).weights},
	{"network", "The network", (*Report).network},
	{"chip", "On the chip", (*Report).chip},
	{"circuit", "The first steps", (*Report).circuit},
}

func (r *Report) kinds() []kind {
	if r.Analysis != nil {
		return studyKinds
	}
	return commonKinds
}

// draw makes one figure, under any warning that it needs.
func (r *Report) draw(ctx context.Context, k kind) (d drawing, err error) {
	banner := r.banner
	switch k.name {
	case "network":
		banner = ""
	case "chip", "circuit":
		if banner, err = r.circuitBanner(); err != nil {
			return d, err
		}
	}
	if d, err = k.draw(r, ctx); err == nil && banner != "" {
		if d.Figure = (figure.Stack{banner, d.Figure}); d.wide != nil {
			d.wide = figure.Stack{banner, d.wide}
		}
	}
	return d, err
}

// absent is the reason why a result has no figure of some kind.
type absent string

func (a absent) Error() string { return string(a) }

// WriteFigure saves the figure with this name.
func (r *Report) WriteFigure(ctx context.Context, w io.Writer, name string, format figure.Format) error {
	at := slices.IndexFunc(r.kinds(), func(k kind) bool { return k.name == name })
	if at < 0 {
		return fmt.Errorf("there is no figure called %q", name)
	}
	r.outlines = format != figure.SVG
	defer func() { r.outlines = false }()
	d, err := r.draw(ctx, r.kinds()[at])
	if reason, ok := errors.AsType[absent](err); ok {
		return fmt.Errorf("there is no %s figure: %w", name, reason)
	} else if err != nil {
		return err
	}
	if d.saveWide {
		d.Figure = d.wide
	}
	return figure.Write(w, d.Figure, format)
}

func (r *Report) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.Notes, text) {
		r.Notes = append(r.Notes, text)
	}
}

// leaveOut notes the failure of work that the report can do without. Only an interruption is an error.
func (r *Report) leaveOut(ctx context.Context, what string, err error) error {
	if ctx.Err() == nil {
		r.note("left out %s: %s", what, diag.Brief(err))
	}
	return ctx.Err()
}

// name returns what a figure calls a node.
func (r *Report) name(node int) string {
	name := r.Protocol.Network.Name(node)
	if r.outlines && !figure.CanOutline(figure.Clean(name, len(name))) {
		r.note("PDF and PNG have Latin, Greek and Cyrillic letters only, so other names are shown as #number; SVG keeps them")
		return fmt.Sprint("#", node)
	}
	return name
}

// label is name where a bare number would not explain itself.
func (r *Report) label(node int) string {
	if r.Protocol.Network.Names == nil {
		return "node " + r.name(node)
	}
	return r.name(node)
}

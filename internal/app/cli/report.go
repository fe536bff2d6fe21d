package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/internal/app/figure"
	"github.com/qgossip/qgossip/internal/app/report"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/textfile"
)

// pictures are the flags that save a command's result as a page, a table or a figure.
type pictures struct {
	page, table, plot, figure string
	// main is the command's default figure.
	main string
}

// addFlags takes the figures that the command can draw, the default first.
func (p *pictures) addFlags(cmd *cobra.Command, figures ...string) {
	cmd.Flags().StringVar(&p.page, "report", "", "save a page with the verdicts and all figures to this HTML `file`")
	cmd.Flags().StringVar(&p.table, "csv", "", "save the series behind the figures to this `file`")
	cmd.Flags().StringVar(&p.plot, "plot", "", "save one figure to this .svg, .pdf or .png `file`")
	choiceFlag(cmd, &p.figure, "figure", "the figure for --plot (default: "+figures[0]+")", figures...)
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if err := p.check(cmd); err != nil {
			return err
		}
		p.main, p.figure = figures[0], cmp.Or(p.figure, figures[0])
		return nil
	}
}

// check refuses before the work what could only fail after it.
func (p *pictures) check(cmd *cobra.Command) error {
	if _, known := figure.FormatOf(p.plot); !known && p.plot != "" {
		return diag.Hinted("end the name in .svg, .pdf or .png", "%s: cannot tell the figure's format", p.plot)
	}
	if p.figure != "" && p.plot == "" {
		return diag.Hinted("add --plot FILE", "--figure chooses the figure that --plot saves")
	}
	needs := map[string]string{"chip": "device", "depth": "noise", "heisenberg": "heisenberg"}
	if flag := needs[p.figure]; cmd.Flags().Lookup(flag) != nil && !cmd.Flags().Changed(flag) {
		return fmt.Errorf("the %s figure takes --%s", p.figure, flag)
	}
	return nil
}

// paths lists the outputs, with the command's others, for checkOutputs.
func (p *pictures) paths(others ...string) []string { return append(others, p.page, p.table, p.plot) }

// showAndDraw prints a result, saves its pictures, and returns the status, which is nil or a verdict.
func (a *app) showAndDraw(cmd *cobra.Command, p *pictures, r *report.Report, result any, describe func(*summary.Summary), status error) error {
	if err := a.show(result, describe); err != nil || p.page+p.table+p.plot == "" {
		return cmp.Or(err, status)
	}
	r.MainFigure = p.main
	r.Command, r.File, r.Summary = strings.TrimPrefix(cmd.CommandPath(), cmd.Root().Name()+" "), cmd.Flags().Arg(0), *summarise(describe)
	if r.File == textfile.Stdin {
		r.File = "standard input"
	}
	if r.Run != nil || r.Fit != nil {
		r.Verdict = map[error]report.Verdict{nil: report.Agrees, disagreement: report.Disagrees, undecided: report.Undecided}[status]
	}
	ctx := cmd.Context()
	format, _ := figure.FormatOf(p.plot)
	// The figure goes last, since a result may lack it.
	err := errors.Join(
		a.save(ctx, p.page, func(w io.Writer) error { return r.WriteHTML(ctx, w) }),
		a.save(ctx, p.table, func(w io.Writer) error { return r.WriteCSV(ctx, w) }),
		a.save(ctx, p.plot, func(w io.Writer) error { return r.WriteFigure(ctx, w, p.figure, format) }),
	)
	a.note(r.Notes...)
	return cmp.Or(err, status)
}

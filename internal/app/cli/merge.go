package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/internal/app/sweep"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
)

// shownRuns is how many runs of one kind are described. The rest are only numbered.
const shownRuns = 20

func (a *app) mergeCommand() *cobra.Command {
	layout := sweep.ByRun
	cmd := &cobra.Command{
		Use:   "merge DIR",
		Short: "Print a sweep's results as CSV",
		Long: `Print the results in a sweep's folder as CSV: a header, then one row for each run,
with the parts of split shots summed. Missing runs are named on standard error.`,
		Args: arguments("DIR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			f, err := sweep.Open(args[0])
			if err != nil {
				return err
			}
			if layout == sweep.ByOutcome && f.Settings.Shots == 0 {
				return errors.New("--by outcome lists counts, and this sweep has no --shots")
			}
			table, err := f.Merge(cmd.Context())
			if err != nil {
				return err
			}
			status := a.review(f, table).status()
			if a.json {
				err = a.show(table, nil)
			} else {
				err = table.WriteCSV(a.stdout, layout)
			}
			if err != nil {
				return err
			}
			return status
		},
	}
	choiceFlag(cmd, &layout, "by", "what each line of the CSV stands for (default: run)", "run", "node", "outcome")
	return cmd
}

// tally counts a table's rows by how they ended, and the runs that are missing.
type tally struct {
	Agree     int `json:"agree"`
	Disagree  int `json:"disagree"`
	Undecided int `json:"undecided"`
	Refused   int `json:"refused"`
	Failed    int `json:"failed"`
	Missing   int `json:"missing"`
}

func (t tally) String() string {
	text := fmt.Sprintf("%d agreeing with the ideal channel", t.Agree)
	words := []string{"DISAGREEING", "undecided", "refused", "failed", "missing"}
	for i, n := range []int{t.Disagree, t.Undecided, t.Refused, t.Failed, t.Missing} {
		if n > 0 {
			text += fmt.Sprintf(", %d %s", n, words[i])
		}
	}
	return text
}

func (t tally) status() error {
	switch {
	case t.Disagree > 0:
		return disagreement
	case t.Refused+t.Failed > 0:
		return verdict(badInput)
	case t.Undecided+t.Missing > 0:
		return undecided
	}
	return nil
}

// review names, on standard error, each run that did not end in agreement.
func (a *app) review(f *sweep.Folder, table *sweep.Table) (t tally) {
	unsimulated, withNoise := 0, map[sweep.Noise][]int{}
	for _, row := range table.Rows {
		kind, label, cause := &t.Agree, "", ""
		switch {
		case row.Status == sweep.Refused:
			kind, label, cause = &t.Refused, "refused", ": "+row.Error
		case row.Status == sweep.Failed:
			kind, label, cause = &t.Failed, "failed", ": "+row.Error
		case row.Agrees == nil:
			kind, label = &t.Undecided, "undecided"
		case !*row.Agrees:
			kind, label = &t.Disagree, "disagrees"
		}
		if *kind++; label != "" && *kind <= shownRuns {
			a.tell(label, []string{fmt.Sprintf("run %d (%v)%s", row.Run, row.Point, cause)})
		} else if label != "" && *kind == shownRuns+1 {
			a.tell(label, []string{"and more, which the table shows"})
		}
		if withNoise[row.Noise] = append(withNoise[row.Noise], row.Run); row.Backend == "none" {
			unsimulated++
		}
	}
	t.Missing = len(table.Missing)
	for _, run := range table.Missing[:min(t.Missing, shownRuns)] {
		a.tell("missing", []string{f.Describe(run)})
	}
	if t.Missing > shownRuns {
		a.tell("missing", []string{"and the runs " + number.Ranges(table.Missing[shownRuns:], "..")})
	}
	if unsimulated > 0 {
		a.note("too large to simulate, and so judged by the proof alone: " + diag.Count(unsimulated, "run"))
	}
	const redo = "; delete their files under results/ and run the sweep again"
	if runs := withNoise[sweep.NoiseMissing]; runs != nil {
		a.warn("stored without their noise, so that every value is the ideal's: the runs " + number.Ranges(runs, "..") + redo)
	}
	if runs := withNoise[sweep.NoiseInShots]; runs != nil {
		a.warn("stored with noise in their shots only, so that the distances and the purity are the ideal's: the runs " + number.Ranges(runs, "..") + redo)
	}
	if table.Mixed != nil {
		a.warn("parts drawn from different circuits are not summed, and the older ones count as missing: the points that begin at the runs " + number.Ranges(table.Mixed, ".."))
	}
	if len(table.Releases) > 1 {
		a.note("the results come from several releases of qgossip: " + strings.Join(table.Releases, ", "))
	}
	if t.Missing > 0 {
		a.tell("hint", []string{"run the sweep again to do the missing runs"})
	}
	if t.Failed > 0 {
		a.tell("hint", []string{"run the sweep again where there is more memory to retry the failed runs"})
	}
	return t
}

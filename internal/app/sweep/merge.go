package sweep

import (
	"context"
	"slices"
)

// Row is a point of the grid with what was found there.
type Row struct {
	// Run is the number of the run, or of the first of its parts.
	Run int `json:"run"`
	Point
	Values
}

// Table is all that a folder holds.
type Table struct {
	// Rows has a row for each point whose runs all have a result, in the grid's order.
	Rows []Row `json:"rows"`
	// Missing lists the runs that have no sound result.
	Missing []int `json:"missing"`
	// Mixed lists the first run of each point whose parts come from different circuits. It has no row.
	Mixed []int `json:"mixed,omitempty"`
	// Releases lists the releases of qgossip that made the results.
	Releases []string `json:"releases"`

	sweep *Sweep
}

// Merge reads every result, and sums the parts of each point.
func (f *Folder) Merge(ctx context.Context) (*Table, error) {
	t := &Table{Rows: []Row{}, Missing: []int{}, Releases: []string{}, sweep: f.Sweep}
	for first := 0; first < f.Runs() && ctx.Err() == nil; first += f.parts() {
		if err := f.mergePoint(ctx, t, first); err != nil {
			return nil, err
		}
	}
	return t, ctx.Err()
}

func (f *Folder) mergePoint(ctx context.Context, t *Table, first int) error {
	row, found := Row{Run: first, Point: f.point(first)}, 0
	var drawn []*result
	for run := first; run < first+f.parts() && ctx.Err() == nil; run++ {
		r, err := f.read(run)
		if err != nil {
			return err
		}
		if r == nil {
			t.Missing = append(t.Missing, run)
			continue
		}
		if r.Status == Done {
			drawn = append(drawn, r.origin())
		}
		if found++; found == 1 {
			row.Steps, row.Values = r.Steps, r.Values
		} else {
			row.add(r.Values)
		}
		if !slices.Contains(t.Releases, r.Release) {
			t.Releases = append(t.Releases, r.Release)
		}
	}
	if f.placesParts() && !oneCircuit(drawn) {
		t.Mixed = append(t.Mixed, first)
		t.Missing = append(t.Missing, toRedo(drawn)...)
		slices.Sort(t.Missing)
		return nil
	}
	if found < f.parts() {
		return nil
	}
	if found > 1 && row.Status == Done {
		if err := f.judgeSum(ctx, &row); err != nil {
			return err
		}
	}
	t.Rows = append(t.Rows, row)
	return nil
}

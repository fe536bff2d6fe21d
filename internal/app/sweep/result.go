package sweep

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/qgossip/qgossip/internal/sys/folder"
)

// Status says how a run ended.
type Status string

// The ways in which a run ends.
const (
	Done    Status = "done"    // it has values and a verdict
	Refused Status = "refused" // it would be refused anywhere, and is not tried again
	Failed  Status = "failed"  // the machine lacked the memory, so a resume tries again
)

// Noise says which of a row's values have the noise that the sweep asked for. It is empty if it asked for none.
type Noise string

// Only the first release stored rows of the last two kinds.
const (
	NoiseIncluded Noise = "included"
	NoiseInShots  Noise = "shots only" // the distances and the purity are the ideal's
	NoiseMissing  Noise = "missing"    // every value is the ideal's
)

// Values are what a run found, with nil for what it did not compute. The JSON names are the table's columns.
type Values struct {
	Status Status `json:"status"`
	Agrees *bool  `json:"agrees"`
	// Proof is the verdict of the proof.
	Proof   string `json:"proof"`
	Backend string `json:"backend"`

	DistanceToIdeal *float64 `json:"distance_to_ideal"`
	DistanceToLimit *float64 `json:"distance_to_limit"`
	EC              *float64 `json:"ec"`
	RSC             *float64 `json:"rsc"`
	SSC             *float64 `json:"ssc"`
	SMC             *float64 `json:"smc"`
	Purity          *float64 `json:"purity"`

	Qubits        *int     `json:"qubits"`
	TwoQubitGates *int     `json:"two_qubit_gates"`
	TwoQubitDepth *int     `json:"two_qubit_depth"`
	Duration      *float64 `json:"duration"`
	Fidelity      *float64 `json:"estimated_fidelity"`

	Shots  *int     `json:"shots"`
	PValue *float64 `json:"p_value"`
	Error  string   `json:"error"`

	Expectations   []float64      `json:"expectations"`
	StandardErrors []float64      `json:"standard_errors"`
	Counts         map[string]int `json:"counts"`

	Noise            Noise     `json:"noise,omitempty"`
	ErrorBound       *float64  `json:"error_bound"`
	ReadExpectations []float64 `json:"read_expectations,omitempty"`

	// These two are only for a continuous schedule.
	Time         *float64 `json:"time,omitempty"`
	SlicingError *float64 `json:"slicing_error,omitempty"`
}

// result is the content of a run's file.
type result struct {
	Sweep   string `json:"sweep"`
	Run     int    `json:"run"`
	Release string `json:"release"`
	// Steps is the number that the protocol came to, or nil if it did not get that far.
	Steps *int `json:"steps"`
	// Circuit tells apart the circuits that parts were drawn from, where a device lets them differ.
	Circuit string `json:"circuit,omitempty"`
	Values
}

func (f *Folder) resultPath(run int) string {
	return filepath.Join(f.Dir, resultsName, fmt.Sprintf("%05d.json", run))
}

// read returns a run's result, or nil if it has none. A file that is damaged or
// belongs elsewhere counts as none. One that cannot be read, or only by a later
// release, is an error, since doing the run again would overwrite it.
func (f *Folder) read(run int) (*result, error) {
	var r result
	_, err := readChecksummed(f.resultPath(run), &r)
	switch {
	case errors.Is(err, folder.ErrNewerVersion), errors.Is(err, fs.ErrPermission):
		return nil, err
	case err != nil || r.Sweep != f.id || r.Run != run:
		return nil, nil //nolint:nilerr // see above
	}
	if f.Settings.Noise && r.Status == Done && r.Noise == "" {
		r.Noise = r.noiseOfFirstRelease()
	}
	return &r, nil
}

// noiseOfFirstRelease tells from an unmarked row where that release put the ideal's values.
func (v *Values) noiseOfFirstRelease() Noise {
	switch {
	case v.Backend == "none":
		return NoiseMissing
	case v.Shots != nil:
		return NoiseInShots
	}
	return NoiseIncluded
}

// written counts the files of results, sound or not.
func (f *Folder) written() (count int) {
	entries, _ := os.ReadDir(filepath.Join(f.Dir, resultsName)) // no folder, no results
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".json" {
			count++
		}
	}
	return count
}

// Share is one of several equal shares of the runs: those whose number leaves the
// remainder Index when divided by Of. Neighbouring runs cost alike, so the shares do too.
type Share struct{ Index, Of int }

// All is every run.
var All = Share{0, 1}

// Pending lists the runs of a share that have no sound result, or one that is worth another try.
func (f *Folder) Pending(ctx context.Context, share Share) ([]int, error) {
	var pending, outdated []int
	lookedAt := -1
	for run := share.Index; run < f.Runs() && ctx.Err() == nil; run += share.Of {
		r, err := f.read(run)
		if err != nil {
			return nil, err
		}
		// The tasks of an array would each read every part, so they look only for an earlier release's.
		if first := run - run%f.parts(); r != nil && first != lookedAt && f.placesParts() && (share == All || !r.current()) {
			if outdated, err = f.outdatedParts(first); err != nil {
				return nil, err
			}
			lookedAt = first
		}
		if r == nil || r.Status == Failed || slices.Contains(outdated, run) {
			pending = append(pending, run)
		}
	}
	return pending, ctx.Err()
}

package sweep

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/version"
)

// placesParts reports whether the parts of a point could come from different circuits:
// another release, or kind of processor, may choose other qubits.
func (s *Sweep) placesParts() bool { return s.parts() > 1 && len(s.Devices) > 0 }

// fingerprint leaves out the comments, and the last digits of angles, which differ between processors.
func fingerprint(c *circuit.Circuit) string {
	sum := sha256.New()
	for _, op := range c.Ops {
		fmt.Fprintf(sum, "%v %d %.4f %d %d\n", op.Gate, op.Qubits, op.Params, op.Bit, op.If.Reads())
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:12])
}

// origin is a result without its values.
func (r *result) origin() *result { return &result{Run: r.Run, Release: r.Release, Circuit: r.Circuit} }

func (r *result) current() bool { return r.Release == version.Number && r.Circuit != "" }

// oneCircuit holds for the parts of the first release, which record none and all had the same.
func oneCircuit(parts []*result) bool {
	return !slices.ContainsFunc(parts, func(r *result) bool { return r.Circuit != parts[0].Circuit })
}

// toRedo lists the parts that may not be from the circuit that this release makes.
func toRedo(parts []*result) (runs []int) {
	newest := slices.IndexFunc(parts, (*result).current)
	for _, r := range parts {
		if newest < 0 || r.Circuit != parts[newest].Circuit {
			runs = append(runs, r.Run)
		}
	}
	return runs
}

// outdatedParts lists the finished parts of a point that cannot be summed with those still to do.
func (f *Folder) outdatedParts(first int) ([]int, error) {
	var drawn []*result
	for run := first; run < first+f.parts(); run++ {
		r, err := f.read(run)
		if err != nil {
			return nil, err
		}
		if r != nil && r.Status == Done {
			drawn = append(drawn, r.origin())
		}
	}
	if len(drawn) == f.parts() && oneCircuit(drawn) {
		return nil, nil
	}
	return toRedo(drawn), nil
}

// store saves a result, and keeps one from another circuit beside it.
func (f *Folder) store(ctx context.Context, r *result) error {
	path := f.resultPath(r.Run)
	if f.placesParts() {
		if earlier, _ := f.read(r.Run); earlier != nil && earlier.Status == Done && earlier.Circuit != r.Circuit {
			if err := os.Rename(path, path+".earlier"); err != nil {
				return err
			}
		}
	}
	return writeChecksummed(ctx, path, r)
}

package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/experiment/internal/results"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/textfile"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
	"github.com/qgossip/qgossip/verify"
)

// CountsFile names a device's results, in any format of docs/reference/counts.md.
type CountsFile struct {
	Path string
	// Basis is x, y or z, or empty for that of the protocol's observable.
	Basis string
	// Circuit, when not nil, is the circuit that ran.
	Circuit *circuit.Circuit
	// BitOrder is "left" or "right" for where bit 0 stands, or empty for the format's own.
	BitOrder string
	// Shots, when not 0, is the number of shots. A file of probabilities needs it.
	Shots int
}

// BasisFit is the comparison of one file with its prediction.
type BasisFit struct {
	// Basis is x, y, z, or the name of the protocol's observable.
	Basis string `json:"basis"`
	// File names the file, Format its kind, and BitOrder where bit 0 was taken to stand.
	File     string `json:"file"`
	Format   string `json:"format"`
	BitOrder string `json:"bit_order"`
	*verify.Fit
	// NoisyModel is nil without noise.
	*NoisyModel
	// Correlations are the measured ones, or nil unless Options.Correlators asks for them.
	*verify.Correlations
	// Circuit is the one that ran, as given or as found inside the result, or nil.
	Circuit *circuit.Circuit `json:"-"`
}

// CheckReport is the result of Check.
type CheckReport struct {
	// Protocol is the protocol, resolved.
	Protocol *schedule.Protocol `json:"-"`
	// Agrees, PValue and Shots are for all the files together.
	Agrees bool    `json:"agrees"`
	PValue float64 `json:"p_value"`
	Shots  int     `json:"shots"`
	Level  float64 `json:"level"`
	// Noisy says that the prediction has the device's noise.
	Noisy bool `json:"noisy"`
	// BasisFit is that of Bases which is in the observable's basis, or else the first.
	*BasisFit
	// Bases has an entry for each file, in order.
	Bases []*BasisFit `json:"bases"`
	// Consensus is what the counts say of the measured state.
	Consensus *verify.Detection `json:"consensus"`
	// Entanglement is nil unless some witness applies. It has a level of its own, and no part in Agrees.
	Entanglement *verify.Entanglement `json:"entanglement"`
	// Notes say what was assumed or left out.
	Notes []string `json:"notes"`
	// Warnings say why the prediction may not be that of the circuit that ran.
	Warnings []string `json:"-"`
}

const compiledAgain = "the circuit was compiled again, and another release, calibration or flag may have placed the one that ran " +
	"on other qubits, whose noise differs: give that file as --circuit"

// Check tests a device's results, in one basis or in several, against the ideal or,
// with o.Noise, against the noisy prediction for the circuit that ran. Where that
// circuit is not known, it is the one that o.Compile gives.
func Check(ctx context.Context, p *schedule.Protocol, files []CountsFile, o Options) (*CheckReport, error) {
	if len(files) == 0 {
		return nil, errors.New("there are no results to check")
	}
	if o.Noise && o.Compile.Device == nil {
		return nil, errNoiseNeedsDevice
	}
	p, initial, err := resolveWithState(ctx, p, o)
	if err != nil {
		return nil, err
	}
	r := &CheckReport{Protocol: p, PValue: 1, Level: cmp.Or(o.Level, verify.DefaultLevel), Noisy: o.Noise, Notes: []string{}}
	// Each file gets an equal share of the level.
	o.Level = r.Level / float64(len(files))
	counts, raw := map[string]map[string]int{}, map[string]map[string]int{}
	for _, file := range files {
		measured := *p
		if file.Basis != "" {
			var isAxis bool
			if measured.Observable, isAxis = schedule.Axis(file.Basis, p.Network.Dimension); !isAxis {
				return nil, fmt.Errorf("unknown basis %q: expected x, y or z", file.Basis)
			}
		}
		basis := measured.Observable.Name
		if counts[basis] != nil {
			return nil, &diag.Error{Msg: "two files are in the basis " + basis, Hint: "name each one's basis, as in x=FILE y=FILE z=FILE"}
		}
		read, err := loadCounts(ctx, &measured, file, o)
		if err != nil {
			return nil, err
		}
		fit, err := fitOf(ctx, &measured, initial, read, o)
		if err != nil {
			return nil, err
		}
		fit.Basis, fit.File, fit.Format, fit.BitOrder, fit.Circuit = basis, textfile.Name(file.Path), read.Format, read.Order, read.Circuit
		if o.Noise && read.Circuit == nil {
			r.Warnings = []string{compiledAgain}
		}
		if o.Correlators {
			if fit.Correlations, err = verify.Correlators(ctx, &measured, read.Counts, o.Level); err != nil {
				return nil, err
			}
		}
		if counts[basis] = read.Counts; !read.Altered {
			raw[basis] = read.Counts
		} else if len(files) > 1 {
			read.Notes = append(read.Notes, "these counts are not raw, so no entanglement witness uses them")
		}
		r.add(fit, read.Notes, len(files))
	}
	r.Agrees = r.PValue >= r.Level
	if r.Consensus, err = verify.Detect(ctx, p, counts, r.Level); err != nil {
		return nil, err
	}
	if r.Entanglement, err = verify.DetectEntanglement(ctx, p, raw, r.Level); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *CheckReport) add(basis *BasisFit, notes []string, files int) {
	if r.BasisFit == nil || basis.Basis == r.Protocol.Observable.Name {
		r.BasisFit = basis
	}
	r.Bases, r.Shots, r.PValue = append(r.Bases, basis), r.Shots+basis.Shots, min(r.PValue, basis.PValue*float64(files))
	other := results.Left
	if basis.BitOrder == other {
		other = results.Right
	}
	if basis.ReversedFits {
		notes = append(notes, "the reversed bit order would fit: try --bit-order "+other)
	} else if basis.ReversedNearer {
		notes = append(notes, "the reversed bit order comes much nearer, though it is rejected too: try --bit-order "+other)
	}
	for _, note := range notes {
		if files > 1 {
			note = basis.Basis + ": " + note
		}
		r.Notes = append(r.Notes, note)
	}
}

// CheckCounts is Check for counts in the observable's basis, as Sampled has them.
func CheckCounts(ctx context.Context, p *schedule.Protocol, counts map[string]int, o Options) (*verify.Fit, error) {
	p, initial, err := resolveWithState(ctx, p, o)
	if err != nil {
		return nil, err
	}
	fit, err := fitOf(ctx, p, initial, &results.Result{Counts: counts}, o)
	return fit.Fit, err
}

// fitOf leaves the fields that describe the file to its caller.
func fitOf(ctx context.Context, p *schedule.Protocol, initial *state.Density, read *results.Result, o Options) (fit *BasisFit, err error) {
	fit = &BasisFit{}
	options := verify.CheckOptions{Level: o.Level, Reversed: read.Reversed, Initial: initial, Threads: o.Threads}
	if o.Noise {
		if fit.NoisyModel, err = predictCounts(ctx, p, read, &options, o); err != nil {
			return fit, err
		}
	}
	fit.Fit, err = verify.Check(ctx, p, read.Counts, options)
	return fit, err
}

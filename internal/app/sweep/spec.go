// Package sweep runs a grid of experiments into a folder, on this machine or as a
// Slurm job array, and merges the results into one table.
//
// A folder holds a manifest, sweep.json, and a file for each finished run under
// results/. The manifest has the text of every input, so nothing outside the folder
// is read again. A result depends on the manifest and the run's number alone: it has
// no time, host or path, and two processes that do the same run write the same bytes.
// That is why nothing is locked; only the manifest is never replaced.
//
// The JSON names, the numbering of runs and the seeds of parts are a stored format.
package sweep

import (
	"context"
	"fmt"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/snapshot"
)

// Texts is a protocol as the manifest keeps it.
type Texts = snapshot.Texts

// Device is a device as the manifest keeps it, under its name in the table.
type Device = snapshot.Device

// Spec is everything that decides a sweep's results.
type Spec struct {
	Grid     Grid     `json:"grid"`
	Settings Settings `json:"settings"`
	Texts    Texts    `json:"texts"`
	Devices  []Device `json:"devices,omitempty"`
}

// Settings are the flags that all runs share, under the flags' names. A zero value is the default.
type Settings struct {
	Basis      string           `json:"basis,omitempty"`
	Format     string           `json:"format,omitempty"`
	Gadget     compile.Gadget   `json:"gadget,omitempty"`
	Mixture    compile.Mixture  `json:"mixture,omitempty"`
	Ancillas   compile.Ancillas `json:"ancillas,omitempty"`
	Avoid      []int            `json:"avoid,omitempty"`
	Inputs     []int            `json:"inputs,omitempty"`
	Bare       bool             `json:"bare,omitempty"`
	Backend    string           `json:"backend,omitempty"`
	Noise      bool             `json:"noise,omitempty"`
	IdleNoise  bool             `json:"idle-noise"`
	ResetNoise bool             `json:"reset-noise,omitempty"`
	Tolerance  float64          `json:"tolerance,omitempty"`
	Accuracy   float64          `json:"accuracy,omitempty"`
	Shots      int              `json:"shots,omitempty"`
	Level      float64          `json:"level,omitempty"`
}

func (s Settings) options() experiment.Options {
	return experiment.Options{
		Compile: compile.Options{
			Format: s.Format, Gadget: s.Gadget, Mixture: s.Mixture, Ancillas: s.Ancillas, Avoid: s.Avoid, Inputs: s.Inputs, Bare: s.Bare,
		},
		Backend: s.Backend, Noise: s.Noise, NoIdleNoise: !s.IdleNoise, ResetNoise: s.ResetNoise,
		Tolerance: s.Tolerance, Accuracy: s.Accuracy,
	}
}

// CheckBackend refuses a backend that this binary lacks, which would otherwise be
// recorded as a refusal of every run.
func (s Settings) CheckBackend(ctx context.Context, engines []backend.Engine) error {
	if s.Backend == "" {
		return nil
	}
	// Every engine that a run can use gives expectation values, by itself or through a state.
	_, err := experiment.Expect(ctx, circuit.New(1), []string{"z0"}, experiment.Options{Backend: s.Backend, Engines: engines})
	if err != nil {
		return fmt.Errorf("cannot use the sweep's backend: %w", err)
	}
	return nil
}

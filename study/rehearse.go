package study

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"math/rand/v2"
	"os"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/atomicfile"
	"github.com/qgossip/qgossip/internal/text/number"
)

// label is what a result may say of itself beside its counts.
type label struct {
	Rehearsal bool `json:"rehearsal"`
	// SHA256 is the hash of the circuit that ran.
	SHA256    string `json:"sha256"`
	simulated bool
}

// rehearsed is the form of a rehearsal's file.
type rehearsed struct {
	label
	Circuit  string         `json:"circuit"`
	Backend  string         `json:"backend"`
	Seed     uint64         `json:"seed"`
	BitOrder string         `json:"bit_order"`
	Shots    int            `json:"shots"`
	Counts   map[string]int `json:"counts"`
}

// Rehearse fills rehearsal/ with shots from the noise model of the study's device,
// in place of any earlier rehearsal. Each file is marked as a rehearsal, wherever it
// is copied. Of o it takes the engine, the idle noise and ShotSeed.
func (s *Study) Rehearse(ctx context.Context, o experiment.Options) error {
	if err := s.makeRoomToRehearse(); err != nil {
		return err
	}
	seed := *cmp.Or(o.ShotSeed, &s.Seed)
	return eachCircuit(ctx, s.Circuits, o, func(i, threads int) error {
		c := s.Circuits[i]
		text, err := s.Load(c)
		if err != nil {
			return err
		}
		// Circuits with one seed would share their errors, which a device's do not.
		job := backend.Job{Circuit: text, Bits: number.UpTo(s.Nodes), Shots: s.Shots, Seed: rand.NewPCG(seed, uint64(i)).Uint64()}
		simulated, err := experiment.Simulate(ctx, job, s.withNoise(o, threads))
		if err != nil {
			return err
		}
		return atomicfile.Write(ctx, s.ResultPath(c, true), func(w io.Writer) error {
			return json.NewEncoder(w).Encode(rehearsed{label{Rehearsal: true, SHA256: c.SHA256}, c.Name, simulated.Backend, seed, "left", s.Shots, simulated.Counts})
		})
	})
}

// withNoise returns the options for simulating one circuit among several.
func (s *Study) withNoise(o experiment.Options, threads int) experiment.Options {
	o.Compile.Device, o.Compile.Bare, o.Noise, o.Threads, o.Progress = s.Chip, false, true, threads, nil
	return o
}

// makeRoomToRehearse refuses to replace anything but an earlier rehearsal.
func (s *Study) makeRoomToRehearse() error {
	if err := os.MkdirAll(s.path(rehearsalDir), 0o777); err != nil {
		return err
	}
	rehearsals, _ := os.Stat(s.path(rehearsalDir))
	if results, err := os.Stat(s.path(resultsDir)); err == nil && os.SameFile(results, rehearsals) {
		return &diag.Error{File: s.path(rehearsalDir), Msg: "it is the folder of the device's results under another name", Hint: "remove the link"}
	}
	for _, c := range s.Circuits {
		path := s.ResultPath(c, true)
		if info, err := os.Lstat(path); err == nil && (!info.Mode().IsRegular() || !labelOf(path).Rehearsal) {
			return &diag.Error{
				File: path, Msg: "it is not marked as a rehearsal, and will not be overwritten",
				Hint: "a device's results belong in " + s.path(resultsDir),
			}
		}
	}
	return nil
}

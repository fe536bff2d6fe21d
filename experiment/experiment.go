// Package experiment joins the other packages into the jobs that users run: it
// loads a protocol with the files that it names, and runs, emits, proves or
// predicts it. The commands of the same names are thin layers over it.
//
// Node 0 comes first in every list, and distances between states are Frobenius
// norms unless their name says otherwise. What could not be computed is nil.
// Protocols are never changed, and no result depends on the number of threads.
package experiment

import (
	"errors"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/state"
)

// DefaultTolerance is the distance to the ideal within which a run agrees.
const DefaultTolerance = 1e-8

// Options holds what a protocol does not say. The zero value is ready to use.
type Options struct {
	// Compile chooses the device and the circuit. Its Threads and Version are set for it.
	Compile compile.Options
	// Backend names an engine. With "auto" or "", the cheapest that fits is taken.
	Backend string
	// Engines are engines beyond the built-in ones, and come before them.
	Engines []backend.Engine
	// Noise adds the errors of Compile.Device; NoIdleNoise leaves out those of waiting.
	Noise, NoIdleNoise bool
	// ResetNoise gives a reset for which the device states no error that of the qubit's readout.
	ResetNoise bool
	// Accuracy is the bound to aim for where values are not exact, or 0 for backend.DefaultAccuracy.
	Accuracy float64
	// Correlators asks Run and Check for the expectation of σ⊗σ on each two nodes.
	Correlators bool
	// QuickDepths lets BestDepths leave out the distances to the limit that would take long.
	QuickDepths bool
	// Bits, when not nil, tells Check and ReadCounts the classical bit of each of the nodes' qubits.
	Bits []int
	// Tolerance is DefaultTolerance, and ConsensusTolerance is channel's, when 0.
	Tolerance, ConsensusTolerance float64
	// Shots is the number of shots that Run samples, or 0 for exact results.
	Shots int
	// ShotSeed, when not nil, seeds the shots in place of the protocol's seed.
	ShotSeed *uint64
	// Level is the p-value below which counts disagree, or 0 for verify.DefaultLevel.
	Level float64
	// Threads is the most threads to use, or 0 for all cores.
	Threads int
	// Progress, when not nil, is told how far each long stage has come.
	Progress func(done, total int)
}

func (o Options) channel(initial *state.Density) channel.Options {
	return channel.Options{Initial: initial, Threads: o.Threads, Progress: o.Progress, Tolerance: o.ConsensusTolerance}
}

// tooLarge returns the refusal in err, if it is one of a job that does not fit.
func tooLarge(err error) (*memory.TooLarge, bool) { return errors.AsType[*memory.TooLarge](err) }

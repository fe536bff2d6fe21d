package experiment

import (
	"context"
	"encoding/json"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// Trial is one depth, compiled as Run would and simulated with noise.
type Trial struct {
	Steps         int `json:"steps"`
	TwoQubitGates int `json:"two_qubit_gates"`
	// DistanceToLimit is that of the whole state. It is NaN, and null in JSON, where that
	// state does not fit, or Options.QuickDepths leaves it out.
	DistanceToLimit float64 `json:"distance_to_limit"`
	// ConsensusError is Disagreement plus SignalLost. Noise flattens the nodes as
	// gossip does, but whatever it takes from the first it adds to the second.
	ConsensusError float64 `json:"consensus_error"`
	// Disagreement is the root mean square distance from each node's state to its limit,
	// where a pure state is 1 from the maximally mixed one, as with Bloch vectors.
	Disagreement float64 `json:"disagreement"`
	// SignalLost is 1 less the nodes' mean gain before readout, in the worst basis in which they start apart.
	SignalLost float64 `json:"signal_lost"`
	// Gain and LeastGain are the mean and the least of the nodes' gains: the share of the difference
	// between a start with every node up and one with every node down that is still read at the end.
	Gain      float64 `json:"gain"`
	LeastGain float64 `json:"least_gain"`
	// ErrorBound is the furthest that any of these is from the exact one.
	ErrorBound float64 `json:"error_bound"`
}

// MarshalJSON writes null for a distance that was not computed.
func (t Trial) MarshalJSON() ([]byte, error) {
	type plain Trial
	withNull := struct {
		plain
		DistanceToLimit *float64 `json:"distance_to_limit"`
	}{plain: plain(t)}
	if !math.IsNaN(t.DistanceToLimit) {
		withNull.DistanceToLimit = &t.DistanceToLimit
	}
	return json.Marshal(withNull)
}

// goal is the consensus that trials are measured against.
type goal struct {
	// nodes has each node's state in the limit, and whole is the limit, or nil until findWhole is needed.
	nodes     []*state.Density
	whole     *state.Density
	findWhole func() (*state.Density, error)
	// bases are those in which a gain is found. The first is the one that is read.
	bases []schedule.Observable
	// startsAlike says that every node starts in its limit, though the whole state does not.
	startsAlike bool
}

func newGoal(ctx context.Context, p *schedule.Protocol, ideal channel.Options) (*goal, error) {
	start, err := channel.Predict(ctx, p, ideal)
	if err != nil {
		return nil, err
	}
	g, levels := &goal{nodes: make([]*state.Density, p.Network.Nodes)}, p.Network.Dimension
	for _, orbit := range channel.GroupOf(p).Orbits {
		mean := state.New(1, levels)
		for _, node := range orbit {
			floats.AddScaled(mean.Packed, 1/float64(len(orbit)), start.Reduced[node].Packed)
			g.nodes[node] = mean
		}
	}
	const rounding = 1e-12
	g.startsAlike = g.disagreement(start.Reduced) < rounding && start.DistanceToLimit == nil
	read, _ := schedule.Axis("z", levels)
	if values, _ := p.Observable.Eigenbasis(); levels == 2 && values[0] > values[1] {
		read = p.Observable
	}
	g.bases = []schedule.Observable{read}
	for axis, name := range []string{"x", "y", "z"} {
		differs := func(bloch [3]float64) bool { return math.Abs(bloch[axis]-start.Bloch[0][axis]) > rounding }
		if basis, _ := schedule.Axis(name, levels); name != read.Name && slices.ContainsFunc(start.Bloch, differs) {
			g.bases = append(g.bases, basis)
		}
	}
	g.findWhole = func() (*state.Density, error) { return channel.Limit(ctx, p, ideal) }
	return g, nil
}

func (g *goal) disagreement(nodes []*state.Density) float64 {
	squares, levels := 0.0, float64(g.nodes[0].Levels)
	for node, rho := range nodes {
		distance := state.Distance(rho, g.nodes[node])
		squares += distance * distance * levels / (levels - 1)
	}
	return math.Sqrt(squares / float64(len(nodes)))
}

// whiteNoise returns what the maximally mixed state scores.
func (g *goal) whiteNoise() Trial {
	levels := g.nodes[0].Levels
	mixed := state.New(1, levels)
	for level := range levels {
		mixed.Packed[level*(levels+1)] = 1 / float64(levels)
	}
	t := Trial{Disagreement: g.disagreement(slices.Repeat([]*state.Density{mixed}, len(g.nodes))), SignalLost: 1, DistanceToLimit: math.NaN()}
	if t.ConsensusError = t.Disagreement + t.SignalLost; g.whole != nil {
		t.DistanceToLimit = math.Sqrt(max(0, g.whole.Purity()-1/float64(g.whole.Dim())))
	}
	return t
}

// try predicts the protocol with noise, and its circuit from the starts that give
// the gains. It finds the whole state only where that is quick.
func (g *goal) try(ctx context.Context, p *schedule.Protocol, o Options) (Trial, error) {
	o.Accuracy = o.accuracy() / 2 // for each part of the consensus error
	circuitOf, err := variantsOf(ctx, p, o)
	if err != nil {
		return Trial{}, err
	}
	compiled, err := circuitOf(nil, &p.Observable)
	if err != nil {
		return Trial{}, err
	}
	t := Trial{Steps: schedule.CountSteps(compiled.Steps), TwoQubitGates: compiled.Cost.TwoQubitGates, DistanceToLimit: math.NaN()}
	if err := g.measureState(ctx, p, compiled, &t, o); err != nil {
		return t, err
	}
	gainBound := 0.0
	for i, basis := range g.bases {
		measured := *p
		measured.Observable = basis
		var ends [2]*Prediction
		for end, start := range extremesOf(basis) {
			if compiled, err = circuitOf(&start, &basis); err != nil {
				return t, err
			}
			if ends[end], err = PredictNoisy(ctx, &measured, compiled, false, o); err != nil {
				return t, err
			}
		}
		gainBound = max(gainBound, (ends[0].ErrorBound+ends[1].ErrorBound)/rangeOf(basis))
		t.SignalLost = max(t.SignalLost, 1-stat.Mean(gains(basis, ends[0].Expectations, ends[1].Expectations), nil))
		if i == 0 {
			read := gains(basis, ends[0].ReadExpectations, ends[1].ReadExpectations)
			t.Gain, t.LeastGain = stat.Mean(read, nil), slices.Min(read)
		}
	}
	t.ConsensusError, t.ErrorBound = t.Disagreement+t.SignalLost, t.ErrorBound+gainBound
	return t, nil
}

func (g *goal) measureState(ctx context.Context, p *schedule.Protocol, compiled *compile.Result, t *Trial, o Options) error {
	rho, err := cheapState(ctx, p, compiled, aMoment, o)
	if err != nil {
		return err
	}
	if rho == nil {
		found, err := o.observeCompiled(ctx, p, compiled, wanted{states: true})
		if err == nil {
			t.Disagreement, t.ErrorBound = g.disagreement(found.states), found.stateBound
		}
		return noNoisyValues(err)
	}
	final := nodesOf(p, rho)
	t.Disagreement = g.disagreement(final.nodes())
	return g.setDistance(t, final)
}

// addDistance gives a trial the distance that try left out, if the state fits and takes at most the work.
func (g *goal) addDistance(ctx context.Context, p *schedule.Protocol, t *Trial, work float64, o Options) error {
	if mayFit := g.whole != nil || requireBothStates(p) == nil; !mayFit || !math.IsNaN(t.DistanceToLimit) {
		return nil
	}
	p, o.Compile.Threads = p.WithSteps(t.Steps), o.Threads
	compiled, err := compile.Compile(ctx, p, o.Compile)
	if err != nil {
		return err
	}
	rho, err := stateWithin(ctx, p, compiled, work, o)
	if rho == nil {
		return err
	}
	return g.setDistance(t, nodesOf(p, rho))
}

func (g *goal) setDistance(t *Trial, final nodeState) (err error) {
	if g.whole == nil {
		if g.whole, err = g.findWhole(); err != nil {
			return err
		}
	}
	t.DistanceToLimit = final.distance(g.whole)
	return nil
}

// variantsOf returns the protocol's circuit for any basis, with every node in one start or, for nil, in its own.
func variantsOf(ctx context.Context, p *schedule.Protocol, o Options) (func(*schedule.Local, *schedule.Observable) (*compile.Result, error), error) {
	o.Compile.Threads = o.Threads
	if p.Network.Dimension > 2 { // a series takes only qubits
		return func(start *schedule.Local, basis *schedule.Observable) (*compile.Result, error) {
			variant := *p
			if variant.Observable = *basis; start != nil {
				variant.Initial = schedule.Initial{Kind: schedule.Product, Locals: slices.Repeat([]schedule.Local{*start}, p.Network.Nodes)}
			}
			return compile.Compile(ctx, &variant, o.Compile)
		}, nil
	}
	walk, err := p.Walk()
	if err != nil {
		return nil, err
	}
	series, err := compile.NewSeries(ctx, p, []int{walk.Length}, o.Compile)
	return func(start *schedule.Local, basis *schedule.Observable) (*compile.Result, error) {
		cut := compile.Cut{Steps: walk.Length, Observable: basis, Alone: true}
		if start != nil {
			cut.Start = &start.Bloch
		}
		return series.Circuit(ctx, cut)
	}, err
}

// extremesOf returns the states up and down of a qubit's observable, or of z with more levels.
func extremesOf(basis schedule.Observable) [2]schedule.Local {
	m := basis.Matrix
	if m.Dim > 2 {
		return [2]schedule.Local{{Bloch: [3]float64{0, 0, 1}}, {Level: m.Dim - 1}}
	}
	up := [3]float64{real(m.At(1, 0)), imag(m.At(1, 0)), real(m.At(0, 0)-m.At(1, 1)) / 2}
	floats.Scale(1/floats.Norm(up[:], 2), up[:])
	return [2]schedule.Local{{Bloch: up}, {Bloch: [3]float64{-up[0], -up[1], -up[2]}}}
}

// gains returns the share of the observable's range that lies between each node's two values.
func gains(basis schedule.Observable, up, down []float64) []float64 {
	shares := floats.SubTo(make([]float64, len(up)), up, down)
	floats.Scale(1/rangeOf(basis), shares)
	return shares
}

func rangeOf(basis schedule.Observable) float64 {
	values, _ := basis.Eigenbasis()
	return values[0] - values[len(values)-1]
}

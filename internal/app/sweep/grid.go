package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
)

// MaxRuns is the most runs in a sweep, parts included. Each is a file in one folder.
const MaxRuns = 100_000

const maxSizes = 1000 // each is built to check it

// Grid lists the values of each axis, under the flags' names. An empty axis keeps the protocol's value.
type Grid struct {
	Sizes  []int     `json:"sizes,omitempty"`
	Alphas []float64 `json:"alpha,omitempty"`
	Steps  []int     `json:"steps,omitempty"`
	Seeds  []uint64  `json:"seeds,omitempty"`
	// Parts is how many runs share each point's shots, or 0 for one.
	Parts int `json:"parts,omitempty"`
}

// Point is a place in the grid, and a row of the table.
type Point struct {
	// Device is the device's label, or empty.
	Device string  `json:"device"`
	Nodes  int     `json:"nodes"`
	Alpha  float64 `json:"alpha"`
	// Steps is nil while it is left to the protocol's rounds or until.
	Steps *int   `json:"steps"`
	Seed  uint64 `json:"seed"`

	device Device
}

func (p Point) String() string {
	text := fmt.Sprintf("nodes %d, alpha %g", p.Nodes, p.Alpha)
	if p.Device != "" {
		text = "device " + diag.Printable(p.Device) + ", " + text
	}
	if p.Steps != nil {
		text += fmt.Sprintf(", steps %d", *p.Steps)
	}
	return text + fmt.Sprintf(", seed %d", p.Seed)
}

// Sweep is a Spec with its protocol parsed. Its runs are numbered from 0 by device,
// size, α, steps, seed and part, of which the last changes fastest.
type Sweep struct {
	Spec
	base *schedule.Protocol
}

func load(spec Spec) (*Sweep, error) {
	base, err := spec.Texts.Parse("the sweep's protocol")
	if err != nil {
		return nil, err
	}
	if spec.Settings.Basis != "" {
		var known bool
		if base.Observable, known = schedule.Axis(spec.Settings.Basis, base.Network.Dimension); !known {
			return nil, fmt.Errorf("unknown basis %q", spec.Settings.Basis)
		}
	}
	s := &Sweep{spec, base}
	if runs := s.count(); runs > MaxRuns {
		return nil, diag.TooLarge("split it into several sweeps", "the grid has %.10g runs, more than the limit of %d", runs, MaxRuns)
	}
	return s, nil
}

// New checks a spec, so that a slip in the flags is one error now and not a refusal of each run.
func New(ctx context.Context, spec Spec) (*Sweep, error) {
	s, err := load(spec)
	if err != nil {
		return nil, err
	}
	g := s.Grid
	err = cmp.Or(distinct("sizes", g.Sizes), distinct("alpha", g.Alphas), distinct("steps", g.Steps), distinct("seeds", g.Seeds), s.checkFlags())
	if err != nil {
		return nil, err
	}
	longest := s.point(0)
	if len(g.Steps) > 0 {
		longest.Steps = new(slices.Max(g.Steps))
	} else if _, err := s.base.Walk(); err != nil && s.base.Schedule.Until == 0 {
		return nil, err
	}
	for _, longest.Nodes = range s.sizes() {
		p, err := s.protocol(longest)
		if err == nil {
			err = p.Validate()
		}
		if err != nil {
			return nil, fmt.Errorf("with %d nodes: %w", longest.Nodes, err)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return s, nil
}

func (s *Sweep) checkFlags() error {
	switch {
	case len(s.Grid.Sizes) > maxSizes:
		return diag.TooLarge("", "--sizes has more than the limit of %d values", maxSizes)
	case len(s.Grid.Alphas) > 0 && s.base.Schedule.Kind == schedule.Continuous:
		return &diag.Error{Msg: "--alpha would change nothing: a continuous schedule works α out from its time, rounds and weights", Hint: "sweep --steps to vary the time"}
	case len(s.Grid.Alphas) > 0 && !s.base.UsesAlpha() && len(s.Grid.Sizes) == 0:
		return &diag.Error{Msg: "--alpha would change nothing: every step of this protocol has probabilities of its own", Hint: "it replaces the schedule's alpha, for the edges that have none"}
	case s.Settings.Noise && len(s.Devices) == 0:
		return &diag.Error{Msg: "noise comes from a device's calibration", Hint: "add --device; qgossip devices lists the built-in ones"}
	case s.Grid.Parts > s.Settings.Shots:
		return errors.New("--parts divides the shots, and needs --shots with at least one for each part")
	case s.Settings.Bare && s.Settings.Shots > 0:
		return errors.New("a bare circuit measures nothing, so --bare takes no --shots")
	}
	return nil
}

func distinct[T comparable](flag string, values []T) error {
	seen := map[T]bool{}
	for _, value := range values {
		if seen[value] {
			return fmt.Errorf("--%s lists %v twice", flag, value)
		}
		seen[value] = true
	}
	return nil
}

// Protocol returns the protocol at the first point of the grid.
func (s *Sweep) Protocol() (*schedule.Protocol, error) { return s.protocol(s.point(0)) }

// Runs returns the number of runs.
func (s *Sweep) Runs() int { return int(s.count()) }

func (s *Sweep) count() float64 {
	g, runs := s.Grid, 1.0
	for _, length := range []int{len(s.Devices), len(g.Sizes), len(g.Alphas), len(g.Steps), len(g.Seeds), g.Parts} {
		runs *= float64(max(length, 1))
	}
	return runs
}

func (s *Sweep) parts() int { return max(s.Grid.Parts, 1) }

func (s *Sweep) sizes() []int {
	if len(s.Grid.Sizes) == 0 {
		return []int{s.base.Network.Nodes}
	}
	return s.Grid.Sizes
}

// point returns the place of a run.
func (s *Sweep) point(run int) (p Point) {
	rest := run / s.parts()
	p.Seed = next(&rest, s.Grid.Seeds, s.base.Schedule.Seed)
	if steps := next(&rest, s.Grid.Steps, -1); steps >= 0 {
		p.Steps = &steps
	}
	p.Alpha = next(&rest, s.Grid.Alphas, s.base.Schedule.Alpha)
	p.Nodes = next(&rest, s.Grid.Sizes, s.base.Network.Nodes)
	p.device = next(&rest, s.Devices, Device{})
	p.Device = p.device.Label
	return p
}

// next takes the lowest digit off a number whose digits index the axes.
func next[T any](number *int, axis []T, otherwise T) T {
	if len(axis) == 0 {
		return otherwise
	}
	value := axis[*number%len(axis)]
	*number /= len(axis)
	return value
}

// Describe names a run for people.
func (s *Sweep) Describe(run int) string {
	if s.parts() > 1 {
		return fmt.Sprintf("run %d (%v, part %d)", run, s.point(run), run%s.parts())
	}
	return fmt.Sprintf("run %d (%v)", run, s.point(run))
}

func (s *Sweep) protocol(at Point) (*schedule.Protocol, error) {
	p := new(*s.base)
	if at.Steps != nil { // first, since the file's own length may not fit another size
		p = p.WithSteps(*at.Steps)
	}
	p.Schedule.Alpha, p.Schedule.Seed = at.Alpha, at.Seed
	return p.Resize(at.Nodes)
}

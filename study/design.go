package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
)

// DefaultShots is the number of shots of each circuit, unless the design says otherwise.
const DefaultShots = 4000

const (
	maxShots    = 1_000_000_000
	maxCircuits = 10_000
	// defaultIntervals is the number of gaps between the depths that are chosen for the user.
	defaultIntervals = 6
)

// Design says what to measure. The zero value takes the defaults.
type Design struct {
	// Steps, or else Rounds, lists the depths. With neither, seven are spread over the protocol's length.
	Steps, Rounds []int
	// Bases lists some of x, y and z. The default is the protocol's observable.
	Bases []string
	// Shots is the number for each circuit, or 0 for DefaultShots.
	Shots int
	// Seed, when not nil, replaces the protocol's.
	Seed *uint64
}

// depths returns the numbers of steps, in ascending order and each once.
func (d Design) depths(ctx context.Context, p *schedule.Protocol, o experiment.Options) ([]int, error) {
	switch {
	case len(d.Steps) > 0 && len(d.Rounds) > 0:
		return nil, errors.New("give the depths in steps or in rounds, not both")
	case len(d.Steps)+len(d.Rounds) > maxCircuits:
		return nil, errTooManyCircuits
	case slices.ContainsFunc(slices.Concat(d.Steps, d.Rounds), func(depth int) bool { return depth < 0 }):
		return nil, errors.New("a depth is 0 or more")
	}
	depths := slices.Clone(d.Steps)
	for _, rounds := range d.Rounds {
		steps, err := countSteps(p.WithRounds(rounds))
		if err != nil {
			return nil, err
		}
		depths = append(depths, steps)
	}
	if len(depths) == 0 {
		resolved, err := experiment.Resolve(ctx, p, o)
		if err != nil {
			return nil, err
		}
		length, err := countSteps(resolved)
		if err != nil {
			return nil, err
		}
		for i := range defaultIntervals + 1 {
			depths = append(depths, length*i/defaultIntervals)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(depths))), nil
}

func countSteps(p *schedule.Protocol) (int, error) {
	if err := p.Validate(); err != nil {
		return 0, err
	}
	walk, err := p.Walk()
	if err != nil {
		return 0, err
	}
	return walk.Length, nil
}

func (d Design) bases(p *schedule.Protocol) ([]string, error) {
	if own := p.Observable.Name; len(d.Bases) == 0 && !slices.Contains(knownBases, own) {
		return nil, &diag.Error{Msg: "a study measures along an axis, and the protocol's observable is a matrix", Hint: "add --bases, or write the observable as a Bloch vector"}
	} else if len(d.Bases) == 0 {
		return []string{own}, nil
	}
	var bases []string
	for _, basis := range d.Bases {
		if _, isAxis := schedule.Axis(basis, 2); !isAxis {
			return nil, fmt.Errorf("unknown basis %q: expected x, y or z", basis)
		}
		if !slices.Contains(bases, basis) {
			bases = append(bases, basis)
		}
	}
	return bases, nil
}

func (d Design) shots() (int, error) {
	if d.Shots < 0 || d.Shots > maxShots {
		return 0, fmt.Errorf("the shots are from 1 to the limit of %d, not %d", maxShots, d.Shots)
	}
	return cmp.Or(d.Shots, DefaultShots), nil
}

var errTooManyCircuits = diag.TooLarge("take fewer depths, as in --steps 0..120:20", "the study has more circuits than the limit of %d", maxCircuits)

// listCircuits names the circuits in the order in which to run them.
func listCircuits(p *schedule.Protocol, depths []int, bases []string) ([]Circuit, error) {
	used := roles
	if !p.OnlyPermutes() {
		used = []Role{Experiment}
	}
	if len(depths)*len(bases)*len(used) > maxCircuits {
		return nil, errTooManyCircuits
	}
	var circuits []Circuit
	for _, steps := range depths {
		for _, basis := range bases {
			for _, role := range used {
				circuits = append(circuits, newCircuit(steps, basis, role))
			}
		}
	}
	return circuits, nil
}

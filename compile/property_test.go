package compile_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// forSeeds runs a property on seeded random cases, and on a fifth of them under -short.
func forSeeds(t *testing.T, count uint64, property func(*testing.T, *rand.Rand)) {
	if testing.Short() {
		count /= 5
	}
	for seed := range count {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { property(t, rand.New(rand.NewPCG(seed, 0))) })
	}
}

func TestRandomProtocolsWithoutADevice(t *testing.T) {
	forSeeds(t, 300, func(t *testing.T, rng *rand.Rand) {
		p, text := randomProtocol(t, rng, 7)
		o := randomOptions(rng, nil)
		t.Logf("%s%+v", text, o)
		r := build(t, p, o)
		for datum := range r.Inputs {
			if r.Inputs[datum] != datum || r.Outputs[datum] != datum {
				t.Fatalf("the data go from %v to %v", r.Inputs, r.Outputs)
			}
		}
		expectChannel(t, p, r)
	})
}

func TestRandomPreparations(t *testing.T) {
	forSeeds(t, 300, func(t *testing.T, rng *rand.Rand) {
		p := parse(t, "network: {nodes: 2, topology: path}\ninitial: '0'\nschedule: {steps: 0}")
		p.Initial = schedule.Initial{Kind: schedule.Prepared, Circuit: randomPreparation(rng, 3, 3+rng.IntN(8))}
		expectChannel(t, p, build(t, p, compile.Options{Format: pick(rng, "qasm3", "qasm3", "qasm2", "braket")}))
	})
}

// randomDevice returns a small built-in layout with any basis, links of mixed gates
// and directions, uneven errors, and perhaps a dead link.
func randomDevice(t *testing.T, rng *rand.Rand) *device.Device {
	if rng.IntN(3) == 0 {
		return open(t, pick(rng, "ibm-heron", "ibm-eagle", "iqm", "rigetti", "ionq", "quantinuum"))
	}
	d := open(t, pick(rng, "line-30", "ring-30", "grid-6x6", "heavy-hex-2x2", "all-to-all-30"))
	d.Basis = pick(rng, device.BasisSX, device.BasisPRX, device.BasisRX, device.BasisGPi, device.BasisU1q, device.BasisU3)
	d.Links = slices.DeleteFunc(d.Links, func(l device.Link) bool { return l.From > l.To })
	for i := range d.Links {
		l := &d.Links[i]
		l.Gate, l.Error = pick(rng, circuit.CZ, circuit.CX, circuit.ECR, circuit.RZZ), 0.01*rng.Float64()
		if rng.IntN(2) == 0 {
			l.From, l.To = l.To, l.From
		}
	}
	d.Links[0].Dead = rng.IntN(2) == 0
	return d
}

// shortener cuts the cases that run out of fresh ancillas to the steps that are said
// to fit, and fails the test if it meets more than a few.
type shortener struct{ cases, cut int }

func newShortener(t *testing.T) *shortener {
	s := &shortener{}
	t.Cleanup(func() {
		if s.cut > 1+s.cases/10 {
			t.Errorf("%d of %d cases did not fit their device", s.cut, s.cases)
		}
	})
	return s
}

func (s *shortener) build(t *testing.T, p *schedule.Protocol, o compile.Options) (*schedule.Protocol, *compile.Result) {
	t.Helper()
	s.cases++
	r, err := compile.Compile(t.Context(), p, o)
	if full, ok := errors.AsType[*fault.RoomError](err); ok && full.Fresh && full.Steps >= 0 {
		s.cut++
		p = p.WithSteps(full.Steps)
		return p, build(t, p, o)
	}
	return p, must(r, err)(t)
}

func TestRandomProtocolsOnRandomDevices(t *testing.T) {
	fit := newShortener(t)
	forSeeds(t, 150, func(t *testing.T, rng *rand.Rand) {
		p, text := randomProtocol(t, rng, 5)
		o := randomOptions(rng, randomDevice(t, rng))
		t.Logf("%s%s %+v", text, o.Device.Name, o)
		p, r := fit.build(t, p, o)
		if err := o.Device.Check(reread(t, r)); err != nil {
			t.Fatal(err)
		}
		expectChannel(t, p, r)
	})
}

func TestRandomCircuitsAreProvedByTheirHints(t *testing.T) {
	fit := newShortener(t)
	forSeeds(t, 150, func(t *testing.T, rng *rand.Rand) {
		p, text := randomProtocol(t, rng, 6)
		var d *device.Device
		if rng.IntN(4) > 0 {
			d = randomDevice(t, rng)
		}
		o := randomOptions(rng, d)
		o.Bare = rng.IntN(2) == 0
		t.Logf("%s%+v", text, o)
		p, r := fit.build(t, p, o)
		proof := must(verify.Prove(t.Context(), p, reread(t, r), verify.Options{Initial: preparedState(t, p), Threads: 1}))(t)
		if proof.Verdict != verify.Equal || proof.Method != verify.ByHints && len(r.Steps) > 0 {
			t.Fatalf("%+v\n%s", proof, write(t, r))
		}
	})
}

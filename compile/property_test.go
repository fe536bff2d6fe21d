package compile_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/schedule"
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

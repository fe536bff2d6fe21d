package enginetest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/state"
)

// ExchangeForms names the ways that Exchange knows.
var ExchangeForms = []string{"none", "measure", "purify", "feedforward", "compact"}

// Exchange returns operations that swap qubits j and k with probability alpha.
// They may use the qubits a and a+1, which enter and leave in 0, and bit 0.
func Exchange(form string, alpha float64, j, k, a int) []circuit.Op {
	toss, fredkin := coin(a, alpha), circuit.CSwap.On(a, j, k)
	switch form {
	case "none":
		return []circuit.Op{toss, fredkin, reset(a)}
	case "measure":
		return []circuit.Op{toss, measure(a, 0), fredkin, reset(a)}
	case "purify":
		return []circuit.Op{toss, cx(a, a+1), fredkin, reset(a), reset(a + 1)}
	case "feedforward":
		return []circuit.Op{toss, measure(a, 0), when(circuit.Swap.On(j, k), 1, 0), reset(a)}
	}
	cz, rx, angle := circuit.CZ.On, circuit.RX.On(a), math.Asin(math.Sqrt(alpha))
	return []circuit.Op{
		h(j), cz(j, k), rx.With(angle), h(j), cz(j, a), rx.With(-angle), h(k), cz(k, a),
		rx.With(angle), cz(j, a), h(j), h(k), cz(j, k), h(j), reset(a),
	}
}

// exchanged is the state of |r1> and |1r> mixed, with the weight swapped on the second.
func exchanged(swapped float64) *state.Density {
	r, one := linalg.Of(.5, -.5i, .5i, .5), linalg.Diagonal(0, 1)
	rho := linalg.Add(linalg.Scale(complex(1-swapped, 0), linalg.Kron(r, one)), linalg.Scale(complex(swapped, 0), linalg.Kron(one, r)))
	return state.FromEntries(2, 2, rho.At)
}

// swappedAfter is the probability of an odd number of swaps.
func swappedAfter(steps int, alpha float64) float64 {
	return (1 - math.Pow(1-2*alpha, float64(steps))) / 2
}

func expectExchanged(t *testing.T, engine backend.Engine, c *circuit.Circuit, keep []int, swapped float64) {
	t.Helper()
	expectState(t, mustRun(t, engine, backend.Job{Circuit: c, Keep: keep, State: true}).State, exchanged(swapped))
	expectOdds(t, engine, backend.Job{Circuit: c, Keep: keep}, odds{"01": (1 - swapped) / 2, "10": swapped / 2, "11": .5})
}

func exchangeForms(t *testing.T, engine backend.Engine) {
	const steps, alpha = 3, 0.2
	for _, form := range ExchangeForms {
		t.Run(form, func(t *testing.T) {
			c := withBits(4, 1, h(0), circuit.S.On(0), x(1))
			for range steps {
				c.Add(Exchange(form, alpha, 0, 1, 2)...)
			}
			expectExchanged(t, engine, c, []int{0, 1}, swappedAfter(steps, alpha))
		})
	}
}

// randomExchanges mixes the forms with other gates, where an engine's fusing has the most to get wrong.
func randomExchanges(t *testing.T, engine backend.Engine) {
	const nodes = 3
	for seed := range seeds(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		c := withBits(nodes+2, 1)
		for range 1 + rng.IntN(5) {
			for range rng.IntN(4) {
				c.Add(randomGate(rng, rng.Perm(nodes)[:1+rng.IntN(2)]))
			}
			pair := rng.Perm(nodes)
			c.Add(Exchange(ExchangeForms[rng.IntN(len(ExchangeForms))], rng.Float64(), pair[0], pair[1], nodes)...)
		}
		for q := range nodes {
			c.Add(randomGate(rng, []int{q}))
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			Compare(t, engine, backend.Job{Circuit: c, Keep: []int{0, 1, 2}, State: true})
			Compare(t, engine, backend.Job{Circuit: c, Keep: []int{0, 1, 2}, Shots: 4000})
		})
	}
}

// wideChip checks that the cost follows the qubits that are live, not those that are named.
func wideChip(t *testing.T, engine backend.Engine) {
	const chip, alpha = 156, 0.01
	t.Run("fresh ancillas", func(t *testing.T) {
		c := onChip(circuit.New(chip).Add(h(0), circuit.S.On(0), x(1)))
		for a := 2; a < chip; a++ {
			c.Add(coin(a, alpha))
		}
		for a := 2; a < chip; a++ {
			c.Add(circuit.CSwap.On(a, 0, 1))
		}
		expectExchanged(t, engine, c, []int{0, 1}, swappedAfter(chip-2, alpha))
	})
	t.Run("moves", func(t *testing.T) {
		c := onChip(circuit.New(chip).Add(h(1), circuit.S.On(1), x(0))).Add(Exchange("none", alpha, 0, 1, 2)...)
		for q := 1; q < chip-1; q++ {
			c.Add(cx(q, q+1), cx(q+1, q))
		}
		expectExchanged(t, engine, c, []int{chip - 1, 0}, alpha)
	})
}

package statevector

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/circuit"
)

func benchmarkJob(b *testing.B, job backend.Job) {
	for b.Loop() {
		if _, err := New().Run(b.Context(), job); err != nil {
			b.Fatal(err)
		}
	}
}

// exchanges returns three rounds on a path, from an entangled state.
func exchanges(form string, nodes int, noise *circuit.Operators) backend.Job {
	c := enginetest.Scrambler(nodes, 2)
	c.Qubits, c.Registers = nodes+2, []circuit.Register{{Name: "m", Size: 1}}
	for step := range 3 * (nodes - 1) {
		j := step % (nodes - 1)
		c.Add(enginetest.Exchange(form, 0.3, j, j+1, nodes)...)
		if noise != nil {
			c.Add(circuit.Op{Gate: circuit.Kraus, Qubits: []int{j, j + 1}, Operators: noise})
		}
	}
	job := backend.Job{Circuit: c}
	for q := range nodes {
		c.Add(circuit.H.On(q))
		job.Keep = append(job.Keep, q)
	}
	return job
}

func BenchmarkShots(b *testing.B) {
	for _, form := range enginetest.ExchangeForms {
		b.Run(form, func(b *testing.B) {
			job := exchanges(form, 20, nil)
			job.Shots = 1000
			benchmarkJob(b, job)
		})
	}
	b.Run("noisy", func(b *testing.B) {
		job := exchanges("compact", 20, enginetest.RandomChannel(rand.New(rand.NewPCG(1, 1)), 2, 4))
		job.Shots = 4
		benchmarkJob(b, job)
	})
}

func BenchmarkExact(b *testing.B) { benchmarkJob(b, exchanges("measure", 8, nil)) }

func BenchmarkScrambler(b *testing.B) {
	benchmarkJob(b, backend.Job{Circuit: enginetest.Scrambler(22, 20), Shots: 1000})
}

func BenchmarkFourier(b *testing.B) {
	c := enginetest.Scrambler(22, 2)
	for i := range c.Qubits {
		c.Add(circuit.H.On(i))
		for j := i + 1; j < c.Qubits; j++ {
			c.Add(circuit.CP.On(j, i).With(math.Ldexp(math.Pi, i-j)))
		}
	}
	benchmarkJob(b, backend.Job{Circuit: c, Shots: 1000})
}

func BenchmarkKernel(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, targets := range [][]int{{0}, {9}, {0, 1}, {11, 4}, {12, 0, 7}} {
		b.Run(fmt.Sprint(targets), func(b *testing.B) {
			k := newKernel(ket.Gate{Targets: targets, Matrix: enginetest.RandomChannel(rng, len(targets), 1).Matrices[0]})
			tile := randomVector(rng, tileQubits)
			b.SetBytes(16 << tileQubits)
			for b.Loop() {
				k.apply(tile)
			}
		})
	}
}

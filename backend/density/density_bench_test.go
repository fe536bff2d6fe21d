package density

import (
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density/internal/kernel"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

const benchNodes = 12

// BenchmarkOnePass is the limit: it reads, changes and writes each coefficient once, in order.
func BenchmarkOnePass(b *testing.B) {
	const piece = 1 << 15
	state, kernels := memory.Floats(1<<(2*benchNodes)), kernel.Best()
	var bases []int32
	for base := int32(0); base < piece; base += 2 * kernel.Lanes {
		bases = append(bases, base)
	}
	mix := []kernel.Pair{{B: kernel.Lanes, Matrix: [4]float64{1 - alpha, alpha, alpha, 1 - alpha}}}
	pass := func() {
		err := parallel.For(b.Context(), 0, len(state)/piece, func(_, i int) {
			kernels.Pairs(state[i*piece:], bases, mix)
		})
		if err != nil {
			b.Fatal(err)
		}
	}
	pass() // takes the page faults
	b.SetBytes(8 * int64(len(state)))
	for b.Loop() {
		pass()
	}
}

func benchmark(b *testing.B, name string, job backend.Job) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			if _, err := New().Run(b.Context(), job); err != nil {
				b.Fatal(err)
			}
		}
		w, err := New().(engine).prepare(b.Context(), job)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(w.plan.Passes()), "passes")
		b.ReportMetric(w.plan.Bytes(0)/(1<<20), "MiB")
	})
}

func benchmarkTopologies(b *testing.B, build func(topology string) (*circuit.Circuit, []int)) {
	for _, topology := range topologies {
		c, nodes := build(topology)
		benchmark(b, topology+"/bits", backend.Job{Circuit: c})
		benchmark(b, topology+"/state", backend.Job{Circuit: c, Keep: nodes, State: true})
	}
}

func BenchmarkLiteral(b *testing.B) {
	benchmarkTopologies(b, func(topology string) (*circuit.Circuit, []int) { return literal(topology, benchNodes, false) })
}

func BenchmarkEntangled(b *testing.B) {
	benchmarkTopologies(b, func(topology string) (*circuit.Circuit, []int) { return literal(topology, benchNodes, true) })
}

func BenchmarkNative(b *testing.B) {
	benchmarkTopologies(b, func(topology string) (*circuit.Circuit, []int) { return native(topology, benchNodes, nil) })
}

func BenchmarkNoisy(b *testing.B) {
	benchmarkTopologies(b, func(topology string) (*circuit.Circuit, []int) { return native(topology, benchNodes, damping(1e-3)) })
}

func BenchmarkOtherCircuits(b *testing.B) {
	benchmark(b, "fourier", backend.Job{Circuit: fourier(benchNodes), State: true})
	benchmark(b, "random", backend.Job{Circuit: enginetest.Scrambler(benchNodes, 20), State: true})
}

func BenchmarkSmallJob(b *testing.B) {
	c, nodes := literal("path", 4, false)
	benchmark(b, "literal", backend.Job{Circuit: c, Keep: nodes, State: true})
	c, nodes = native("path", 4, damping(1e-3))
	benchmark(b, "noisy", backend.Job{Circuit: c, Keep: nodes, State: true})
}

// BenchmarkCheckLongCircuit plans three million operations for one node of a thousand.
func BenchmarkCheckLongCircuit(b *testing.B) {
	c, nodes := native("random", 1000, nil)
	for round := c.Ops; len(c.Ops) < 3_000_000; {
		c.Add(round[:len(round)-len(nodes)]...)
	}
	for b.Loop() {
		if New().Check(backend.Job{Circuit: c, Keep: nodes[:1], State: true}) == nil {
			b.Fatal("the job should not fit")
		}
	}
}

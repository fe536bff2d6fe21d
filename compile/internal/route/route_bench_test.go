package route

import (
	"testing"

	"github.com/qgossip/qgossip/compile/internal/program"
)

func BenchmarkPlace(b *testing.B) {
	for _, c := range []struct {
		name, device string
		program      *program.Program
	}{
		{"path-40", "ibm-heron", path(40).cyclic(390)},
		{"complete-6", "ibm-heron", clique(6).cyclic(45)},
		{"grid-4x4", "ibm-heron", grid(4, 4).cyclic(72)},
		{"path-1000/steps=10000", "grid-50x50", path(1000).cyclic(10_000)},
		{"path-1000/steps=100000", "grid-50x50", path(1000).cyclic(100_000)},
		{"path-1000/ghz", "grid-100x100", withGHZ(path(1000).cyclic(1000))},
		{"path-1000/crowded", "grid-34x34", path(1000).cyclic(100_000)},
		{"tree-1000", "grid-50x50", tree(1000).cyclic(100_000)},
		{"path-999", "all-to-all-1000", path(999).cyclic(100_000)},
		{"path-500", "all-to-all-1000", path(500).cyclic(100_000)},
	} {
		b.Run(c.name+"/"+c.device, func(b *testing.B) {
			o, gates := Options{Device: open(b, c.device)}, 0
			for b.Loop() {
				placed, err := Place(b.Context(), c.program, o)
				if err != nil {
					b.Fatal(err)
				}
				gates = twoQubitGates(placed)
			}
			b.ReportMetric(float64(gates)/float64(len(c.program.Blocks)), "gates/step")
		})
	}
}

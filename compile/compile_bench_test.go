package compile_test

import (
	"fmt"
	"testing"

	"github.com/qgossip/qgossip/compile"
)

// BenchmarkLongPath shows that time and memory are linear in the steps.
func BenchmarkLongPath(b *testing.B) {
	for _, name := range []string{"none", "grid-60x60"} {
		for _, steps := range []int{10_000, 100_000} {
			b.Run(fmt.Sprintf("device=%s/steps=%d", name, steps), func(b *testing.B) {
				p, o := protocol(b, "path", 1000, fmt.Sprint("steps: ", steps)), compile.Options{}
				if name != "none" {
					o.Device = open(b, name)
				}
				b.ReportAllocs()
				for b.Loop() {
					build(b, p, o)
				}
			})
		}
	}
}

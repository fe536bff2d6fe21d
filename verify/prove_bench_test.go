package verify_test

import (
	"fmt"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

func benchmarkProof(b *testing.B, p *schedule.Protocol, c *circuit.Circuit, o verify.Options) {
	b.Helper()
	b.ReportAllocs()
	var proof *verify.Proof
	for b.Loop() {
		if proof = prove(b, p, c, o); proof.Verdict != verify.Equal {
			b.Fatalf("%+v", proof)
		}
	}
	b.ReportMetric(proof.DiamondBound*1e12, "bound/1e-12")
}

// BenchmarkThousandNodes proves compiled text. Ten times the steps should take at most twelve times as long.
func BenchmarkThousandNodes(b *testing.B) {
	for _, t := range []target{{"logical", compile.Options{}}, {"grid", compile.Options{Device: open(b, "grid-50x50")}}} {
		for _, steps := range []int{10_000, 100_000} {
			b.Run(fmt.Sprintf("%s/steps=%d", t.name, steps), func(b *testing.B) {
				p := protocol(b, "nodes: 1000, topology: path", "w", fmt.Sprintf("alpha: 0.3, steps: %d", steps))
				benchmarkProof(b, p, parse(b, emitted(b, p, t.Options)), verify.Options{})
			})
		}
	}
}

func BenchmarkTwelveNodes(b *testing.B) {
	for _, t := range []target{{"logical", compile.Options{}}, {"heron", compile.Options{Device: open(b, "ibm-heron")}}} {
		for _, initial := range []string{"10", "ghz", "w"} {
			b.Run(t.name+"/"+initial, func(b *testing.B) {
				p := protocol(b, "nodes: 12, topology: ring", initial, "alpha: 0.3, rounds: 10")
				benchmarkProof(b, p, parse(b, emitted(b, p, t.Options)), verify.Options{})
			})
		}
	}
}

func BenchmarkWholeChannel(b *testing.B) {
	for _, nodes := range []int{4, 5, 6} {
		b.Run(fmt.Sprintf("nodes=%d", nodes), func(b *testing.B) {
			p := protocol(b, fmt.Sprintf("nodes: %d, topology: path", nodes), "0", "alpha: 0.3, rounds: 3")
			tr, o := stripped(b, p, compile.Options{Device: open(b, fmt.Sprintf("line-%d", nodes+2))})
			benchmarkProof(b, p, tr.Circuit, o)
		})
	}
}

package verify_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// measuredIn draws shots from the ideal state in each of the bases.
func measuredIn(t *testing.T, p *schedule.Protocol, shots int, random *rand.Rand, bases ...string) map[string]map[string]int {
	t.Helper()
	all := map[string]map[string]int{}
	levels, width := p.Network.Dimension, p.Network.Width()
	for _, basis := range bases {
		turned := *p
		if axis, isAxis := schedule.Axis(basis, levels); isAxis {
			turned.Observable = axis
		}
		distribution, err := channel.Distribution(t.Context(), &turned, channel.Options{})
		if err != nil {
			t.Fatal(err)
		}
		all[basis] = map[string]int{}
		row := make([]byte, p.Network.Nodes*width)
		for range shots {
			index := 0
			for rest := random.Float64() - distribution[0]; rest > 0 && index < len(distribution)-1; rest -= distribution[index] {
				index++
			}
			for end := len(row); end > 0; end, index = end-width, index/levels {
				for bit := range width {
					row[end-1-bit] = '0' + byte(index%levels>>bit&1)
				}
			}
			all[basis][string(row)]++
		}
	}
	return all
}

func TestDetectionHoldsTheTrueDistances(t *testing.T) {
	const still = "network: {nodes: 3, topology: path}\nschedule: {steps: 0}\n"
	xyz := []string{"x", "y", "z"}
	for _, test := range []struct {
		name, protocol string
		bases          []string
		// For EC, RSC, SSC and SMC: ! is ruled out, 0 is shown to be small, and ? is neither.
		want string
	}{
		{"unequal", "network: {nodes: 3, topology: path}\ninitial: 1+r\nschedule: {alpha: 0.3, steps: 2}", xyz, "!!!!"},
		{"equal expectations only", still + "initial: +-r", xyz, "0!!!"},
		{"a Bell pair beside a third node", still + "initial: {amplitudes: [1, 0, 0, 1, 1, 0, 0, 1]}", []string{"z"}, "0?!!"},
		{"GHZ", still + "initial: ghz", xyz, "0000"},
		{"W", still + "initial: w", xyz, "00?!"},
		{"a tilted observable", still + "initial: 0+0\nobservable: {bloch: [1, 0, -1]}", xyz, "!!!?"},
		{"a tilted observable, measured", still + "initial: 0+0\nobservable: {bloch: [1, 0, 1]}", []string{"bloch"}, "0??!"},
		{"qutrits", "network: {nodes: 2, topology: path, dimension: 3}\ninitial: '20'\nschedule: {alpha: 0.2, steps: 1}", xyz, "!!!!"},
	} {
		p := countsProtocol(t, "%s", test.protocol)
		found, err := verify.Detect(t.Context(), p, measuredIn(t, p, 20_000, rand.New(rand.NewPCG(1, 2)), test.bases...), 0)
		if err != nil {
			t.Fatal(err)
		}
		rho, err := channel.Evolve(t.Context(), p, channel.Options{})
		if err != nil {
			t.Fatal(err)
		}
		truth, err := channel.Analyse(t.Context(), p, rho, channel.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got, exact := "", []*channel.Notion{truth.Consensus.EC, truth.Consensus.RSC, truth.Consensus.SSC, truth.Consensus.SMC}
		for i, bounds := range []verify.Bounds{found.EC, found.RSC, found.SSC, found.SMC} {
			distance := exact[i].Distance
			if distance < bounds.Low-1e-12 || distance > bounds.High+1e-12 || bounds.Distance != nil && !(math.Abs(*bounds.Distance-distance) <= 0.04) {
				t.Errorf("%s: notion %d is %g away, and the counts give %+v", test.name, i, distance, bounds)
			}
			switch {
			case bounds.RuledOut:
				got += "!"
			case bounds.High < 0.1:
				got += "0"
			default:
				got += "?"
			}
		}
		if got != test.want {
			t.Errorf("%s: %s, want %s", test.name, got, test.want)
		}
		for node, bloch := range truth.Bloch {
			for axis, component := range found.States[node] {
				if component != nil && (bloch[axis] < component.Low-1e-12 || bloch[axis] > component.High+1e-12) {
					t.Errorf("%s: node %d has %v, and axis %d gives %+v", test.name, node, bloch, axis, component)
				}
			}
		}
	}
}

package verify_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/verify"
)

// source draws one shot of n qubits along an axis, from a state's closed form.
type source func(random *rand.Rand, n, axis int) []byte

func coins(random *rand.Rand, n, _ int) []byte {
	row := make([]byte, n)
	for i := range row {
		row[i] = '0' + byte(random.IntN(2))
	}
	return row
}

// allIn has every qubit in one pure state, which meets each bound or comes as near as any.
func allIn(bloch [3]float64) source {
	return func(random *rand.Rand, n, axis int) []byte {
		row := make([]byte, n)
		for i := range row {
			row[i] = '0' + byte(random.Float64()+(1-bloch[axis])/2)
		}
		return row
	}
}

// ghzShot takes an even n, for which the products of all x and of all y are 1 and (-1)^(n/2).
func ghzShot(random *rand.Rand, n, axis int) []byte {
	row := coins(random, n, axis)
	if axis == 2 {
		return slices.Repeat(row[:1], n)
	}
	row[0] ^= byte(strings.Count(string(row), "1")+axis*n/2) & 1
	return row
}

// wShot gives k ones along x or y the weight (n-2k)².
func wShot(random *rand.Rand, n, axis int) []byte {
	if axis == 2 {
		row := slices.Repeat([]byte("0"), n)
		row[random.IntN(n)] = '1'
		return row
	}
	for {
		row := coins(random, n, axis)
		if off := n - 2*strings.Count(string(row), "1"); random.IntN(n*n) < off*off {
			return row
		}
	}
}

func singlets(random *rand.Rand, n, axis int) []byte {
	row := coins(random, n, axis)
	for i := 0; i < n; i += 2 {
		row[i+1] = row[i] ^ 1
	}
	return row
}

func drawn(draw source, random *rand.Rand, n, axis, shots int) map[string]int {
	counts := map[string]int{}
	for range shots {
		counts[string(draw(random, n, axis))]++
	}
	return counts
}

func entanglementOf(t *testing.T, draw source, random *rand.Rand, n, shots int, bases string, level float64) *verify.Entanglement {
	t.Helper()
	counts := map[string]map[string]int{}
	for _, name := range bases {
		counts[string(name)] = drawn(draw, random, n, int(name-'x'), shots)
	}
	found, err := verify.DetectEntanglement(t.Context(), countsProtocol(t, pathOfKets, n, "0", 0.3, 0), counts, level)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestWitnessesTakeTheirKnownValues(t *testing.T) {
	for _, test := range []struct {
		draw        source
		n           int
		bases, name string
		want        float64
	}{
		{ghzShot, 20, "xz", "ghz", 2},
		{wShot, 8, "xyz", "spin-z", 8/2 + 8 - 1},
		{singlets, 60, "xyz", "variance", 0},
		{singlets, 6, "xyz", "pair", 3},
		{singlets, 6, "yz", "pair", 2},
	} {
		found := entanglementOf(t, test.draw, rand.New(rand.NewPCG(1, 2)), test.n, 4000, test.bases, 0)
		i := slices.IndexFunc(found.Witnesses, func(w verify.EntanglementWitness) bool { return w.Name == test.name })
		if w := found.Witnesses[i]; !found.Shown || !w.Shown || !(w.Low <= test.want && test.want <= w.High) || !(math.Abs(w.Value-test.want) <= 0.4) {
			t.Errorf("%s on %d nodes: got %+v, want %g", test.name, test.n, w, test.want)
		}
		for _, w := range found.Witnesses {
			if test.name == "pair" && w.Name == "pair" && w.Nodes[0]^1 != w.Nodes[1] {
				t.Errorf("nodes %v are in separate singlets", w.Nodes)
			}
		}
	}
	if found := entanglementOf(t, ghzShot, rand.New(rand.NewPCG(1, 2)), 4, 100, "z", 0); found != nil {
		t.Errorf("one basis gave %+v", found)
	}
}

func TestSeparableStatesAreShownAtNoMoreThanTheLevel(t *testing.T) {
	const level, samples = 0.2, 40
	random, third := rand.New(rand.NewPCG(3, 4)), math.Sqrt(1.0/3)
	// Rare shots far from the rest are what a normal approximation misses.
	rarelyFlipped := func(random *rand.Rand, n, axis int) []byte {
		return allIn([3]float64{2: math.Copysign(1, random.Float64()-0.01)})(random, n, axis)
	}
	for i, draw := range []source{allIn([3]float64{0, 0, 1}), allIn([3]float64{1, 0, 0}), allIn([3]float64{third, third, third}), rarelyFlipped} {
		shown := 0
		for sample := range samples {
			if entanglementOf(t, draw, random, 2+sample%4, 1<<(sample%10), "xyz", level).Shown {
				shown++
			}
		}
		if shown > level*samples {
			t.Errorf("state %d was called entangled in %d of %d samples", i, shown, samples)
		}
	}
}

// misread reads a 1 as 0 with some chance, as relaxation during a measurement does.
func misread(draw source, chance float64) source {
	return func(random *rand.Rand, n, axis int) []byte {
		row := draw(random, n, axis)
		for i := range row {
			if random.Float64() < chance {
				row[i] = '0'
			}
		}
		return row
	}
}

func TestABiasedReadoutIsNotTakenForEntanglement(t *testing.T) {
	random, third, half := rand.New(rand.NewPCG(5, 6)), math.Sqrt(1.0/3), math.Sqrt(0.5)
	for _, test := range []struct {
		bloch  [3]float64
		bases  string
		chance float64
	}{
		{[3]float64{third, third, third}, "xyz", 0.1},
		{[3]float64{third, third, third}, "xyz", 0.5},
		{[3]float64{half, 0, half}, "xz", 0.3},
		{[3]float64{0, 0, 1}, "xyz", 0.3},
		{[3]float64{0, 0, -1}, "xyz", 1},
	} {
		found := entanglementOf(t, misread(allIn(test.bloch), test.chance), random, 3, 20000, test.bases, 0)
		pair := found.Witnesses[len(found.Witnesses)-1]
		if found.Shown || !(pair.Low > pair.Bound) {
			t.Errorf("%+v must pass the bare bound and not be shown: %+v", test, found)
		}
	}
	// A singlet's means are those of the readout alone, which leave no room for an excess.
	found := entanglementOf(t, misread(singlets, 0.1), random, 2, 2000, "xyz", 0)
	if pair := found.Witnesses[len(found.Witnesses)-1]; !pair.Shown || pair.Allowance != 0 {
		t.Errorf("a singlet gave %+v", pair)
	}
}

func TestCorrelatorsAreMeansOfProducts(t *testing.T) {
	counts := map[string]int{"000": 50, "011": 30, "110": 20}
	got, err := verify.Correlators(t.Context(), countsProtocol(t, pathOfKets, 3, "0", 0.3, 0), counts, 0)
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range [][]float64{{0, 0.4, 0}, {0.4, 0, 0.6}, {0, 0.6, 0}} {
		for j, want := range row {
			if !(math.Abs(got.Values[i][j]-want) <= 1e-12 && got.Low[i][j] <= want && got.High[i][j]-got.Low[i][j] <= 0.55) {
				t.Errorf("[%d][%d] is %g (%g to %g), want %g", i, j, got.Values[i][j], got.Low[i][j], got.High[i][j], want)
			}
		}
	}
}

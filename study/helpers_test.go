package study_test

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/study"
)

const path5 = "network: {nodes: 5, topology: path}\ninitial: \"11000\"\nschedule: {alpha: 0.3, steps: 12}\n"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func write(t testing.TB, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func tryCreate(t testing.TB, dir, protocol, chip string, d study.Design) (*study.Study, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "protocol.yaml")
	write(t, path, protocol)
	var o experiment.Options
	o.Compile.Device = must(device.Open(chip))
	s, _, err := study.Create(t.Context(), dir, path, d, o)
	return s, err
}

func create(t testing.TB, protocol, chip string, d study.Design) *study.Study {
	t.Helper()
	s, err := tryCreate(t, t.TempDir(), protocol, chip, d)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func save(t testing.TB, s *study.Study, c study.Circuit, counts map[string]int) {
	t.Helper()
	write(t, s.ResultPath(c, false), string(must(json.Marshal(map[string]any{"bit_order": "left", "counts": counts}))))
}

func analyse(t testing.TB, s *study.Study, o study.Options) *study.Analysis {
	t.Helper()
	a, err := s.Analyse(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := json.Marshal(a); err != nil {
		t.Fatal(err)
	}
	return a
}

// toy is a classical device for path5, which shares nothing with the analysis. Coins
// exchange bits along the path in turn. After each, both nodes may lose their bit to
// a fair coin, and at the end a 1 may be read as 0.
type toy struct {
	alpha         float64
	loss, misread [5]float64
}

func startOf(c study.Circuit) [5]byte {
	return [5]byte([]byte(map[study.Role]string{study.Experiment: "11000", study.Up: "00000", study.Down: "11111"}[c.Role]))
}

// distribution is exact, and is indexed by the bits as a number with node 0 lowest.
func (d toy) distribution(c study.Circuit) (p [32]float64) {
	first := 0
	for node, bit := range startOf(c) {
		first |= int(bit&1) << node
	}
	p[first] = 1
	mix := func(chance float64, to func(bits int) int) {
		var next [32]float64
		for bits, weight := range p {
			next[bits] += (1 - chance) * weight
			next[to(bits)] += chance * weight
		}
		p = next
	}
	for step := range c.Steps {
		left := step % 4
		mix(d.alpha, func(bits int) int { return bits ^ (bits>>left^bits>>(left+1))&1*3<<left })
		for _, node := range []int{left, left + 1} {
			mix(d.loss[node]/2, func(bits int) int { return bits ^ 1<<node })
		}
	}
	for node, chance := range d.misread {
		mix(chance, func(bits int) int { return bits &^ (1 << node) })
	}
	return p
}

// fill writes every result: so many random shots, or with no source, counts in proportion.
func (d toy) fill(t testing.TB, s *study.Study, shots int, random *rand.Rand) {
	t.Helper()
	for _, c := range s.Circuits {
		counts, left, mass := map[string]int{}, shots, 1.0
		for bits, p := range d.distribution(c) {
			count := int(p*float64(shots) + 0.5)
			if random != nil && p > 0 {
				count = 0
				for range left {
					if random.Float64()*mass < p {
						count++
					}
				}
				left, mass = left-count, mass-p
			}
			var key [5]byte
			for node := range key {
				key[node] = '0' + byte(bits>>node&1)
			}
			if count > 0 {
				counts[string(key[:])] = count
			}
		}
		save(t, s, c, counts)
	}
}

// values returns each node's exact mean.
func (d toy) values(steps int) (means [5]float64) {
	for bits, p := range d.distribution(study.Circuit{Steps: steps, Role: study.Experiment}) {
		for node := range means {
			means[node] += p * float64(1-2*(bits>>node&1))
		}
	}
	return means
}

package cluster

import (
	"math/rand/v2"
	"slices"

	"github.com/qgossip/qgossip/backend/internal/forest"
)

// About the nanoseconds that a block takes, that one with faults adds, and that
// each term adds where there are several faults, which are seldom remembered.
const blockWork, faultWork, termWork = 40, 1500, 10_000

// Sampler draws shots one after another. It serves one goroutine.
type Sampler struct {
	program *Program
	random  rand.PCG
	forest  forest.Forest
	// qubits and bits are by line. A qubit that has been read is nil, and its value is in bits.
	qubits []*forest.Qubit
	bits   []byte
	faults []fault
	work   int
}

// NewSampler returns a sampler for the program.
func (p *Program) NewSampler() *Sampler {
	return &Sampler{program: p, qubits: make([]*forest.Qubit, p.lines), bits: make([]byte, p.lines)}
}

// Draw writes the digits of the shot with the given key, on which alone they depend.
// It fails only with an error from limit, which is that of forest.Run.
func (s *Sampler) Draw(key [2]uint64, limit func(amplitudes, work int) error, text []byte) error {
	s.random.Seed(key[0], key[1])
	s.work = blockWork * (len(s.program.blocks) + len(text))
	clear(s.qubits)
	clear(s.bits)
	return s.forest.Run(limit, func() {
		for i := range s.program.blocks {
			s.run(&s.program.blocks[i])
		}
		s.read(text)
	})
}

// Work returns about the nanoseconds that the last shot took, by counting.
func (s *Sampler) Work() int { return s.work + s.forest.Work() }

func (s *Sampler) uniform() float64 { return float64(s.random.Uint64()>>11) / (1 << 53) }

func (s *Sampler) run(b *block) {
	if b.test != nil {
		s.bits[b.bits[0]] = bit(b.test.Holds(func(line int) bool { return s.bits[line] == 1 }))
		return
	}
	var held [maxQubits]*forest.Qubit
	for i, line := range b.qubits {
		held[i] = s.qubits[line]
	}
	in := s.instrument(b, &held)
	t := s.choose(b, in, &held)
	for i := range t.routes {
		r := &t.routes[i]
		if r.from < 0 {
			s.qubits[b.qubits[r.to]] = s.forest.New([2]complex128{r.turn[0], r.turn[1]})
			continue
		}
		held[r.from].Turn(&r.turn)
		s.qubits[b.qubits[r.to]] = held[r.from]
	}
	for i, line := range b.bits {
		s.bits[line] = t.bits >> i & 1
	}
}

// instrument draws the block's faults, and returns what it does with them to the qubits that it holds.
func (s *Sampler) instrument(b *block, held *[maxQubits]*forest.Qubit) *instrument {
	var bits byte
	for i, line := range b.bits {
		bits |= s.bits[line] << i
	}
	var entries [maxQubits]entry
	for _, i := range b.checked {
		assumed := b.shape.wires[i].state
		switch state, alone := s.forest.Alone(held[i]); {
		case alone && sameState(state, assumed):
		case alone && sameState(state, opposite(assumed)):
			entries[i] = flipped
		default:
			entries[i] = open
		}
	}
	u := s.uniform()
	if u < b.faultless && entries == [maxQubits]entry{} {
		return b.usual[bits]
	}
	in := b.shape.usual(bits)
	for _, i := range b.checked {
		in.entries[i] = entries[i]
	}
	faulty := s.program.instrument(b.shape, in, s.drawFaults(b.sites, u))
	if s.work += faultWork; len(s.faults) > 1 {
		s.work += termWork * len(faulty.terms)
	}
	return faulty
}

// drawFaults puts the first fault at the site where the chance of none so far falls
// to the uniform number u, and draws a new number for the sites after it.
func (s *Sampler) drawFaults(sites []site, u float64) []fault {
	s.faults = s.faults[:0]
	faultless := 1.0
	for i := range sites {
		site := &sites[i]
		if faultless *= site.chances[0]; u < faultless {
			continue
		}
		f, left := site.fault, s.uniform()*(1-site.chances[0])
		for k := 1; k < len(site.chances) && left >= 0; k++ {
			if site.chances[k] > 0 {
				f.action, left = site.actions[k], left-site.chances[k]
			}
		}
		if f.action != nil {
			s.faults = append(s.faults, f)
		}
		u, faultless = s.uniform(), 1
	}
	return s.faults
}

// choose draws a term with its probability, and applies its core.
func (s *Sampler) choose(b *block, in *instrument, held *[maxQubits]*forest.Qubit) *term {
	if in.local == 1 && len(in.terms) == 1 {
		return &in.terms[0]
	}
	// The chances add up to 1 but for rounding, and another turn shares that sliver among them.
	for {
		left := s.uniform()
		for i := range in.local {
			if left -= in.terms[i].chance; left < 0 {
				return &in.terms[i]
			}
		}
		if t := s.chooseCore(b, in.terms[in.local:], held, left); t != nil {
			return t
		}
	}
}

// chooseCore applies the core at which the terms' probabilities add up to more than left, if they do.
func (s *Sampler) chooseCore(b *block, terms []term, held *[maxQubits]*forest.Qubit, left float64) *term {
	var qubits [maxQubits]*forest.Qubit
	for i := range terms {
		t := &terms[i]
		if i == 0 || !slices.Equal(t.inputs, terms[i-1].inputs) {
			for k, wire := range t.inputs {
				qubits[k] = held[wire]
			}
			s.forest.Gather(qubits[:len(t.inputs)])
		}
		if left -= s.forest.Weigh(t.core); left < 0 {
			s.forest.Apply(qubits[:len(t.outputs)])
			for k, wire := range t.outputs {
				s.qubits[b.qubits[wire]] = qubits[k]
			}
			return t
		}
		if i == len(terms)-1 || !slices.Equal(t.inputs, terms[i+1].inputs) {
			s.forest.Scatter()
		}
	}
	return nil
}

func (s *Sampler) read(text []byte) {
	for i, d := range s.program.digits {
		line := max(d.Slot, d.Cell)
		if q := s.qubits[line]; q != nil {
			s.qubits[line], s.bits[line] = nil, s.forest.Measure(q, s.uniform())
		}
		value := s.bits[line]
		if chance := d.Flip[value]; chance > 0 && s.uniform() < chance {
			value ^= 1
		}
		text[i] = '0' + value
	}
}

package qasm

import (
	"unsafe"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

const (
	maxFileBytes  = 500 << 20
	maxOps        = 1 << 25 // and as many comments
	maxQubits     = 1 << 20
	maxBits       = 1 << 20
	maxNames      = 1 << 20 // gates, or registers and constants
	maxNesting    = 100     // of brackets and blocks, or of gate definitions
	maxTerms      = 10_000  // in one expression
	maxParams     = 10_000  // of one gate
	maxStored     = 1 << 21 // statements, operands and terms in all definitions
	maxControls   = 64
	maxRootQubits = 3 // of a gate under a fractional power
	maxErrors     = 10

	// Unrolling is paid for in steps, about one for each gate or operand that it
	// visits. The allowance grows with the text, so a long file is never refused
	// for its length, and a short one cannot take long.
	baseSteps    = 1 << 22
	stepsPerByte = 4
	maxSteps     = 1 << 27
)

func allowedSteps(text string) int { return min(baseSteps+stepsPerByte*len(text), maxSteps) }

// afford stops the reader unless that many steps are left.
func (p *parser) afford(steps float64) {
	if steps > p.steps {
		p.stop(p.start, "definitions, loops and whole registers expand past the limit of %d steps for a file of this size",
			allowedSteps(p.text))
	}
}

func (p *parser) spend(steps int) {
	p.afford(float64(steps))
	p.steps -= float64(steps)
}

// store counts the items that gate definitions keep in memory.
func (p *parser) store(items int) {
	if p.stored += items; p.stored > maxStored {
		p.stop(p.start, "the gate definitions hold more than the limit of %d statements, operands and terms", maxStored)
	}
}

// enter counts one more level of nesting, and leave undoes it.
func (p *parser) enter() {
	if p.depth++; p.depth > maxNesting {
		p.stop(p.tok, "brackets or blocks nest deeper than the limit of %d", maxNesting)
	}
}

func (p *parser) leave() { p.depth-- }

// reserve makes room for a total of count operations.
func (p *parser) reserve(count int) {
	count = min(count, maxOps)
	if count <= len(p.out.Ops) {
		p.stop(p.start, "the circuit has more than the limit of %d operations", maxOps)
	}
	const operandBytes = 24
	if err := memory.Require(float64(count)*float64(unsafe.Sizeof(circuit.Op{})+operandBytes), "the circuit in "+p.name, ""); err != nil {
		p.errs = append(p.errs, err)
		panic(bailout{fatal: true})
	}
	p.out.Ops = append(make([]circuit.Op, 0, count), p.out.Ops...)
}

// slab hands out many short slices from few allocations.
type slab[T any] struct{ free []T }

func (s *slab[T]) clone(values []T) []T {
	const chunk = 1024
	n := len(values)
	if n == 0 {
		return nil
	}
	if n > len(s.free) {
		s.free = make([]T, max(n, chunk))
	}
	out := s.free[:n:n]
	s.free = s.free[n:]
	copy(out, values)
	return out
}

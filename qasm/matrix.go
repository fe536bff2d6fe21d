package qasm

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/text/number"
)

// rounding is how far a definition's matrix may be from a row's and still be read
// as that row. It is a few units in the last place, like the error of the product itself.
const rounding = 2e-15

const (
	// stepError bounds the rounding in matrixOf for each step, of which a gate takes two or more.
	stepError = 0x1p-49
	// rootAccuracy is how far from diagonal a matrix may be when its root is taken.
	rootAccuracy = 1e-13
)

// isNamesake reports whether, with these parameters, the definition is the gate
// that its name suggests, up to a global phase that nothing can observe.
func (p *parser) isNamesake(g *gate, u use) bool {
	const mostSteps, mostRemembered = 500, 1 << 12
	if g.namesake == 0 || len(u.controls) > 0 || p.exact || g.steps > mostSteps {
		return false
	}
	if g.ours {
		return true
	}
	var key [4]float64
	copy(key[:], u.params)
	agrees, known := g.agrees[key]
	if !known {
		row := circuit.Op{Gate: g.namesake, Qubits: number.UpTo(g.qubits), Params: u.params}
		agrees = linalg.DifferenceUpToPhase(row.Matrix(), p.matrixOf(g, u.params)) <= rounding
		if len(g.agrees) == mostRemembered {
			clear(g.agrees)
		}
		g.agrees[key] = agrees
	}
	if agrees {
		p.out.Rounding += 2 * (math.Ldexp(rounding, g.qubits) + g.steps*stepError)
	}
	return agrees
}

// matrixOf unrolls a gate on a few qubits and multiplies it out, with its phase.
func (p *parser) matrixOf(g *gate, params []float64) linalg.Matrix {
	first, phase, exact := len(p.out.Ops), p.phase, p.exact
	p.phase, p.exact = 0, true
	p.apply(g, use{params: params, qubits: number.UpTo(g.qubits)})
	p.spend((len(p.out.Ops) - first) << g.qubits)
	m := linalg.Scale(cmplx.Rect(1, p.phase), product(p.out.Ops[first:], g.qubits))
	p.out.Ops, p.phase, p.exact = p.out.Ops[:first], phase, exact
	return m
}

// product returns the matrix of unitary operations and barriers, with qubit 0 most significant.
func product(ops []circuit.Op, qubits int) linalg.Matrix {
	total := linalg.Identity(1 << qubits)
	for _, op := range ops {
		if op.Gate == circuit.Barrier {
			continue
		}
		// split separates an index into the operation's digits and the others.
		split := func(index int) (own, others int) {
			for _, q := range op.Qubits {
				own = own<<1 | index>>(qubits-1-q)&1
				index &^= 1 << (qubits - 1 - q)
			}
			return own, index
		}
		small, wide := op.Matrix(), linalg.Zero(total.Dim)
		for i := range wide.Dim {
			row, rest := split(i)
			for j := range wide.Dim {
				if col, others := split(j); others == rest {
					wide.Data[i*wide.Dim+j] = small.At(row, col)
				}
			}
		}
		total = linalg.Mul(wide, total)
	}
	return total
}

// applyRoot applies a gate under powers of which some are fractions.
func (p *parser) applyRoot(c *call, u use, powers []float64) {
	if c.gate.qubits > maxRootQubits {
		p.fail(c.name, "a fractional power of a gate on more than %d qubits is not supported", maxRootQubits)
	}
	base := p.matrixOf(c.gate, u.params)
	m, total, slack := base, 1.0, c.gate.steps*stepError
	for _, k := range slices.Backward(powers) {
		total, slack = total*k, (slack+float64(m.Dim)*rootAccuracy)*max(1, math.Abs(k))
		const stepsPerEntry = 16
		p.spend(stepsPerEntry * len(m.Data))
		var ok bool
		if m, ok = principalPower(m, k); !ok {
			p.fail(c.name, "cannot raise %s to the power %g accurately", p.quote(c.name), k)
		}
	}
	if !onlyRoot(m, base, circuit.Op{Gate: c.gate.row, Qubits: u.qubits, Params: u.params}, total) {
		p.failHint(c.name, "write the gate that is meant", "this power of %s is ambiguous: tools take different roots", p.quote(c.name))
	}
	p.out.Rounding += 2 * slack
	if u.inverse {
		m = linalg.Dagger(m)
	}
	if m.Dim == 1 {
		p.applyPhase(use{params: []float64{cmplx.Phase(m.Data[0])}, controls: u.controls})
		return
	}
	operators := &circuit.Operators{Matrices: []linalg.Matrix{m}}
	p.emitControlled(circuit.Op{Gate: circuit.Unitary, Qubits: u.qubits, Operators: operators}, u.controls)
}

// onlyRoot reports whether other tools also take m for the k-th power of the operation, whose
// matrix is base. Braket multiplies nested exponents first, and Qiskit scales a rotation's angle.
func onlyRoot(m, base linalg.Matrix, op circuit.Op, k float64) bool {
	const same = 1e-10
	if slices.Contains([]circuit.Gate{circuit.P, circuit.CP, circuit.RX, circuit.RY, circuit.RZ}, op.Gate) &&
		!(linalg.MaxDifference(m, op.With(k*op.Params[0]).Matrix()) <= same) {
		return false
	}
	atOnce, ok := principalPower(base, k)
	return ok && linalg.MaxDifference(m, atOnce) <= same
}

// principalPower multiplies a unitary's eigenphases, taken in (-π, π], by k.
func principalPower(m linalg.Matrix, k float64) (linalg.Matrix, bool) {
	const largestPower = 1e3
	if math.Abs(k) > largestPower {
		return m, false
	}
	// The Hermitian part of exp(it) m has m's eigenvectors, unless t happens to
	// give two eigenphases the same cosine. Then another t will do.
	for t := 1.0; t < 8; t++ {
		turned := linalg.Scale(cmplx.Rect(1, t), m)
		_, columns := linalg.Eigen(linalg.Add(turned, linalg.Dagger(turned)))
		vectors := linalg.Zero(m.Dim)
		for j, column := range columns {
			for i, entry := range column {
				vectors.Data[i*m.Dim+j] = entry
			}
		}
		diagonal := linalg.Mul(linalg.Dagger(vectors), linalg.Mul(m, vectors))
		values, raised := make([]complex128, m.Dim), make([]complex128, m.Dim)
		for i := range values {
			values[i] = diagonal.At(i, i)
			phase := cmplx.Phase(values[i])
			if phase < -math.Pi+rootAccuracy {
				phase += 2 * math.Pi
			}
			raised[i] = cmplx.Rect(1, k*phase)
		}
		if linalg.MaxDifference(diagonal, linalg.Diagonal(values...)) <= rootAccuracy {
			return linalg.Mul(vectors, linalg.Mul(linalg.Diagonal(raised...), linalg.Dagger(vectors))), true
		}
	}
	return m, false
}

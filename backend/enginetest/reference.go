package enginetest

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/state"
)

// branches maps each value of the classical bits, as a string, to its unnormalised density matrix.
type branches map[string]linalg.Matrix

// Reference returns the job's exact result, whatever its Shots, by multiplying
// full matrices on every declared qubit. It suits up to seven of them.
func Reference(t *testing.T, job backend.Job) *backend.Result {
	t.Helper()
	if job.Needs() == backend.Expectations {
		return referenceValues(t, job)
	}
	request, err := job.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	qubits, now := job.Circuit.Qubits, startOf(job.Circuit)
	for _, op := range request.Ops {
		now = now.after(op, qubits)
	}

	result := &backend.Result{Probabilities: map[string]float64{}}
	for _, bits := range slices.Sorted(maps.Keys(now)) {
		for i := range 1 << qubits {
			outcome := pick(bits, request.Bits)
			if request.OfQubits {
				outcome = pick(ket(i, qubits), request.Keep)
			}
			result.Probabilities[outcome] += real(now[bits].At(i, i))
		}
	}
	maps.DeleteFunc(result.Probabilities, func(_ string, p float64) bool { return p < backend.Negligible })
	if job.State {
		result.State = state.FromEntries(qubits, 2, now.total().At).Reduce(request.Keep...)
	}
	return result
}

func startOf(c *circuit.Circuit) branches {
	start := linalg.Zero(1 << c.Qubits)
	start.Data[0] = 1
	return branches{strings.Repeat("0", c.Bits()): start}
}

// total returns the state with the classical bits forgotten.
func (b branches) total() linalg.Matrix {
	all := branches{}
	for _, bits := range slices.Sorted(maps.Keys(b)) {
		all.add("", b[bits])
	}
	return all[""]
}

func (b branches) after(op circuit.Op, qubits int) branches {
	next := branches{}
	for _, bits := range slices.Sorted(maps.Keys(b)) {
		rho := b[bits]
		write := func(value int) string { return bits[:op.Bit] + ket(value, 1) + bits[op.Bit+1:] }
		apply := func(bits string, operators ...linalg.Matrix) {
			for _, m := range operators {
				k := embed(m, op.Qubits, qubits)
				// K(Kρ)† is KρK†, with the sparse factor on the left both times.
				next.add(bits, linalg.Mul(k, linalg.Dagger(linalg.Mul(k, rho))))
			}
		}
		switch {
		case !op.If.Holds(func(bit int) bool { return bits[bit] == '1' }):
			next.add(bits, rho)
		case op.Gate == circuit.Measure:
			apply(write(0), linalg.Diagonal(1, 0))
			apply(write(1), linalg.Diagonal(0, 1))
		case op.Gate == circuit.Reset:
			apply(bits, linalg.Of(1, 0, 0, 0), linalg.Of(0, 1, 0, 0))
		case op.Gate == circuit.Kraus:
			apply(bits, op.Operators.Matrices...)
		case op.Gate == circuit.BitFlip:
			old := int(bits[op.Bit] - '0')
			next.add(bits, linalg.Scale(complex(1-op.Params[old], 0), rho))
			next.add(write(1-old), linalg.Scale(complex(op.Params[old], 0), rho))
		default:
			apply(bits, op.Matrix())
		}
	}
	return next
}

func (b branches) add(bits string, rho linalg.Matrix) {
	if earlier, ok := b[bits]; ok {
		rho = linalg.Add(earlier, rho)
	}
	b[bits] = rho
}

// embed returns m, which acts on the listed qubits, as a matrix on all of them.
func embed(m linalg.Matrix, on []int, qubits int) linalg.Matrix {
	full := linalg.Zero(1 << qubits)
	local, others := make([]int, full.Dim), full.Dim-1
	for _, q := range on {
		others &^= 1 << (qubits - 1 - q)
		for i := range local {
			local[i] = local[i]<<1 | i>>(qubits-1-q)&1
		}
	}
	for row := range full.Dim {
		for col := range full.Dim {
			if row&others == col&others {
				full.Data[row*full.Dim+col] = m.At(local[row], local[col])
			}
		}
	}
	return full
}

// ket writes a number in binary, highest bit first.
func ket(value, width int) string {
	digits := make([]byte, width)
	for i := range digits {
		digits[i] = '0' + byte(value>>(width-1-i)&1)
	}
	return string(digits)
}

func pick(digits string, places []int) string {
	picked := make([]byte, len(places))
	for i, place := range places {
		picked[i] = digits[place]
	}
	return string(picked)
}

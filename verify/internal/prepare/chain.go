package prepare

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/verify/internal/local"
)

// Limits of a chain.
const (
	maxBond      = 128
	maxChainWork = 1 << 29 // products, with a fixed charge for each factorisation
	// truncation is the norm below which a direction of a bond is dropped, and counted as error.
	truncation = 1e-13
	// While drift and skew add up to maxSkew at most, the sites together stretch a norm by less than stretch.
	maxSkew, stretch = 1e-3, 1.01
)

// chain is a matrix product state. The sites on either side of the centre are
// isometries towards it, so that a change at the centre has the same norm in the whole state.
type chain struct {
	sites []site
	// position gives the site of each wire, or -1 for a wire still at 0.
	position []int
	centre   int
	// drift bounds the norm of all that was dropped or rounded, were the isometries
	// exact. skew adds up how far each was measured to be from that.
	drift, skew float64
	work        int
}

// site is a tensor indexed by left bond, the wire's value and right bond.
type site struct {
	wire        int
	left, right int
	data        []complex128
}

func newChain(wires int) *chain { return &chain{position: slices.Repeat([]int{-1}, wires)} }

// sums accounts for a product whose entries are sums of so many terms. Each is off by
// terms+2 units of the sum of its terms' sizes. One factor has the Frobenius norm √terms,
// as a gate and an isometry do, and the other the given norm.
func (c *chain) sums(terms int, norm float64) {
	c.drift += float64(terms+2) * math.Sqrt(float64(terms)) * norm * local.Unit
}

// apply multiplies by a matrix on the wires.
func (c *chain) apply(m linalg.Matrix, wires []int) error {
	for _, w := range wires {
		if c.position[w] < 0 {
			c.position[w] = len(c.sites)
			c.sites = append(c.sites, site{wire: w, left: 1, right: 1, data: []complex128{1, 0}})
		}
	}
	if len(wires) == 1 {
		s := &c.sites[c.position[wires[0]]]
		s.data = multiply(m, s.data, s.right, []int{0})
		c.sums(m.Dim, math.Sqrt(float64(max(s.left, s.right))))
		return nil
	}
	// The others move up to the last, which keeps a wire that is used again and again near the new ones.
	order := slices.SortedFunc(slices.Values(wires), func(a, b int) int { return c.position[a] - c.position[b] })
	for i := len(order) - 2; i >= 0; i-- {
		for c.position[order[i]]+1 < c.position[order[i+1]] {
			at := c.position[order[i]]
			if err := c.update(swapMatrix, []int{1, 0}, at, []int{c.sites[at+1].wire, order[i]}); err != nil {
				return err
			}
		}
	}
	shifts := make([]int, len(wires))
	for i, w := range wires {
		shifts[i] = len(order) - 1 - slices.Index(order, w)
	}
	return c.update(m, shifts, c.position[order[0]], order)
}

var swapMatrix = linalg.Of(1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1)

// update merges the sites from the given one on, multiplies, and splits them into sites for the wires.
func (c *chain) update(m linalg.Matrix, shifts []int, from int, wires []int) error {
	c.moveCentre(from)
	merged, left, right := c.sites[from].data, c.sites[from].left, c.sites[from].right
	for _, s := range c.sites[from+1:][:len(wires)-1] {
		merged, right = product(merged, s.data, s.left), s.right
		c.sums(s.left, 1)
	}
	merged = multiply(m, merged, right, shifts)
	c.sums(m.Dim, 1)
	for i, w := range wires {
		s := site{wire: w, left: left, right: right, data: merged}
		if i < len(wires)-1 {
			columns := len(merged) / (2 * left)
			rest, isometry, rank := c.split(transpose(merged, columns), 2*left)
			s.data, s.right = transpose(isometry, 2*left), rank
			merged, left = transpose(rest, rank), rank
		}
		c.sites[from+i], c.position[w], c.centre = s, from+i, from+i
		if left > maxBond || c.work > maxChainWork {
			return local.ErrTooLarge
		}
	}
	return nil
}

func (c *chain) moveCentre(to int) {
	for ; c.centre < to; c.centre++ {
		s, next := &c.sites[c.centre], &c.sites[c.centre+1]
		rest, isometry, rank := c.split(transpose(s.data, s.right), 2*s.left)
		next.data = product(transpose(rest, rank), next.data, next.left)
		c.sums(next.left, 1)
		s.data, s.right, next.left = transpose(isometry, 2*s.left), rank, rank
	}
	for ; c.centre > to; c.centre-- {
		s, previous := &c.sites[c.centre], &c.sites[c.centre-1]
		rest, isometry, rank := c.split(slices.Clone(s.data), 2*s.right)
		previous.data = product(previous.data, rest, s.left)
		c.sums(s.left, 1)
		s.data, s.left, previous.right = isometry, rank, rank
	}
}

// split writes a matrix, which it overwrites, as rest times a matrix with rank
// orthonormal rows, by Gram-Schmidt on the longest row.
func (c *chain) split(m []complex128, columns int) (rest, isometry []complex128, rank int) {
	rows := slices.Collect(slices.Chunk(m, columns))
	for {
		longest, length, total := 0, 0.0, 0.0
		for i, row := range rows {
			norm := real(cmplxs.Dot(row, row))
			if total += norm; norm > length {
				longest, length = i, norm
			}
		}
		if rank == min(len(rows), columns) || rank > 0 && total < truncation*truncation {
			// Whatever the shares are, the rows keep what is left over, and each
			// subtraction rounds that by 1 + √5 units of the matrix's norm at most.
			c.drift += math.Sqrt(total) + float64(4*rank)*local.Unit
			c.skew += skewOf(isometry, columns)
			c.work += 4*rank*len(m) + 256
			return transpose(rest, len(rows)), isometry, rank
		}
		v := slices.Clone(rows[longest])
		for earlier := range slices.Chunk(isometry, columns) {
			cmplxs.AddScaled(v, -cmplxs.Dot(earlier, v), earlier)
		}
		cmplxs.ScaleReal(1/math.Sqrt(real(cmplxs.Dot(v, v))), v)
		for _, row := range rows {
			share := cmplxs.Dot(v, row)
			cmplxs.AddScaled(row, -share, v)
			rest = append(rest, share)
		}
		isometry = append(isometry, v...)
		rank++
	}
}

// skewOf bounds how far the singular values of a matrix with few rows are from 1.
func skewOf(m []complex128, columns int) float64 {
	total := 0.0
	for i := 0; i < len(m); i += columns {
		row := m[i:][:columns]
		total += math.Abs(real(cmplxs.Dot(row, row)) - 1)
		for earlier := range slices.Chunk(m[:i], columns) {
			total += 2 * cmplx.Abs(cmplxs.Dot(earlier, row))
		}
	}
	return total + float64(len(m)/columns*(columns+2))*local.Unit
}

// ones returns, for each wire, the probability that it is 1.
func (c *chain) ones() []float64 {
	ones := make([]float64, len(c.position))
	for at := range slices.Backward(c.sites) {
		c.moveCentre(at)
		s := c.sites[at]
		for i, v := range s.data {
			if i/s.right%2 == 1 {
				ones[s.wire] += real(v * cmplx.Conj(v))
			}
		}
	}
	return ones
}

// multiply applies m to a tensor whose index is a number times right plus a bond.
// Shifts gives the bit of that number for each of m's qubits.
func multiply(m linalg.Matrix, tensor []complex128, right int, shifts []int) []complex128 {
	offsets := make([]int, m.Dim)
	for i := range offsets {
		for k, shift := range shifts {
			offsets[i] += i >> (len(shifts) - 1 - k) & 1 << shift * right
		}
	}
	out := make([]complex128, len(tensor))
	for base := 0; base < len(tensor); base += m.Dim * right {
		for i, v := range m.Data {
			if v != 0 {
				cmplxs.AddScaled(out[base+offsets[i/m.Dim]:][:right], v, tensor[base+offsets[i%m.Dim]:][:right])
			}
		}
	}
	return out
}

// product multiplies a matrix with inner columns by one with inner rows.
func product(a, b []complex128, inner int) []complex128 {
	columns := len(b) / inner
	out := make([]complex128, len(a)/inner*columns)
	for i, v := range a {
		cmplxs.AddScaled(out[i/inner*columns:][:columns], v, b[i%inner*columns:][:columns])
	}
	return out
}

func transpose(m []complex128, columns int) []complex128 {
	rows, out := len(m)/columns, make([]complex128, len(m))
	for i, v := range m {
		out[i%columns*rows+i/columns] = v
	}
	return out
}

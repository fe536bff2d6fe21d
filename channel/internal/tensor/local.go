package tensor

import (
	"context"
	"math/bits"

	"github.com/qgossip/qgossip/channel/internal/bloch"
	"github.com/qgossip/qgossip/internal/sys/parallel"
	"github.com/qgossip/qgossip/schedule"
)

// digitChange mixes the entries that differ only in one node's digit.
type digitChange struct {
	*bloch.Change
	stride, base int
}

func (d digitChange) apply(x, _ []float64) { d.add(x, x) }

func (d digitChange) add(out, x []float64) {
	if d.base == len(d.Change) {
		addChange(out, x, d.Change, d.stride)
		return
	}
	for outer := 0; outer < len(x); outer += d.stride * d.base {
		for i := outer; i < outer+d.stride; i++ {
			d.Add(out[i:], x[i:], d.base, d.stride)
		}
	}
}

// addChangePlain is add for a whole state and a digit of stride n, written out since that is where the time goes.
func addChangePlain(out, x []float64, change *bloch.Change, n int) {
	c := *change
	for outer := 0; outer < len(x); outer += 4 * n {
		in, to := x[outer:], out[outer:]
		in0, in1, in2, in3 := in[:n], in[n:][:n], in[2*n:][:n], in[3*n:][:n]
		to0, to1, to2, to3 := to[:n], to[n:][:n], to[2*n:][:n], to[3*n:][:n]
		for i, v0 := range in0 {
			v1, v2, v3 := in1[i], in2[i], in3[i]
			to0[i] += dot(&c[0], v0, v1, v2, v3)
			to1[i] += dot(&c[1], v0, v1, v2, v3)
			to2[i] += dot(&c[2], v0, v1, v2, v3)
			to3[i] += dot(&c[3], v0, v1, v2, v3)
		}
	}
}

// dot converts each product, which forbids a fused multiply, as in the assembly.
func dot(row *bloch.Vector, v0, v1, v2, v3 float64) float64 {
	return float64(row[0]*v0) + float64(row[1]*v1) + float64(row[2]*v2) + float64(row[3]*v3)
}

// ToPauli turns a packed density matrix of qubits into the expectations of the
// products of 1, x, y and z, scaled to keep the norm. Only in that form does a
// local operation act on one digit: a packed entry also depends on its mirror image.
func (t *Tensor) ToPauli(ctx context.Context) error {
	if err := t.turnDigits(ctx, func(i, j int) float64 { return bloch.Packed[j][i] }); err != nil {
		return err
	}
	t.Local = bloch.Pauli.Table()
	return t.flipSigns(ctx)
}

// FromPauli undoes ToPauli.
func (t *Tensor) FromPauli(ctx context.Context) error {
	if err := t.flipSigns(ctx); err != nil {
		return err
	}
	return t.turnDigits(ctx, func(i, j int) float64 { return bloch.Packed[i][j] })
}

// turnDigits applies one matrix to every node's digit.
func (t *Tensor) turnDigits(ctx context.Context, entry func(i, j int) float64) error {
	var turn bloch.Change
	for i := range turn {
		for j := range turn[i] {
			turn[i][j] = entry(i, j) - bloch.Pauli[i][j]
		}
	}
	steps := make([]schedule.Step, t.Nodes)
	for node := range steps {
		steps[node] = schedule.Step{Kind: schedule.OneNode, Nodes: []int{node}}
	}
	t.Local = func(*schedule.Operation) *bloch.Change { return &turn }
	defer func() { t.Local = nil }()
	return t.Apply(ctx, steps)
}

// flipSigns accounts for y being i times a real matrix: packed, a product with k
// of them has the factor Re iᵏ + Im iᵏ.
func (t *Tensor) flipSigns(ctx context.Context) error {
	const lowBits = 0x5555555555555555
	run := min(len(t.Data), tileSize)
	return parallel.For(ctx, t.Threads, len(t.Data)/run, func(_, piece int) {
		for i := piece * run; i < (piece+1)*run; i++ {
			if ys := bits.OnesCount64(uint64(i>>1&^i) & lowBits); ys&2 != 0 {
				t.Data[i] = -t.Data[i]
			}
		}
	})
}

// Mixer returns the function that writes to out what a mixture of permutations makes of x.
func (t *Tensor) Mixer(ctx context.Context, step schedule.Step) func(out, x []float64) error {
	m := newMixture(step, t.strides(), t.Base, len(t.Data))
	return func(out, x []float64) error {
		return parallel.For(ctx, t.Threads, len(x)/m.chunk, func(_, piece int) { m.write(out, x, piece*m.chunk) })
	}
}

// AddChange adds to out the change of each of the nodes' digits in x.
func (t *Tensor) AddChange(out, x []float64, nodes []int, c *bloch.Change) {
	for _, node := range nodes {
		digitChange{c, t.strides()[node], t.Base}.add(out, x)
	}
}

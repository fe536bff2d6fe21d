package driver

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/backend/internal/plan"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

const (
	// viewRun is how many amplitudes share an entry of a view's table.
	viewRun = 64
	// offAxis is the squared amplitude below which a gate keeps the z basis.
	offAxis = 1e-20
)

// view is a vector made ready for drawing basis states. Paths that share a vector,
// and owe its positions the same gates, share a view, wherever their slots are.
type view struct {
	// amplitudes are those of the vector with this version, after these gates, one for each position.
	version    uint64
	paid       []ket.Turn
	amplitudes []complex128
	// totals holds the weight up to the end of each run.
	totals []float64
	// held is the vector that the view keeps for itself, if any.
	held *vector
}

func (w *pathFollower) dropView() {
	if w.view.held != nil {
		w.spare = append(w.spare, w.view.held)
	}
	w.view = view{totals: w.view.totals}
}

// read draws the outcome of each shot from the end of its path.
func (w *pathFollower) read(p *path, shots []shot) error {
	steps, digits := len(w.plan.Steps), w.plan.Digits
	turns, flips := p.basis(digits)
	if v := &w.view; v.amplitudes == nil || v.version != p.vector.version || len(p.queue) > 0 || !slices.EqualFunc(v.paid, turns, sameBasis) {
		if err := w.makeView(p, turns); err != nil {
			return err
		}
	}
	text := make([]byte, len(digits))
	for _, s := range shots {
		index := w.view.draw(s.uniform(steps)) ^ flips
		spell(text, digits, p.cells, func(slot int) byte {
			q := &p.qubits[slot]
			if q.position >= 0 {
				return byte(index >> q.position & 1)
			} else if s.uniform(steps+1+len(digits)+slot) < ket.Abs2(q.owed[2]) {
				return 1
			}
			return 0
		})
		for i := range digits {
			if chance := digits[i].Flip[text[i]-'0']; chance > 0 && s.uniform(steps+1+i) < chance {
				text[i] ^= 1
			}
		}
		w.counts[string(text)]++
	}
	return nil
}

// keepsZ reports whether a unitary gate takes each basis state to one.
func keepsZ(t ket.Turn) bool { return min(ket.Abs2(t[0]), ket.Abs2(t[1])) < offAxis }

// basis returns the gate that each position is owed before it can be read, and
// the mask of those that need only be inverted afterwards.
func (p *path) basis(digits []plan.Digit) (turns []ket.Turn, flips int) {
	turns = slices.Repeat([]ket.Turn{ket.NoTurn}, p.width)
	for _, d := range digits {
		if d.Slot < 0 {
			continue
		}
		switch q := &p.qubits[d.Slot]; {
		case q.position < 0:
		case !keepsZ(q.owed):
			turns[q.position] = q.owed
		case ket.Abs2(q.owed[0]) < offAxis:
			flips |= 1 << q.position
		}
	}
	return turns, flips
}

// sameBasis reports whether two unitary gates differ only by phases after them.
func sameBasis(a, b ket.Turn) bool { return ket.Abs2(a[0]*b[1]-a[1]*b[0]) < offAxis }

// makeView makes a view of the path after the given gates.
func (w *pathFollower) makeView(p *path, turns []ket.Turn) error {
	w.dropView()
	v := view{version: p.vector.version, paid: turns}
	reusable, borrowed := len(p.queue) == 0, !p.owner
	for position := range turns {
		if turns[position] != ket.NoTurn {
			p.queue = append(p.queue, ket.Gate{Targets: []int{position}, Matrix: linalg.Of(turns[position][:]...)})
		}
	}
	if err := w.flush(p); err != nil {
		return err
	}
	if !reusable {
		v.version = versions.Add(1) // no other path has these amplitudes
	} else if borrowed && p.owner {
		v.held, p.owner = p.vector, false
	}

	const runsInPiece = 1 << 10
	v.amplitudes = p.vector.amplitudes
	runs := (len(v.amplitudes)-1)/viewRun + 1
	v.totals = slices.Grow(w.view.totals[:0], runs)[:runs]
	err := parallel.For(w.ctx, w.threads, (runs-1)/runsInPiece+1, func(_, piece int) {
		for i := piece * runsInPiece; i < min(runs, (piece+1)*runsInPiece); i++ {
			v.totals[i] = ket.Weight(v.run(i))
		}
	})
	floats.CumSum(v.totals, v.totals)
	w.view = v
	return err
}

func (v *view) run(i int) []complex128 {
	return v.amplitudes[i*viewRun : min((i+1)*viewRun, len(v.amplitudes))]
}

// draw returns the basis state at which the share u of the weight is reached.
func (v *view) draw(u float64) int {
	left := u * v.totals[len(v.totals)-1]
	run := sort.Search(len(v.totals)-1, func(i int) bool { return v.totals[i] > left })
	if run > 0 {
		left -= v.totals[run-1]
	}
	last := 0
	for i, z := range v.run(run) {
		if weight := ket.Abs2(z); weight > 0 {
			if left, last = left-weight, i; left < 0 {
				break
			}
		}
	}
	return run*viewRun + last
}

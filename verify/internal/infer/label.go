package infer

import (
	"cmp"
	"math"
	"slices"

	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// maxChoices bounds the sets of steps that one block is compared with.
const maxChoices = 1 << 12

// plainly is a misfit that no sensible tolerance covers.
const plainly = 1e-2

// labeller follows the blocks and the protocol in turn. It gives each block its
// steps, and each leg its datum. A leg is a datum's wire from one block to the next.
type labeller struct {
	*ledger.Claim
	outlook
	// pending lists, for each node, the steps that are still to be done.
	pending [][]int
	// datum and leg give those on each wire, and wire that of each datum.
	datum, leg []int
	wire       []int
	legs       int
	// blocks gains those without operations, for steps that need none.
	blocks []*block
	// worst is the largest misfit between a block and its steps.
	worst float64
}

// label labels the blocks, given the wires on which the data start and should end. Leg i is datum i's first.
func label(claim *ledger.Claim, blocks []*block, starts, ends []int) *labeller {
	l := &labeller{
		Claim: claim, outlook: newOutlook(claim, blocks, ends), pending: make([][]int, claim.Protocol.Network.Nodes),
		datum: make([]int, claim.Wires()), leg: make([]int, claim.Wires()), wire: slices.Clone(starts), legs: len(starts),
	}
	for datum, w := range starts {
		l.datum[w], l.leg[w] = datum, datum
	}
	for s, step := range claim.Steps {
		for _, node := range step.Nodes {
			l.pending[node] = append(l.pending[node], s)
		}
	}
	l.doCertainSteps(ledger.Span(0, len(l.pending)))
	for i, b := range blocks {
		nodes := l.match(i, b)
		l.add(b)
		l.doCertainSteps(nodes)
	}
	return l
}

func (l *labeller) add(b *block) {
	b.in, b.out = make([]int, len(b.from)), make([]int, len(b.to))
	for i, w := range b.from {
		b.in[i] = l.leg[w]
	}
	for i, w := range b.to {
		l.datum[w], l.leg[w], l.wire[b.data[i]], b.out[i] = b.data[i], l.legs, w, l.legs
		l.legs++
	}
	for _, s := range b.steps {
		for _, node := range l.Steps[s].Nodes {
			l.pending[node] = l.pending[node][1:]
		}
	}
	l.blocks = append(l.blocks, b)
}

// isDue reports whether the step is the next on all its nodes.
func (l *labeller) isDue(step int) bool {
	return !slices.ContainsFunc(l.Steps[step].Nodes, func(node int) bool { return len(l.pending[node]) == 0 || l.pending[node][0] != step })
}

// doCertainSteps adds an empty block for each step that leaves nothing to chance, as
// it falls due on the nodes. Such a step only renames or turns the data.
func (l *labeller) doCertainSteps(nodes []int) {
	for ; len(nodes) > 0; nodes = nodes[1:] {
		pending := l.pending[nodes[0]]
		if len(pending) == 0 || !l.isDue(pending[0]) || !isCertain(l.Steps[pending[0]]) {
			continue
		}
		step := l.Steps[pending[0]]
		data := dataOf(step.Nodes, l.Width())
		b, effect := &block{steps: pending[:1:1]}, l.noEffect(len(data)).then(step, data, l.Width())
		for i, datum := range data {
			row := make([]matrix, len(data))
			row[i] = identity
			to := slices.IndexFunc(effect.shares, func(shares []float64) bool { return shares[i] > 0.5 })
			b.from, b.transfer, b.data = append(b.from, l.wire[datum]), append(b.transfer, row), append(b.data, data[to])
		}
		b.to, b.local = b.from, effect.local
		l.add(b)
		nodes = append(nodes, step.Nodes...)
	}
}

func isCertain(step schedule.Step) bool {
	if step.Kind == schedule.OneNode {
		return mapOf(step.Operation.Kraus()).linear.size() > 1-1e-14
	}
	return step.Alpha() == 0 || slices.ContainsFunc(step.Moves, func(m schedule.Move) bool { return m.P == 1 })
}

// dataOf lists the nodes' data. Do not change the list.
func dataOf(nodes []int, width int) []int {
	if width == 1 {
		return slices.Clip(nodes)
	}
	var data []int
	for _, node := range nodes {
		data = append(data, ledger.Span(node*width, (node+1)*width)...)
	}
	return data
}

// matching is the search for one block's steps.
type matching struct {
	*labeller
	*block
	index int
	// own lists the data on the block's from, and nodes those that it has in full.
	own, nodes []int
	// fewest says that of two sets which fit alike, the smaller is wanted.
	fewest bool
	tries  int
	best   float64
}

// match gives the block the steps that it resembles most, and returns its nodes.
func (l *labeller) match(index int, b *block) []int {
	m := &matching{labeller: l, block: b, index: index, fewest: l.repeats(index) || b.isIdle(), best: math.Inf(1)}
	for _, w := range b.from {
		m.own = append(m.own, l.datum[w])
	}
	for _, datum := range m.own {
		node := []int{datum / l.Width()}
		if datum%l.Width() == 0 && !slices.ContainsFunc(dataOf(node, l.Width()), func(d int) bool { return !slices.Contains(m.own, d) }) {
			m.nodes = append(m.nodes, node[0])
		}
	}
	m.explore(nil, l.noEffect(len(m.own)))
	l.worst = max(l.worst, m.best)
	for o, datum := range b.data {
		l.promise(index, o, datum, b.steps)
	}
	return m.nodes
}

// explore tries the steps, and then each way to add a later one.
func (m *matching) explore(steps []int, e effect) {
	const tie = 1e-12
	m.tries++
	// A block that does something is taken for a step, however badly it fits.
	data, misfit := m.assign(steps, e)
	if len(steps) == 0 && !m.isIdle() {
		misfit += float64(2 * len(m.own))
	}
	if m.data == nil || misfit < m.best-tie || misfit < m.best+tie && !m.fewest && len(steps) > len(m.steps) {
		m.best, m.steps, m.data, m.local = misfit, slices.Clone(steps), data, e.local
	}
	for _, node := range m.nodes {
		if m.tries > maxChoices || m.fewest && m.best < tie {
			return
		}
		queue := m.pending[node]
		if len(queue) == 0 || !m.mayFollow(steps, queue[0], node) {
			continue
		}
		step := m.Steps[queue[0]]
		before := make([][]int, len(step.Nodes))
		for i, n := range step.Nodes {
			before[i], m.pending[n] = m.pending[n], m.pending[n][1:]
		}
		m.explore(append(steps, queue[0]), e.then(step, m.own, m.Width()))
		for i, n := range step.Nodes {
			m.pending[n] = before[i]
		}
	}
}

// mayFollow reports whether a set may grow by the step, which is the node's next. Each set is reached once.
func (m *matching) mayFollow(steps []int, next, node int) bool {
	step := m.Steps[next]
	inOrder := step.Nodes[0] == node && (len(steps) == 0 || steps[len(steps)-1] < next)
	within := !slices.ContainsFunc(step.Nodes, func(n int) bool { return !slices.Contains(m.nodes, n) })
	return inOrder && within && m.isDue(next) && (step.Kind == schedule.OneNode) == (len(m.own) == 1)
}

// assign returns the datum that the steps would leave on each of the block's wires, and how badly that fits.
func (m *matching) assign(steps []int, e effect) (data []int, misfit float64) {
	if len(m.own) == 1 {
		return m.own, cmp.Or(e.local, &affine{linear: identity}).unlike(m.channel())
	}
	type pair struct {
		outlet, datum   int
		misfit, penalty float64
	}
	pairs := make([]pair, 0, 16) // on the stack, for up to four data
	for k, datum := range m.own {
		for o, row := range m.transfer {
			p := pair{outlet: o, datum: datum, penalty: m.penalty(m.index, o, datum, steps)}
			for i := range row {
				p.misfit += math.Abs(row[i].size() - e.shares[k][i])
			}
			pairs = append(pairs, p)
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.misfit+a.penalty, b.misfit+b.penalty) })
	data = slices.Repeat([]int{-1}, len(m.own))
	for _, p := range pairs {
		if data[p.outlet] < 0 && !slices.Contains(data, p.datum) {
			data[p.outlet], misfit = p.datum, misfit+p.misfit
		}
	}
	return data, misfit
}

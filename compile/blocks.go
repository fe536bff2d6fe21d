package compile

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/gadget"
	"github.com/qgossip/qgossip/compile/internal/logical"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/text/number"
)

// listBlocks gives each scheduled step a block, as yet without operations. Until
// synthesis, an exchange of wide nodes is named by their first data.
func (j *job) listBlocks(context.Context, *program.Program) (*program.Program, error) {
	p := &program.Program{Data: j.layout.Data(), Blocks: make([]program.Block, 0, len(j.steps)+2)}
	if !j.Bare {
		p.Blocks = append(p.Blocks, program.Block{Kind: program.Prepare})
	}
	numbers := number.UpTo(len(j.steps))
	for i, step := range j.steps {
		b := program.Block{Kind: program.Mix, Steps: numbers[i : i+1 : i+1]}
		if w := j.layout.Width; step.IsExchange() {
			b.Kind, b.Pair, b.Alpha = program.Exchange, [2]int{step.Nodes[0] * w, step.Nodes[1] * w}, step.Alpha()
		}
		p.Blocks = append(p.Blocks, b)
	}
	if !j.Bare {
		p.Blocks = append(p.Blocks, program.Block{Kind: program.Measure})
	}
	return p, nil
}

// mergeExchanges joins the steps on one edge between which nothing happens to its
// nodes. The pair is swapped when exactly one of the two steps swaps it.
func (j *job) mergeExchanges(_ context.Context, p *program.Program) (*program.Program, error) {
	out := &program.Program{Data: p.Data, Blocks: make([]program.Block, 0, len(p.Blocks))}
	latest := slices.Repeat([]int{-1}, j.layout.Nodes) // each node's last block
	firstOpen := 0                                     // the first block since the last cut
	for _, b := range p.Blocks {
		var nodes []int
		if len(b.Steps) > 0 {
			if nodes = j.steps[b.Steps[0]].Nodes; j.cuts[b.Steps[0]] {
				firstOpen = len(out.Blocks)
			}
		}
		if b.Kind == program.Exchange {
			if at := latest[nodes[0]]; at >= firstOpen && at == latest[nodes[1]] && out.Blocks[at].Kind == program.Exchange {
				earlier := &out.Blocks[at]
				earlier.Alpha = min(1, earlier.Alpha*(1-b.Alpha)+b.Alpha*(1-earlier.Alpha))
				earlier.Steps = append(earlier.Steps, b.Steps...)
				continue
			}
		}
		for _, node := range nodes {
			latest[node] = len(out.Blocks)
		}
		out.Blocks = append(out.Blocks, b)
	}
	return out, nil
}

// synthesize writes the operations of every block, but for the exchanges whose
// gadget depends on where routing puts them.
func (j *job) synthesize(ctx context.Context, p *program.Program) (*program.Program, error) {
	out := &program.Program{Data: p.Data, Blocks: slices.Clone(p.Blocks)}
	library := logical.NewLibrary(j.layout, logical.Style{
		Compact: j.Gadget == Compact, FeedForward: j.Gadget == FeedForward,
		Measure: j.Mixture == MixtureMeasure, Purify: j.Mixture == MixturePurify,
		Literal: j.literal(), SwapIf: j.controlledSwap(),
		CanReset: j.noReset == "", CanMeasure: j.noMeasure == "",
	})
	for i := range out.Blocks {
		err := ctx.Err()
		switch b, w := &out.Blocks[i], j.layout.Width; {
		case b.Kind == program.Prepare:
			b.Ops, err = j.layout.Prepare(j.protocol, logical.Abilities{
				Reset: j.Ancillas == AncillasReset, Branch: j.noBranch == "" && j.Format != qasm2,
			})
		case b.Kind == program.Measure:
			b.Ops = j.layout.Measure(j.protocol.Observable)
		case b.Kind == program.Mix:
			b.Ops = library.Mix(j.steps[b.Steps[0]])
		case j.Device == nil || w > 1:
			b.Kind, b.Ops = program.Mix, library.Exchange(b.Pair[0]/w, b.Pair[1]/w, b.Alpha)
		}
		if err != nil {
			return nil, err
		}
	}
	return out, nil
}

// controlledSwap picks the form of a swap that depends on a coin.
func (j *job) controlledSwap() func(control, a, b int) []circuit.Op {
	switch {
	case j.Gadget == FeedForward && j.Device == nil:
		return gadget.SwapIf
	case j.Gadget == FeedForward:
		return gadget.SwapIfLinked
	case j.Device == nil:
		return gadget.CSwap
	case hasTriangles(j.Device):
		return gadget.CSwapTriangle
	}
	return gadget.CSwapLine // two gates more, which spare the moves for the third link
}

// hasTriangles reports whether the ends of a typical link have a common neighbour.
func hasTriangles(d *device.Device) bool {
	if len(d.Links) == 0 {
		return false
	}
	sample := d.Links[len(d.Links)/2]
	near := map[int]map[int]bool{sample.From: {}, sample.To: {}}
	for _, l := range d.Links {
		for _, ends := range [][2]int{{l.From, l.To}, {l.To, l.From}} {
			if set := near[ends[0]]; set != nil && !l.Dead {
				set[ends[1]] = true
			}
		}
	}
	for q := range near[sample.From] {
		if near[sample.To][q] {
			return true
		}
	}
	return false
}

package report

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/figure"
	"github.com/qgossip/qgossip/internal/app/figure/arrange"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/hint"
)

const (
	// largestWholeChip is the most qubits that are shown without cropping.
	largestWholeChip = 36
	// chipMargin is how far the picture reaches beyond the qubits in use.
	chipMargin = 2
)

var (
	busyLink = figure.Style{Colour: figure.Ink, Width: 2.4}
	idleLink = figure.Style{Colour: figure.Faint, Width: 1.2}
	deadLink = figure.Style{Colour: figure.Colour(9, figure.Colours), Width: 1, Dashed: true}
)

// onDevice returns the circuit that the result is about, or nil if it has none on a device.
func (r *Report) onDevice(ctx context.Context) (*compile.Result, error) {
	o := r.Options
	switch nearest := experiment.BestOf(r.Depths); {
	case o.Compile.Device == nil:
		return nil, nil
	case r.Run != nil:
		return r.Run.Compiled, nil
	case r.Ran != nil:
		_, err := o.Compile.Device.Costs(r.Ran.Circuit)
		return r.Ran, err
	case nearest != nil:
		o.Compile.Gadget = nearest.Gadget
		return experiment.Compile(ctx, r.Protocol.WithSteps(nearest.Best.Steps), o)
	}
	return experiment.Compile(ctx, r.Protocol, o)
}

// aboutCircuit says which circuit a figure shows, where the command has none of its own.
func (r *Report) aboutCircuit() string {
	if nearest := experiment.BestOf(r.Depths); nearest != nil {
		return " This is the circuit that comes nearest to consensus."
	} else if r.Run == nil && r.Ran == nil {
		return " This is an illustration: the command ran no circuit."
	}
	return ""
}

// circuitBanner keeps off the page of some counts a circuit that may not be theirs.
// A figure that is asked for by name is still drawn, and says so on its face.
func (r *Report) circuitBanner() (figure.Banner, error) {
	switch {
	case r.Fit == nil || r.Ran != nil:
		return "", nil
	case r.forPage:
		r.note("left out the circuit and the chip: give the circuit that ran with --circuit")
		return "", absent("the circuit that ran is not known")
	}
	r.note("the figure is of a circuit compiled from the flags; give the one that ran with --circuit")
	return "Compiled again: this may not be the circuit that ran", nil
}

// hintedInputs returns the qubits on which the circuit's comments say that the nodes start, or nil.
func hintedInputs(c *circuit.Circuit, data int) []int {
	for _, comment := range c.Comments {
		h, isHint, err := hint.Parse(comment.Text)
		if isHint && err == nil && h.Kind == hint.Inputs && len(h.Numbers) == data && slices.Max(h.Numbers) < c.Qubits {
			return h.Numbers
		}
	}
	return nil
}

func (r *Report) chip(ctx context.Context) (drawing, error) {
	compiled, err := r.onDevice(ctx)
	if err != nil {
		return drawing{}, r.cannotDraw(ctx, "the chip", err)
	} else if compiled == nil {
		return drawing{}, absent("it takes --device")
	}
	d := r.Options.Compile.Device
	used := slices.Compact(slices.Sorted(slices.Values(slices.Concat(compiled.Circuit.UsedQubits(), compiled.Inputs))))
	if len(used) > mostVertices {
		return drawing{}, r.cannotDraw(ctx, "the chip", fmt.Errorf("the circuit takes more than %d qubits", mostVertices))
	}
	links := linkStyles(d, compiled.Circuit)
	shown, at := region(len(d.Qubits), slices.Collect(maps.Keys(links)), used)

	g, vertex := &figure.Graph{}, map[int]int{}
	for i, q := range shown {
		v := figure.Vertex{At: at[i], Label: strconv.Itoa(q), Colour: figure.Wash}
		if _, inUse := slices.BinarySearch(used, q); inUse {
			v.Colour = figure.Ink
		} else if d.Qubits[q].Dead {
			v.Colour, v.Label = figure.White, "×"
		}
		if datum := slices.Index(compiled.Inputs, q); datum >= 0 {
			node := datum / r.Protocol.Network.Width()
			if v.Colour = r.colour(node); r.Protocol.Network.Nodes > figure.Colours {
				v.Name = r.name(node)
			}
		}
		vertex[q], g.Vertices = i, append(g.Vertices, v)
	}
	g.Links = shownLinks(links, vertex)
	g.Legend = r.chipLegend(g, compiled.Inputs != nil)
	caption := fmt.Sprintf("Where each node starts on %s. Any number inside a qubit is the device's own. Routing may move the nodes later.", figure.Clean(d.Name, longestTitle))
	if compiled.Inputs == nil {
		caption = fmt.Sprintf("The qubits that the circuit takes on %s. It does not say where the nodes start.", figure.Clean(d.Name, longestTitle))
	}
	if len(shown) < len(d.Qubits) {
		caption += " Only the region in use is shown."
	}
	return drawing{Figure: g, caption: caption + r.aboutCircuit()}, nil
}

// cannotDraw notes why a figure that applies is missing, and returns that as its absence.
func (r *Report) cannotDraw(ctx context.Context, what string, err error) error {
	if interrupted := r.leaveOut(ctx, what, err); interrupted != nil {
		return interrupted
	}
	return absent(diag.Brief(err))
}

// linkStyles has each pair of linked qubits, the lower first.
func linkStyles(d *device.Device, c *circuit.Circuit) map[[2]int]figure.Style {
	styles := map[[2]int]figure.Style{}
	pair := func(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }
	for _, link := range d.Links {
		if key := pair(link.From, link.To); !link.Dead {
			styles[key] = idleLink
		} else if styles[key] != idleLink {
			styles[key] = deadLink
		}
	}
	for _, link := range c.Links() {
		styles[pair(link[0], link[1])] = busyLink
	}
	return styles
}

// shownLinks lists the links between the vertices, with the busy ones on top.
func shownLinks(styles map[[2]int]figure.Style, vertex map[int]int) []figure.Link {
	var others, busy []figure.Link
	for _, pair := range slices.SortedFunc(maps.Keys(styles), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
		from, hasFrom := vertex[pair[0]]
		to, hasTo := vertex[pair[1]]
		if link := (figure.Link{Ends: [2]int{from, to}, Style: styles[pair]}); hasFrom && hasTo && link.Style == busyLink {
			busy = append(busy, link)
		} else if hasFrom && hasTo {
			others = append(others, link)
		}
	}
	if len(others) > mostLinks {
		others = nil
	}
	return append(others, busy[:min(len(busy), mostLinks)]...)
}

func (r *Report) chipLegend(g *figure.Graph, withNodes bool) (keys figure.Legend) {
	if n := r.Protocol.Network.Nodes; withNodes && n <= figure.Colours {
		for node := range n {
			keys = append(keys, figure.Key{Label: r.label(node), Style: figure.Style{Colour: r.colour(node), Marker: figure.Disc}})
		}
	}
	if withNodes && slices.ContainsFunc(g.Vertices, func(v figure.Vertex) bool { return v.Colour == figure.Ink }) {
		keys = append(keys, figure.Key{Label: "ancilla or spare", Style: figure.Style{Colour: figure.Ink, Marker: figure.Disc}})
	}
	for _, key := range []figure.Key{{Label: "link in use", Style: busyLink}, {Label: "dead link", Style: deadLink}} {
		if slices.ContainsFunc(g.Links, func(l figure.Link) bool { return l.Style == key.Style }) {
			keys = append(keys, key)
		}
	}
	return keys
}

// region picks the qubits to show, in order, and places them.
func region(qubits int, links [][2]int, used []int) (shown []int, at []arrange.Point) {
	chip := arrange.New(qubits, links)
	hops, lattice, dense := chip.Hops(used...), chip.Lattice(), chip.Dense()
	low, high := arrange.Point{X: math.Inf(1), Y: math.Inf(1)}, arrange.Point{X: math.Inf(-1), Y: math.Inf(-1)}
	if lattice != nil {
		for _, q := range used {
			low.X, low.Y, high.X, high.Y = min(low.X, lattice[q].X), min(low.Y, lattice[q].Y), max(high.X, lattice[q].X), max(high.Y, lattice[q].Y)
		}
	}
	for q, h := range hops {
		near := h >= 0 && (h <= chipMargin+1 || qubits <= largestWholeChip) && !dense
		if lattice != nil && qubits > largestWholeChip {
			p := lattice[q]
			near = max(low.X-p.X, p.X-high.X, low.Y-p.Y, p.Y-high.Y) <= chipMargin
		}
		if h == 0 || near {
			shown = append(shown, q)
		}
	}
	if len(shown) > mostVertices {
		shown = used
	}
	// A single row is better folded.
	if lattice == nil || !slices.ContainsFunc(lattice, func(p arrange.Point) bool { return p.Y != 0 }) {
		return shown, chip.Among(shown).Place()
	}
	for _, q := range shown {
		at = append(at, lattice[q])
	}
	return shown, at
}

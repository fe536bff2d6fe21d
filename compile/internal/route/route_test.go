package route

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/gadget"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/fault"
)

var gadgets = []Options{
	{Gadget: gadget.Compact},
	{Gadget: gadget.FeedForward},
	{Gadget: gadget.Fredkin, Mixture: gadget.Measure},
	{Gadget: gadget.Fredkin, Mixture: gadget.Purify},
	{Gadget: gadget.Fredkin, Mixture: gadget.None},
}

func place(t *testing.T, p *program.Program, o Options) *program.Program {
	t.Helper()
	placed, err := Place(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	return placed
}

func placeAndCheck(t *testing.T, p *program.Program, o Options) *program.Program {
	t.Helper()
	placed := place(t, p, o)
	if err := checkPlaced(p, placed, o); err != nil {
		t.Fatal(err)
	}
	return placed
}

func TestRandomProgramsOnRandomDevices(t *testing.T) {
	cases, fitted := uint64(400), uint64(0)
	if testing.Short() {
		cases = 80
	}
	for seed := range cases {
		rng := rand.New(rand.NewPCG(seed, 0))
		p, o := randomProgram(rng), gadgets[max(rng.IntN(len(gadgets)+3)-3, 0)]
		o.Device, o.Seed, o.Fresh = randomDevice(rng, p.Data+1+rng.IntN(14)), seed, rng.IntN(6) == 0
		placed, err := Place(t.Context(), p, o)
		if _, full := errors.AsType[*fault.RoomError](err); full {
			continue
		}
		if err == nil {
			err = checkPlaced(p, placed, o)
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		fitted++
	}
	if fitted < cases/2 {
		t.Errorf("only %d of %d programs fitted", fitted, cases)
	}
}

func TestCheckerSeesFaults(t *testing.T) {
	p, o := ring(7).drawn(20).cyclic(20), Options{Device: open(t, "line-8")}
	placed := place(t, p, o)
	for _, gate := range []circuit.Gate{circuit.Reset, circuit.CZ, circuit.CX} {
		broken := *placed
		broken.Blocks = slices.Clone(placed.Blocks)
		for i, b := range broken.Blocks {
			broken.Blocks[i].Ops = slices.DeleteFunc(slices.Clone(b.Ops), func(op circuit.Op) bool { return op.Gate == gate })
		}
		if checkPlaced(p, &broken, o) == nil {
			t.Errorf("the checker passes a circuit without its %s gates", gate)
		}
	}
}

// A network that fits costs what its gadgets do; the others are held to a bound.
func TestGatesForEachStep(t *testing.T) {
	for _, c := range []struct {
		device  string
		name    string
		program *program.Program
		most    float64
	}{
		{"ibm-heron", "path", path(40).cyclic(117), 6},
		{"ibm-heron", "long path", path(70).cyclic(138), 6},
		{"ibm-heron", "ring", ring(12).cyclic(60), 6},
		{"ibm-heron", "random ring", ring(10).drawn(60).cyclic(60), 6},
		{"ibm-heron", "odd ring", ring(7).cyclic(35), 6.5},
		{"ibm-heron", "star", star(8).cyclic(35), 8},
		{"ibm-heron", "complete", clique(6).cyclic(45), 8},
		{"ibm-heron", "grid", grid(4, 4).cyclic(72), 12},
		{"ibm-eagle", "tree", tree(10).cyclic(27), 6},
		{"iqm", "ring", ring(8).cyclic(24), 6},
		{"grid-12x12", "grid", grid(5, 5).cyclic(80), 6},
		{"rigetti", "path without reset", path(4).cyclic(30), 6.5},
		{"line-9", "path", path(6).cyclic(20), 6},
		{"ring-20", "ring", ring(10).cyclic(30), 6},
		{"all-to-all-7", "complete", clique(6).cyclic(30), 5},
	} {
		t.Run(c.name+" on "+c.device, func(t *testing.T) {
			placed := placeAndCheck(t, c.program, Options{Device: open(t, c.device)})
			if got := float64(twoQubitGates(placed)) / float64(len(c.program.Blocks)); got > c.most {
				t.Errorf("%.2f gates a step, want at most %g", got, c.most)
			}
		})
	}
}

func TestLiteralGadgetsNeedNoHopsWhereTheyFit(t *testing.T) {
	for name, gates := range map[string][]int{"grid-4x4": {6, 3, 9, 10, 9}, "all-to-all-8": {5, 3, 7, 8, 7}} {
		for i, o := range gadgets {
			o.Device = open(t, name)
			if got := twoQubitGates(placeAndCheck(t, path(4).cyclic(9), o)); got != 9*gates[i] {
				t.Errorf("%s %s on %s: %d gates, want %d", o.Gadget, o.Mixture, name, got, 9*gates[i])
			}
		}
	}
}

func TestEveryGadgetFitsTheSmallestChips(t *testing.T) {
	for _, o := range gadgets {
		qubits := 5
		if o.Mixture == gadget.Purify {
			qubits++
		}
		hub := open(t, fmt.Sprint("all-to-all-", qubits))
		hub.Links = slices.DeleteFunc(hub.Links, func(l device.Link) bool { return l.From != 0 && l.To != 0 })
		for _, o.Device = range []*device.Device{open(t, fmt.Sprint("line-", qubits)), hub} {
			placeAndCheck(t, withGHZ(clique(4).cyclic(8)), o)
		}
	}
}

func TestCertainStepsTakeNoGates(t *testing.T) {
	p := clique(5).cyclic(20)
	for i := range p.Blocks {
		p.Blocks[i].Alpha = float64(min(i%3, 1))
	}
	if gates := twoQubitGates(placeAndCheck(t, p, Options{Device: open(t, "line-5")})); gates != 0 {
		t.Errorf("%d gates", gates)
	}
}

func TestStepsThatFitWithoutReset(t *testing.T) {
	for _, o := range gadgets {
		o.Device, o.Fresh = open(t, "grid-3x5"), true
		want := 15 - 4
		if o.Mixture == gadget.Purify {
			want /= 2
		}
		_, err := Place(t.Context(), ring(4).cyclic(want+1), o)
		full, ok := errors.AsType[*fault.RoomError](err)
		if !ok || full.Steps != want || !strings.Contains(err.Error(), fmt.Sprintf("only %d steps fit", want)) {
			t.Fatalf("%s: got %v, want room for %d steps", o.Gadget, err, want)
		}
		placeAndCheck(t, ring(4).cyclic(want), o)
	}
}

func TestDeadQubitsLeaveLessRoom(t *testing.T) {
	d := open(t, "line-9")
	d.Qubits[3].Dead = true
	placeAndCheck(t, path(4).cyclic(6), Options{Device: d})
	_, err := Place(t.Context(), path(5).cyclic(6), Options{Device: d})
	if want := "needs 6 qubits (5 for the nodes and 1 for ancillas), but line-9 has 5"; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestKeepsToTheGoodPartOfAChip(t *testing.T) {
	d := open(t, "grid-6x6")
	for i, l := range d.Links {
		if min(l.From, l.To) < 18 {
			d.Links[i].Error *= 10
		}
	}
	for _, p := range []*program.Program{path(4).cyclic(9), clique(6).cyclic(30)} {
		for _, b := range place(t, p, Options{Device: d}).Blocks {
			if used := (&circuit.Circuit{Ops: b.Ops}).UsedQubits(); used[0] < 18 {
				t.Fatalf("uses the poor qubit %d", used[0])
			}
		}
	}
}

func TestLongResetsAreSpreadOverIdleQubits(t *testing.T) {
	p := path(3).cyclic(4)
	for _, b := range place(t, p, Options{Device: open(t, "all-to-all-20")}).Blocks[:3] {
		if b.Ops[0].Gate == circuit.Reset {
			t.Errorf("step %v waits for a reset while qubits are idle", b.Steps)
		}
	}
}

func TestGHZChainEndsOnTheLayout(t *testing.T) {
	const nodes = 12
	placed := placeAndCheck(t, withGHZ(path(nodes).cyclic(22)), Options{Device: open(t, "ibm-heron")})
	// One CX for each link of the chain, and at most one move across the hole.
	if got, most := twoQubitGates(placed), 6*22+3*(nodes-1); got > most {
		t.Errorf("%d gates, want at most %d", got, most)
	}
}

func TestLargeNetworksEmbed(t *testing.T) {
	for name, c := range map[string]struct {
		program *program.Program
		gates   int
	}{
		"grid-50x50":      {path(1000).cyclic(3000), 6},
		"heavy-hex-20x20": {path(500).cyclic(1000), 6},
		"grid-45x45":      {grid(15, 15).cyclic(840), 6},
		"grid-30x30":      {ring(200).cyclic(400), 6},
		"all-to-all-300":  {star(299).cyclic(600), 5},
	} {
		if got, want := twoQubitGates(place(t, c.program, Options{Device: open(t, name)})), c.gates*len(c.program.Blocks); got != want {
			t.Errorf("%s: %d gates, want %d", name, got, want)
		}
	}
}

func TestGHZChainOnAChipTooLargeForATable(t *testing.T) {
	const nodes = 600
	p, o := withGHZ(path(nodes).cyclic(nodes-1)), Options{Device: open(t, "grid-70x70")}
	if got, most := twoQubitGates(place(t, p, o)), (6+3)*(nodes-1); got > most {
		t.Errorf("%d gates, want at most %d", got, most)
	}
}

func TestSameResultOnAnyThreads(t *testing.T) {
	for _, p := range []*program.Program{withGHZ(grid(3, 3).cyclic(24)), ring(10).cyclic(20)} {
		o := Options{Device: open(t, "ibm-eagle"), Seed: 5, Threads: 1}
		want := place(t, p, o)
		o.Threads = 3
		if !reflect.DeepEqual(place(t, p, o), want) {
			t.Error("three threads give another program than one")
		}
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, p := range []*program.Program{clique(8).cyclic(100), path(4).cyclic(3), path(4).cyclic(0)} {
		for _, name := range []string{"ibm-heron", "all-to-all-9"} {
			if _, err := Place(ctx, p, Options{Device: open(t, name)}); !errors.Is(err, context.Canceled) {
				t.Errorf("got %v", err)
			}
		}
	}
}

func TestRefusesWideGates(t *testing.T) {
	p := &program.Program{Data: 3, Blocks: []program.Block{{Kind: program.Mix, Ops: gadget.CSwap(0, 1, 2)}}}
	if _, err := Place(t.Context(), p, Options{Device: open(t, "line-5")}); err == nil || !strings.Contains(err.Error(), "cswap on 3 qubits") {
		t.Errorf("got %v", err)
	}
}

// The final rotations of wide nodes must not join them, or no proof could be local.
func TestWideNodesAreMeasuredApart(t *testing.T) {
	for _, c := range []struct {
		device       string
		nodes, width int
	}{
		{"line-30", 14, 2}, {"line-16", 5, 3}, {"ring-21", 5, 4}, {"ibm-heron", 3, 3}, {"ibm-heron", 30, 2},
		{"ibm-heron", 14, 3}, {"ibm-eagle", 10, 4}, {"iqm", 9, 2}, {"iqm", 6, 3},
	} {
		p, readout := clique(c.nodes*c.width).drawn(40).cyclic(40), program.Block{Kind: program.Measure}
		p.Data = c.nodes * c.width
		for datum := range p.Data {
			for other := datum / c.width * c.width; other < datum; other++ {
				readout.Ops = append(readout.Ops, circuit.CX.On(other, datum))
			}
		}
		p.Blocks = append(p.Blocks, readout)
		placed := place(t, p, Options{Device: open(t, c.device)})
		at := slices.Clone(placed.Inputs)
		for _, b := range placed.Blocks {
			for _, moved := range b.Moved {
				at[moved.Datum] = moved.Qubit
			}
		}
		for _, op := range placed.Blocks[len(placed.Blocks)-1].Ops {
			first, last := slices.Index(at, op.Qubits[0]), slices.Index(at, op.Qubits[len(op.Qubits)-1])
			if min(first, last) < 0 || first/c.width != last/c.width {
				t.Errorf("%+v: a gate joins data %d and %d", c, first, last)
				break
			}
		}
	}
}

// Under noise a qubit is live from its first operation to the last before a reset.
func TestFewQubitsAreLiveBesideTheData(t *testing.T) {
	p := clique(12).drawn(200).cyclic(200)
	placed := place(t, p, Options{Device: open(t, "ibm-heron")})
	// starts and ends count the lifetimes that begin and end at each block.
	starts, ends := make([]int, len(placed.Blocks)), make([]int, len(placed.Blocks))
	last := map[int]int{}
	for i, b := range placed.Blocks {
		for _, op := range b.Ops {
			for _, q := range op.Qubits {
				if previous, used := last[q]; used && op.Gate != circuit.Reset {
					ends[previous]--
				} else {
					starts[i]++
				}
				last[q] = i
				ends[i]++
			}
		}
	}
	live, peak := 0, 0
	for i := range starts {
		peak = max(peak, live+starts[i])
		live += starts[i] - ends[i]
	}
	if most := p.Data + 1 + maxVacant; peak > most {
		t.Errorf("%d qubits are live at once, want at most %d", peak, most)
	}
}

package compile_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/compile/internal/gatetest"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/schedule"
)

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func list[T any](items ...T) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = fmt.Sprint(item)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// randomProtocol returns a small protocol that may use anything a file can say, and its text.
func randomProtocol(t *testing.T, rng *rand.Rand, maxSteps int) (*schedule.Protocol, string) {
	t.Helper()
	nodes, dimension := 2+rng.IntN(3), 2
	if rng.IntN(5) == 0 {
		nodes, dimension = 2, 3+rng.IntN(2)
	}
	network := "topology: " + pick(rng, "path", "star", "complete")
	if nodes > 2 && rng.IntN(4) == 0 {
		group := rng.Perm(nodes)[:3+rng.IntN(nodes-2)]
		var moves []string
		for _, p := range pick(rng, []float64{1}, []float64{0.3}, []float64{0.5, 0.5}, []float64{0.1, 0, 0.2, 0.3}) {
			to := make([]int, len(group))
			for i, k := range rng.Perm(len(group)) {
				to[i] = group[k]
			}
			moves = append(moves, fmt.Sprintf("{to: %s, p: %v}", list(to...), p))
		}
		network = fmt.Sprintf("edges: [[0, 1]], neighborhoods: [{nodes: %s, permutations: %s}]", list(group...), list(moves...))
	}
	alpha := func() float64 { return pick(rng, 0, 1, 0.5, 1e-12, rng.Float64(), rng.Float64(), rng.Float64()) }
	kind, steps := pick(rng, "cyclic", "random", "matching", "synchronous", "explicit"), rng.IntN(maxSteps+1)
	length := fmt.Sprint("steps: ", steps)
	switch kind {
	case "synchronous":
		length = fmt.Sprint("steps: ", min(steps, 2))
	case "explicit":
		network = "topology: complete"
		sequence := make([]string, max(1, steps))
		for i := range sequence {
			sequence[i] = fmt.Sprintf("{nodes: %s, alpha: %v}", list(rng.Perm(nodes)[:2]...), alpha())
		}
		length = "sequence: " + list(sequence...)
	}
	text := fmt.Sprintf("network: {nodes: %d, dimension: %d, %s}\ninitial: %s\nschedule: {kind: %s, alpha: %v, seed: %d, %s}\nobservable: %s\n",
		nodes, dimension, network, randomInitial(rng, nodes, dimension), kind, alpha(), rng.IntN(100), length, pick(rng, "x", "y", "z"))
	if dimension == 2 && rng.IntN(2) == 0 {
		text += "local: " + randomLocalOperations(rng, nodes) + "\n"
	}
	p := parse(t, text)
	if rng.IntN(4) == 0 {
		p.Observable = schedule.Observable{Name: "matrix", Matrix: gatetest.RandomHermitian(rng, dimension)}
	}
	if dimension == 2 && rng.IntN(5) == 0 {
		p.Initial = schedule.Initial{Kind: schedule.Prepared, Circuit: randomPreparation(rng, nodes+rng.IntN(2), 5)}
	}
	return p, text
}

func randomLocalOperations(rng *rand.Rand, nodes int) string {
	operations := make([]string, 1+rng.IntN(3))
	for i := range operations {
		vector := "{bloch: " + list(rng.Float64()-0.5, rng.Float64()-0.5, rng.Float64()-0.5) + "}"
		axis, p := pick(rng, "x", "y", "z", "z", vector), pick(rng, 0, 1, 1, 1, 1e-12, 1-1e-12, rng.Float64(), rng.Float64())
		operations[i] = fmt.Sprintf("{nodes: %s, %s}", pick(rng, "all", list(rng.IntN(nodes)), list(rng.IntN(nodes))), pick(rng,
			fmt.Sprintf("reset: %s, p: %v", pick(rng, `"0"`, `"1"`, `"-"`, `"r"`, vector, "{bloch: [0, 0, 0]}", "{bloch: [0.6, -0.8, 0]}"), p),
			fmt.Sprintf("rotate: %s, angle: %v", axis, pick(rng, 0, math.Pi, -2*math.Pi, 1000, rng.NormFloat64())),
			fmt.Sprintf("measure: %s, p: %v", axis, p)))
	}
	return list(operations...)
}

func randomInitial(rng *rand.Rand, nodes, dimension int) string {
	var entries []string
	switch rng.IntN(4) {
	case 0:
		return pick(rng, "ghz", "w")
	case 1:
		for _, a := range gatetest.RandomState(rng, int(math.Pow(float64(dimension), float64(nodes)))) {
			entries = append(entries, list(real(a), imag(a)))
		}
		return "{amplitudes: " + list(entries...) + "}"
	}
	for range nodes {
		mixed := "{bloch: " + list(rng.Float64()-0.5, rng.Float64()-0.5, rng.Float64()-0.5) + "}"
		letter := fmt.Sprintf("%q", pick(rng, "0", "1", "+", "-", "r", "l", fmt.Sprint(dimension-1)))
		entries = append(entries, pick(rng, letter, letter, mixed, "{bloch: [0.6, -0.8, 0]}"))
	}
	return list(entries...)
}

// randomPreparation mixes gates with measurements, resets and conditions of every shape.
func randomPreparation(rng *rand.Rand, qubits, length int) *circuit.Circuit {
	const bits = 2
	c := &circuit.Circuit{Qubits: qubits, Registers: []circuit.Register{{Name: "b", Size: bits}}}
	for q := range qubits {
		c.Add(gatetest.WithAngles(rng, circuit.U3.On(q)))
	}
	condition := func() *circuit.Condition {
		tested := rng.Perm(bits)[:pick(rng, 1, 1, 1, 2)]
		return &circuit.Condition{Bits: tested, Value: rng.Uint64N(1 << len(tested)), Negate: rng.IntN(3) == 0}
	}
	for range length {
		q := rng.IntN(qubits)
		gate, measure := gatetest.RandomGate(rng, qubits), circuit.Measure.On(q).Into(rng.IntN(bits))
		op := pick(rng, gate, gate, gate, measure, measure, circuit.Reset.On(q))
		if rng.IntN(3) == 0 && op.Gate != circuit.ID {
			if op.If = condition(); rng.IntN(6) == 0 {
				op.If.And = condition()
			}
		}
		c.Add(op)
	}
	return c
}

// randomOptions returns options that do not conflict with each other or with the device.
func randomOptions(rng *rand.Rand, d *device.Device) compile.Options {
	o := compile.Options{Device: d, Gadget: pick(rng, "", compile.Compact, compile.Fredkin, compile.FeedForward)}
	if d == nil || d.Format == "qasm3" {
		o.Format = pick(rng, "", "", "qasm3", "qasm2", "braket", "quantinuum")
	}
	if o.Gadget == compile.FeedForward && (o.Format == "braket" || d != nil && !d.FeedForward) {
		o.Gadget = compile.Fredkin
	}
	if o.Gadget == compile.Fredkin {
		o.Mixture = pick(rng, "", compile.MixturePurify, compile.MixtureNone)
	}
	o.Ancillas = pick(rng, "", "", compile.AncillasFresh)
	return o
}

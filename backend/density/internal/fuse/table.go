package fuse

import (
	"math"

	"github.com/qgossip/qgossip/backend/density/internal/transfer"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// tableEntries bounds the matrix entries that a table keeps alive.
const tableEntries = 1 << 20

// table makes the map of each distinct operation once.
type table struct {
	one, measure, read, write *transfer.Map
	require                   [2]*transfer.Map

	gates       map[gateKey]*transfer.Map
	conditioned map[whenKey]*transfer.Map
	entries     int
}

type gateKey struct {
	gate, controls int
	params         [4]uint64
	operators      *circuit.Operators
}

type whenKey struct {
	m     *transfer.Map
	value int
}

func newTable() *table {
	return &table{
		one: transfer.Coin(1), measure: transfer.Measure(), read: transfer.Read(zAxis), write: transfer.Write(zAxis),
		require: [2]*transfer.Map{transfer.Require(0), transfer.Require(1)},
		gates:   map[gateKey]*transfer.Map{}, conditioned: map[whenKey]*transfer.Map{},
	}
}

// of returns the map of an operation without its condition. Both sides have its
// qubits as legs, then the bit that it writes.
func (t *table) of(op *circuit.Op) *transfer.Map { return t.without(op, 0) }

// without is of for a gate with some of its controls taken away.
func (t *table) without(op *circuit.Op, controls int) *transfer.Map {
	key := gateKey{gate: int(op.Gate), controls: int(op.Controls) - controls, operators: op.Operators}
	for i, p := range op.Params {
		key.params[i] = math.Float64bits(p)
	}
	m := t.gates[key]
	if m != nil {
		return m
	}
	switch op.Gate {
	case circuit.BitFlip:
		m = transfer.Flip(op.Params[0], op.Params[1])
	case circuit.Reset:
		m = transfer.Join(transfer.Trace(transfer.Qubit), transfer.Zero(transfer.Qubit), nil)
	case circuit.Measure:
		m = transfer.Join(t.measure, transfer.Trace(transfer.Bit), []int{transfer.Unlinked})
	default:
		c := channelOf(op)
		c.Qubits, c.Controls = c.Qubits-controls, c.Controls-controls
		m = c.Map()
	}
	t.count(m)
	t.gates[key] = m
	return m
}

func (t *table) when(m *transfer.Map, value int) *transfer.Map {
	key := whenKey{m, value}
	if t.conditioned[key] == nil {
		t.count(m)
		t.conditioned[key] = transfer.When(m, value)
	}
	return t.conditioned[key]
}

func (t *table) count(m *transfer.Map) {
	if t.entries += len(m.Data); t.entries > tableEntries {
		clear(t.gates)
		clear(t.conditioned)
		t.entries = 0
	}
}

// channelOf describes a gate or a Kraus operation.
func channelOf(op *circuit.Op) *transfer.Channel {
	if op.Gate == circuit.Kraus {
		return &transfer.Channel{Qubits: len(op.Qubits), Operators: op.Operators.Matrices}
	}
	controls, _, m := op.Split()
	return &transfer.Channel{Qubits: len(op.Qubits), Controls: len(controls), Operators: []linalg.Matrix{m}}
}

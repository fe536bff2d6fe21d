package device

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/text/dialect"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/internal/text/seconds"
	"github.com/qgossip/qgossip/internal/text/yamldoc"
)

// yamlVersion is the newest version of our own device format.
const yamlVersion = 1

// basisFamilies gives a device file its default dialect, and stand-ins for its figures.
var basisFamilies = map[Basis]*family{
	BasisSX: &generic, BasisU3: &eagle, BasisPRX: &iqm, BasisRX: &rigetti, BasisGPi: &ionq, BasisU1q: &quantinuum,
}

func parseYAML(name, text string) (*Device, error) {
	if len(text) > yamldoc.MaxBytes {
		return nil, diag.PastLimit(fileError(name, "the file is larger than the limit of %s", memory.Format(yamldoc.MaxBytes)))
	}
	doc, err := yamldoc.Parse(name, text)
	if err != nil {
		return nil, err
	}
	if !doc.Root().IsMap() {
		return nil, notADevice(name, "this is not a device")
	}
	doc.CheckVersion(yamlVersion)
	top := doc.Root().Map("version", "name", "typical", "format", "basis", "reset", "mid_circuit_measurement",
		"feed_forward", "feedback_groups", "limits", "dt", "qubits", "links")
	d := yamlTraits(top)
	typical := basisFamilies[d.Basis]
	d.Qubits = yamlQubits(top.Need("qubits", "write qubits: {count: 5}"), d.Reset)
	d.readYAMLLinks(top.Need("links", "write links: {pairs: [[0, 1], [1, 2]]}"), typical.gate)
	d.readFeedbackGroups(top.Get("feedback_groups"))
	if err := doc.Err(); err != nil {
		return nil, err
	}
	return settled(name, d, &audit{trustLinks: true}, typical)
}

// yamlTraits reads what the device can do. It can do nothing that the file leaves out.
func yamlTraits(top yamldoc.Map) *Device {
	d := &Device{
		Name:    diag.Printable(top.Get("name").Text()),
		Typical: top.Get("typical").Bool(),
		Basis:   cmp.Or(Basis(top.Get("basis").Word("basis", "sx", "prx", "rx", "gpi", "u1q", "u3")), BasisSX),
		Reset:   NoReset,
		Limits:  yamlLimits(top.Get("limits")),
		Tick:    yamlDuration(top.Get("dt"), 0),
	}
	d.Format = cmp.Or(top.Get("format").Word("format", dialect.Names()...), basisFamilies[d.Basis].traits.Format)
	d.readControl(top)
	return d
}

// readControl changes what the device can do within a circuit, as far as the keys say.
func (d *Device) readControl(top yamldoc.Map) {
	if reset := top.Get("reset"); reset.Present() {
		d.Reset = yamlReset(reset)
	}
	if forward := top.Get("feed_forward"); forward.Present() {
		d.FeedForward = forward.Bool()
	}
	measure, implied := top.Get("mid_circuit_measurement"), d.FeedForward || d.Reset == FeedbackReset
	if d.MidMeasure = measure.Bool() || implied || d.MidMeasure && !measure.Present(); implied && measure.Present() && !measure.Bool() {
		measure.Failf("feed-forward and reset by feedback need mid-circuit measurement")
	}
	if d.Reset == FeedbackReset && d.Basis != BasisPRX {
		top.Get("reset").Fail("reset by feedback is a measurement and a prx", "write basis: prx")
	}
}

func yamlReset(n yamldoc.Node) ResetKind {
	switch strings.ToLower(n.Text()) {
	case "true", "yes":
		return NativeReset
	case "false", "no":
		return NoReset
	}
	return cmp.Or(ResetKind(n.Word("kind of reset", "none", "native", "feedback")), NoReset)
}

func yamlLimits(n yamldoc.Node) Limits {
	m := n.Map("shots", "two_qubit_gates", "pulses", "rz_gates", "instructions", "broadcasts",
		"condition_bits", "register_bits", "registers", "gates_only_in_branches", "least_shots", "bytes", "gates")
	get := func(key string) int {
		limit := m.Get(key).Int()
		if m.Get(key).Present() && limit < 1 {
			m.Get(key).Fail(fmt.Sprintf("a limit is 1 or more, not %d", limit), "leave the key out for no limit")
		}
		return limit
	}
	return Limits{
		Shots: get("shots"), TwoQubitGates: get("two_qubit_gates"), Pulses: get("pulses"), RZGates: get("rz_gates"),
		Instructions: get("instructions"), Broadcasts: get("broadcasts"), ConditionBits: get("condition_bits"),
		RegisterBits: get("register_bits"), Registers: get("registers"), GatesOnlyInBranches: m.Get("gates_only_in_branches").Bool(),
		Task: TaskLimits{LeastShots: get("least_shots"), Bytes: get("bytes"), Gates: get("gates")},
	}
}

func (d *Device) readFeedbackGroups(n yamldoc.Node) {
	if n.Present() && d.Reset != FeedbackReset {
		n.Fail("feedback groups belong to a device that resets by feedback", "write reset: feedback")
	}
	for _, group := range n.List() {
		var labels []int
		for _, item := range group.List() {
			labels = append(labels, yamlLabel(item, len(d.Qubits)))
		}
		d.FeedbackGroups = append(d.FeedbackGroups, labels)
	}
}

var yamlQubitFigures = []string{"t1", "t2", "gate_error", "gate_time", "reset_error", "reset_time", "readout_error", "readout_time"}

func yamlQubits(n yamldoc.Node, reset ResetKind) []Qubit {
	shared, count := uncalibratedQubit(), n
	var exceptions []yamldoc.Node
	if n.IsMap() {
		m := n.Map(slices.Concat(yamlQubitFigures, []string{"count", "except"})...)
		shared, count, exceptions = yamlQubit(m, shared, reset), m.Need("count", "write count: 5"), m.Get("except").List()
	}
	size := count.Int()
	if size < 1 || size > maxQubits {
		count.Failf("a device has from 1 to %d qubits, not %d", maxQubits, size)
		return nil
	}
	qubits, seen := slices.Repeat([]Qubit{shared}, size), map[int]bool{}
	for _, item := range exceptions {
		m := item.Map(slices.Concat(yamlQubitFigures, []string{"qubit", "dead"})...)
		label := yamlLabel(m.Need("qubit", "write {qubit: 2, t1: 80 us}"), size)
		if seen[label] {
			item.Failf("qubit %d is listed twice", label)
		}
		seen[label] = true
		qubits[label] = yamlQubit(m, shared, reset)
		qubits[label].Dead = m.Get("dead").Bool()
	}
	return qubits
}

// yamlQubit returns q with the figures that the mapping gives.
func yamlQubit(m yamldoc.Map, q Qubit, reset ResetKind) Qubit {
	q.T1, q.T2 = yamlLifetime(m.Get("t1"), q.T1), yamlLifetime(m.Get("t2"), q.T2)
	q.Pulse = yamlCost(m.Get("gate_error"), m.Get("gate_time"), q.Pulse)
	q.Reset = yamlCost(m.Get("reset_error"), m.Get("reset_time"), q.Reset)
	for _, key := range []string{"reset_error", "reset_time"} {
		if m.Get(key).Present() && reset != NativeReset {
			m.Get(key).Fail(key+" belongs to a device with a native reset", "write reset: native")
		}
	}
	q.ReadoutTime = yamlDuration(m.Get("readout_time"), q.ReadoutTime)
	readout := m.Get("readout_error")
	both := []yamldoc.Node{readout, readout}
	if readout.IsList() {
		both = readout.Decimals()
	}
	if len(both) != 2 {
		readout.Fail("expected one error or two", "write 0.02, or [0.01, 0.03] for reading 0 as 1 and 1 as 0")
		return q
	}
	q.Misread = [2]float64{yamlError(both[0], q.Misread[0]), yamlError(both[1], q.Misread[1])}
	return q
}

func yamlLabel(n yamldoc.Node, count int) int {
	label := n.Int()
	if label < 0 || label >= count {
		n.Fail(fmt.Sprintf("there is no qubit %d", label), fmt.Sprintf("the %d qubits are numbered from 0", count))
		return 0
	}
	return label
}

func yamlCost(errorNode, timeNode yamldoc.Node, otherwise Cost) Cost {
	return Cost{yamlError(errorNode, otherwise.Error), yamlDuration(timeNode, otherwise.Duration)}
}

func yamlError(n yamldoc.Node, otherwise float64) float64 {
	if !n.Present() {
		return otherwise
	}
	value := n.Float()
	if value < 0 || value >= uselessError {
		n.Fail(fmt.Sprintf("an error is at least 0 and below %g, not %g", uselessError, value),
			"give the error and not the fidelity, and mark a broken part with dead: true")
	}
	return value
}

func yamlLifetime(n yamldoc.Node, otherwise float64) float64 {
	time := yamlTime(n, otherwise)
	if n.Present() && time <= 0 {
		n.Fail("T1 and T2 are above 0", "leave the key out for no decay")
	}
	return time
}

func yamlDuration(n yamldoc.Node, otherwise float64) float64 {
	time := yamlTime(n, otherwise)
	if time < 0 || time > longestOperation {
		n.Failf("an operation takes from 0 to %s, not %s", seconds.Format(longestOperation), n.Text())
	}
	return time
}

// yamlTime reads a number with its unit. Only 0 may go without one.
func yamlTime(n yamldoc.Node, otherwise float64) float64 {
	if !n.Present() {
		return otherwise
	}
	text := n.Text()
	if text == "0" {
		return 0
	}
	split := 1 + strings.LastIndexAny(text, "0123456789.")
	value, err := number.Float(strings.TrimSpace(text[:split]))
	time, known := seconds.From(value, text[split:])
	if !known || split == 0 {
		n.Fail(fmt.Sprintf("expected a time with its unit, found %.40q", text), "write s, ms, us or ns, as in 68 ns")
	}
	n.Check(err)
	return time
}

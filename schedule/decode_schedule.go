package schedule

import (
	"fmt"

	"github.com/qgossip/qgossip/internal/text/yamldoc"
)

func (d *decoder) schedule(n yamldoc.Node) {
	m := n.Map(scheduleKeys...)
	s := &d.p.Schedule
	*s = Schedule{Kind: Cyclic, Alpha: 0.5, Seed: m.Get("seed").Uint64()}
	if kind := m.Get("kind").Word("kind of schedule", append([]string{"expected"}, kinds...)...); kind == "expected" {
		s.Kind = Synchronous
	} else if kind != "" {
		s.Kind = Kind(kind)
	}
	if given := m.Get("alpha"); given.Present() {
		s.Alpha = alpha(given)
	}
	s.RandomOrder = onlyFor(m, "order", s.Kind, Matching).Word("order", "cyclic", "random") == "random"
	onlyFor(m, "sequence", s.Kind, Explicit)
	if s.Kind == Explicit {
		d.sequence(m.Need("sequence", "list the steps, as in sequence: [[0, 1], {nodes: [1, 2], alpha: 0.25}]"))
	}
	if onlyFor(m, "time", s.Kind, Continuous); s.Kind == Continuous {
		d.slices(m)
	} else {
		d.stepsOrRounds(m)
	}
}

// slices reads the length of a continuous schedule.
func (d *decoder) slices(m yamldoc.Map) {
	const form = "write, for example, {kind: continuous, time: 1.5, rounds: 20}; each edge's weight is its rate"
	if key, value := firstGiven(m, "alpha", "steps", "until"); key != "" {
		value.Fail(fmt.Sprintf("a continuous schedule takes no %q", key), form)
	}
	time := m.Need("time", form)
	d.length = m.Need("rounds", form)
	if time.Float() < 0 {
		time.Fail("the time is negative", "")
	}
	if d.length.Int() < 1 {
		d.length.Fail("the time is cut into 1 round or more", "plan gives the rounds needed for a slicing error")
	}
	if !m.Failed() {
		d.p.Schedule.cut = true
		d.p.Schedule.slice(time.Float(), d.length.Int())
		m.Get("kind").Check(d.p.checkContinuous())
	}
}

// onlyFor returns the value of a key that only one kind of schedule takes.
func onlyFor(m yamldoc.Map, key string, kind, owner Kind) yamldoc.Node {
	if m.Get(key).Present() && kind != owner {
		m.Get(key).Fail(fmt.Sprintf("a %s schedule takes no %q", kind, key), fmt.Sprintf("set kind: %s, or remove it", owner))
	}
	return m.Get(key)
}

func (d *decoder) stepsOrRounds(m yamldoc.Map) {
	s := &d.p.Schedule
	key, value := m.OneOf("steps", "rounds", "until")
	s.cut = key != ""
	switch key {
	case "steps":
		s.Steps = value.Int()
	case "rounds":
		s.Rounds = value.Int()
	case "until":
		if s.Until = value.Float(); s.Until <= 0 {
			value.Fail("until is a distance to the limit, above 0", "try until: 1e-3")
		}
	default:
		value = m.Node
		if s.Kind != Explicit {
			d.p.noLength = m.Error("the schedule does not say how long it runs", "add steps, rounds or until under schedule")
		}
	}
	d.length = value
}

// sequence reads the steps of an explicit schedule. Where the network has edges,
// each step must be one of them, and takes its α unless it gives its own.
func (d *decoder) sequence(n yamldoc.Node) {
	network := d.p.Network
	known := make(map[[2]int]Edge, len(network.Edges))
	for _, e := range network.Edges {
		known[e.unordered()] = e
	}
	for _, item := range edgeItems(n) {
		step := d.edge(item)
		if item.Failed() {
			return
		}
		e, found := known[step.unordered()]
		if !found && len(known) > 0 {
			item.Fail(fmt.Sprintf("the network has no edge between %s and %s", network.Name(step.Nodes[0]), network.Name(step.Nodes[1])),
				"add the edge to the network, or use topology: complete")
		}
		if step.Alpha == nil {
			step.Alpha = e.Alpha
		}
		d.p.Schedule.Sequence = append(d.p.Schedule.Sequence, step)
	}
}

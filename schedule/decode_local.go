package schedule

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/internal/text/yamldoc"
)

const localForm = `write {nodes: [0], reset: "+"}, {nodes: all, rotate: z, angle: 0.1} or {nodes: [2], measure: x, p: 0.1}`

func (d *decoder) localOperations(n yamldoc.Node) {
	if n.IsMap() {
		n.Fail("local is a list of operations", "put a dash before each, as in - {nodes: [0], reset: \"+\"}")
	}
	for _, item := range n.List() {
		local := d.localOperation(item.Map(localKeys...))
		if item.Failed() {
			return
		}
		item.Check(d.p.checkLocalOperation(local))
		d.p.Local = append(d.p.Local, local)
	}
}

func (d *decoder) localOperation(m yamldoc.Map) (local LocalOperation) {
	switch nodes := m.Need("nodes", "list the nodes that do it, or write nodes: all"); {
	case nodes.IsList():
		if local.Nodes = d.nodeList(nodes.List()); len(local.Nodes) == 0 {
			nodes.Fail("the operation has no nodes", "list some, or write nodes: all")
		}
	case !strings.EqualFold(nodes.Text(), "all"):
		local.Nodes = d.nodeList([]yamldoc.Node{nodes})
	case slices.Contains(d.p.Network.Names, nodes.Text()):
		nodes.Fail(fmt.Sprintf("%q could be every node, or the one of that name", nodes.Text()), "list the nodes that are meant, in brackets")
	}
	action, value := m.OneOf(string(Reset), string(Rotate), string(Measure))
	switch local.Action = Action(action); local.Action {
	case Reset:
		local.Bloch = d.local(value).Bloch
	case Rotate, Measure:
		local.Bloch = axis(value)
	default:
		m.Fail("the operation needs one of reset, rotate and measure", localForm)
	}
	d.strength(m, &local)
	return local
}

// strength reads the one of p, angle and rate that the action and the schedule take.
func (d *decoder) strength(m yamldoc.Map, local *LocalOperation) {
	wanted, hint := "p", "p is the probability that it happens after a round"
	switch {
	case d.p.Schedule.Kind == Continuous:
		wanted, hint = "rate", "under a continuous schedule, rate is how often it happens, or the angle turned, in unit time"
	case local.Action == Rotate:
		wanted, hint = "angle", "angle is the radians turned after each round"
	}
	for _, key := range []string{"p", "angle", "rate"} {
		if key != wanted && m.Get(key).Present() {
			m.Get(key).Fail(fmt.Sprintf("under a %s schedule, %s takes %q and not %q", d.p.Schedule.Kind, local.Action, wanted, key), hint)
		}
	}
	switch {
	case wanted == "rate":
		local.Rate = multipleOfPi(m.Need(wanted, hint))
	case wanted == "angle":
		local.Angle = multipleOfPi(m.Need(wanted, hint))
	case m.Get(wanted).Present():
		local.P = m.Get(wanted).Float()
	default:
		local.P = 1
	}
}

func axis(n yamldoc.Node) [3]float64 {
	if !n.IsMap() {
		return map[string][3]float64{"x": {1, 0, 0}, "y": {0, 1, 0}, "z": {0, 0, 1}}[n.Word("axis", "x", "y", "z")]
	}
	direction := vector(n.Map("bloch").Need("bloch", "write {bloch: [x, y, z]}"))
	length := floats.Norm(direction[:], 2)
	if length == 0 {
		n.Fail("the axis is zero", "give a direction, as in {bloch: [1, 0, 1]}")
	}
	for i := range direction {
		direction[i] /= length
	}
	return direction
}

var withPi = regexp.MustCompile(`^([-+]?)(?:([\d.]+)\*?)?(?:pi|π)(/[\d.]+)?$`)

// multipleOfPi reads a number, which may be written as 3*pi/4 is.
func multipleOfPi(n yamldoc.Node) float64 {
	parts := withPi.FindStringSubmatch(strings.ReplaceAll(strings.ToLower(n.Text()), " ", ""))
	if parts == nil {
		return n.Float()
	}
	if parts[2] == "" {
		parts[2] = "1"
	}
	factor, err := number.Float(parts[1] + parts[2] + parts[3])
	n.Check(err)
	return factor * math.Pi
}

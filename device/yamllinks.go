package device

import (
	"fmt"
	"strconv"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/text/yamldoc"
)

var yamlLinkGates = map[string]circuit.Gate{
	"cz": circuit.CZ, "cx": circuit.CX, "cnot": circuit.CX, "ecr": circuit.ECR, "rzz": circuit.RZZ, "zz": circuit.RZZ,
}

// readYAMLLinks reads a topology and pairs. A pair on the topology replaces its link.
func (d *Device) readYAMLLinks(n yamldoc.Node, gate circuit.Gate) {
	shared, pairs := Link{Gate: gate, Cost: Cost{missing, missing}}, n
	var chip layout
	if !n.IsList() {
		m := n.Map("gate", "error", "time", "topology", "pairs")
		shared, pairs, chip = yamlLink(m, shared), m.Get("pairs"), yamlTopology(m.Get("topology"), len(d.Qubits))
	}
	var listed []Link
	taken := map[[2]int]bool{}
	for _, item := range pairs.List() {
		l := d.yamlPair(item, shared)
		forward, backward := [2]int{l.From, l.To}, [2]int{l.To, l.From}
		if taken[forward] || symmetric(l.Gate) && taken[backward] {
			item.Fail("this link is listed twice", "cz and rzz work both ways, so one entry is enough")
		}
		taken[forward], taken[backward] = true, taken[backward] || symmetric(l.Gate)
		listed = append(listed, l)
	}
	d.Links = make([]Link, 0, 2*(len(chip.pairs)+len(listed)))
	for _, pair := range chip.pairs {
		if _, replaced := taken[pair]; !replaced {
			shared.From, shared.To = pair[0], pair[1]
			d.addLink(shared)
		}
	}
	for _, l := range listed {
		d.addLink(l)
	}
}

func yamlLink(m yamldoc.Map, l Link) Link {
	if gate, given := yamlLinkGates[m.Get("gate").Word("two-qubit gate", "cz", "cx", "cnot", "ecr", "rzz", "zz")]; given {
		l.Gate = gate
	}
	l.Cost, l.Dead = yamlCost(m.Get("error"), m.Get("time"), l.Cost), m.Get("dead").Bool()
	return l
}

func (d *Device) yamlPair(n yamldoc.Node, l Link) Link {
	if n.IsMap() {
		m := n.Map("qubits", "gate", "error", "time", "dead")
		l, n = yamlLink(m, l), m.Need("qubits", "write {qubits: [1, 2], error: 0.004}")
	}
	ends := n.List()
	if len(ends) != 2 {
		n.Failf("a link joins two qubits, not %d", len(ends))
		return l
	}
	if l.From, l.To = yamlLabel(ends[0], len(d.Qubits)), yamlLabel(ends[1], len(d.Qubits)); l.From == l.To {
		n.Failf("qubit %d is linked to itself", l.From)
	}
	return l
}

// yamlTopology reads a built-in topology's name, in which a size of N may be left out.
func yamlTopology(n yamldoc.Node, qubits int) layout {
	name := canonicalName(n.Text())
	if !n.Present() || n.Failed() {
		return layout{}
	}
	for _, t := range topologies {
		if t.name == name && t.size == "N" {
			name += "-" + strconv.Itoa(qubits)
		}
	}
	l, found, err := namedLayout(name)
	switch {
	case !found:
		n.Fail(fmt.Sprintf("unknown topology %.40q", n.Text()), "choose from line, ring, all-to-all, grid-RxC, heavy-hex-RxC")
	case err != nil:
		n.Check(err)
	case l.qubits != qubits:
		n.Failf("%s has %d qubits, but the count is %d", name, l.qubits, qubits)
	}
	return l
}

package results

import (
	"slices"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/circuit"
)

// part is one of a file's registers that has some of the nodes' bits. Its size is 0 if only its shots can tell.
type part struct {
	name  string
	size  int
	shots value
}

// locate finds the nodes' bits in the circuit, once.
func (r *reader) locate() (err error) {
	if !r.located && r.Circuit != nil {
		r.located = true
		r.NodeBits, err = r.Locate(r.Circuit)
	}
	return err
}

// holders lists the circuit's registers that have some of the nodes' bits, and the place of each bit among those.
func (r *reader) holders() (registers []circuit.Register, places []int) {
	first, kept := 0, 0
	places = make([]int, len(r.NodeBits))
	for _, register := range r.Circuit.Registers {
		holds := false
		for i, bit := range r.NodeBits {
			if first <= bit && bit < first+register.Size {
				places[i], holds = bit-first+kept, true
			}
		}
		if first += register.Size; holds {
			registers, kept = append(registers, register), kept+register.Size
		}
	}
	return registers, places
}

// pickRegisters returns those in a map that hold the nodes, in the order of their bits.
func (r *reader) pickRegisters(registers value) ([]part, error) {
	if err := r.locate(); err != nil {
		return nil, err
	}
	r.size, r.registers = 0, nil
	var all []part
	var names []string
	for key, shots := range registers.entries {
		all, names = append(all, part{name: key.text, shots: shots.get()}), append(names, key.text)
	}
	r.scope, r.others = someRegisters, len(all) > 1
	if slices.Equal(names, []string{"output_all"}) {
		r.scope = qubits
		return all, nil
	}
	wanted := []circuit.Register{{Name: "c", Size: r.Bits}}
	if r.Circuit != nil {
		wanted, _ = r.holders()
	} else if r.NodeBits != nil {
		if len(all) > 1 {
			r.note("the bits were numbered across the registers in the file's order, %.20q", names[:min(len(names), 8)])
		}
		return all, nil
	}
	var parts []part
	for _, register := range wanted {
		found := piecesOf(register, all)
		switch {
		case slices.Contains(names, "measurement_flips."+register.Name):
			return nil, r.errorAt(registers.at, "XOR the register with its flips, and save that", "the measurements of %s were twirled", register.Name)
		case found == nil && len(all) == 1 && len(wanted) == 1:
			r.note("there is no register %s, so the only one, %.40q, was taken", register.Name, names[0])
			found = []part{{names[0], register.Size, all[0].shots}}
		case found == nil:
			return nil, r.errorAt(registers.at, circuitHint, "there is no register %s among %.20q", register.Name, names[:min(len(names), 8)])
		}
		parts, r.size = append(parts, found...), r.size+register.Size
	}
	return parts, nil
}

// piecesOf finds a register by its name, or else the pieces c_0, c_1 … into which a dialect cuts a long one.
func piecesOf(register circuit.Register, all []part) []part {
	if i := slices.IndexFunc(all, func(p part) bool { return p.name == register.Name }); i >= 0 {
		return []part{{register.Name, register.Size, all[i].shots}}
	}
	var pieces []part
	for {
		name := register.Name + "_" + strconv.Itoa(len(pieces))
		i := slices.IndexFunc(all, func(p part) bool { return strings.TrimRight(p.name, "_") == name })
		if i < 0 {
			return pieces
		}
		pieces = append(pieces, all[i])
	}
}

// readRegisters reads the nodes' registers out of a map of them. Several are joined shot by shot.
func (r *reader) readRegisters(registers value, read func(*reader, value) error) error {
	parts, err := r.pickRegisters(registers)
	if err != nil {
		return err
	}
	if len(parts) == 1 {
		return read(r, parts[0].shots)
	}
	var joined []string
	for i, p := range parts {
		one := &reader{source: r.source, Options: Options{Bits: p.size}}
		one.table = table{format: r.format, order: r.order, scope: someRegisters, size: p.size, inTurn: []string{}}
		if err := read(one, p.shots); err != nil {
			return err
		}
		switch {
		case one.tallied:
			return r.errorAt(p.shots.at, "save the shots, or the counts of all the registers together", "the nodes are in several registers, and each is counted alone")
		case one.unpadded && one.size == 0:
			return r.errorAt(p.shots.at, "save its shots as strings of bits", "the register %.40q does not show its size", p.name)
		case one.size != 0 && !one.fits(one.size):
			return one.wrongWidth(one.width)
		case i == 0:
			joined = make([]string, len(one.inTurn))
		case len(one.inTurn) != len(joined):
			return r.errorAt(p.shots.at, "", "the register %.40q has %d shots, and %.40q has %d", p.name, len(one.inTurn), parts[0].name, len(joined))
		}
		size := max(one.size, one.width)
		for shot, row := range one.inTurn {
			joined[shot] += row + strings.Repeat("0", size-len(row))
		}
		r.format, r.order, r.registers = one.format, one.order, append(r.registers, size)
		for _, note := range one.notes {
			r.note("%s", note)
		}
	}
	for _, row := range joined {
		if err := r.add(registers.at, row, 1); err != nil {
			return err
		}
	}
	return nil
}

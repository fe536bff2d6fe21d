package results

import (
	"slices"
	"strings"
)

// either returns the first of the keys that the object has. Braket's SDK and its service spell them differently.
func (v value) either(keys ...string) value {
	for _, key := range keys {
		if item := v.get(key); item.present() {
			return item
		}
	}
	return value{at: v.at}
}

func (r *reader) readBraket(root value) (err error) {
	r.format, r.order, r.scope = "Braket's result", Left, qubits
	r.program = root.either("additionalMetadata", "additional_metadata").get("action", "source").text
	measured := root.either("measuredQubits", "measured_qubits")
	if r.labels, err = r.wholes(measured, "a qubit"); err != nil {
		return err
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(r.labels))); len(distinct) == 0 || len(distinct) != len(r.labels) {
		return r.errorAt(measured.at, "", "measuredQubits must list the qubit of each column, once")
	}
	shots, counts := root.get("measurements"), root.either("measurementCounts", "measurement_counts")
	switch probabilities := root.either("measurementProbabilities", "measurement_probabilities"); {
	case len(shots.items) > 0:
		err = r.addShots(shots, inBits)
	case counts.present():
		err = r.addWeights(counts, inBits, false)
	case probabilities.present():
		if err = r.stated(root.either("taskMetadata", "task_metadata").get("shots")); err == nil {
			err = r.addWeights(probabilities, inBits, true)
		}
	default:
		return r.fault("run the task with shots", "the result has neither measurements nor measurementProbabilities")
	}
	if err == nil && r.width != len(r.labels) {
		return r.errorAt(measured.at, "", "%d qubits are listed, and an outcome has %d bits", len(r.labels), r.width)
	}
	return err
}

// readPytket reads BackendResult.to_dict, whose bytes hold the listed bits from the left.
func (r *reader) readPytket(root value) error {
	r.format, r.order = "pytket's result", Left
	bits := root.get("bits")
	columns, err := r.pytketColumns(bits)
	if err != nil {
		return err
	}
	add := func(outcomes value, count int) error {
		for _, packed := range outcomes.get("array").elements() {
			numbers, err := r.wholes(packed, "a byte")
			if err != nil {
				return err
			}
			if len(numbers) != (len(bits.items)+7)/8 || slices.Max(numbers) > 255 {
				return r.errorAt(packed.at, "", "expected %d bits, packed in bytes", len(bits.items))
			}
			row := make([]byte, len(columns))
			for i, column := range columns {
				row[i] = '0' + byte(numbers[column/8]>>(7-column%8)&1)
			}
			if err := r.add(packed.at, string(row), count); err != nil {
				return err
			}
		}
		return nil
	}
	if shots := root.get("shots"); shots.present() {
		return add(shots, 1)
	}
	for _, entry := range root.get("counts").elements() {
		count, err := r.whole(entry.either("count"), "a count")
		if err != nil {
			return err
		}
		if len(entry.get("outcome", "array").items) != 1 {
			return r.errorAt(entry.at, "", "expected one outcome with its count")
		}
		if err := add(entry.get("outcome"), count); err != nil {
			return err
		}
	}
	return nil
}

// pytketColumns finds each bit of the nodes' register in a list such as [["c", [0]], ["m", [0]]].
func (r *reader) pytketColumns(bits value) ([]int, error) {
	registers, columnOf := value{kind: object, at: bits.at}, map[string]map[int]int{}
	for column, bit := range bits.items {
		if bit.kind != list || len(bit.items) != 2 || len(bit.items[1].elements()) != 1 {
			return nil, r.errorAt(bit.at, "", `expected a bit, such as ["c", [0]]`)
		}
		name := bit.items[0]
		index, err := r.whole(bit.items[1].elements()[0], "a bit's index")
		if err != nil {
			return nil, err
		}
		if columnOf[name.text] == nil {
			columnOf[name.text], registers.items = map[int]int{}, append(registers.items, name, name)
		}
		if _, repeated := columnOf[name.text][index]; repeated {
			return nil, r.errorAt(bit.at, "", "this bit is listed twice")
		}
		columnOf[name.text][index] = column
	}
	parts, err := r.pickRegisters(registers)
	var columns []int
	for _, p := range parts {
		for index := range len(columnOf[p.name]) {
			column, found := columnOf[p.name][index]
			if !found {
				return nil, r.errorAt(bits.at, "", "bit %d of the register %.40q is missing", index, p.name)
			}
			columns = append(columns, column)
		}
		r.registers = append(r.registers, len(columnOf[p.name]))
	}
	return columns, err
}

// readIonQ reads the first version of IonQ's results, whose keys are decimal and cover the qubits.
func (r *reader) readIonQ(root value) error {
	r.format, r.order, r.scope = "IonQ's decimal outcomes", Right, qubits
	if err := r.stated(root.get("shots")); err != nil {
		return err
	}
	return r.addWeights(root.either("histogram", "probabilities"), inDecimal, !root.get("histogram").present())
}

// readIonQRegisters reads the second version. IonQ does not state the order of its
// strings, so that of the first version is assumed.
func (r *reader) readIonQRegisters(root value) error {
	r.format, r.order, r.assumed = "IonQ's registers", Right, true
	holder := root.either("histogram", "probabilities")
	if !holder.present() {
		holder = root
	}
	if err := r.stated(root.get("shots")); err != nil {
		return err
	}
	probabilities, shots := root.get("probabilities").present() && !root.get("histogram").present(), r.Shots
	return r.readRegisters(holder.get("registers"), func(r *reader, register value) error {
		r.Shots = shots
		return r.addWeights(register, inBits, probabilities)
	})
}

func (r *reader) readIonQShots(shots value) error {
	r.format, r.order = "IonQ's shots", Left
	leaked := 0
	for _, shot := range shots.items {
		if flags := shot.get("leakage_bits"); flags.kind == bitRow && strings.Contains(flags.text, "1") {
			leaked++
			continue
		} else if flags.present() && flags.kind != bitRow && (flags.kind != list || len(flags.items) > 0) {
			return r.errorAt(flags.at, "", "expected a list of 0 and 1")
		}
		err := r.readRegisters(shot.either("registers"), func(r *reader, register value) error { return r.addOutcome(register, inBits, 1) })
		if err != nil {
			return err
		}
	}
	if leaked > 0 {
		r.note("left out %d of %d shots, in which IonQ saw leakage", leaked, len(shots.items))
		r.Shots, r.altered = 0, true
	}
	return nil
}

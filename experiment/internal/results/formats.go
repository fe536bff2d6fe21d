package results

import (
	"cmp"
	"slices"
	"strings"
)

// read tells the format from the keys, and fills in the table.
func (r *reader) read(root value) error {
	if root = root.get(); root.kind != object {
		return r.readList(root)
	}
	r.readName(root)
	has := func(path ...string) bool { return root.get(path...).present() }
	switch {
	case has("measuredQubits") || has("measured_qubits") || has("measurementProbabilities"):
		return r.readBraket(root)
	case root.get("bits").kind == list && (has("shots") || has("counts")):
		return r.readPytket(root)
	case has("registers") || has("probabilities", "registers") || has("histogram", "registers"):
		return r.readIonQRegisters(root)
	case root.get("shots").kind == list:
		return r.readList(root.get("shots"))
	case has("counts"):
		return r.readCounts(root)
	case has("histogram") || has("probabilities") && !has("backend"):
		return r.readIonQ(root)
	case has("probabilities"):
		return r.fault("add --shots to simulate", "these are exact probabilities, and not counts")
	case has("samples") || has("num_bits"):
		return r.readRegister(root)
	}
	// What is left is a wrapper, a map of registers, or a plain map of outcomes.
	for _, key := range []string{"pub_results", "results", "data", "fields"} {
		if inner := root.get(key); inner.kind == object && !has("dtype") || len(inner.items) > 0 && inner.items[0].kind == object {
			return cmp.Or(r.stated(root.get("shots")), r.read(inner))
		}
	}
	if len(root.items) > 0 && root.items[1].kind > quoted {
		return r.readRegisters(root, (*reader).readRegister)
	}
	return r.readPlain(root)
}

// namePaths lead to a circuit's name: in our own counts, in IonQ's and Quantinuum's jobs,
// in a Qiskit Result, and in the metadata that a sampler hands back.
var namePaths = [][]string{{"circuit"}, {"name"}, {"header", "name"}, {"metadata", "circuit_metadata", "name"}}

// readName keeps the name that stands nearest to the shots.
func (r *reader) readName(wrapper value) {
	for _, path := range namePaths {
		if name := wrapper.get(path...); name.kind == quoted {
			r.circuitName = name.text
		}
	}
}

// readList reads single shots, or a list that holds one result.
func (r *reader) readList(shots value) error {
	if len(shots.items) == 0 {
		return r.errorAt(shots.at, formatHint, "expected a list of shots")
	}
	if counts, isPairs := asPairs(shots); isPairs {
		return r.readPlain(counts)
	}
	first := shots.items[0]
	switch {
	case first.get("registers").present():
		return r.readIonQShots(shots)
	case first.kind == object || first.kind == list:
		if len(shots.items) > 1 {
			return r.errorAt(shots.items[1].at, "save the result of one circuit in each file, with its shots in 0 and 1", "this is the second of %d results", len(shots.items))
		}
		return r.read(first)
	case first.kind == bitRow:
		r.format, r.order = "an array of shots", Left
		return r.addShots(shots, inBits)
	}
	r.format, r.order, r.assumed = "Qiskit's list of shots", Right, true
	if isHex(first.text) {
		return r.addShots(shots, inHex)
	}
	return r.addShots(shots, inBits)
}

// readCounts reads our own format, and the data of a Qiskit Result.
func (r *reader) readCounts(root value) error {
	if err := r.stated(root.get("shots")); err != nil {
		return err
	}
	order := root.get("bit_order")
	if !order.present() {
		return r.readPlain(root.get("counts"))
	}
	if r.format, r.order = "qgossip's counts", strings.ToLower(order.text); r.order != Left && r.order != Right {
		return r.errorAt(order.at, "", "bit_order is %s or %s", Left, Right)
	}
	return r.addWeights(root.get("counts"), inBits, false)
}

// readPlain reads a map of outcomes that does not say whose it is.
func (r *reader) readPlain(counts value) error {
	if counts.kind != object || len(counts.items) == 0 {
		return r.errorAt(counts.at, formatHint, "expected a map from outcomes to counts")
	}
	first := counts.items[0]
	decimal, even, padded, short := false, true, false, len(first.text) < r.Bits
	for key := range counts.entries {
		text := strings.TrimSpace(key.text)
		decimal = decimal || isDecimal(text)
		even = even && len(key.text) == len(first.text)
		padded = padded || len(text) > 1 && text[0] == '0'
	}
	r.format, r.order, r.assumed = "Qiskit's counts", Right, true
	switch {
	case first.kind == bitRow:
		r.format, r.order, r.assumed = "pytket's counts", Left, false
	case isHex(strings.TrimSpace(first.text)):
		r.format = "Qiskit's counts in hex"
		return r.addWeights(counts, inHex, false)
	case padded:
	case decimal && first.kind == word:
		r.format = "Qiskit's counts by integer"
		return r.addWeights(counts, inDecimal, false)
	case !isBits(first.text) && !isDecimal(first.text):
		return r.errorAt(first.at, formatHint, "%.40q is neither an outcome nor the key of a known kind of result", first.text)
	case decimal || even && short && len(first.text) == 1 || (short || !even) && areProbabilities(counts):
		r.note("decimal outcomes were taken as IonQ's, which are of qubits; those of classical bits must be in binary or hex")
		r.format, r.scope, r.assumed = "IonQ's decimal outcomes", qubits, false
		return r.addWeights(counts, inDecimal, false)
	}
	return r.addWeights(counts, inBits, false)
}

// readRegister reads the shots of one register, in any of the ways that they are stored.
func (r *reader) readRegister(register value) error {
	switch {
	case register.get("samples").present():
		r.format, r.order = "SamplerV2's samples", Right
		return r.readSamples(register)
	case register.get("num_bits").present():
		r.format, r.order = "a BitArray of IBM's runtime", Right
		return r.readBitArray(register)
	case register.get("dtype").present() || register.kind == quoted:
		r.format, r.order = "an array of IBM's Executor", Left
		return r.readBooleans(register)
	case register.kind == object:
		return r.readPlain(register)
	case len(register.items) > 0 && register.items[0].kind == quoted && !isHex(register.items[0].text):
		r.format, r.order = "Quantinuum's shots", Right
		if slices.ContainsFunc(register.items, func(shot value) bool { return isDecimal(shot.text) }) {
			r.note("the shots were taken as decimal numbers, with bit 0 lowest")
			return r.addShots(register, inDecimal)
		}
		return r.addShots(register, inBits)
	}
	return r.readList(register)
}

func (r *reader) readSamples(register value) error {
	if err := r.addShots(register.get("samples"), inHex); err != nil || !register.get("num_bits").present() {
		return err
	}
	size, err := r.whole(register.get("num_bits"), "the number of bits")
	if err == nil && r.size != 0 && size != r.size {
		return r.wrongWidth(size)
	}
	if r.scope == someRegisters && size <= maxRegisterBits {
		r.size = size
	}
	return err
}

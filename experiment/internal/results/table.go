package results

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
)

// scope says what a table's columns are.
type scope uint8

const (
	allBits       scope = iota // the circuit's classical bits, the first declared first
	someRegisters              // the registers that hold the nodes
	qubits
)

// table is a file's shots before they are matched to nodes.
type table struct {
	format string
	// order is where the format writes bit 0, and assumed says that the file itself does not settle it.
	order   string
	assumed bool
	scope   scope
	// rows has bit 0 leftmost, if order is right about it.
	rows  map[string]int
	shots int
	// width is that of every row, or of the longest if they are unpadded numbers.
	width    int
	unpadded bool
	// registers has the sizes of the registers, where the file shows them.
	registers []int
	// size is that of someRegisters together, or 0 if it is not known. others says that the file has several.
	size   int
	others bool
	// inTurn, when not nil, takes each shot's row in place of rows. tallied says that the file has counts, and no such order.
	inTurn  []string
	tallied bool
	altered bool
	// labels has the qubit of each column. Without it, column q is qubit q.
	labels []int
	// circuitName and program are the name and the OpenQASM that the file holds, or empty.
	circuitName, program string
}

// spelling is a way to write an outcome as text.
type spelling uint8

const (
	inBits spelling = iota
	inHex
	inDecimal
)

// add records a row that has bit 0 leftmost.
func (r *reader) add(at int32, row string, count int) error {
	if r.rows == nil {
		r.rows, r.width = map[string]int{}, len(row)
	}
	if len(row) != r.width && !r.unpadded {
		return r.errorAt(at, `bit strings need their leading zeros; put decimal outcomes inside {"histogram": …}`,
			"this outcome has %d bits, and the first has %d", len(row), r.width)
	}
	if count > maxShots-r.shots {
		return diag.PastLimit(r.errorAt(at, "", "there are more shots than the limit of %d", int64(maxShots)))
	}
	if r.width = max(r.width, len(row)); r.inTurn != nil {
		r.inTurn = append(r.inTurn, row)
	} else if count > 0 {
		r.rows[row] += count
		r.shots += count
	}
	return nil
}

// fits reports whether the rows could have this width.
func (t *table) fits(width int) bool { return t.width == width || t.unpadded && t.width < width }

func reversed(row string) string {
	bits := []byte(row)
	slices.Reverse(bits)
	return string(bits)
}

func isBits(text string) bool { return text != "" && strings.Trim(text, "01 ") == "" }

// isDecimal reports whether the text is a number that cannot be a string of bits.
func isDecimal(text string) bool {
	return !isBits(text) && text != "" && strings.Trim(text, "0123456789") == ""
}

func isHex(text string) bool { return len(text) > 2 && strings.EqualFold(text[:2], "0x") }

// addOutcome records an outcome that is a list of bits, or is spelled in the given way.
func (r *reader) addOutcome(outcome value, how spelling, count int) error {
	if outcome.kind == list && !slices.ContainsFunc(outcome.items, func(bit value) bool { return bit.text != "0" && bit.text != "1" }) {
		// Braket's simulators write each bit as a string.
		var row strings.Builder
		for _, bit := range outcome.items {
			row.WriteString(bit.text)
		}
		outcome.kind, outcome.text = bitRow, row.String()
	}
	text := strings.TrimSpace(outcome.text)
	switch {
	case outcome.kind == bitRow && how == inBits && r.order == Left:
		return r.add(outcome.at, text, count)
	case outcome.kind > quoted:
		return r.errorAt(outcome.at, "every shot must be written in the same way, in 0 and 1", "this is not an outcome")
	case how != inBits:
		return r.addNumber(outcome.at, text, how, count)
	}
	if text = strings.TrimPrefix(text, "0b"); !isBits(text) {
		return r.errorAt(outcome.at, "", "expected a string of bits, found %.40q", outcome.text)
	}
	if r.order == Right {
		text = reversed(text)
	}
	var registers []int
	if strings.Contains(text, " ") {
		for register := range strings.FieldsSeq(text) {
			registers = append(registers, len(register))
		}
	}
	if r.rows != nil && !slices.Equal(registers, r.registers) {
		return r.errorAt(outcome.at, "", "this outcome's spaces are not where the first one's are")
	}
	r.registers = registers
	return r.add(outcome.at, strings.ReplaceAll(text, " ", ""), count)
}

func (r *reader) addNumber(at int32, text string, how spelling, count int) error {
	digits, base, name := text, 10, "decimal"
	switch {
	case how == inHex:
		if digits, base, name = "", 16, "hexadecimal"; isHex(text) {
			digits = text[2:]
		}
	case len(text) > maxDigits:
		return diag.PastLimit(r.errorAt(at, "", "the outcome has more digits than the limit of %d", maxDigits))
	case len(text) > 1 && text[0] == '0':
		return r.errorAt(at, "a bit string has only 0 and 1", "%.40q has a leading zero, but other outcomes are decimal numbers", text)
	}
	n, ok := new(big.Int).SetString(digits, base)
	if !ok || strings.ContainsAny(digits, "+-") {
		return r.errorAt(at, "", "expected a %s outcome, found %.40q", name, text)
	}
	r.unpadded = true
	return r.add(at, reversed(n.Text(2)), count)
}

// addShots records a list with one outcome for each shot.
func (r *reader) addShots(shots value, how spelling) error {
	if shots.kind != list {
		return r.errorAt(shots.at, "", "expected a list with an outcome for each shot")
	}
	for _, shot := range shots.items {
		if err := r.addOutcome(shot, how, 1); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) whole(v value, what string) (int, error) {
	if v.kind > quoted {
		return 0, r.errorAt(v.at, "", "expected %s", what)
	}
	n, err := number.Int(v.text)
	if err != nil {
		return 0, r.errorAt(v.at, "", "cannot read %s: %.120v", what, err)
	} else if n < 0 {
		return 0, r.errorAt(v.at, "", "%s cannot be negative", what)
	}
	return n, nil
}

func (r *reader) wholes(v value, what string) (numbers []int, err error) {
	items := v.elements()
	numbers = make([]int, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		numbers[i], err = r.whole(items[i], what)
	}
	return numbers, err
}

// stated takes the number of shots from the file, if it has one.
func (r *reader) stated(shots value) error {
	if !shots.present() || shots.kind > quoted {
		return nil
	}
	n, err := r.whole(shots, "the number of shots")
	if err == nil && r.Shots != 0 && n != r.Shots {
		return r.errorAt(shots.at, "leave out --shots", "the file states %d shots, and not %d", n, r.Shots)
	}
	r.Shots = n
	return err
}

// areProbabilities tells probabilities from counts, which may be written 12.0.
func areProbabilities(weights value) bool {
	total, pointed := 0.0, false
	for _, weight := range weights.entries {
		p, err := number.Float(weight.text)
		if total += p; err != nil || total >= 2 {
			return false
		}
		pointed = pointed || strings.ContainsAny(weight.text, ".eE")
	}
	return pointed
}

// addWeights records a map from outcomes to counts or to probabilities.
func (r *reader) addWeights(weights value, how spelling, probabilities bool) error {
	if weights.kind != object {
		return r.errorAt(weights.at, formatHint, "expected a map from outcomes to counts")
	}
	if r.tallied = true; probabilities || areProbabilities(weights) {
		return r.addProbabilities(weights, how)
	}
	for outcome, weight := range weights.entries {
		count, err := r.whole(weight, "a count")
		if err != nil {
			return err
		}
		if err := r.addOutcome(outcome, how, count); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) addProbabilities(weights value, how spelling) error {
	if r.Shots <= 0 || r.Shots > maxShots {
		return r.errorAt(weights.at, "give it with --shots", "these are probabilities, and a test needs the number of shots behind them")
	}
	var shares []float64
	total := 0.0
	for _, weight := range weights.entries {
		p, err := number.Float(weight.text)
		if err != nil || weight.kind > quoted || p < 0 || p > 1+1e-9 {
			return r.errorAt(weight.at, "mitigated quasi-probabilities cannot be tested: give the raw counts", "expected a probability, from 0 to 1")
		}
		shares, total = append(shares, p), total+p
	}
	if !(math.Abs(total-1) <= 0.01) {
		return r.errorAt(weights.at, "", "the probabilities add up to %.4g", total)
	}
	for i, count := range apportion(shares, total, r.Shots) {
		const printingError = 0.05 // of a shot
		r.altered = r.altered || math.Abs(shares[i]*float64(r.Shots)-float64(count)) > printingError
		if err := r.addOutcome(weights.items[2*i], how, count); err != nil {
			return err
		}
	}
	if r.altered {
		r.note("the probabilities are not frequencies in %d shots, so they were rounded, and the p-value is only a guide", r.Shots)
	}
	return nil
}

// apportion shares out exactly so many shots. Those that rounding down leaves go to the largest remainders.
func apportion(shares []float64, total float64, shots int) []int {
	counts, remainders, left := make([]int, len(shares)), make([]float64, len(shares)), shots
	for i, share := range shares {
		whole, remainder := math.Modf(share / total * float64(shots))
		counts[i], remainders[i], left = int(whole), remainder, left-int(whole)
	}
	order := number.UpTo(len(shares))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(remainders[j], remainders[i]) })
	for i := range left {
		counts[order[i%len(order)]]++
	}
	return counts
}

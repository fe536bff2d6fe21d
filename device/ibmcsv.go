package device

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/text/seconds"
)

// csvColumns gives our name for each of IBM's headings, taken in lower case, without a
// unit, and with only letters and digits. The sign in "√x (sx) error" seldom survives a
// spreadsheet, so that heading is known by its end.
var csvColumns = map[string]string{
	"qubit": "qubit", "t1": "t1", "t2": "t2", "operational": "operational",
	"readoutassignmenterror": "readout", "readouterror": "readout", "readoutlength": "readout time",
	"probmeas1prep0": "misread 0", "probmeas0prep1": "misread 1",
	"sxerror": "pulse", "singlequbitgatelength": "pulse time",
	"czerror": "cz", "ecrerror": "ecr", "cnoterror": "cx", "cxerror": "cx",
	"xslowerror": "slow x", "measure2error": "second measure", "reseterror": "reset",
	"gatelength": "link time", "gatetime": "link time",
}

var (
	csvTimes      = []string{"t1", "t2", "readout time", "pulse time", "link time"}
	csvUnit       = regexp.MustCompile(`[(\[]([^()\[\]]*)[)\]]$`)
	csvDecoration = regexp.MustCompile(`[^a-z0-9]+`)
	// csvEntry is "1_2:0.004", "cx1_2: 0.004" or, with the row's qubit first, "2:0.004".
	csvEntry = regexp.MustCompile(`^[a-zA-Z]*(?:(\d{1,6})_)?(\d{1,6})\s*:\s*(.*)$`)
)

type csvColumn struct {
	index int
	// scale turns a figure into seconds, if it is a time.
	scale float64
}

// csvReader reads IBM's calibration table. It keeps the first fault, and reads on.
type csvReader struct {
	*table
	columns   map[string]csvColumn
	device    Device
	audit     audit
	linkTimes map[[2]int]float64
	err       error
}

func parseCSV(name, text string) (*Device, error) {
	t, err := readTable(name, text)
	if err != nil {
		return nil, err
	}
	r := csvReader{table: t, columns: map[string]csvColumn{}, linkTimes: map[[2]int]float64{}, device: heron.traits, audit: audit{blanksAreDead: true}}
	for _, step := range []func(){r.readHeader, r.readQubits, r.readLinks} {
		if step(); r.err != nil {
			return nil, r.err
		}
	}
	r.assumeControl()
	return settled(name, &r.device, &r.audit, ibmFamily(r.device.Links))
}

func (r *csvReader) fail(at row, format string, args ...any) {
	if r.err == nil {
		r.err = r.errorf(at, format, args...)
	}
}

func (r *csvReader) readHeader() {
	for index, heading := range r.header.cells {
		key := csvDecoration.ReplaceAllString(strings.ToLower(csvUnit.ReplaceAllString(heading, "")), "")
		if strings.HasSuffix(key, "sxerror") {
			key = "sxerror"
		}
		column, known := csvColumns[key]
		if !known {
			continue
		}
		if earlier, twice := r.columns[column]; twice {
			r.fail(r.header, "the columns %q and %q hold the same figure", r.header.cells[earlier.index], heading)
		}
		var unit string
		if found := csvUnit.FindStringSubmatch(heading); found != nil {
			unit = found[1]
		}
		scale, isTime := seconds.From(1, unit)
		switch wantsTime := slices.Contains(csvTimes, column); {
		case wantsTime && !isTime:
			r.fail(r.header, "the heading %q does not end in a unit of time, such as (us) or (ns)", heading)
		case !wantsTime && unit != "":
			r.fail(r.header, "the heading %q has a unit, but its figures must be plain fractions", heading)
		case !wantsTime:
			scale = 1
		}
		r.columns[column] = csvColumn{index, scale}
	}
}

func (r *csvReader) cell(at row, column string) string {
	if c, present := r.columns[column]; present && c.index < len(at.cells) {
		return at.cells[c.index]
	}
	return ""
}

func (r *csvReader) failIn(at row, column string, err error) {
	r.fail(at, "under %q: %v", r.header.cells[r.columns[column].index], err)
}

func (r *csvReader) figure(at row, column, text string) float64 {
	value, err := r.number(text)
	if err != nil {
		r.failIn(at, column, err)
	}
	return value * r.columns[column].scale
}

func (r *csvReader) label(at row) int {
	cell := r.cell(at, "qubit")
	label, err := r.number(strings.TrimLeft(cell, "Qq"))
	if err != nil || label != math.Trunc(label) || label < 0 || label >= maxQubits {
		r.fail(at, "the qubit %q is not a whole number below %d", cell, maxQubits)
		return 0
	}
	return int(label)
}

func (r *csvReader) readQubits() {
	qubits, lines := &r.device.Qubits, map[int]int{}
	for _, at := range r.rows {
		label := r.label(at)
		if lines[label] > 0 {
			r.fail(at, "qubit %d is also on line %d", label, lines[label])
		}
		lines[label] = at.line
		for len(*qubits) <= label {
			*qubits = append(*qubits, Qubit{Dead: true})
		}
		get := func(column string) float64 { return r.figure(at, column, r.cell(at, column)) }
		(*qubits)[label] = Qubit{
			Dead: !r.operational(at), T1: get("t1"), T2: get("t2"),
			Pulse: Cost{get("pulse"), get("pulse time")}, Reset: Cost{get("reset"), missing},
			ReadoutTime: get("readout time"), Misread: misreading(get("misread 0"), get("misread 1"), get("readout")),
		}
	}
	for label, q := range *qubits {
		if lines[label] == 0 {
			r.audit.onQubit(label, "no row", notUsed)
		} else if q.Dead {
			r.audit.onQubit(label, notOperational, notUsed)
		}
	}
}

func (r *csvReader) operational(at row) bool {
	switch cell := r.cell(at, "operational"); strings.ToLower(cell) {
	case "", "yes", "y", "true", "1":
	case "no", "n", "false", "0":
		return false
	default:
		r.failIn(at, "operational", fmt.Errorf("%q is neither Yes nor No", cell))
	}
	return true
}

// eachEntry visits the links that one cell lists.
func (r *csvReader) eachEntry(at row, column string, visit func(from, to int, figure float64)) {
	for entry := range strings.SplitSeq(r.cell(at, column), ";") {
		if entry = strings.TrimSpace(entry); isBlank(entry) {
			continue
		}
		parts := csvEntry.FindStringSubmatch(entry)
		if parts == nil {
			r.failIn(at, column, fmt.Errorf("%q is not a link and its figure, such as 1_2:0.004", entry))
			return
		}
		// The pattern lets only a few digits through.
		from, _ := strconv.Atoi(cmp.Or(parts[1], strconv.Itoa(r.label(at))))
		to, _ := strconv.Atoi(parts[2])
		if from == to || max(from, to) >= len(r.device.Qubits) {
			r.failIn(at, column, fmt.Errorf("%q does not link two of the table's %d qubits", entry, len(r.device.Qubits)))
			return
		}
		if r.decimalComma {
			// To a spreadsheet the cell is text, so it keeps IBM's decimal points.
			parts[3] = strings.Replace(parts[3], ".", ",", 1)
		}
		visit(from, to, r.figure(at, column, parts[3]))
	}
}

func (r *csvReader) readLinks() {
	d, errs := &r.device, map[linkKey]float64{}
	add := func(key linkKey, figure float64) {
		errs[key] = figure
		d.Links = append(d.Links, Link{From: key.from, To: key.to, Gate: key.gate, Cost: Cost{Error: figure}})
	}
	for _, at := range r.rows {
		r.readLinkTimes(at)
		for _, column := range []string{"cz", "ecr", "cx"} {
			r.eachEntry(at, column, func(from, to int, figure float64) {
				key := linkKey{from, to, ibmLinkGates[column]}
				if earlier, listed := errs[key]; !listed {
					add(key, figure)
				} else if cmp.Compare(earlier, figure) != 0 {
					r.failIn(at, column, fmt.Errorf("the link %d_%d has both %g and %g", from, to, earlier, figure))
				}
			})
		}
	}
	for _, l := range d.Links {
		reverse := linkKey{l.To, l.From, l.Gate}
		if _, listed := errs[reverse]; !listed && symmetric(l.Gate) {
			add(reverse, l.Error)
		}
	}
	for i := range d.Links {
		d.Links[i].Duration = r.linkTime(&d.Links[i])
	}
}

// anyQubit is the far end of a time that a row gives for all its links.
const anyQubit = -1

func (r *csvReader) readLinkTimes(at row) {
	if cell := r.cell(at, "link time"); !isBlank(cell) && !strings.Contains(cell, ":") {
		r.linkTimes[[2]int{r.label(at), anyQubit}] = r.figure(at, "link time", cell)
		return
	}
	r.eachEntry(at, "link time", func(from, to int, time float64) { r.linkTimes[[2]int{from, to}] = time })
}

func (r *csvReader) linkTime(l *Link) float64 {
	for _, ends := range [][2]int{{l.From, l.To}, {l.To, l.From}, {l.From, anyQubit}, {l.To, anyQubit}} {
		if time, given := r.linkTimes[ends]; given {
			return time
		}
	}
	return missing
}

const controlUnknown = "the table does not say whether reset and feed-forward exist: "

// assumeControl fills in what the table does not say. IBM's heavy-hex chips have reset and
// feed-forward. Its first square lattices, with four cz links to a qubit, have neither, and
// their tables have no figures for the instructions that came with the later ones.
func (r *csvReader) assumeControl() {
	const heavyHexDegree = 3
	d, degree, square := &r.device, map[int]int{}, false
	for _, l := range d.Links {
		degree[l.From]++
		square = square || l.Gate == circuit.CZ && degree[l.From] > heavyHexDegree
	}
	later := slices.ContainsFunc(r.rows, func(at row) bool {
		return !isBlank(r.cell(at, "slow x")) || !isBlank(r.cell(at, "second measure")) || !isBlank(r.cell(at, "reset"))
	})
	assumed := "both are assumed, as on IBM's heavy-hex chips"
	if square && later {
		assumed = "both are assumed, as on Nighthawk r2, whose columns it has"
	} else if square {
		d.Reset, d.FeedForward = NoReset, false
		assumed = "neither is assumed, as on IBM's first square lattices"
	}
	d.Warnings = append(d.Warnings, controlUnknown+assumed+"; to say, use a YAML file with the keys base (this table), reset and feed_forward")
}

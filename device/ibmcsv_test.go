package device

import (
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/qgossip/qgossip/circuit"
)

const toyTable = "testdata/table.csv"

func TestCSV(t *testing.T) {
	d := mustOpen(t, toyTable)
	wantQubit(t, d.Qubits[0], Qubit{
		T1: 210.5e-6, T2: 150.25e-6, Pulse: Cost{0.0002, 32e-9}, Reset: Cost{0, heron.qubit.Reset.Duration},
		ReadoutTime: 1560e-9, Misread: [2]float64{0.01, 0.03},
	})
	first, second := Cost{0.003, 68e-9}, Cost{0.004, 84e-9}
	wantLinks(t, d, Link{0, 1, circuit.CZ, first, false}, Link{1, 0, circuit.CZ, first, false},
		Link{1, 2, circuit.CZ, second, false}, Link{2, 1, circuit.CZ, second, false})
	wantWarning(t, d, `the mark "not operational" on qubit 3: not used`)
	wantWarning(t, d, "the table does not say whether reset and feed-forward exist: both are assumed, as on IBM's heavy-hex chips; "+
		"to say, use a YAML file with the keys base (this table), reset and feed_forward")
}

func TestCSVAsPeopleSaveIt(t *testing.T) {
	clean := readFile(t, toyTable)
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, ",", "\t"))
	if err != nil {
		t.Fatal(err)
	}
	// A German spreadsheet changes the numbers, and quotes the cells that it takes for text.
	german := regexp.MustCompile(`[^,\n]+|,`).ReplaceAllStringFunc(clean, func(cell string) string {
		if strings.Contains(cell, ":") {
			return `"` + cell + `"`
		}
		return strings.NewReplacer(",", ";", ".", ",").Replace(cell)
	})
	want := mustOpen(t, toyTable)
	for name, text := range map[string]string{
		"mark and CRLF":    "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"UTF-16 and tabs":  utf16,
		"Windows-1252":     strings.NewReplacer("√", "?", "(us)", "(\xb5s)").Replace(clean),
		"decimal comma":    "sep=;\n" + german,
		"title, gaps":      "Calibration of Monday\n\n" + strings.ReplaceAll(clean, "\n", "\n,,,\n"),
		"upper case":       strings.ToUpper(clean),
		"spaces":           strings.NewReplacer(",", " , ", ";", "; ").Replace(clean),
		"wide brackets":    strings.NewReplacer("(", "（", ")", "）").Replace(clean),
		"true and false":   strings.NewReplacer("Yes", "true", "No", "false").Replace(clean),
		"neighbours alone": regexp.MustCompile(`\d_`).ReplaceAllString(clean, ""),
		"one direction":    edit(t, edit(t, clean, "3_2:0.005", ""), "0_1:68", "68"),
		"percent":          edit(t, clean, "0.03,", "3%,"),
	} {
		got := mustOpen(t, filepath.Join(folderOf(t, "table.csv", text), "table.csv"))
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestCSVGatesAndLattices(t *testing.T) {
	directed := mustParse(t, "Qubit,ECR error,Gate time (us)\n0,,\n1,1_0:0.008,1_0:0.5\n3,,\n")
	wantLinks(t, directed, Link{From: 1, To: 0, Gate: circuit.ECR, Cost: Cost{0.008, 500e-9}})
	wantWarning(t, directed, "no row on qubit 2: not used")
	square := mustParse(t, "Qubit,CZ error\n0,1:0.01;2:0.01;3:0.01;4:0.01\n1\n2\n3\n4\n")
	if square.Reset != NoReset || square.FeedForward {
		t.Errorf("a square lattice is given a reset or feed-forward: %+v", square)
	}
}

func TestCSVRefusals(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{"210.5", "about 210", `chip.txt:2: under "T1 (us)": "about 210" is not a number`},
		{"1560", `"1,560"`, `chip.txt:2: under "Readout length (ns)": "1,560" is ambiguous`},
		{"210.5", "210,5", "chip.txt:2: this row has 14 cells, and the header 13"},
		{"210.5", `2"10`, "chip.txt:2: this is not valid CSV"},
		{"T1 (us)", "T1", "chip.txt:1: the heading \"T1\" does not end in a unit of time"},
		{"CZ error ", "CZ error (%)", "must be plain fractions"},
		{"Frequency (GHz)", "T1 (ms)", "hold the same figure"},
		{"\n2,", "\n1,", "chip.txt:4: qubit 1 is also on line 3"},
		{"\n2,", "\n1e12,", `the qubit "1e12" is not a whole number below`},
		{"0_1:0.003", "0_9:0.003", "does not link two of the table's 4 qubits"},
		{"0_1:0.003", "0.003", "is not a link and its figure"},
		{"0_1:0.003", "1_0:0.009", "chip.txt:3: under \"CZ error\": the link 1_0 has both 0.009 and 0.003"},
		{"Yes", "Maybe", "neither Yes nor No"},
		{"CZ error", "RZZ error", "no usable link"},
	} {
		_, err := parse("chip.txt", edit(t, readFile(t, toyTable), c.old, c.replacement))
		wantError(t, err, c.want)
	}
}

func TestAQubitWithoutAFigureAmongOthersIsDead(t *testing.T) {
	text := readFile(t, "testdata/blank-sx.csv")
	noReadout := edit(t, text, `"5","170","100","0.007","1e-05","0.01","0.004"`, `"5","170","100","","1e-05","",""`)
	for text, dead := range map[string][]int{text: {1}, noReadout: {1, 5}, edit(t, text, "√x (sx) error", "other"): nil} {
		for label, q := range mustParse(t, text).Qubits {
			if q.Dead != slices.Contains(dead, label) {
				t.Errorf("qubit %d is dead: %v; want %v dead", label, q.Dead, dead)
			}
		}
	}
}

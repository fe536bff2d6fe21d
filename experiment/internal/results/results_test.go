package results

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/qasm"
)

func compressed(data []byte) string {
	var packed bytes.Buffer
	w, _ := zlib.NewWriterLevel(&packed, zlib.BestSpeed)
	_, _ = w.Write(data)
	_ = w.Close()
	return base64.StdEncoding.EncodeToString(packed.Bytes())
}

func npy(element, fortran, shape string, data ...byte) string {
	header := fmt.Sprintf("{'descr': '|%s', 'fortran_order': %s, 'shape': (%s), }\n", element, fortran, shape)
	return `{"__type__": "ndarray", "__value__": "` + compressed(append([]byte("\x93NUMPY\x01\x00"+string(rune(len(header)))+"\x00"+header), data...)) + `"}`
}

func runtimeResult(array string, bits int) string {
	return fmt.Sprintf(`{"__type__": "PrimitiveResult", "__value__": {"pub_results": [{"__type__": "SamplerPubResult", "__value__":
	{"data": {"__type__": "DataBin", "__value__": {"field_names": ["c"], "shape": [], "fields":
	{"c": {"__type__": "BitArray", "__value__": {"array": %s, "num_bits": %d}}}}}, "metadata": {}}}], "metadata": {}}}`, array, bits)
}

// routed measures the nodes from qubits 5, 1 and 3, and has two bits for ancillas.
const routed = `OPENQASM 3.0; bit[3] c; bit[2] m; m[0] = measure $2; c[1] = measure $1; c[0] = measure $5; c[2] = measure $3;`

const (
	cLast      = "OPENQASM 3.0; bit[2] m; bit[3] c; qubit[3] q; c = measure q;"
	measureAll = "OPENQASM 3.0; bit[3] c; bit[4] meas; qubit[4] q; meas = measure q;"
	apart      = "OPENQASM 3.0; bit[1] a; bit[2] b; qubit[3] q; a[0] = measure q[0]; b = measure q[1:2];"
)

// firstResults stands in for the proof's reading: the nodes are in the lowest three bits that are measured last.
func firstResults(c *circuit.Circuit) ([]int, error) {
	var bits []int
	for _, position := range c.FinalMeasurements() {
		bits = append(bits, c.Ops[position].Bit)
	}
	if len(bits) < 3 {
		return nil, errors.New("too few measurements")
	}
	slices.Sort(bits)
	return bits[:3], nil
}

func parsed(t *testing.T, text string) *circuit.Circuit {
	t.Helper()
	c, err := qasm.Parse("circuit", text)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// In every file, two shots have only node 0 set, and one has nodes 0 and 1.
var formats = []struct {
	name, text string
	o          Options
	circuit    string
	note       string
}{
	{name: "qiskit", text: `{"001": 2, "011": 1, "111": 0}`, note: "taken as Qiskit's counts"},
	{name: "qiskit, left", text: `{"100": 2, "110": 1}`, o: Options{Order: Left}},
	{name: "registers", text: `{"10 001": 1, "01 001": 1, "11 011": 1}`, note: "first 3 of 5 bits"},
	{name: "registers, left", text: `{"100 01": 2, "110 11": 1}`, o: Options{Order: Left}, note: "first 3 of 5 bits"},
	{name: "joined registers", text: `{"10001": 2, "11011": 1}`, circuit: routed, note: "rightmost"},
	{name: "c declared last", text: `{"001 10": 2, "011 00": 1}`, circuit: cLast, note: "rightmost"},
	{name: "hex, c declared last", text: `{"0x4": 2, "0xC": 1}`, circuit: cLast, note: "rightmost"},
	{name: "hex", text: `{"0x1": 1, "0x01": 1, "0X3": 1}`, note: "rightmost"},
	{name: "hex, left", text: `{"0x4": 2, "0x6": 1}`, o: Options{Order: Left}},
	{name: "hex with ancillas", text: `{"0x19": 2, "0xb": 1}`, note: "first 3 of 5 bits"},
	{name: "integers", text: `{1: 2, 3: 1}`, note: "by integer"},
	{name: "Result.to_dict", text: `{"results": [{"shots": 3, "data": {"counts": {"0x1": 2, "0x3": 1}}}]}`, note: "rightmost"},
	{name: "memory", text: `["001", "011", "001"]`, note: "rightmost"},
	{name: "printed", text: "Counter({np.str_('001'): np.int64(2), '011': 1.0,})\n", note: "rightmost"},
	{name: "unquoted", text: `{001: 2, 011: 1}`, note: "rightmost"},
	{name: "in a list", text: `[{'001': 2, '011': 1}]`, note: "rightmost"},
	{name: "ours", text: `{"backend": "density", "shots": 3, "bit_order": "left", "counts": {"10001": 2, "11010": 1}}`, note: "first 3 of 5"},
	{name: "REST", text: `{"results": [{"data": {"m": {"samples": ["0x0"]}, "c": {"samples": ["0x1", "0x3", "0x1"], "num_bits": 3}}}]}`},
	{name: "REST, another name", text: `{"results": [{"data": {"meas": {"samples": ["0x1", "0x3", "0x1"]}}}]}`, note: `"meas"`},
	{name: "runtime", text: runtimeResult(npy("u1", "False", "3, 1", 1, 3, 1), 3)},
	{name: "executor", text: `{"c": [[true, false, false], [true, true, false], [true, false, false]], "m": [[true], [true], [false]]}`},
	{name: "executor, printed", text: "{'c': array([[[ True, False, False],\n [True, True, False], [True, False, False]]], dtype=bool)}"},
	{name: "executor, encoded", text: `{"c": ` + npy("b1", "True", "3, 3", 1, 1, 1, 0, 1, 0, 0, 0, 0) + `}`},
	{name: "executor, service", text: `{"data": [{"results": {"c": {"data": "WQA=", "shape": [3, 3], "dtype": "bool"}}}]}`},
	{name: "executor, compressed", text: `{"c": {"data": "` + compressed([]byte{0b01011001, 0}) + `", "shape": [1, 3, 3], "dtype": "bool"}}`},
	{name: "array", text: `[[1, 0, 0], [1, 1, 0], [1, 0, 0]]`},
	{name: "braket", text: `{"measurements": [[0, 1, 0], [0, 1, 1], [0, 1, 0]], "measuredQubits": [3, 5, 1]}`, circuit: routed},
	{name: "braket, program", text: `{"measurements": [[0, 1, 1, 0], [0, 0, 1, 1], [0, 1, 1, 0]], "measuredQubits": [3, 2, 5, 1],
		"additionalMetadata": {"action": {"source": "` + routed + `\n"}}}`},
	{name: "braket, in place", text: `{"measurements": [[0, 1, 0], [0, 1, 1], [0, 1, 0]], "measuredQubits": [2, 0, 1]}`, note: "node i was taken to end on qubit i"},
	{name: "braket, probabilities", circuit: routed, text: `{"measurements": null, "measurementProbabilities": {"010": 0.6666667, "011": 0.3333333},
		"measuredQubits": [3, 5, 1], "taskMetadata": {"shots": 3}}`},
	{name: "quantinuum", text: `{"results": {"c": ["001", "011", "001"], "m": ["1", "0", "1"]}, "status": "completed"}`},
	{name: "pytket counts", text: `Counter({(1, 0, 0, 1): 2, (np.uint8(1), np.uint8(1), np.uint8(0), np.uint8(0)): 1})`, note: "first 3 of 4"},
	{name: "pytket shots", text: `{"qubits": [], "bits": [["m", [0]], ["c", [1]], ["c", [0]], ["c", [2]]], "shots": {"width": 4, "array": [[160], [96], [32]]}}`},
	{name: "pytket outcomes", text: `{"bits": [["c", [0]], ["c", [1]], ["c", [2]]], "counts": [
		{"outcome": {"width": 3, "array": [[128]]}, "count": 2}, {"outcome": {"width": 3, "array": [[192]]}, "count": 1}]}`},
	{name: "ionq", text: `{"32": 1, "36": 1, "34": 1}`, circuit: routed, note: "taken as IonQ's"},
	{name: "quantinuum, decimal", text: `{"c": ["1", "3", "1"]}`, note: "decimal"},
	{name: "pasted", text: "```json\n// job 7\n[[1.0, 0.0, 0.0], [1., 1., 0.], # a comment\n[1, 0, 0]]\n```"},
	{name: "braket, strings", text: `{"measurements": [["0", "1", "0"], ["0", "1", "1"], ["0", "1", "0"]], "measuredQubits": [3, 5, 1]}`, circuit: routed},
	{name: "ionq, in place", text: `{"1": 0.66667, "3": 0.33333}`, o: Options{Shots: 3}, note: "qubit i"},
	{name: "ionq, job", text: `{"shots": 3, "data": {"histogram": {"32": 0.66667, "34": 0.33333}}}`, circuit: routed},
	{name: "ionq registers", text: `{"probabilities": {"registers": {"c": {"001": 0.66667, "011": 0.33333}, "output_all": {}}}}`, o: Options{Shots: 3}, note: "rightmost"},
	{name: "ionq, all qubits", text: `{"histogram": {"registers": {"output_all": {"100000": 2, "100110": 1}}}}`, circuit: routed, note: "rightmost"},
	{name: "csv", text: "outcome,count\n001,2\n011,1\n", note: "rightmost"},
	{name: "csv, bare", text: "001,2\r\n\r\n011,1", note: "rightmost"},
	{name: "csv, from a spreadsheet", text: "sep=;\nMy job;;\n;;\nOutcome;Count;\n001;1;\n011;1;\n;;\n001;1;", note: "rightmost"},
	{name: "csv, pandas", text: ",Counts,Bitstring\n0,2,\"001\"\n1,1,\"011\"\n", note: "rightmost"},
	{name: "csv, a series", text: ",0\n10 001,2\n00 011,1\n", note: "first 3 of 5"},
	{name: "csv, an empty column", text: "outcome,count,remark\n001,2,\n011,1,late", note: "rightmost"},
	{name: "semicolons", text: "# job 7\ncount;state\n2;001\n1;011", note: "rightmost"},
	{name: "spaces", text: "001  2\n011  1\n", note: "rightmost"},
	{name: "colons", text: "001: 2\n011: 1\n", note: "rightmost"},
	{name: "a shot on each line", text: "001\n011\n001\n", note: "rightmost"},
	{name: "our table", note: "first 3 of 4", text: "3 shots, on the density backend.\n\noutcome  count  frequency\n1001     2      0.6667 ± 0.2722\n" +
		"1100     1      0.3333 ± 0.2722\n\nAn outcome joins 2 registers. For the first alone, c, add --bits 0..2.\n"},
	{name: "pairs", text: `[["001", 2], ["011", 1]]`, note: "rightmost"},
	{name: "printed pairs", text: `dict_items([((1, 0, 0), 2), ((1, 1, 0), 1)])`},
	{name: "records", text: `[{"outcome": "001", "count": 2}, {"outcome": "011", "count": 1}]`, note: "rightmost"},
	{name: "measure_all", text: `{"1001 000": 2, "0011 000": 1}`, circuit: measureAll, note: "rightmost"},
	{name: "measure_all, its register", text: `{"1001": 2, "0011": 1}`, circuit: measureAll, note: "rightmost"},
	{name: "measure_all, sampled", text: `{"c": {"samples": ["0x0", "0x0", "0x0"]}, "meas": {"samples": ["0x9", "0x3", "0x1"], "num_bits": 4}}`, circuit: measureAll},
	{name: "given bits", text: `{"1001 000": 2, "0011 000": 1}`, o: Options{NodeBits: []int{3, 4, 5}}, note: "rightmost"},
	{name: "given bits, by register", text: `{"a": ["10", "10", "10"], "b": ["00", "10", "00"]}`, o: Options{NodeBits: []int{1, 3, 2}}, note: "file's order"},
	{name: "two registers", text: `{"b": {"samples": ["0x0", "0x1", "0x0"]}, "a": {"samples": ["0x1", "0x1", "0x1"]}}`, circuit: apart},
	{name: "pytket, two registers", text: `{"bits": [["b", [0]], ["b", [1]], ["a", [0]]], "shots": {"array": [[32], [160], [32]]}}`, circuit: apart},
	{name: "quantinuum, in pieces", text: `{"c_1": ["0", "0", "0"], "c_0": ["01", "11", "01"], "m": ["1", "0", "1"]}`},
	{name: "quantinuum, in pieces, with the circuit", text: `{"c_0": ["01", "11", "01"], "c_1": ["0", "0", "0"]}`, circuit: routed},
	{name: "ionq shots", note: "left out 1 of 4", text: `{"shots": [{"registers": {"c": [1, 0, 0]}}, {"registers": {"c": [1, 1, 0]}, "leakage_bits": [0, 0]},
		{"registers": {"c": [1, 1, 1]}, "leakage_bits": [0, 1]}, {"registers": {"c": [1, 0, 0]}, "leakage_bits": []}]}`},
}

func TestEveryFormatGivesTheSameCounts(t *testing.T) {
	for _, test := range formats {
		t.Run(test.name, func(t *testing.T) {
			if test.o.Bits, test.o.Locate = 3, firstResults; test.circuit != "" {
				test.o.Circuit = parsed(t, test.circuit)
			}
			got, err := Parse("file", test.text, test.o)
			if err != nil {
				t.Fatal(err)
			}
			if want := map[string]int{"100": 2, "110": 1}; !maps.Equal(got.Counts, want) {
				t.Errorf("counts %v, want %v", got.Counts, want)
			}
			if notes := strings.Join(got.Notes, "\n"); !strings.Contains(notes, test.note) || test.note == "" && notes != "" {
				t.Errorf("notes %q, want %q", notes, test.note)
			}
			// Reversed must be what the other order would really give.
			test.o.Order = map[string]string{Left: Right, Right: Left}[got.Order]
			if other, err := Parse("file", test.text, test.o); err == nil && !maps.Equal(other.Counts, got.Reversed) {
				t.Errorf("reversed %v, but the other order gives %v", got.Reversed, other.Counts)
			}
		})
	}
}

func TestProbabilitiesGiveJustTheShotsStated(t *testing.T) {
	for shots := 1; shots < 200; shots += 10 {
		for _, text := range []string{`{"001": 0.5, "010": 0.5}`, `{"001": 0.333, "010": 0.333, "100": 0.333}`} {
			if got, err := Parse("file", text, Options{Bits: 3, Shots: shots}); err != nil || got.Shots != shots {
				t.Errorf("%s in %d shots: got %+v, %v", text, shots, got, err)
			}
		}
	}
}

func TestWideOutcomes(t *testing.T) {
	for _, test := range []struct {
		text string
		bits int
		set  []int
	}{
		{`[[1, 1, 0, 0]]`, 4, []int{0, 1}},
		{`{"0x8` + strings.Repeat("0", 248) + `2": 1}`, 1000, []int{1, 999}},
		{`{"histogram": {"18446744073709551617": 1}}`, 70, []int{0, 64}},
		{runtimeResult(npy("u1", "False", "1, 2", 0b10, 0b100), 10), 10, []int{2, 9}},
	} {
		want := bytes.Repeat([]byte("0"), test.bits)
		for _, bit := range test.set {
			want[bit] = '1'
		}
		if got, err := Parse("file", test.text, Options{Bits: test.bits}); err != nil || got.Counts[string(want)] != 1 {
			t.Errorf("%.60s: got %v, %v", test.text, got, err)
		}
	}
}

func TestAFileAsWindowsSavesIt(t *testing.T) {
	text, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("{'001': 2,\r\n '011': 1}\r\n")
	path := filepath.Join(t.TempDir(), "my counts.txt")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := Load(path, Options{Bits: 3}); err != nil || got.Counts["100"] != 2 {
		t.Errorf("got %v, %v", got, err)
	}
}

var faults = []struct{ text, circuit, want string }{
	{"", "", "the file is empty"},
	{"001,5\n011,7,1\n", "", "file:2:1: this row has 3 columns"},
	{"outcome,count\n1,5\n11,7\n100,1\n", "", "leading zeros"},
	{"0,0,1\n0,1,1\n", "", "expected two columns"},
	{"q0,q1\n0,1\n0,1\n1,0\n", "", "could be single shots"},
	{"queued", "", "expected rows"},
	{"9 shots, on the density backend.\noutcome count frequency\n100 2 0.2\n\nThese are the likeliest 1 of 2 outcomes", "", "--json"},
	{"9 shots, on the density backend.\noutcome count frequency\n100 2 0.2\n", "", "add up to 2"},
	{`{"a": {"1": 3}, "b": {"01": 3}}`, apart, "each is counted alone"},
	{`{"c_0": ["01", "11"], "c_1": ["0"]}`, "", "has 1 shots"},
	{"{\"001\": 2,\n\"001\": 1}", "", `file:2:1: the key "001" is repeated from line 1`},
	{`{"001": 2`, "", "the file ends"},
	{`{“001”: 2}`, "", "curly quote"},
	{`{"001": 2} {"001": 2}`, "", "more text"},
	{`{}`, "", "expected a map"},
	{`{"001": 0}`, "", "no shots"},
	{`{"001": -2}`, "", "negative"},
	{`{"001": 2.5, "011": 3}`, "", "whole number"},
	{`{"001": "1,500"}`, "", "thousands"},
	{`{"001": 1,500, "011": 2}`, "", "expected a colon"},
	{`{"001": [1]}`, "", "expected a list of shots"},
	{`{"001": 2, "011": [1]}`, "", "expected a count"},
	{`{"001": 9000000000, "011": 9000000000}`, "", "limit"},
	{`{"001": 2, "11": 1}`, "", "has 2 bits, and the first has 3"},
	{`{"1": 2, "11": 1, "101": 4}`, "", "leading zeros"},
	{`{"001": 2, "012": 1}`, "", "expected a string of bits"},
	{`{"0x1": 2, "011": 1}`, "", "hexadecimal"},
	{`{"01": 2}`, "", "has 2 bits, and the protocol's nodes take 3"},
	{`{"0001": 2}`, "", "--circuit"},
	{`{"0001": 2}`, routed, "the circuit has 5"},
	{`{"001 01": 2}`, "", "first register has 2 bits"},
	{`{"001 01": 2}`, routed, "do not match"},
	{`{"01 001": 2, "010 01": 1}`, "", "spaces"},
	{`{"001": 0.5, "011": 0.5}`, "", "--shots"},
	{`{"shots": 10, "counts": {"001": 0.5, "011": 0.3}}`, "", "add up to 0.8"},
	{`{"shots": 10, "counts": {"001": 1.1, "011": -0.1}}`, "", "quasi-probabilities"},
	{`{"shots": 4, "bit_order": "left", "counts": {"001": 2}}`, "", "add up to 2"},
	{`{"backend": "density", "probabilities": {"001": 1}}`, "", "exact probabilities"},
	{`{"status": "queued"}`, "", "neither an outcome"},
	{`[{"001": 2}, {"001": 2}]`, "", "second of 2 results"},
	{`[[1, 0, 0], [1, 2, 0]]`, "", "not an outcome"},
	{`array([[1, 0, 0], ..., [1, 0, 0]])`, "", "leaves out"},
	{`{"a": ["001"], "b": ["001"]}`, "", "no register c"},
	{`{"c": ["001", "3"]}`, "", "leading zero"},
	{`{"c": [[1, 0, 0]], "measurement_flips.c": [[1, 0, 0]]}`, "", "twirled"},
	{`{"c": {"samples": ["0x8"]}}`, "", "has 4 bits"},
	{`{"c": {"samples": ["0x1"], "num_bits": 5}}`, "", "has 5 bits"},
	{`{"32": 5, "34": 1}`, "", "which of them hold the nodes"},
	{`{"64": 5}`, routed, "covers 7 qubits"},
	{`{"measurements": [[0, 1, 0]], "measuredQubits": [3, 5, 1]}`, "", "which of them hold the nodes"},
	{`{"measurements": [[0, 1, 0]], "measuredQubits": [3, 4, 1]}`, routed, "measures qubit 5"},
	{`{"measurements": [[0, 1, 0]], "measuredQubits": [0, 1, 1]}`, "", "once"},
	{`{"measurements": [[0, 1]], "measuredQubits": [0, 1, 2]}`, "", "3 qubits are listed"},
	{`{"bits": [["c", [0]], ["c", [2]]], "shots": {"array": [[128]]}}`, "", "bit 1 of the register"},
	{runtimeResult(npy("u1", "False", "2, 2, 1", 1, 1, 1, 1), 3), "", "one set of parameters"},
	{runtimeResult(npy("u1", "False", "3, 1", 1), 3), "", "damaged"},
	{runtimeResult(npy("u1", "False", "1000000000000, 1", 1), 3), "", "limit"},
	{runtimeResult(npy("f8", "False", "1, 1", 1), 3), "", "type f8"},
	{strings.Repeat("[", 1_000_000), "", "nest deeper"},
}

func TestFaultsAreNamed(t *testing.T) {
	for _, test := range faults {
		o := Options{Bits: 3, Locate: firstResults}
		if test.circuit != "" {
			o.Circuit = parsed(t, test.circuit)
		}
		if got, err := Parse("file", test.text, o); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.100s: got %v, %v; want %q", test.text, got, err, test.want)
		}
	}
}

func TestACompressedArrayIsBounded(t *testing.T) {
	if testing.Short() {
		t.Skip("compresses an array beyond the limit")
	}
	_, err := Parse("file", runtimeResult(`"`+compressed(make([]byte, maxArrayBytes+1))+`"`, 3), Options{Bits: 3})
	if err == nil || !strings.Contains(err.Error(), "larger than the limit") {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, test := range formats {
		f.Add(test.text, uint8(0))
	}
	for i, test := range faults {
		f.Add(test.text[:min(len(test.text), 1000)], uint8(i))
	}
	c, _ := qasm.Parse("circuit", routed)
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		o := Options{Bits: 3, Locate: firstResults, Order: []string{"", "", Left, Right}[flags&3], Shots: int(flags >> 2 & 1 * 3)}
		if flags&8 != 0 {
			o.Circuit = c
		}
		got, err := Parse("file", text, o)
		if err != nil {
			return
		}
		for outcome, count := range got.Counts {
			if len(outcome) != 3 || strings.Trim(outcome, "01") != "" || count < 1 {
				t.Errorf("%q has the count %d", outcome, count)
			}
		}
	})
}

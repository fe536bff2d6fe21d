package device

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
)

const toyConf, toyProps = "testdata/ibm/conf_toy.json", "testdata/ibm/props_toy.json"

func TestIBMFolder(t *testing.T) {
	d := mustOpen(t, "testdata/ibm")
	wantSound(t, d)
	if d.Name != "toy" || d.Typical || d.Basis != BasisSX || d.Reset != NativeReset || !d.FeedForward || !d.MidMeasure {
		t.Errorf("got %+v", d)
	}
	wantQubit(t, d.Qubits[0], Qubit{
		T1: 100e-6, T2: 80e-6, Pulse: Cost{0.0002, 60e-9}, Reset: Cost{0, 1300e-9}, ReadoutTime: 1200e-9, Misread: [2]float64{0.01, 0.03},
	})
	if !near(d.Qubits[1].T2, 300e-6) || d.Qubits[2].T1 != 0 || !d.Qubits[4].Dead {
		t.Errorf("want T2 as given on qubit 1, no T1 on qubit 2 and qubit 4 dead, got %+v", d.Qubits)
	}
	wantLinks(t, d,
		Link{From: 1, To: 0, Gate: circuit.ECR, Cost: Cost{0.007, 500e-9}},
		Link{From: 0, To: 3, Gate: circuit.ECR, Cost: Cost{0.006, 550e-9}},
		Link{From: 1, To: 2, Gate: circuit.CX, Cost: Cost{0.009, 400e-9}})
	for _, want := range []string{
		"no reset error on qubits 0, 1, 2, 3: 0 is used",
		"T2 above 2·T1 on qubit 1: 2·T1 is used",
		"no T1 on qubit 2: that decay is left out",
		"a one-qubit gate error of 0.5 or more on qubit 4: not used",
		"a two-qubit gate error of 0.5 or more on link 2-3: not used",
		"no two-qubit gate error on link 0-2: not used",
	} {
		wantWarning(t, d, want)
	}
}

func TestWaysToNameIBMFiles(t *testing.T) {
	conf, props := readFile(t, toyConf), readFile(t, toyProps)
	renamed := folderOf(t, "configuration.json", conf, "properties.json", props)
	crowded := folderOf(t, "conf_a.json", conf, "props_a.json", props, "props_a_old.json", "{}")
	want := mustOpen(t, "testdata/ibm")
	for _, path := range []string{
		toyConf, toyProps, crowded, renamed, filepath.Join(renamed, "configuration.json"), filepath.Join(renamed, "properties.json"),
	} {
		if got := mustOpen(t, path); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", path, got, want)
		}
	}
	_, err := Open(folderOf(t, "conf_a.json", conf, "conf_b.json", conf))
	wantError(t, err, "holds both conf_a.json and conf_b.json")
	_, err = Open(filepath.Join(folderOf(t, "props_a.json", props), "props_a.json"))
	wantError(t, err, "do not say what the device accepts")
}

func TestIBMConfigurationAlone(t *testing.T) {
	d := mustOpen(t, folderOf(t, "conf_old.json",
		`{"backend_name": "old", "n_qubits": 7, "basis_gates": ["u1", "u2", "u3", "cx"], "coupling_map": [[0, 1], [0, 1]]}`))
	if !d.Typical || d.Basis != BasisU3 || d.Reset != NoReset || d.MidMeasure || d.FeedForward {
		t.Errorf("got %+v", d)
	}
	wantLinks(t, d, Link{From: 0, To: 1, Gate: circuit.CX, Cost: eagle.link})
	wantWarning(t, d, "no readout time on 7 qubits (0, 1, 2, 3, 4, ...): a typical 1.3 µs is used")
}

func TestIBMOddValues(t *testing.T) {
	const off = `{"name": "operational", "value": 0}, `
	for _, c := range []struct{ old, replacement, want string }{
		{`"value": 100}`, `"value": -100}`, "an impossible T1 on qubit 0: that decay is left out"},
		{`"value": 100}`, `"value": null}`, "no T1 on qubits 0, 2: that decay is left out"},
		{`"value": 0.03}`, `"value": 3}`, "an error outside [0, 1] on qubit 0: not used"},
		{`"value": 0.02}`, `"value": 0.5}`, "a readout error of 0.5 or more on qubit 0: not used"},
		{`"value": 0.007}`, `"value": -0.007}`, "an impossible two-qubit gate error on link 0-1: not used"},
		{`"ns", "value": 400}`, `"s", "value": 400}`, "an impossible two-qubit gate time on link 1-2: a typical 600 ns is used"},
		{`{"name": "T1"`, off + `{"name": "T1"`, `the mark "not operational" on qubit 0: not used`},
		{`[1, 2], "parameters": [`, `[1, 2], "parameters": [` + off, `the mark "not operational" on link 1-2: not used`},
		{`"toy"`, `"other"`, `the configuration is of "toy", but the calibration of "other"`},
	} {
		d, err := parseIBM("conf", readFile(t, toyConf), "props", edit(t, readFile(t, toyProps), c.old, c.replacement))
		if err != nil {
			t.Fatal(err)
		}
		wantSound(t, d)
		wantWarning(t, d, c.want)
	}
}

func TestIBMRefusals(t *testing.T) {
	conf, props := readFile(t, toyConf), readFile(t, toyProps)
	for _, c := range []struct{ conf, props, want string }{
		{edit(t, conf, `: 5`, `: "5"`), props, "conf:3:17: expected a whole number for n_qubits, found string"},
		{edit(t, conf, `: 5`, `: 6`), props, "props: it calibrates 5 qubits, but conf has 6"},
		{edit(t, conf, `: 5`, `: 2000000000`), props, "limit of 1000000 qubits"},
		{edit(t, conf, `[[1, 2]]`, `[[1, 5]]`), props, "the coupling [1 5] is not a pair"},
		{edit(t, conf, `"sx", `, ``), props, "neither rz, sx and x"},
		{edit(t, conf, `"cx", "ecr", `, ``), props, "no usable link: it lists no two-qubit gate"},
		{conf, props[:100], "props:4:"},
		{conf, edit(t, props, `"us"`, `"GHz"`), `T2 has the unit "GHz"`},
		{conf, edit(t, props, `"qubits": [3, 4]`, `"qubits": [3, -4]`), "is not on the 5 qubits"},
		{conf, strings.NewReplacer("0.007", "1", "0.009", "1", "0.006", "1").Replace(props), "no usable link: a one-qubit gate error"},
	} {
		_, err := parseIBM("conf", c.conf, "props", c.props)
		wantError(t, err, c.want)
	}
}

package device

import (
	"path/filepath"
	"strings"
	"testing"
)

func FuzzParse(f *testing.F) {
	for _, path := range []string{ladder, "../configs/devices/ion-trap.yaml", toyTable, toyLattice, toyIons, toyConf} {
		f.Add(readFile(f, path))
	}
	f.Add("sep=;\nQubit;T1 (us);ECR error\n0;0,5;1:0,01\n1\n")
	f.Add("basis: prx\nreset: feedback\nfeedback_groups: [[0, 1]]\nqubits: 2\nlinks: [[0, 1]]")
	name := filepath.Join(f.TempDir(), "chip")
	f.Fuzz(func(t *testing.T, text string) {
		if d, err := parse(name, text); err == nil {
			wantSound(t, d)
		}
	})
}

func TestTooManyValues(t *testing.T) {
	for _, start := range []string{`{"gates": [`, "Qubit,T1 (us)\n"} {
		_, err := parse("chip", start+strings.Repeat("0,", maxValues+1))
		wantError(t, err, "limit of 1000000 values")
	}
}

func FuzzIBM(f *testing.F) {
	f.Add(readFile(f, toyConf), readFile(f, toyProps))
	f.Add(`{"n_qubits":2,"basis_gates":["u2","u3","cz"],"coupling_map":[[0,1]]}`,
		`{"qubits":[[],[]],"gates":[{"gate":"cz","qubits":[0,1],"parameters":[{"name":"gate_error","value":0.1}]}]}`)
	f.Fuzz(func(t *testing.T, conf, props string) {
		if d, err := parseIBM("conf", conf, "props", props); err == nil {
			wantSound(t, d)
		}
	})
}

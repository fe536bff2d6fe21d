package sweep

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/sys/folder"
)

func TestSlipsAreRefusedBeforeAnyRun(t *testing.T) {
	thousand := must(AppendWholes[int](nil, "1..1000"))
	for want, spec := range map[string]Spec{
		"--alpha lists 0.1 twice":  pairSpec(Grid{Alphas: []float64{0.1, 0.2, 0.1}}),
		"with 5 nodes":             pairSpec(Grid{Sizes: []int{4, 5}}),
		"limit of 10000000 steps":  pairSpec(Grid{Steps: []int{1, 1e12}}),
		"has 1000000 runs":         pairSpec(Grid{Steps: thousand, Sizes: thousand}),
		"needs --shots":            pairSpec(Grid{Parts: 2}),
		"add --device":             {Texts: Texts{Protocol: pair}, Settings: Settings{Noise: true}},
		"does not say how long":    {Texts: Texts{Protocol: strings.Replace(pair, "steps", "seed", 1)}},
		"would change nothing":     {Texts: Texts{Protocol: "network: {edges: [{nodes: [0, 1], alpha: 1}]}\ninitial: w"}, Grid: Grid{Alphas: []float64{0}}},
		"preparation has 1 qubits": {Texts: Texts{Protocol: strings.Replace(pair, `"10"`, "{qasm: a}", 1), Preparation: "OPENQASM 3; qubit q;"}},
	} {
		_, err := New(t.Context(), spec)
		wantError(t, err, want)
	}
}

func TestAFolderBelongsToOneSweep(t *testing.T) {
	spec := func(change func(*Spec)) Spec {
		s := pairSpec(Grid{Sizes: []int{2, 4}, Alphas: []float64{0.1}})
		s.Devices = must(OpenDevices([]string{"line-6"}))
		change(&s)
		return s
	}
	edit := func(old, replacement string) func(*Spec) {
		return func(s *Spec) { s.Texts.Protocol = strings.Replace(pair, old, replacement, 1) }
	}
	f := claim(t, spec(func(*Spec) {}))
	for want, change := range map[string]func(*Spec){
		"--alpha is 0.1 there and 0.1,0.2 here":        func(s *Spec) { s.Grid.Alphas = []float64{0.1, 0.2} },
		"--gadget is not given there and fredkin here": func(s *Spec) { s.Settings.Gadget = "fredkin" },
		"--device is line-6 there and not given here":  func(s *Spec) { s.Devices = nil },
		"the device line-6 has other":                  func(s *Spec) { s.Devices[0].Qubits[3].T1 *= 2 },
		"initial state is different":                   edit(`"10"`, `"01"`),
		"schedule is different":                        edit("3", "4"),
		"network is different":                         edit("path", "ring"), // the same on the file's two nodes
	} {
		_, err := must(New(t.Context(), spec(change))).Claim(t.Context(), f.Dir)
		wantError(t, err, want)
	}
	if _, err := must(New(t.Context(), spec(edit("\n", " # a remark\n")))).Claim(t.Context(), f.Dir); err != nil {
		t.Errorf("after a comment was added: %v", err)
	}
}

func TestOnlyAnEmptyFolderIsTaken(t *testing.T) {
	s, dir := must(New(t.Context(), pairSpec(Grid{}))), t.TempDir()
	write(t, filepath.Join(dir, "thesis.tex"), "")
	_, err := s.Claim(t.Context(), dir)
	wantError(t, err, `holds "thesis.tex"`)
	_, err = Open(dir)
	wantError(t, err, "no sweep here")

	dir = t.TempDir()
	write(t, filepath.Join(dir, ".qgossip-KILLED.tmp"), "{")
	must(s.Claim(t.Context(), dir))
}

func TestAChangedManifestIsRefused(t *testing.T) {
	f := claim(t, pairSpec(Grid{Alphas: []float64{0.125}}))
	path := folder.Sweep.Manifest(f.Dir)
	text := string(must(os.ReadFile(path)))
	for want, changed := range map[string]string{
		"checksum": strings.Replace(text, "0.125", "0.25", 1), "damaged": text[:50], "later release": `{"version": 99, "content": []}`,
	} {
		write(t, path, changed)
		_, err := Open(f.Dir)
		wantError(t, err, want)
	}
	write(t, path, string(must(json.MarshalIndent(json.RawMessage(text), "", "\t"))))
	if again := must(Open(f.Dir)); again.id != f.id {
		t.Error("spacing changed the sweep's identity")
	}
}

func TestDamagedResultsAreDoneAgain(t *testing.T) {
	f, other := claim(t, pairSpec(Grid{Steps: []int{0, 1, 2, 3, 4, 5, 6}})), claim(t, pairSpec(Grid{Steps: []int{9}}))
	finish(t, f, Machine{})
	finish(t, other, Machine{})
	want := resultFiles(f)
	text := func(f *Folder, run int) string { return string(must(os.ReadFile(f.resultPath(run)))) }
	write(t, f.resultPath(0), text(other, 0))
	write(t, f.resultPath(1), "")
	write(t, f.resultPath(2), text(f, 2)[:200])
	write(t, f.resultPath(3), text(f, 3)+"\x00")
	write(t, f.resultPath(4), strings.Replace(text(f, 4), "true", "false", 1))
	write(t, f.resultPath(5), text(f, 6))
	if got := must(f.Merge(t.Context())).Missing; !slices.Equal(got, []int{0, 1, 2, 3, 4, 5}) {
		t.Errorf("missing %v", got)
	}
	if finish(t, f, Machine{}); resultFiles(f) != want {
		t.Error("the results differ the second time")
	}
	write(t, f.resultPath(0), `{"version": 99}`)
	_, err := f.Pending(t.Context(), All)
	wantError(t, err, "later release")
}

func TestDevicesAreStoredWhole(t *testing.T) {
	sources := []string{"ibm-eagle", "iqm", "quantinuum", "../../../device/testdata/ibm", "../../../device/testdata/table.csv", "../../../device/testdata/braket-lattice.json"}
	for i, stored := range claim(t, Spec{Texts: Texts{Protocol: pair}, Devices: must(OpenDevices(sources))}).Devices {
		want := must(device.Open(sources[i]))
		if want.Warnings = nil; !reflect.DeepEqual(stored.Device, want) {
			t.Errorf("%s changed in the folder", sources[i])
		}
	}
	_, err := OpenDevices([]string{"iqm", "IQM"})
	wantError(t, err, "the same device")
}

// FuzzManifest seals its input, since no changed file would get past the checksum.
func FuzzManifest(f *testing.F) {
	f.Add(encode(pairSpec(Grid{Sizes: []int{2, 4}, Steps: []int{-1}, Parts: -1})))
	f.Add(encode(Spec{Texts: Texts{Protocol: pair}, Devices: must(OpenDevices([]string{"line-2"}))}))
	f.Add([]byte(`{"devices": [null, {"Links": [{"From": 7, "Gate": "cz"}]}]}`))
	f.Fuzz(func(t *testing.T, content []byte) {
		var spec Spec
		if _, err := decodeChecksummed(encode(checksummed{formatVersion, folder.Checksum(content), content}), &spec); err != nil {
			return
		}
		if s, err := load(spec); err == nil && !strings.HasPrefix(s.Describe(s.Runs()-1), "run ") {
			t.Error("the last run has no name")
		}
	})
}

package study_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/study"
)

var twoDepths = study.Design{Steps: []int{0, 4}, Shots: 100}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestTheManifestDescribesItsFiles(t *testing.T) {
	s := create(t, strings.Replace(path5, "path", "ring", 1), "ibm-eagle", study.Design{Rounds: []int{2, 0, 2}, Bases: []string{"z", "x", "z"}})
	var names []string
	for _, c := range s.Circuits {
		names = append(names, c.Name)
		if sum := sha256.Sum256(must(os.ReadFile(filepath.Join(s.Dir, c.File)))); fmt.Sprintf("%x", sum) != c.SHA256 {
			t.Errorf("%s has another hash", c.Name)
		}
		text := must(s.Load(c))
		for _, op := range text.Ops {
			switch {
			case !slices.Contains(s.Qubits, op.Qubits[0]), len(op.Qubits) == 2 && !slices.Contains(s.Links, [2]int(op.Qubits)):
				t.Errorf("%s acts on %v, which is not listed", c.Name, op.Qubits)
			case op.Gate == circuit.Measure && c.Outputs[op.Bit] != op.Qubits[0], !slices.Equal(c.Inputs, s.Circuits[0].Inputs):
				t.Errorf("%s goes from %v to %v", c.Name, c.Inputs, c.Outputs)
			}
		}
	}
	if got := strings.Join(names[2:8], " "); len(names) != 12 || got != "z-0000-down x-0000 x-0000-up x-0000-down z-0010 z-0010-up" {
		t.Errorf("the circuits are %v", names)
	}
}

func TestWhatCannotRunLeavesNoFolder(t *testing.T) {
	small := filepath.Join(t.TempDir(), "small.yaml")
	write(t, small, string(must(os.ReadFile("../configs/devices/ladder.yaml")))+"\nlimits: {bytes: 3000}\n")
	for _, c := range []struct {
		protocol, chip string
		design         study.Design
		want           string
	}{
		{path5, "ionq", study.Design{Shots: 99}, "at least 100 shots"},
		{path5, "iqm", study.Design{Shots: 20_001}, "at most 20000 shots"},
		{path5, small, study.Design{Steps: []int{0, 12}}, "the circuit z-0012: the circuit's text has"},
		{path5, "line-9", study.Design{Steps: []int{1}, Rounds: []int{1}}, "not both"},
		{path5, "line-9", study.Design{Bases: []string{"w"}}, "unknown basis"},
		{strings.Replace(path5, "path}", "path, dimension: 3}", 1), "ibm-heron", study.Design{}, "2 levels"},
	} {
		dir := filepath.Join(t.TempDir(), "new")
		_, err := tryCreate(t, dir, c.protocol, c.chip, c.design)
		wantError(t, err, c.want)
		if _, err := os.Stat(dir); err == nil {
			t.Errorf("%q left a folder", c.want)
		}
	}
}

func TestAFolderHasOneStudy(t *testing.T) {
	for range 5 {
		dir, errs := filepath.Join(t.TempDir(), "new"), make([]error, 3)
		var group sync.WaitGroup
		for i := range errs {
			group.Go(func() { _, errs[i] = tryCreate(t, dir, path5, "line-9", study.Design{Steps: []int{i}}) })
		}
		group.Wait()
		s := must(study.Open(dir))
		for i, err := range errs {
			if (err == nil) != (i == s.Circuits[0].Steps) || len(must(os.ReadDir(filepath.Join(dir, "circuits")))) != 3 {
				t.Fatalf("the folder has %s, after %v", s.Circuits[0].Name, errs)
			}
		}
	}
}

func TestNothingReplacesADevicesResult(t *testing.T) {
	s := create(t, path5, "line-9", twoDepths)
	const paidFor = `{"00011": 100}`
	c := s.Circuits[0]
	result := s.ResultPath(c, false)
	write(t, result, paidFor)

	_ = os.Remove(filepath.Join(s.Dir, c.File))
	must(must(tryCreate(t, s.Dir, path5, "line-9", twoDepths)).Load(c))
	_, err := tryCreate(t, s.Dir, path5, "line-10", twoDepths)
	wantError(t, err, "another device")

	rehearsals := filepath.Dir(s.ResultPath(c, true))
	if os.Symlink(filepath.Dir(result), rehearsals) == nil {
		wantError(t, s.Rehearse(t.Context(), experiment.Options{}), "under another name")
		_ = os.Remove(rehearsals)
	}
	for range 2 {
		if err := s.Rehearse(t.Context(), experiment.Options{}); err != nil {
			t.Fatal(err)
		}
	}
	if a := analyse(t, s, countsOnly); a.Rehearsal || len(a.Missing) != 5 || string(must(os.ReadFile(result))) != paidFor {
		t.Errorf("after a rehearsal, the device's results are %+v", a)
	}

	asPython := strings.NewReplacer(`"`, `'`, "true", "True").Replace(string(must(os.ReadFile(s.ResultPath(s.Circuits[1], true)))))
	write(t, s.ResultPath(s.Circuits[1], false), asPython)
	if a := analyse(t, s, countsOnly); !a.Rehearsal || !hasNote(a, "z-0000-up: the file in results/ is marked") {
		t.Errorf("a copied rehearsal lost its mark: %q", a.Notes)
	}
	write(t, s.ResultPath(c, true), paidFor)
	wantError(t, s.Rehearse(t.Context(), experiment.Options{}), "will not be overwritten")
}

func TestASimulatorsCountsAreMarked(t *testing.T) {
	s := create(t, path5, "line-9", twoDepths)
	if err := os.Mkdir(filepath.Join(s.Dir, "jobs"), 0o777); err != nil {
		t.Fatal(err)
	}
	const (
		local = `{"circuits": ["z-0000"], "device": "fake_kingston", "simulated": true}`
		cloud = `{"circuits": ["z-0000"], "device": "arn:aws:braket:::device/quantum-simulator/amazon/dm1", "simulated": false}`
		chip  = `{"circuits": ["z-0000"], "device": "ibm_kingston", "simulated": false}`
		other = `{"circuits": ["z-0004"], "device": "aer", "simulated": true}`
	)
	for _, c := range []struct {
		keys, firstJob, secondJob string
		want                      bool
	}{
		{``, chip, other, false},
		{`"backend": "ibm_kingston", "simulated": false,`, local, chip, false},
		{``, chip, local, true},
		{``, cloud, other, true},
		{`"simulated": true,`, chip, chip, true},
		{`"backend": "density",`, chip, chip, true},
		{`'backend_name': 'aer_simulator',`, chip, chip, true},
	} {
		write(t, s.ResultPath(s.Circuits[0], false), `{`+c.keys+`"bit_order": "left", "counts": {"11000": 4000}}`)
		write(t, filepath.Join(s.Dir, "jobs", "0001.json"), c.firstJob)
		write(t, filepath.Join(s.Dir, "jobs", "0002.json"), c.secondJob)
		if a := analyse(t, s, countsOnly); a.Simulated != c.want || hasNote(a, "are a simulator's") != c.want || a.Rehearsal {
			t.Errorf("%+v: simulated is %t, with the notes %q", c, a.Simulated, a.Notes)
		}
	}
	write(t, filepath.Join(s.Dir, "jobs", "0002.json"), local[:20])
	if a := analyse(t, s, countsOnly); !hasNote(a, "jobs/0002.json: the record cannot be read") {
		t.Errorf("a damaged record gave the notes %q", a.Notes)
	}
}

func TestAnEditedStudyIsRefused(t *testing.T) {
	s := create(t, path5, "line-9", twoDepths)
	for _, c := range [][4]string{
		{"study.json", `"version": 1`, `"version": 2, "circuits": 7`, "a later release"},
		{"study.json", `"steps": 4`, `"steps": 5`, "edited"},
		{"study.json", `"role": "up"`, `"role": "down"`, "edited"},
		{"study.json", `{`, `[`, "damaged"},
		{"protocol.yaml", "0.3", "0.4", "edited"},
		{"device.json", "0.003", "0.001", "edited"},
		{"circuits/z-0004.qasm", "sx", "x", "edited"},
		{"circuits/z-0004.qasm", "\n", "\r\n", ""},
		{"study.json", `{`, `{"comment": "mine",`, ""},
	} {
		path := filepath.Join(s.Dir, c[0])
		text := string(must(os.ReadFile(path)))
		write(t, path, strings.Replace(text, c[1], c[2], 1))
		opened, err := study.Open(s.Dir)
		if err == nil {
			_, err = opened.Analyse(t.Context(), countsOnly)
		}
		if c[3] != "" {
			wantError(t, err, c[3])
		} else if err != nil {
			t.Error(err)
		}
		write(t, path, text)
	}
}

func TestAPoorReadoutAtAnyDepthIsNamedOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "protocol.yaml")
	write(t, path, "network: {nodes: 4, topology: complete}\ninitial: \"1000\"\nschedule: {alpha: 0.3}")
	var o experiment.Options
	o.Compile.Device, o.Compile.Inputs = must(device.Open("line-9")), []int{0, 1, 2, 3}
	o.Compile.Device.Qubits[0].Misread, o.Compile.Device.Qubits[1].Misread = [2]float64{0.2, 0.2}, [2]float64{0.3, 0.3}
	s, warnings, err := study.Create(t.Context(), t.TempDir(), path, study.Design{Steps: []int{0, 1, 6}}, o)
	if err != nil {
		t.Fatal(err)
	}
	if last := s.Circuits[len(s.Circuits)-1].Outputs; slices.Contains(last, 0) && slices.Contains(last, 1) {
		t.Fatalf("the test needs a plan that leaves a poor qubit, and the nodes end on %v", last)
	}
	if worstFirst := regexp.MustCompile(`^[^(]*qubit 1 \(30%\), [^(]*qubit 0 \(20%\);`); len(warnings) != 1 || !worstFirst.MatchString(warnings[0]) {
		t.Errorf("got %q", warnings)
	}
}

func TestMergedStepsAreNotPassedOffAsDepth(t *testing.T) {
	path := filepath.Join(t.TempDir(), "protocol.yaml")
	write(t, path, "network: {nodes: 2, topology: path}\ninitial: \"10\"\nschedule: {alpha: 0.1}")
	var o experiment.Options
	o.Compile.Device = must(device.Open("line-3"))
	for want, depths := range map[string][]int{"does 18 fewer than the deepest circuit's 20": {0, 5, 20}, "": {1, 2}} {
		_, warnings, err := study.Create(t.Context(), t.TempDir(), path, study.Design{Steps: depths}, o)
		if got := strings.Join(warnings, ""); err != nil || !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("the depths %v gave %q, %v", depths, warnings, err)
		}
	}
}

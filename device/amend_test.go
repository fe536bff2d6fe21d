package device

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestAUserSaysWhatAFileCannot(t *testing.T) {
	square := readFile(t, "testdata/square-with-reset.csv")
	first := strings.NewReplacer("XSLOW", "other", "MEASURE_2", "another").Replace(square)
	folder := folderOf(t, "new.csv", square, "first.csv", first,
		"with.yaml", "base: first.csv\nname: mine\nreset: native\nfeed_forward: true\n", "without.yaml", "{base: new.csv, reset: none, feed_forward: no}",
		"loop.yaml", "base: loop.yaml\n", "absent.yaml", "base: absent.csv\n", "odd.yaml", "base: iqm\nmid_circuit_measurement: false\n")
	open := func(name string) *Device { return mustOpen(t, filepath.Join(folder, name)) }
	for _, c := range []struct {
		name, like string
		has        bool
	}{{"with.yaml", "new.csv", true}, {"without.yaml", "first.csv", false}} {
		d, like := open(c.name), open(c.like)
		for _, d := range []*Device{d, like} {
			if (d.Reset == NativeReset) != c.has || d.FeedForward != c.has {
				t.Errorf("%s has the reset %q and feed-forward %v", d.Name, d.Reset, d.FeedForward)
			}
		}
		if !slices.Equal(d.Qubits, like.Qubits) || !slices.Equal(d.Links, like.Links) || !slices.Equal(d.Warnings, like.Warnings[1:]) {
			t.Errorf("%s is %+v, and %s %+v", c.name, d, c.like, like)
		}
	}
	for name, want := range map[string]string{"loop.yaml": "a base of its own", "absent.yaml": "absent.yaml:1:7: there is no", "odd.yaml": "need mid-circuit"} {
		_, err := Open(filepath.Join(folder, name))
		wantError(t, err, want)
	}
}

package device

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func mustOpen(t testing.TB, name string) *Device {
	t.Helper()
	d, err := Open(name)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func mustParse(t testing.TB, text string) *Device {
	t.Helper()
	d, err := parse("chip.txt", text)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// folderOf writes files, given as names and texts in turn, to a new folder.
func folderOf(t *testing.T, files ...string) string {
	t.Helper()
	folder := t.TempDir()
	for file := range slices.Chunk(files, 2) {
		if err := os.WriteFile(filepath.Join(folder, file[0]), []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

// edit replaces the first occurrence, which must exist.
func edit(t testing.TB, text, old, replacement string) string {
	t.Helper()
	if !strings.Contains(text, old) {
		t.Fatalf("the text has no %q", old)
	}
	return strings.Replace(text, old, replacement, 1)
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func wantWarning(t *testing.T, d *Device, want string) {
	t.Helper()
	if !slices.Contains(d.Warnings, want) {
		t.Errorf("got the warnings %q, want %q among them", d.Warnings, want)
	}
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-10*math.Abs(b) }

func figuresOf(q Qubit) []float64 {
	return []float64{q.T1, q.T2, q.Pulse.Error, q.Pulse.Duration, q.Reset.Error, q.Reset.Duration, q.ReadoutTime, q.Misread[0], q.Misread[1]}
}

func wantQubit(t *testing.T, got, want Qubit) {
	t.Helper()
	if got.Dead != want.Dead || !slices.EqualFunc(figuresOf(got), figuresOf(want), near) {
		t.Errorf("got the qubit %+v, want %+v", got, want)
	}
}

func liveLinks(d *Device) []Link {
	return slices.DeleteFunc(slices.Clone(d.Links), func(l Link) bool { return l.Dead })
}

// wantLinks compares the live links, in any order.
func wantLinks(t *testing.T, d *Device, want ...Link) {
	t.Helper()
	got := liveLinks(d)
	index := indexLinks(got)
	absent := func(w Link) bool {
		l := index[linkKey{w.From, w.To, w.Gate}]
		return l == nil || !near(l.Error, w.Error) || !near(l.Duration, w.Duration)
	}
	if len(got) != len(want) || slices.ContainsFunc(want, absent) {
		t.Errorf("got the links %+v, want %+v", got, want)
	}
}

// wantSound checks what Open promises of every device.
func wantSound(t *testing.T, d *Device) {
	t.Helper()
	if len(liveLinks(d)) == 0 || len(d.Basis.Gates()) == 0 || len(indexLinks(d.Links)) != len(d.Links) {
		t.Fatalf("no live link, no basis or a repeated link in %+v", d)
	}
	for label, q := range d.Qubits {
		if slices.ContainsFunc(figuresOf(q), func(f float64) bool { return !(f >= 0) || math.IsInf(f, 0) }) || q.Pulse.Error >= 0.5 {
			t.Fatalf("qubit %d is %+v", label, q)
		}
	}
	for _, l := range liveLinks(d) {
		if l.From == l.To || d.Qubits[l.From].Dead || d.Qubits[l.To].Dead || !(l.Error >= 0 && l.Error < 0.5 && l.Duration >= 0) {
			t.Fatalf("the link %+v is live", l)
		}
	}
}

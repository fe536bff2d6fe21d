// Package study takes one protocol to the figures of an experiment.
//
// A study is a folder. Create fills it with a proved circuit for each depth and
// basis, and beside each its two references: the same circuit with every node
// up, and with every node down. A device's results go in results/, and Rehearse
// puts the noise model's in rehearsal/. Analyse calibrates either by the references.
//
// Nodes are qubits, and node i is measured into c[i]. A value is an expectation
// from -1 to 1. Nothing in this package writes to results/.
package study

import (
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/snapshot"
	"github.com/qgossip/qgossip/internal/sys/folder"
	"github.com/qgossip/qgossip/internal/text/textfile"
	"github.com/qgossip/qgossip/qasm"
	"github.com/qgossip/qgossip/schedule"
)

// The names within a study's folder.
const (
	protocolFile = "protocol.yaml"
	namedFile    = "protocol-files.json" // the files that the protocol names, if any
	deviceFile   = "device.json"
	circuitsDir  = "circuits"
	resultsDir   = "results"
	rehearsalDir = "rehearsal"
)

const maxFileBytes = 1 << 30

// Study is an open folder.
type Study struct {
	Manifest
	Dir string
	// Protocol has the study's seed. Its own length is not used.
	Protocol *schedule.Protocol
	// Chip is the device as it was when the study was made.
	Chip *device.Device
}

// Open reads a study's manifest, protocol and device, and refuses them if they were changed.
func Open(dir string) (*Study, error) {
	m, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	s := &Study{Manifest: *m, Dir: dir}
	var texts snapshot.Texts
	if _, has := s.Files[namedFile]; has {
		if err := s.readJSON(namedFile, &texts); err != nil {
			return nil, err
		}
	}
	if texts.Protocol, err = s.read(protocolFile, s.Files[protocolFile]); err != nil {
		return nil, err
	}
	if s.Protocol, err = texts.Parse(s.path(protocolFile)); err != nil {
		return nil, err
	}
	s.Protocol.Schedule.Seed = s.Seed
	var stored snapshot.Device
	if err := s.readJSON(deviceFile, &stored); err != nil {
		return nil, err
	}
	s.Chip = stored.Device
	return s, nil
}

func (s *Study) path(file string) string { return filepath.Join(s.Dir, filepath.FromSlash(file)) }

// ResultPath returns where the circuit's counts belong: a device's, or the rehearsal's.
func (s *Study) ResultPath(c Circuit, rehearsal bool) string {
	if rehearsal {
		return filepath.Join(s.Dir, rehearsalDir, c.Name+".json")
	}
	return filepath.Join(s.Dir, resultsDir, c.Name+".json")
}

// Paths lists the study's own files, and the places of its results whether or not they are there yet.
func (s *Study) Paths() []string {
	paths := []string{folder.Study.Manifest(s.Dir)}
	for _, file := range slices.Sorted(maps.Keys(s.Files)) {
		paths = append(paths, s.path(file))
	}
	for _, c := range s.Circuits {
		paths = append(paths, s.path(c.File), s.ResultPath(c, false), s.ResultPath(c, true))
	}
	return paths
}

// read returns the text of one of the study's files, which must have the given hash.
func (s *Study) read(file, sum string) (string, error) {
	const restore = "repeat the command that made the study, which writes what is missing and touches no result"
	text, err := textfile.Read(s.path(file), maxFileBytes)
	if err != nil {
		return "", &diag.Error{Msg: diag.Brief(err), Hint: restore}
	}
	if checksum(text) != sum {
		return "", &diag.Error{File: s.path(file), Msg: "it was edited or damaged: its checksum is not the manifest's", Hint: "delete it and " + restore}
	}
	return text, nil
}

// checksum is blind to the ends of lines, which version control may change.
func checksum(text string) string {
	return folder.Checksum([]byte(strings.ReplaceAll(text, "\r\n", "\n")))
}

func (s *Study) readJSON(file string, value any) error {
	text, err := s.read(file, s.Files[file])
	if err != nil {
		return err
	}
	if err := json.Unmarshal([]byte(text), value); err != nil {
		return fmt.Errorf("%s: %w", s.path(file), err)
	}
	return nil
}

// Load reads one of the study's circuits, and refuses a text other than the one that was proved.
func (s *Study) Load(c Circuit) (*circuit.Circuit, error) {
	text, err := s.read(c.File, c.SHA256)
	if err != nil {
		return nil, err
	}
	return qasm.Parse(s.path(c.File), text)
}

// ProtocolOf returns the protocol that one of the study's circuits does.
func (s *Study) ProtocolOf(c Circuit) *schedule.Protocol { return c.cut(s.Protocol).Of(s.Protocol) }

// cut says how the circuit differs from the protocol.
func (c Circuit) cut(p *schedule.Protocol) compile.Cut {
	observable, isAxis := schedule.Axis(c.Basis, 2)
	if !isAxis {
		observable = p.Observable
	}
	cut := compile.Cut{Steps: c.Steps, Observable: &observable}
	if c.Role != Experiment {
		sign, m := map[Role]float64{Up: 1, Down: -1}[c.Role], observable.Matrix.Data
		cut.Start = &[3]float64{sign*real(m[2]) + 0, sign*imag(m[2]) + 0, sign*real(m[0]) + 0} // adding 0 turns -0 into 0
	}
	return cut
}

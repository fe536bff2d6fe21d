package study

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/folder"
	"github.com/qgossip/qgossip/internal/text/textfile"
)

// formatVersion is the newest version of the folder.
const formatVersion = 1

// Manifest is the content of study.json.
type Manifest struct {
	Version int `json:"version"`
	// ID is a hash of the files and of what each circuit is, so equal studies share it.
	ID string `json:"id"`
	// Release is that of the qgossip which made the study.
	Release string `json:"release"`
	// Shots is the number to take of each circuit.
	Shots int    `json:"shots"`
	Nodes int    `json:"nodes"`
	Seed  uint64 `json:"seed"`
	// Device is the device's name, and Format the circuits' dialect of OpenQASM.
	Device string `json:"device"`
	Format string `json:"format"`
	Gadget string `json:"gadget"`
	// Qubits and Links are those that some circuit uses. A link is in the order of its gate's operands.
	Qubits []int    `json:"qubits"`
	Links  [][2]int `json:"links"`
	// JobLimits are the most that the vendor takes in one job, or 0 where it states none.
	JobLimits struct {
		Shots      int `json:"shots"`
		Broadcasts int `json:"broadcasts"`
	} `json:"job_limits"`
	// DeviceTime is an estimate for all shots, in seconds, or nil where the vendor states no durations.
	DeviceTime *float64 `json:"device_time"`
	// Files has the SHA-256 hash of the protocol's and the device's files.
	Files map[string]string `json:"files"`
	// Circuits are in the order in which to run them: each is followed by its references.
	Circuits []Circuit `json:"circuits"`
}

// Role says how a circuit starts.
type Role string

// The roles.
const (
	Experiment Role = "protocol" // in the protocol's initial state
	Up         Role = "up"       // with every node at +1 in the measured basis
	Down       Role = "down"     // with every node at -1
)

// Circuit is one circuit of a study.
type Circuit struct {
	Name string `json:"name"`
	// File is relative to the folder, with forward slashes, and SHA256 is its hash.
	File   string `json:"file"`
	SHA256 string `json:"sha256"`
	Steps  int    `json:"steps"`
	// Basis is x, y or z, or bloch for the protocol's own axis.
	Basis string `json:"basis"`
	Role  Role   `json:"role"`
	// Inputs and Outputs give the qubit of each node before the first step and after the last.
	Inputs        []int `json:"inputs"`
	Outputs       []int `json:"outputs"`
	TwoQubitGates int   `json:"two_qubit_gates"`
	// Broadcasts counts towards the job's limit.
	Broadcasts int `json:"broadcasts"`
	// Duration is that of one shot in seconds, or 0 if it is not known.
	Duration float64 `json:"duration"`
	// DiamondBound is what the proof of the file's text gave.
	DiamondBound float64 `json:"diamond_bound"`
}

func newCircuit(steps int, basis string, role Role) Circuit {
	name := fmt.Sprintf("%s-%04d", basis, steps)
	if role != Experiment {
		name += "-" + string(role)
	}
	return Circuit{Name: name, File: circuitsDir + "/" + name + ".qasm", Steps: steps, Basis: basis, Role: role}
}

// identify spells out what the analysis relies on, so that a new field leaves old identities as they are.
func (m *Manifest) identify() string {
	var text strings.Builder
	fmt.Fprintln(&text, m.Nodes, m.Seed)
	for _, file := range slices.Sorted(maps.Keys(m.Files)) {
		fmt.Fprintln(&text, file, m.Files[file])
	}
	for _, c := range m.Circuits {
		fmt.Fprintln(&text, c.Name, c.File, c.SHA256, c.Steps, c.Basis, c.Role, c.Inputs, c.Outputs)
	}
	return checksum(text.String())
}

func readManifest(dir string) (*Manifest, error) {
	path, err := folder.Study.Find(dir)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	var m Manifest
	// A key of another type does not stop the others, so a later version is still seen.
	err = json.Unmarshal([]byte(text), &m)
	misnamed := func(c Circuit) bool {
		want := newCircuit(c.Steps, c.Basis, c.Role)
		return c.Name != want.Name || c.File != want.File || !slices.Contains(knownBases, c.Basis) || !slices.Contains(roles, c.Role)
	}
	switch {
	case m.Version > formatVersion:
		return nil, fmt.Errorf("%s: %w", path, folder.NewerVersion(m.Version, formatVersion))
	case err != nil || m.Version < 1 || len(m.Circuits) == 0 || m.Shots < 1 || m.Shots > maxShots:
		return nil, &diag.Error{File: path, Msg: "it is damaged, or is not the manifest of a study"}
	case m.ID != m.identify() || slices.ContainsFunc(m.Circuits, misnamed):
		return nil, &diag.Error{File: path, Msg: "it was edited or damaged: its id is wrong", Hint: "for other circuits, make another study"}
	}
	return &m, nil
}

var (
	knownBases = []string{"x", "y", "z", "bloch"}
	roles      = []Role{Experiment, Up, Down}
)

// write indents the manifest for reading, and keeps each list of numbers on one line.
func (m *Manifest) write(w io.Writer) error {
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	_, err = w.Write(append(listOfNumbers.ReplaceAllFunc(text, func(list []byte) []byte { return bytes.Join(bytes.Fields(list), nil) }), '\n'))
	return err
}

var listOfNumbers = regexp.MustCompile(`\[\n[\s\d,\[\]]*\]`)

package device

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/textfile"
	"github.com/qgossip/qgossip/internal/text/yamldoc"
)

// These are about twenty times what the largest of the vendors' files needs.
const (
	maxFileSize = 16 << 20
	maxValues   = 1_000_000
)

// checkValues bounds what a JSON or CSV reader will store, by counting the marks between values.
func checkValues(name, text, marks string) error {
	count := 0
	for _, mark := range marks {
		count += strings.Count(text, string(mark))
	}
	if count > maxValues {
		return diag.PastLimit(fileError(name, "the file holds more than the limit of %d values", maxValues))
	}
	return nil
}

// Open returns a built-in device, such as "grid-4x4" or "ibm-heron", or reads one: our
// YAML, Braket's capabilities, IBM's calibration CSV, or IBM's conf_*.json and
// props_*.json, named by their folder or by either file. The path "-" is standard input.
// A built-in name comes before a file of that name, which "./" reaches.
//
// The device has at least one live link.
func Open(nameOrPath string) (*Device, error) {
	if d, err := builtin(nameOrPath); d != nil || err != nil {
		return d, err
	}
	return openFile(nameOrPath, func(name, text string) (*Device, error) {
		if len(text) <= yamldoc.MaxBytes && baseKey.MatchString(text) {
			return amend(name, text)
		}
		return parse(name, text)
	})
}

// openFile opens IBM's folder, or gives a file's text to read.
func openFile(path string, read func(name, text string) (*Device, error)) (*Device, error) {
	if path != textfile.Stdin {
		info, err := os.Stat(path)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, unknownDevice(path)
		}
		if err == nil && info.IsDir() {
			return openFolder(path)
		}
	}
	text, err := textfile.Read(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	return read(textfile.Name(path), text)
}

func unknownDevice(name string) error {
	e := &diag.Error{Msg: fmt.Sprintf("there is no built-in device, file or folder named %q", name)}
	var known []string
	for _, s := range Builtins() {
		known = append(known, s.Name)
	}
	e.Hint = diag.Choices(name, known)
	for _, t := range topologies {
		if diag.Suggest(strings.TrimRight(canonicalName(name), "-0123456789x"), []string{t.name}) != "" {
			example := strings.NewReplacer("N", "12", "R", "3", "C", "4").Replace(t.size)
			e.Hint = fmt.Sprintf("write %s-%s, as in %[1]s-%[3]s", t.name, t.size, example)
		}
	}
	return e
}

var (
	jsonStart   = regexp.MustCompile(`^\{\s*"`)
	quotedJSON  = regexp.MustCompile(`^"(\\*")*(\s|\\n)*\{`)
	protocolKey = regexp.MustCompile(`(?m)^network:`)
)

// parse tells the formats apart by their content.
func parse(name, text string) (*Device, error) {
	start := strings.TrimSpace(text)
	switch _, separator := findHeader(text); {
	case start == "":
		return nil, fileError(name, "the file is empty")
	case jsonStart.MatchString(start):
		return parseJSON(name, text)
	case quotedJSON.MatchString(start):
		// Python's json.dump of a text that was JSON already.
		var inner string
		if err := decodeJSON(name, text, &inner); err != nil {
			return nil, err
		}
		return parse(name, inner)
	case protocolKey.MatchString(text):
		return nil, notADevice(name, "this is a protocol, not a device")
	case separator != 0:
		return parseCSV(name, text)
	}
	return parseYAML(name, text)
}

func notADevice(name, msg string) error {
	return &diag.Error{
		File: name, Msg: msg,
		Hint: "a device is a YAML file with qubits and links, Braket's capabilities, IBM's conf and props, or IBM's calibration CSV",
	}
}

func parseJSON(name, text string) (*Device, error) {
	var top map[string]json.RawMessage
	if err := decodeJSON(name, text, &top); err != nil {
		return nil, err
	}
	switch {
	case top["basis_gates"] != nil:
		return openConf(name, text)
	case top["backend_name"] != nil && top["qubits"] != nil:
		return openProps(name, text)
	case top["paradigm"] != nil:
		return parseBraket(name, "", text)
	case top["deviceCapabilities"] != nil:
		// The answer to "aws braket get-device" holds the capabilities as a string, which a user may have unpacked.
		var answer struct {
			DeviceName         string
			DeviceCapabilities json.RawMessage
		}
		if err := decodeJSON(name, text, &answer); err != nil {
			return nil, err
		}
		capabilities := string(answer.DeviceCapabilities)
		_ = json.Unmarshal(answer.DeviceCapabilities, &capabilities) // anything but a string stays as it is
		return parseBraket(name+" (deviceCapabilities)", answer.DeviceName, capabilities)
	case top["links"] != nil:
		return parseYAML(name, text) // of which JSON is a part
	case top["taskMetadata"] != nil, top["measuredQubits"] != nil:
		return nil, &diag.Error{
			File: name, Msg: "this is the result of a Braket task, not a device",
			Hint: "save the device's capabilities with AwsDevice(arn).properties.json()",
		}
	}
	return nil, notADevice(name, "this JSON does not describe a device")
}

// settled finishes a device read from the named file, which names it if nothing else does.
func settled(file string, d *Device, a *audit, typical *family) (*Device, error) {
	if d.Name == "" {
		d.Name = diag.Printable(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
	}
	if err := a.settle(d, typical); err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return d, nil
}

func fileError(file, format string, args ...any) error {
	return &diag.Error{File: file, Msg: fmt.Sprintf(format, args...)}
}

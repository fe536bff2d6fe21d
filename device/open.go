package device

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/textfile"
)

// maxFileSize is about fifty times the largest file that a vendor publishes.
const maxFileSize = 32 << 20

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
	if nameOrPath != textfile.Stdin {
		info, err := os.Stat(nameOrPath)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, unknownDevice(nameOrPath)
		}
		if err == nil && info.IsDir() {
			return openFolder(nameOrPath)
		}
	}
	text, err := textfile.Read(nameOrPath, maxFileSize)
	if err != nil {
		return nil, err
	}
	return parse(textfile.Name(nameOrPath), text)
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

// parse tells the formats apart by their content.
func parse(name, text string) (*Device, error) {
	var top map[string]json.RawMessage
	if err := decodeJSON(name, text, &top); err != nil {
		return nil, err
	}
	switch {
	case top["basis_gates"] != nil:
		return openIBMPair(name, text, "conf", "props")
	case top["last_update_date"] != nil, top["backend_name"] != nil && top["qubits"] != nil:
		return openIBMPair(name, text, "props", "conf")
	}
	return nil, fileError(name, "this is not a device")
}

// openIBMPair reads one of IBM's two files together with the other, which lies beside it.
func openIBMPair(name, text, own, other string) (*Device, error) {
	folder, base := filepath.Split(name)
	partner := filepath.Join(folder, strings.Replace(base, own, other, 1))
	if _, err := os.Stat(partner); err != nil || !strings.Contains(base, own) {
		if own == "conf" {
			return parseIBM(name, text, "", "")
		}
		return nil, &diag.Error{
			File: name, Msg: "these are IBM's properties, which do not say what the device accepts",
			Hint: "save them as props_NAME.json, beside the configuration as conf_NAME.json",
		}
	}
	partnerText, err := textfile.Read(partner, maxFileSize)
	if err != nil {
		return nil, err
	}
	if own == "conf" {
		return parseIBM(name, text, partner, partnerText)
	}
	return parseIBM(partner, partnerText, name, text)
}

func openFolder(folder string) (*Device, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	found := map[string][]string{}
	for _, entry := range entries {
		for _, kind := range []string{"conf", "props"} {
			if name := strings.ToLower(entry.Name()); strings.HasPrefix(name, kind) && strings.HasSuffix(name, ".json") {
				found[kind] = append(found[kind], entry.Name())
			}
		}
	}
	if len(found["conf"]) == 0 {
		return nil, &diag.Error{
			File: folder, Msg: "the folder holds no conf_*.json",
			Hint: "a device's folder holds IBM's conf_NAME.json and props_NAME.json; name any other kind of file itself",
		}
	}
	var names, texts [2]string
	for i, kind := range []string{"conf", "props"} {
		if len(found[kind]) > 1 {
			return nil, &diag.Error{
				File: folder, Msg: "the folder holds both " + diag.Printable(found[kind][0]+" and "+found[kind][1]),
				Hint: "name the file that you mean",
			}
		}
		for _, file := range found[kind] {
			names[i] = filepath.Join(folder, file)
			if texts[i], err = textfile.Read(names[i], maxFileSize); err != nil {
				return nil, err
			}
		}
	}
	return parseIBM(names[0], texts[0], names[1], texts[1])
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

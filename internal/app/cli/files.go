package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/atomicfile"
	"github.com/qgossip/qgossip/internal/text/textfile"
	"github.com/qgossip/qgossip/qasm"
)

// files remembers what a command reads, so that it never writes over it.
type files struct {
	inputs []string
}

func (f *files) reading(paths ...string) { f.inputs = append(f.inputs, paths...) }

// readingDevice also records IBM's pair of files, which their folder or either of them names.
func (f *files) readingDevice(path string) {
	f.reading(path)
	for _, folder := range []string{path, filepath.Dir(path)} {
		entries, _ := os.ReadDir(folder) // not a folder: nothing to record
		for _, entry := range entries {
			if name := entry.Name(); strings.HasPrefix(name, "conf_") || strings.HasPrefix(name, "props_") {
				f.reading(filepath.Join(folder, name))
			}
		}
	}
}

// loadCircuit reads an input in OpenQASM.
func (f *files) loadCircuit(path string) (*circuit.Circuit, error) {
	f.reading(path)
	c, err := qasm.Load(path)
	return c, misplaced(err, path, "an OpenQASM circuit", "a protocol", ".yaml", ".yml")
}

// misplaced replaces the syntax errors of a file whose name shows that it is of another kind.
func misplaced(err error, path, wanted, found string, extensions ...string) error {
	if err == nil || !slices.Contains(extensions, strings.ToLower(filepath.Ext(path))) {
		return err
	}
	if _, missing := os.Stat(path); missing != nil {
		return err
	}
	return &diag.Error{
		File: path, Msg: fmt.Sprintf("expected %s, and this seems to be %s", wanted, found),
		Hint: "the usage is run PROTOCOL, simulate FILE.qasm, or verify PROTOCOL FILE.qasm",
	}
}

// checkOutputs refuses outputs that would replace an input or each other, or that
// cannot be written. Call it once the inputs are read, before any long work. Empty
// paths are skipped.
func (f *files) checkOutputs(paths ...string) error {
	var earlier []string
	for _, path := range paths {
		if path == "" {
			continue
		}
		if path == textfile.Stdin {
			return diag.Hinted("name a file", "standard output takes the command's own result, so - cannot name another output")
		}
		same := func(other string) bool { return sameFile(path, other) }
		if slices.ContainsFunc(f.inputs, same) {
			return diag.Hinted("choose another name for the output", "%s is an input of this command, and will not be overwritten", path)
		}
		if slices.ContainsFunc(earlier, same) {
			return fmt.Errorf("%s is named for two outputs", path)
		}
		if err := atomicfile.Check(path); err != nil {
			return err
		}
		earlier = append(earlier, path)
	}
	return nil
}

// sameFile reports whether writing output would replace the file other.
func sameFile(output, other string) bool {
	a, errA := os.Stat(output)
	b, errB := os.Stat(other)
	if other == textfile.Stdin {
		b, errB = os.Stdin.Stat()
	}
	if errA == nil && errB == nil {
		return a.Mode().IsRegular() && os.SameFile(a, b)
	}
	output, errA = atomicfile.Target(output)
	other, errB = atomicfile.Target(other)
	return errA == nil && errB == nil && output == other
}

// save writes an output whole or not at all. An empty path asks for none.
func (a *app) save(ctx context.Context, path string, fill func(io.Writer) error) error {
	if err := a.checkOutputs(path); err != nil || path == "" {
		return err
	}
	// Replacing the file behind /dev/stdout would lose all else that is written there.
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		for i, stream := range []*os.File{os.Stdout, os.Stderr} {
			if open, err := stream.Stat(); err == nil && os.SameFile(info, open) {
				return fill([]io.Writer{a.stdout, a.stderr}[i])
			}
		}
	}
	return atomicfile.Write(ctx, path, fill)
}

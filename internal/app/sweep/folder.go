package sweep

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
)

const (
	manifestName = "sweep.json"
	resultsName  = "results"
)

// Folder is a sweep with the place where its results are kept.
type Folder struct {
	*Sweep
	Dir string
	// id is the manifest's checksum, which each result repeats.
	id string
}

// Open reads the manifest of an existing folder.
func Open(dir string) (*Folder, error) {
	path := filepath.Join(dir, manifestName)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, &diag.Error{File: dir, Msg: "there is no sweep here: found no " + manifestName, Hint: "start one with qgossip sweep PROTOCOL --out DIR"}
	}
	var spec Spec
	id, err := readSealed(path, &spec)
	if err != nil {
		return nil, err
	}
	s, err := load(spec)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &Folder{s, dir, id}, nil
}

// Claim returns the sweep's folder, which must be new, empty or this sweep's already.
func (s *Sweep) Claim(ctx context.Context, dir string) (*Folder, error) {
	if _, err := os.Stat(filepath.Join(dir, manifestName)); err != nil {
		if err := s.create(ctx, dir); err != nil {
			return nil, err
		}
	}
	// Even a new folder is read back, so that these runs see what any later ones will.
	f, err := Open(dir)
	if err != nil {
		return nil, err
	}
	if found := differences(f.Sweep, s); len(found) > 0 {
		return nil, &diag.Error{
			File: dir, Msg: "the folder belongs to another sweep:\n  " + strings.Join(found, "\n  "),
			Hint: "choose another folder, or resume that sweep by giving only --out",
		}
	}
	return f, nil
}

func (s *Sweep) create(ctx context.Context, dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the sweep's folder: %w", err)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		// These are left by a write that was killed, and by file systems and browsers.
		if name := entry.Name(); !strings.HasPrefix(name, ".qgossip-") && name != "lost+found" && name != ".DS_Store" {
			return &diag.Error{File: dir, Msg: fmt.Sprintf("the folder holds %q and is not a sweep's", name), Hint: "give --out a new or empty folder"}
		}
	}
	return writeSealed(ctx, filepath.Join(dir, manifestName), s.Spec)
}

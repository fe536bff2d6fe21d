package sweep

import (
	"context"
	"fmt"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/folder"
)

const resultsName = "results"

// Folder is a sweep with the place where its results are kept.
type Folder struct {
	*Sweep
	Dir string
	// id is the manifest's checksum, which each result repeats.
	id string
}

// Open reads the manifest of an existing folder.
func Open(dir string) (*Folder, error) {
	path, err := folder.Sweep.Find(dir)
	if err != nil {
		return nil, err
	}
	var spec Spec
	id, err := readChecksummed(path, &spec)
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
	version := firstVersion
	if s.Texts.Network != "" {
		version = formatVersion
	}
	if err := folder.Sweep.Claim(ctx, dir, withChecksum(version, s.Spec)); err != nil {
		return nil, err
	}
	// Even a new folder is read back, so that these runs see what any later ones will.
	f, err := Open(dir)
	if err != nil {
		return nil, err
	}
	if found := differences(f.Sweep, s); len(found) > 0 {
		return nil, &diag.Error{
			File: dir, Msg: "the folder belongs to another sweep:", Details: found,
			Hint: "choose another folder, or resume that sweep by giving only --out",
		}
	}
	return f, nil
}

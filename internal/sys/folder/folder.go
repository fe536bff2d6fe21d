// Package folder gives a sweep or a study a folder of its own. The folder belongs
// to whoever first writes a manifest there, and a manifest is never replaced.
package folder

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/atomicfile"
)

// Kind is what a folder is for.
type Kind struct{ name, command string }

// The kinds of folder.
var (
	Sweep = Kind{"sweep", "qgossip sweep PROTOCOL --out DIR"}
	Study = Kind{"study", "qgossip study new PROTOCOL --device NAME --out DIR"}

	kinds = []Kind{Sweep, Study}
)

// Manifest returns the path of the manifest in dir.
func (k Kind) Manifest(dir string) string { return filepath.Join(dir, k.name+".json") }

// Holds reports whether dir has a manifest of this kind.
func (k Kind) Holds(dir string) bool {
	_, err := os.Lstat(k.Manifest(dir))
	return err == nil
}

// Find is Manifest for a folder that must have one.
func (k Kind) Find(dir string) (string, error) {
	path := k.Manifest(dir)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return "", &diag.Error{File: dir, Msg: fmt.Sprintf("there is no %s here: found no %s.json", k.name, k.name), Hint: "start one with " + k.command}
	}
	return path, nil
}

// CheckFree refuses a folder that Claim would refuse now, and writes nothing.
func (k Kind) CheckFree(dir string) error {
	entries, err := os.ReadDir(dir)
	// The manifest is looked for last, since its writer may have added other files meanwhile.
	if errors.Is(err, fs.ErrNotExist) || k.Holds(dir) {
		return nil
	} else if err != nil {
		return fmt.Errorf("cannot make the %s's folder: %w", k.name, err)
	}
	for _, entry := range entries {
		// These are left by a write that was killed, and by file systems and browsers.
		if name := entry.Name(); !strings.HasPrefix(name, ".qgossip-") && name != "lost+found" && name != ".DS_Store" {
			return k.taken(dir, name)
		}
	}
	return nil
}

func (k Kind) taken(dir, name string) error {
	return &diag.Error{File: dir, Msg: fmt.Sprintf("the folder holds %q and is not a %s's", name, k.name), Hint: "give --out a new or empty folder"}
}

// Claim writes the manifest into a new or empty folder, unless there is one of this
// kind already. The caller then reads it back, to learn whose the folder is.
func (k Kind) Claim(ctx context.Context, dir string, manifest func(io.Writer) error) error {
	if k.Holds(dir) {
		return nil
	}
	if err := k.CheckFree(dir); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the %s's folder: %w", k.name, err)
	}
	err := atomicfile.Create(ctx, k.Manifest(dir), manifest)
	if errors.Is(err, fs.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	// Of two kinds that both found the folder empty, at least one sees the other now.
	for _, rival := range kinds {
		if rival != k && rival.Holds(dir) {
			return errors.Join(k.taken(dir, filepath.Base(rival.Manifest(dir))), os.Remove(k.Manifest(dir)))
		}
	}
	return nil
}

// Checksum returns the SHA-256 hash of the content, in hexadecimal digits.
func Checksum(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// ErrNewerVersion is the cause of NewerVersion's error.
var ErrNewerVersion = errors.New("a later release of qgossip wrote it")

// NewerVersion refuses a file whose format is newer than the newest that this release reads.
func NewerVersion(found, newest int) error {
	return fmt.Errorf("%w, in version %d of the format, and this one reads up to %d", ErrNewerVersion, found, newest)
}

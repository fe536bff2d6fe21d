package atomicfile

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Target returns the absolute path that writing to path would create or replace.
// It follows every link, also one to a file that does not exist yet.
func Target(path string) (string, error) {
	const mostLinks = 40
	for range mostLinks {
		// Cleaning the path first would take a .. after a link to the wrong folder.
		dir, name := filepath.Split(path)
		if !filepath.IsAbs(dir) && filepath.VolumeName(dir) == "" && (dir == "" || !os.IsPathSeparator(dir[0])) {
			here, err := os.Getwd()
			if err != nil {
				return "", err
			}
			dir = here + string(filepath.Separator) + dir
		}
		resolved, err := filepath.EvalSymlinks(dir)
		if info, statErr := os.Stat(resolved); cmp.Or(err, statErr) != nil || !info.IsDir() {
			return "", errors.New("there is no folder " + filepath.Dir(path))
		}
		path = filepath.Join(resolved, name)
		link, err := os.Readlink(path)
		if err != nil {
			return path, nil //nolint:nilerr // it is no link
		}
		if path = link; !filepath.IsAbs(link) {
			path = resolved + string(filepath.Separator) + link
		}
	}
	return "", errors.New("its links go round in a circle")
}

// Check reports, without changing anything, why Write would refuse the path.
func Check(path string) error {
	_, _, err := destination(path)
	return named(path, err)
}

// destination returns the file to write, and what is there now or nil.
func destination(path string) (string, fs.FileInfo, error) {
	earlier, err := os.Stat(path)
	switch {
	case err != nil:
	case earlier.IsDir():
		return "", nil, errors.New("it is a folder")
	case !earlier.Mode().IsRegular():
		return path, earlier, nil
	case isReadOnly(path, earlier):
		// Renaming over it would need only the right to write in its folder.
		return "", nil, errors.New("it is read-only")
	}
	target, err := Target(path)
	return target, earlier, err
}

// isReadOnly honours the file's mode even for a user whom the system would let pass.
func isReadOnly(path string, info fs.FileInfo) bool {
	if info.Mode().Perm()&0o222 == 0 {
		return true
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_ = file.Close() // nothing was written
	}
	return errors.Is(err, fs.ErrPermission)
}

// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what fill writes. If fill fails, the disk
// is full or ctx ends, the earlier file stays as it was. A link is followed, a
// device or a pipe is written directly, and a read-only file is refused.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	return named(path, write(ctx, path, fill))
}

// Create is Write for a file that must be new. If there is one already, even one
// that appears meanwhile, that stays and the error is fs.ErrExist.
func Create(ctx context.Context, path string, fill func(io.Writer) error) error {
	return named(path, throughTemporary(ctx, path, nil, fill, publishNew))
}

// publishNew gives the temporary file its name, unless that is taken.
func publishNew(temporary, path string) error {
	err := os.Link(temporary, path)
	if errors.Is(err, fs.ErrExist) {
		return fs.ErrExist
	} else if err == nil {
		return nil
	}
	// The file system has no hard links, so an empty file holds the name for a moment.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), os.Rename(temporary, path))
}

func named(path string, err error) error {
	if err != nil {
		// The temporary file's name would only confuse.
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return fmt.Errorf("%s: cannot write it: %w", path, err)
	}
	return nil
}

func write(ctx context.Context, path string, fill func(io.Writer) error) error {
	path, earlier, err := destination(path)
	if err != nil {
		return err
	}
	if earlier != nil && !earlier.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(stream(ctx, file, fill), file.Close())
	}
	return throughTemporary(ctx, path, earlier, fill, os.Rename)
}

// throughTemporary fills a file beside path, with the mode of the earlier one if there is one, and publishes it.
func throughTemporary(ctx context.Context, path string, earlier fs.FileInfo, fill func(io.Writer) error, publish func(temporary, path string) error) error {
	// Unlike os.CreateTemp, this gives a new file the user's usual permissions.
	temporary := filepath.Join(filepath.Dir(path), ".qgossip-"+rand.Text()+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary) //nolint:errcheck // gone already when all went well
	if earlier != nil {
		_ = file.Chmod(earlier.Mode().Perm()) // some file systems have no modes
	}
	if err = stream(ctx, file, fill); err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close(), ctx.Err()); err != nil {
		return err
	}
	return publish(temporary, path)
}

// stream buffers what fill writes, and fails its writes once ctx has ended.
func stream(ctx context.Context, w io.Writer, fill func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(writerFunc(func(data []byte) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		return w.Write(data)
	}), 1<<16)
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(data []byte) (int, error) { return f(data) }

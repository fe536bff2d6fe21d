package atomicfile

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func writing(text string, then func() error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, then())
	}
}

func succeed() error { return nil }

func TestAFailureLeavesTheEarlierFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	if err := Write(t.Context(), path, writing("earlier", succeed)); err != nil {
		t.Fatal(err)
	}
	interrupted, interrupt := context.WithCancel(t.Context())
	long := strings.Repeat("x", 1<<20)
	for want, err := range map[error]error{
		syscall.ENOSPC:   Write(t.Context(), path, writing(long, func() error { return syscall.ENOSPC })),
		context.Canceled: Write(interrupted, path, writing(long, func() error { interrupt(); return nil })),
	} {
		if !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	data, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(data) != "earlier" || len(entries) != 1 {
		t.Errorf("the file holds %.20q, among %d files", data, len(entries))
	}
}

func TestALinkAndItsTargetsModeSurvive(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(target, nil, 0o600), os.Symlink(target, link)); err != nil {
		t.Skip("no links here:", err)
	}
	if err := Write(t.Context(), link, writing("new", succeed)); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(target)
	if info, _ := os.Stat(target); string(data) != "new" || info.Mode().Perm() != 0o600 {
		t.Errorf("the target holds %q with mode %v", data, info.Mode())
	}
}

func TestLinksToANewFileAreFollowed(t *testing.T) {
	t.Chdir(t.TempDir())
	err := errors.Join(os.MkdirAll("far/deep", 0o700), os.Symlink("far/deep", "near"), os.Symlink("../target", "near/second"),
		os.Symlink("near/second", "first"), os.Symlink("circle", "circle"), os.Symlink("absent/file", "nowhere"))
	if err != nil {
		t.Skip("no links here:", err)
	}
	for _, path := range []string{"first", "near/../target"} {
		if err := Write(t.Context(), path, writing(path, succeed)); err != nil {
			t.Fatal(err)
		}
		if data, _ := os.ReadFile("far/target"); string(data) != path {
			t.Errorf("after writing to %s the target holds %q", path, data)
		}
	}
	for path, want := range map[string]string{"circle": "in a circle", "nowhere": "no folder"} {
		if err := Write(t.Context(), path, writing("", succeed)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
	for _, link := range []string{"first", "near/second", "circle", "nowhere"} {
		if _, err := os.Readlink(link); err != nil {
			t.Error(err)
		}
	}
}

func TestAReadOnlyFileStays(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	if err := os.WriteFile(path, []byte("earlier"), 0o400); err != nil {
		t.Fatal(err)
	}
	err := Write(t.Context(), path, writing("new", succeed))
	if data, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), "read-only") || string(data) != "earlier" {
		t.Errorf("got %v, and the file holds %q", err, data)
	}
}

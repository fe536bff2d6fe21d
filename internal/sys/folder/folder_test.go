package folder

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"testing"
)

func TestOneOfManyOwnsANewFolder(t *testing.T) {
	for _, rivals := range [][]Kind{{Sweep, Sweep, Sweep}, {Sweep, Study}} {
		for range 10 {
			dir, owns := filepath.Join(t.TempDir(), "new"), make([]bool, len(rivals))
			var writing, all sync.WaitGroup
			writing.Add(len(rivals))
			for i, kind := range rivals {
				all.Go(func() {
					// Each has found the folder empty before any manifest is in place.
					err := kind.Claim(t.Context(), dir, func(w io.Writer) error {
						writing.Done()
						writing.Wait()
						_, err := fmt.Fprint(w, i)
						return err
					})
					text, _ := os.ReadFile(kind.Manifest(dir))
					owns[i] = err == nil && string(text) == fmt.Sprint(i)
				})
			}
			all.Wait()
			owners := 0
			for _, own := range owns {
				if own {
					owners++
				}
			}
			// Two kinds may both give way.
			entries, _ := os.ReadDir(dir)
			if owners > 1 || len(entries) != owners || owners == 0 && rivals[0] == rivals[1] {
				t.Fatalf("%v: %d owners left %v", rivals, owners, entries)
			}
		}
	}
}

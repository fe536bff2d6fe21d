package archtest

import (
	"io/fs"
	"regexp"
	"strings"
	"testing"
)

// Code that names an engine makes a second rule for choosing one.
func TestAnEnginesNameStandsOnlyInItsPackageAndTheList(t *testing.T) {
	const list = "internal/enginelist/enginelist.go"
	named := regexp.MustCompile(`(?:"|/backend/)(density|statevector|pauli|itsubaki)"|--backend (density|statevector|pauli|itsubaki)`)
	seen := 0
	err := fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") || path == list || usesTheLibrary(path) {
			return err
		}
		text, err := fs.ReadFile(root, path)
		for _, match := range named.FindAllSubmatch(text, -1) {
			if seen++; !strings.HasPrefix(path, "backend/"+string(match[1])+string(match[2])+"/") {
				t.Errorf("%s has %s", path, match[0])
			}
		}
		return err
	})
	if err != nil || seen == 0 {
		t.Errorf("%d names were found: %v", seen, err)
	}
}

// usesTheLibrary reports whether a file shows what a user's program would do, which may pick an engine.
func usesTheLibrary(path string) bool { return strings.HasPrefix(path, "examples/") }

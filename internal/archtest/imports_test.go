package archtest

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/qgossip/qgossip/"

var root = os.DirFS("../..")

// importGraph maps each folder to the folders of this module that its source imports.
func importGraph(t *testing.T) map[string][]string {
	t.Helper()
	graph, documented := map[string][]string{}, map[string]bool{}
	err := fs.WalkDir(root, ".", func(name string, d fs.DirEntry, err error) error {
		if err == nil && d.IsDir() && name != "." && strings.HasPrefix(d.Name(), ".") {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		source, _ := fs.ReadFile(root, name)
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly|parser.ParseComments)
		if err != nil {
			return err
		}
		folder := path.Dir(name)
		documented[folder] = documented[folder] || file.Doc != nil
		for _, spec := range file.Imports {
			if imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours {
				graph[folder] = append(graph[folder], imported)
			} else if imported == "C" {
				t.Errorf("%s uses cgo", name)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for folder, has := range documented {
		if !has {
			t.Errorf("%s has no package comment", folder)
		}
	}
	return graph
}

// reach lists what the packages under a top folder import, directly or not.
func reach(graph map[string][]string, top string) []string {
	var found []string
	for folder := range graph {
		// The nested module's main builds the whole command line.
		if topOf(folder) == top && !strings.Contains(folder, "/cmd/") {
			found = append(found, folder)
		}
	}
	for i := 0; i < len(found); i++ {
		for _, imported := range graph[found[i]] {
			if !slices.Contains(found, imported) {
				found = append(found, imported)
			}
		}
	}
	return found
}

func topOf(folder string) string {
	top, _, _ := strings.Cut(folder, "/")
	return top
}

// The table is read from the manual, so that neither can drift from the other.
func TestImportsFollowTheTable(t *testing.T) {
	page, err := fs.ReadFile(root, "docs/architecture.md")
	rows := regexp.MustCompile("(?m)^\\| `(\\w+)/` \\|[^|]+\\| ([a-z, ]+) \\|$").FindAllStringSubmatch(string(page), -1)
	if err != nil || len(rows) != len(publicFolders) {
		t.Fatalf("the table has %d rows for %d folders: %v", len(rows), len(publicFolders), err)
	}
	graph := importGraph(t)
	for _, row := range rows {
		allowed := append(strings.Split(row[2], ", "), row[1], "internal")
		for _, imported := range reach(graph, row[1]) {
			if !slices.Contains(allowed, topOf(imported)) {
				t.Errorf("%s reaches %s", row[1], imported)
			}
		}
	}
}

var publicFolders = []string{"backend", "channel", "circuit", "compile", "device", "experiment", "qasm", "schedule", "state", "verify"}

// If two routes to one answer shared the code that finds it, their comparison could not fail.
func TestIndependentRoutesShareOnlyPlumbing(t *testing.T) {
	plumbing := []string{"diag", "hint", "linalg", "sys", "text"}
	graph := importGraph(t)
	for _, pair := range [][2]string{{"channel", "backend"}, {"compile", "verify"}} {
		second := reach(graph, pair[1])
		for _, folder := range reach(graph, pair[0]) {
			if name, internal := strings.CutPrefix(folder, "internal/"); internal && slices.Contains(second, folder) && !slices.Contains(plumbing, topOf(name)) {
				t.Errorf("%s and %s share %s", pair[0], pair[1], folder)
			}
		}
	}
}

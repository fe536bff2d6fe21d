package archtest

import (
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/qgossip/qgossip/"

var root = os.DirFS("../..")

func eachGoFile(t *testing.T, visit func(name string, source []byte)) {
	t.Helper()
	err := fs.WalkDir(root, ".", func(name string, d fs.DirEntry, err error) error {
		if err == nil && d.IsDir() && name != "." && strings.HasPrefix(d.Name(), ".") {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(name, ".go") {
			return err
		}
		source, err := fs.ReadFile(root, name)
		visit(name, source)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// importGraph maps each folder to the folders of this module that its source imports.
func importGraph(t *testing.T) map[string][]string {
	t.Helper()
	graph, documented := map[string][]string{}, map[string]bool{}
	eachGoFile(t, func(name string, source []byte) {
		if strings.HasSuffix(name, "_test.go") {
			return
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly|parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		folder := path.Dir(name)
		documented[folder] = documented[folder] || file.Doc != nil
		imports := graph[folder]
		for _, spec := range file.Imports {
			if imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours {
				imports = append(imports, imported)
			} else if imported == "C" {
				t.Errorf("%s uses cgo", name)
			}
		}
		graph[folder] = imports
	})
	for folder, has := range documented {
		if !has {
			t.Errorf("%s has no package comment", folder)
		}
	}
	return graph
}

// A row of the map in docs/architecture.md is a folder with all that is under it.
type row struct {
	folder  string
	layer   int
	mayUse  []string
	plumbed bool
}

// readMap reads the rule from the manual, so that neither can drift from the other.
// The rows run from the top of the program to its bottom.
func readMap(t *testing.T) (rows []row) {
	t.Helper()
	page, err := fs.ReadFile(root, "docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	for i, cells := range regexp.MustCompile("(?m)^\\| (\\w+) \\| `([\\w/]+)/` \\|[^|]+\\| ([\\w/, ]*) ?\\|$").FindAllStringSubmatch(string(page), -1) {
		rows = append(rows, row{folder: cells[2], layer: i, mayUse: strings.Split(strings.TrimSpace(cells[3]), ", "), plumbed: cells[1] == "Plumbing"})
	}
	return rows
}

func under(folder, top string) bool { return folder == top || strings.HasPrefix(folder, top+"/") }

// rowOf returns the most specific row that holds the folder.
func rowOf(t *testing.T, rows []row, folder string) (found row) {
	t.Helper()
	for _, r := range rows {
		if under(folder, r.folder) && len(r.folder) > len(found.folder) {
			found = r
		}
	}
	if found.folder == "" {
		t.Fatalf("%s is not on the map in docs/architecture.md", folder)
	}
	return found
}

func TestEveryImportRunsDownwards(t *testing.T) {
	rows, graph := readMap(t), importGraph(t)
	for folder, imports := range graph {
		from := rowOf(t, rows, folder)
		for _, imported := range slices.Compact(slices.Sorted(slices.Values(imports))) {
			to := rowOf(t, rows, imported)
			listed := slices.Contains(from.mayUse, to.folder) || slices.Contains(from.mayUse, "all")
			allowedBelow := to.layer > from.layer && (listed || to.plumbed)
			if to.folder != from.folder && !allowedBelow {
				t.Errorf("%s imports %s", folder, imported)
			}
		}
	}
	for _, r := range rows {
		if !slices.ContainsFunc(slices.Collect(maps.Keys(graph)), func(folder string) bool { return under(folder, r.folder) }) {
			t.Errorf("the map lists %s, which has no Go source", r.folder)
		}
	}
}

// reach lists the packages under a top folder and what they import, directly or not.
func reach(graph map[string][]string, top string) []string {
	var found []string
	for folder := range graph {
		// The nested module's main builds the whole command line.
		if under(folder, top) && !strings.Contains(folder, "/cmd/") {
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

// If two routes to one answer shared the code that finds it, their comparison could not fail.
func TestIndependentRoutesShareOnlyDataAndPlumbing(t *testing.T) {
	data := []string{"circuit", "device", "schedule", "state", "internal/timeline"}
	rows, graph := readMap(t), importGraph(t)
	for _, pair := range [][2]string{{"channel", "backend"}, {"compile", "verify"}} {
		second := reach(graph, pair[1])
		for _, folder := range reach(graph, pair[0]) {
			if r := rowOf(t, rows, folder); slices.Contains(second, folder) && !r.plumbed && !slices.Contains(data, r.folder) {
				t.Errorf("%s and %s share %s", pair[0], pair[1], folder)
			}
		}
	}
}

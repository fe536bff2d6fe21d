package layout

import (
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "add new exported names to testdata/api.txt")

// An exported name is a promise: none may go or change, and a new one is added on purpose.
func TestExportedNamesAreThoseListed(t *testing.T) {
	const list = "testdata/api.txt"
	text, err := os.ReadFile(list)
	if err != nil {
		t.Fatal(err)
	}
	listed, exported := slices.Collect(strings.Lines(string(text))), exportedNames(t)
	for _, name := range listed {
		if !slices.Contains(exported, name) {
			t.Errorf("gone or changed: %s", name)
		}
	}
	if *update && !t.Failed() {
		if err := os.WriteFile(list, []byte(strings.Join(exported, "")), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, name := range exported {
		if !slices.Contains(listed, name) {
			t.Errorf("new, so unexport it or run with -update: %s", name)
		}
	}
}

func exportedNames(t *testing.T) []string {
	t.Helper()
	var names []string
	for _, folder := range publicFolders {
		err := fs.WalkDir(root, folder, func(name string, d fs.DirEntry, err error) error {
			if err == nil && d.IsDir() && d.Name() == "internal" {
				return fs.SkipDir
			}
			if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
				return err
			}
			source, _ := fs.ReadFile(root, name)
			file, err := parser.ParseFile(token.NewFileSet(), name, source, 0)
			if err == nil && ast.FileExports(file) {
				describe(file, func(line string) { names = append(names, path.Dir(name)+": "+line+"\n") })
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// describe gives a line for each declaration of a file, and for each field of a struct.
func describe(file *ast.File, add func(string)) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncDecl:
			if owner := strings.TrimPrefix(typesOf(n.Recv), "*"); owner == "" || ast.IsExported(owner) {
				add(fmt.Sprintf("func %s(%s) (%s)", strings.TrimPrefix(owner+"."+n.Name.Name, "."), typesOf(n.Type.Params), typesOf(n.Type.Results)))
			}
		case *ast.ValueSpec:
			for _, name := range n.Names {
				add("value " + name.Name)
			}
		case *ast.TypeSpec:
			describeType(n, add)
		default:
			return true
		}
		return false
	})
}

func describeType(spec *ast.TypeSpec, add func(string)) {
	structure, ok := spec.Type.(*ast.StructType)
	if !ok {
		add("type " + spec.Name.Name + " " + types.ExprString(spec.Type))
		return
	}
	add("type " + spec.Name.Name + " struct")
	for _, field := range structure.Fields.List {
		kind := types.ExprString(field.Type)
		if field.Tag != nil {
			kind += " " + field.Tag.Value
		}
		if field.Names == nil {
			add("field " + spec.Name.Name + " embeds " + kind)
		}
		for _, name := range field.Names {
			add("field " + spec.Name.Name + "." + name.Name + " " + kind)
		}
	}
}

// typesOf leaves out the names of parameters, which callers do not depend on.
func typesOf(fields *ast.FieldList) string {
	if fields == nil {
		return ""
	}
	var list []string
	for _, field := range fields.List {
		list = append(list, slices.Repeat([]string{types.ExprString(field.Type)}, max(len(field.Names), 1))...)
	}
	return strings.Join(list, ", ")
}

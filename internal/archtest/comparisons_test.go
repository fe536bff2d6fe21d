package archtest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"strings"
	"testing"
)

var (
	measuresAnError = regexp.MustCompile(`(?i)(abs|distance|difference|hypot)\(`)
	failsTheTest    = regexp.MustCompile(`^\w+\.(Error|Fatal)f?$`)
)

// NaN is not greater than anything, so "if Abs(got-want) > tolerance" lets it pass.
func TestNoTestLetsNaNPass(t *testing.T) {
	eachGoFile(t, func(name string, source []byte) {
		if !strings.HasSuffix(name, "_test.go") && !strings.Contains(name, "test/") {
			return
		}
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, name, source, 0)
		if err != nil {
			t.Fatal(err)
		}
		ast.Inspect(file, func(node ast.Node) bool {
			if check, ok := node.(*ast.IfStmt); ok && fails(check.Body) {
				for _, weak := range weakComparisons(check.Cond, errorNames(check.Init)) {
					t.Errorf("%s-%d: write !(… <= …) in place of %s", files.Position(weak.Pos()), files.Position(weak.End()).Column, types.ExprString(weak))
				}
			}
			return true
		})
	})
}

func fails(body *ast.BlockStmt) bool {
	for _, statement := range body.List {
		if line, ok := statement.(*ast.ExprStmt); ok {
			if call, ok := line.X.(*ast.CallExpr); ok && failsTheTest.MatchString(types.ExprString(call.Fun)) {
				return true
			}
		}
	}
	return false
}

// errorNames finds the d of "if d := Distance(a, b); …".
func errorNames(init ast.Stmt) map[string]bool {
	names := map[string]bool{}
	if assign, ok := init.(*ast.AssignStmt); ok && len(assign.Lhs) == len(assign.Rhs) {
		for i, value := range assign.Rhs {
			names[types.ExprString(assign.Lhs[i])] = measuresAnError.MatchString(types.ExprString(value))
		}
	}
	return names
}

// weakComparisons looks only at the alternatives of a condition, each of which fails the test alone.
func weakComparisons(condition ast.Expr, errors map[string]bool) []*ast.BinaryExpr {
	comparison, ok := condition.(*ast.BinaryExpr)
	if !ok {
		return nil
	}
	if comparison.Op == token.LOR {
		return append(weakComparisons(comparison.X, errors), weakComparisons(comparison.Y, errors)...)
	}
	if comparison.Op == token.LAND {
		return weakComparisons(comparison.Y, errors)
	}
	if left := types.ExprString(comparison.X); comparison.Op == token.GTR && (errors[left] || measuresAnError.MatchString(left)) {
		return []*ast.BinaryExpr{comparison}
	}
	return nil
}

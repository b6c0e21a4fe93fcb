package gosolver

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"gosolver/gosolver/internal/eval"
	"gosolver/gosolver/internal/history"
	"gosolver/gosolver/internal/stop"
)

func TestPublishCopiesEveryField(t *testing.T) {
	inner := eval.Result{
		X: []float64{1}, Fun: 2, C: []float64{3}, MaxCV: 4, Success: true, Reason: stop.Target, Message: "a", Method: "b",
		NFev: 5, NIt: 6, NFail: 7, NReplayed: 8, Landscape: "c", Noise: 9, Estimated: true, Projected: true,
		UserTime: 10, SolverTime: 11, FirstError: errors.New("d"), Warnings: []string{"e"},
		History: history.NewList([]eval.Record{{Fun: 12}}),
		Minima:  []eval.Minimum{{X: []float64{13}, Fun: 14, Refined: true}},
	}
	from, to := reflect.ValueOf(inner), reflect.ValueOf(publish(inner))
	for _, field := range reflect.VisibleFields(from.Type()) {
		want, got := from.FieldByName(field.Name), to.FieldByName(field.Name)
		if field.Name == "Fit" { // published as a method, which the tests of fits cover
			continue
		}
		if field.Name == "History" {
			want = reflect.ValueOf(History{inner.History})
		}
		if field.Name == "Minima" {
			want = reflect.ValueOf([]Minimum{Minimum(inner.Minima[0])})
		}
		if want.IsZero() || !got.IsValid() || !reflect.DeepEqual(got.Interface(), want.Convert(got.Type()).Interface()) {
			t.Errorf("%s is %v, and was published as %v", field.Name, want, got)
		}
	}
}

// inspectSource visits the package's declarations outside functions and tests.
func inspectSource(t *testing.T, visit func(ast.Node)) {
	paths, _ := filepath.Glob("*.go")
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		if !strings.HasSuffix(path, "_test.go") && ast.FileExports(file) {
			ast.Inspect(file, func(node ast.Node) bool {
				visit(node)
				_, function := node.(*ast.FuncDecl)
				return !function
			})
		}
	}
}

func TestGoDocShowsAndExplainsEveryMember(t *testing.T) {
	inspectSource(t, func(node ast.Node) {
		switch n := node.(type) {
		case *ast.TypeSpec:
			if n.Assign.IsValid() {
				t.Errorf("%s is an alias, whose members go doc does not show", n.Name)
			}
		case *ast.Field:
			if len(n.Names) > 0 && n.Names[0].IsExported() && n.Doc == nil && n.Comment == nil {
				t.Errorf("the field %s has no comment", n.Names[0])
			}
		case *ast.ValueSpec:
			if n.Doc == nil && n.Comment == nil {
				t.Errorf("%s has no comment", n.Names[0])
			}
		}
	})
}

func TestEveryReasonHasItsConstant(t *testing.T) {
	var names []string
	inspectSource(t, func(node ast.Node) {
		if spec, ok := node.(*ast.ValueSpec); ok && spec.Type != nil && types.ExprString(spec.Type) == "Reason" {
			names = append(names, strings.ToLower(spec.Names[0].Name)+"="+types.ExprString(spec.Values[0]))
		}
	})
	var want []string
	for number, reason := range stop.Reasons {
		want = append(want, reason.Name+"="+strconv.Itoa(number))
	}
	if !reflect.DeepEqual(names, want) {
		t.Errorf("the constants are %v, but the gate has %v", names, want)
	}
}

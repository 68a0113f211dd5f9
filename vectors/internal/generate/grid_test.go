package generate

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestScenesNameTheirAxesOnTheirFirstLine(t *testing.T) {
	paths, err := filepath.Glob("*.go")
	require.NoError(t, err)
	require.Contains(t, paths, "checksum.go")
	files := token.NewFileSet()
	for _, path := range paths {
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		require.NoError(t, err)
		for _, use := range unnamedAxes(file) {
			t.Errorf("%s: name the axes on the function's first line, in order: a, b := k[0], k[1]", files.Position(use.Pos()))
		}
	}
}

func TestUnnamedAxesAreFound(t *testing.T) {
	for body, want := range map[string]int{
		"a, b := k[0], k[1]; use(a, b)":           0,
		"a, b := table[k[0]], k[1] == 1":          0,
		"passOn(e, k)":                            0,
		"use(k[0], k[1])":                         2,
		"a := k[0]; b := k[1]":                    1,
		"b, a := k[1], k[0]":                      2,
		"a := k[0] + k[1]":                        1,
		"a := e.data(k[0])":                       1,
		"_, b := k[0], k[1]":                      1,
		"a = k[0]":                                1,
		"for range k {}":                          1,
		"use(k[:2])":                              1,
		"alias := k":                              1,
		"use(func() int { return k[0] })":         1,
		"use(func(k grid) { a := k[0] })":         0,
		"use(func(other grid) { use(other[0]) })": 1,
	} {
		source := "package p; func scene(e *episode, k grid) {" + body + "}"
		file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
		require.NoError(t, err)
		assert.Len(t, unnamedAxes(file), want, body)
	}
}

// unnamedAxes returns each use of a grid parameter that neither names an axis nor
// passes the grid on whole.
func unnamedAxes(file *ast.File) (found []*ast.Ident) {
	ast.Inspect(file, func(n ast.Node) bool {
		name, body := gridParameter(n)
		if name == "" {
			return true
		}
		allowed := namedAxes(body)
		ast.Inspect(body, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.CallExpr:
				for _, argument := range n.Args {
					allowed[argument] = true
				}
			case *ast.Ident:
				if n.Name == name && !allowed[n] {
					found = append(found, n)
				}
			}
			inner, _ := gridParameter(n)
			return inner != name
		})
		return true
	})
	return found
}

// gridParameter returns the name of the grid that a function takes,
// and the function's body. For any other node the name is empty.
func gridParameter(n ast.Node) (name string, body *ast.BlockStmt) {
	var parameters []*ast.Field
	switch f := n.(type) {
	case *ast.FuncDecl:
		if f.Name.Name == "point" { // which makes a grid
			return "", nil
		}
		parameters, body = f.Type.Params.List, f.Body
	case *ast.FuncLit:
		parameters, body = f.Type.Params.List, f.Body
	}
	for _, p := range parameters {
		if types.ExprString(p.Type) == "grid" && len(p.Names) > 0 && p.Names[0].Name != "_" {
			return p.Names[0].Name, body
		}
	}
	return "", nil
}

// namedAxes returns what is indexed by i in the ith value of a body's first statement,
// if that declares names. An index in a method's arguments does not count: the name is
// then that of what the scene made, and not of the choice.
func namedAxes(body *ast.BlockStmt) map[ast.Expr]bool {
	named := map[ast.Expr]bool{}
	if len(body.List) == 0 {
		return named
	}
	first, ok := body.List[0].(*ast.AssignStmt)
	if !ok || first.Tok != token.DEFINE {
		return named
	}
	for axis, value := range first.Rhs {
		if types.ExprString(first.Lhs[axis]) == "_" {
			continue
		}
		ast.Inspect(value, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.CallExpr:
				_, isMethod := n.Fun.(*ast.SelectorExpr)
				return !isMethod
			case *ast.IndexExpr:
				named[n.X] = types.ExprString(n.Index) == strconv.Itoa(axis)
			}
			return true
		})
	}
	return named
}

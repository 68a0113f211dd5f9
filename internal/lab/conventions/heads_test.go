package conventions

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var errorName = regexp.MustCompile(`^\w*[eE]rr\w*$`)

// hidesAction reports whether a head does more than declare names, or check an error.
func hidesAction(head ast.Stmt, condition ast.Expr) bool {
	assignment, ok := head.(*ast.AssignStmt)
	switch {
	case !ok:
		return head != nil
	case assignment.Tok == token.DEFINE:
		return false
	case condition == nil || len(assignment.Rhs) > 1:
		return true
	}
	last := types.ExprString(assignment.Lhs[len(assignment.Lhs)-1])
	test := types.ExprString(condition)
	checksIt := test == last+" != nil" || test == last+" == nil"
	return !checksIt || !errorName.MatchString(last)
}

// actionsInHeads returns the place of each.
func actionsInHeads(t *testing.T, name, source string) (places []string) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, name, source, parser.SkipObjectResolution)
	require.NoError(t, err)
	for node := range ast.Preorder(file) {
		var hidden bool
		switch s := node.(type) {
		case *ast.IfStmt:
			hidden = hidesAction(s.Init, s.Cond)
		case *ast.SwitchStmt:
			hidden = hidesAction(s.Init, s.Tag)
		}
		if hidden {
			places = append(places, files.Position(node.Pos()).String())
		}
	}
	return places
}

func TestAnActionHasALineOfItsOwn(t *testing.T) {
	for name, source := range sources(t, ".go") {
		assert.Empty(t, actionsInHeads(t, name, source))
	}
}

func TestActionsInHeadsAreSeen(t *testing.T) {
	for head, hidden := range map[string]bool{
		"if n++; n > 1":                     true,
		"if act(); done":                    true,
		"if err = act(); err != nil || bad": true,
		"switch n = next(); n":              true,
		"if v, err = read(); err != nil":    false,
		"if v, ok := table[key]; ok":        false,
	} {
		found := actionsInHeads(t, "p.go", "package p; func f() { "+head+" {} }")
		assert.Equal(t, hidden, len(found) > 0, head)
	}
}

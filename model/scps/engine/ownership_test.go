package engine

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// source is the package without its tests.
type source struct {
	positions *token.FileSet
	imports   types.Importer
	files     []*ast.File
}

func readSource(t *testing.T) source {
	dir, err := build.ImportDir(".", 0)
	require.NoError(t, err)
	s := source{positions: token.NewFileSet()}
	s.imports = importer.ForCompiler(s.positions, "source", nil)
	for _, name := range dir.GoFiles {
		s = s.with(t, name, nil)
	}
	return s
}

// with adds a file, which is read from the disk if text is nil.
func (s source) with(t *testing.T, name string, text any) source {
	file, err := parser.ParseFile(s.positions, name, text, 0)
	require.NoError(t, err)
	s.files = append(slices.Clone(s.files), file)
	return s
}

// ownership finds the breaches of three rules. A field of Conn or of a mechanism is written only in
// the file that declares it. A file that declares a mechanism does not name Conn. Neither Conn nor
// a mechanism embeds anything.
type ownership struct {
	positions *token.FileSet
	info      *types.Info
	conn      *types.TypeName
	guarded   map[*types.TypeName]bool // Conn and its mechanisms
	owners    map[*types.Var]*types.TypeName
	breaches  []string
}

func findBreaches(t *testing.T, s source) []string {
	o := ownership{
		positions: s.positions,
		info: &types.Info{
			Types:      map[ast.Expr]types.TypeAndValue{},
			Uses:       map[*ast.Ident]types.Object{},
			Selections: map[*ast.SelectorExpr]*types.Selection{},
		},
		guarded: map[*types.TypeName]bool{},
		owners:  map[*types.Var]*types.TypeName{},
	}
	config := types.Config{Importer: s.imports}
	pkg, err := config.Check("engine", s.positions, s.files, o.info)
	require.NoError(t, err)
	o.conn = pkg.Scope().Lookup("Conn").(*types.TypeName)
	o.guard(o.conn)
	for _, file := range s.files {
		ast.Inspect(file, o.visit)
	}
	return o.breaches
}

// guard covers a struct, and the mechanisms that it holds.
func (o *ownership) guard(name *types.TypeName) {
	if o.guarded[name] {
		return
	}
	o.guarded[name] = true
	for field := range name.Type().Underlying().(*types.Struct).Fields() {
		o.owners[field] = name
		if field.Embedded() {
			o.report(field.Pos(), "%s embeds %s", name.Name(), field.Name())
		}
		o.guardHeld(field.Type())
	}
}

func (o *ownership) guardHeld(t types.Type) {
	switch t := t.(type) {
	case *types.Slice:
		o.guardHeld(t.Elem())
	case *types.Named:
		for element := range t.TypeArgs().Types() {
			o.guardHeld(element)
		}
		name := t.Obj()
		_, isStruct := t.Underlying().(*types.Struct)
		isPlainValue := name.Exported() || name.Name() == "pair"
		if isStruct && !isPlainValue {
			o.guard(name)
		}
	}
}

func (o *ownership) visit(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.AssignStmt:
		for _, target := range n.Lhs {
			o.checkWrite(target)
		}
	case *ast.IncDecStmt:
		o.checkWrite(n.X)
	case *ast.RangeStmt:
		o.checkWrite(n.Key)
		o.checkWrite(n.Value)
	case *ast.CallExpr:
		if f, ok := n.Fun.(*ast.Ident); ok && slices.Contains([]string{"clear", "copy", "delete"}, f.Name) {
			o.checkWrite(n.Args[0])
		}
	case *ast.UnaryExpr:
		if n.Op == token.AND && o.guardedType(n.X) == nil { // a mechanism guards its own fields
			o.checkWrite(n.X)
		}
	case *ast.SelectorExpr:
		o.checkMethod(n)
	case *ast.CompositeLit:
		o.checkReplacement(n)
	case *ast.Ident:
		o.checkMention(n)
	}
	return true
}

// checkWrite follows a place, such as a.b[i].c, to the guarded field that holds it.
func (o *ownership) checkWrite(place ast.Expr) {
	switch place := ast.Unparen(place).(type) {
	case *ast.IndexExpr:
		o.checkWrite(place.X)
	case *ast.SliceExpr:
		o.checkWrite(place.X)
	case *ast.StarExpr:
		o.checkReplacement(place)
	case *ast.SelectorExpr:
		owner := o.ownerOf(place)
		switch {
		case owner == nil && !isPointer(o.info.TypeOf(place.X)):
			o.checkWrite(place.X)
		case owner != nil && !o.inSameFile(place.Pos(), owner.Pos()):
			o.report(place.Pos(), "writes %s.%s", owner.Name(), place.Sel.Name)
		}
	}
}

// checkMethod takes a method with a pointer receiver as a write, unless it is one of Conn's
// mechanisms that has it.
func (o *ownership) checkMethod(call *ast.SelectorExpr) {
	selection := o.info.Selections[call]
	if selection == nil || selection.Kind() != types.MethodVal || isPointer(selection.Recv()) {
		return
	}
	field, _ := call.X.(*ast.SelectorExpr)
	isMechanismOfConn := field != nil && o.ownerOf(field) == o.conn && o.guardedType(field) != nil
	receiver := selection.Obj().(*types.Func).Signature().Recv()
	if isPointer(receiver.Type()) && !isMechanismOfConn {
		o.checkWrite(call.X)
	}
}

// checkReplacement takes an expression that sets all of a struct's fields at once.
func (o *ownership) checkReplacement(whole ast.Expr) {
	if name := o.guardedType(whole); name != nil && !o.inSameFile(whole.Pos(), name.Pos()) {
		o.report(whole.Pos(), "writes a whole %s", name.Name())
	}
}

func (o *ownership) checkMention(id *ast.Ident) {
	if o.info.Uses[id] != o.conn {
		return
	}
	for name := range o.guarded {
		if name != o.conn && o.inSameFile(id.Pos(), name.Pos()) {
			o.report(id.Pos(), "names Conn beside %s", name.Name())
		}
	}
}

func (o *ownership) ownerOf(e *ast.SelectorExpr) *types.TypeName {
	field, _ := o.info.Uses[e.Sel].(*types.Var)
	return o.owners[field]
}

func (o *ownership) guardedType(e ast.Expr) *types.TypeName {
	if named, ok := o.info.TypeOf(e).(*types.Named); ok && o.guarded[named.Obj()] {
		return named.Obj()
	}
	return nil
}

func (o *ownership) inSameFile(a, b token.Pos) bool {
	return o.positions.File(a) == o.positions.File(b)
}

func (o *ownership) report(at token.Pos, format string, args ...any) {
	o.breaches = append(o.breaches, fmt.Sprintf("%s: %s", o.positions.Position(at), fmt.Sprintf(format, args...)))
}

func isPointer(t types.Type) bool {
	_, ok := t.(*types.Pointer)
	return ok
}

func TestEachMechanismAloneWritesItsFields(t *testing.T) {
	t.Parallel()
	s := readSource(t)
	require.Empty(t, findBreaches(t, s))

	for statement, want := range map[string]string{
		"c.phase = Closed":                      "writes Conn.phase",
		"c.options.Copies++":                    "writes Conn.options",
		"c.rto = newRTOEstimator(nil)":          "writes Conn.rto",
		"c.persist.probes += 2":                 "writes persist.probes",
		"c.flight.head().sends = 0":             "writes piece.sends",
		"c.rcv.holes[0].end--":                  "writes hole.end",
		"c.sack.reported[0] = 0":                "writes selectiveAck.reported",
		"clear(c.rcv.holes[1:])":                "writes receiveSpace.holes",
		"for c.snd.nxt = range int64(2) {}":     "writes sendSpace.nxt",
		"_ = &c.snd.una":                        "writes sendSpace.una",
		"c.flight.pieces.Pop()":                 "writes flight.pieces",
		"c.retry.alarm.stop()":                  "writes retry.alarm",
		"_ = vegas{roundEnd: 1}":                "writes a whole vegas",
		"*c.flight.head() = *c.flight.piece(1)": "writes a whole piece",
	} {
		stray := s.with(t, "stray.go", "package engine; func stray(c *Conn) {"+statement+"}")
		assert.Contains(t, strings.Join(findBreaches(t, stray), "\n"), want, statement)
	}
}

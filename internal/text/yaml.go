package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// ReadYAML reads a file of one YAML document. An empty one is a Null node.
func ReadYAML(path string) (*Node, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, ReadError(path, err)
	}
	defer f.Close()
	return DecodeYAML(path, f)
}

// ParseYAML is ReadYAML for a file's contents.
func ParseYAML(name string, b []byte) (*Node, error) { return DecodeYAML(name, bytes.NewReader(b)) }

// DecodeYAML is ReadYAML for a stream.
func DecodeYAML(name string, r io.Reader) (*Node, error) {
	b, err := io.ReadAll(io.LimitReader(NewReader(r), MaxYAML+1))
	if err != nil {
		return nil, ReadError(name, err)
	}
	if err := CheckYAMLSize(b); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	t := tree{file: name, anchors: map[string]subtree{}}
	if err := t.checkCharacters(b); err != nil {
		return nil, err
	}
	if !bytes.HasSuffix(b, []byte("\n")) {
		b = append(b, '\n') // without it the library misreads a folded scalar's last line
	}
	body, err := t.parse(string(b))
	if err != nil {
		return nil, err
	}
	if body == nil {
		return &Node{file: name, line: 1, column: 1}, nil
	}
	root, err := t.build(body, "", 0)
	return root.Node, err
}

// tree builds the nodes of one file.
type tree struct {
	file    string
	anchors map[string]subtree
	aliased int // the weight of all that aliases stand for
}

// subtree is a node with what it would cost if its aliases were written out.
type subtree struct {
	*Node
	weight int // characters, and nodeWeight for each node
	levels int
}

func (t *tree) node(at *token.Token, key string) *Node {
	return &Node{file: t.file, line: at.Position.Line, column: at.Position.Column, key: key}
}

func (t *tree) errorf(at *token.Token, format string, args ...any) error {
	return t.node(at, "").Errorf(format, args...)
}

func (t *tree) checkCharacters(b []byte) error {
	if utf8.Valid(b) && bytes.IndexByte(b, 0) < 0 {
		return nil
	}
	at := Node{file: t.file, line: 1, column: 1}
	for {
		c, n := utf8.DecodeRune(b)
		if c == 0 || c == utf8.RuneError && n == 1 {
			return at.Errorf("octet 0x%02x is not text in UTF-8; save the file as UTF-8", b[0])
		}
		if b, at.column = b[n:], at.column+1; c == '\n' {
			at.line, at.column = at.line+1, 1
		}
	}
}

// parse returns the document's body, or nil if it has none.
func (t *tree) parse(source string) (body ast.Node, err error) {
	defer func() {
		// The library indexes past its tokens on some unfinished input.
		if recover() != nil {
			err = fmt.Errorf("%s: not valid YAML", t.file)
		}
	}()
	tokens, err := t.tokenize(source)
	if err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if syntax := yaml.Error(nil); errors.As(err, &syntax) && syntax.GetToken() != nil {
		if strings.Contains(syntax.GetToken().Origin, ":\u00a0") {
			return nil, t.errorf(syntax.GetToken(), "a no-break space follows a colon; replace it with a plain space")
		}
		return nil, t.errorf(syntax.GetToken(), "not valid YAML: %s", syntax.GetMessage())
	} else if err != nil {
		return nil, fmt.Errorf("%s: not valid YAML: %w", t.file, err)
	}
	if len(file.Docs) > 0 {
		body = file.Docs[0].Body
	}
	return body, nil
}

// build converts a value that lies under key, inside depth collections.
func (t *tree) build(from ast.Node, key string, depth int) (subtree, error) {
	s := subtree{Node: t.node(from.GetToken(), key), weight: nodeWeight}
	var err error
	switch from := from.(type) {
	case *ast.TagNode:
		return t.build(from.Value, key, depth)
	case *ast.MappingKeyNode:
		return t.build(from.Value, key, depth)
	case *ast.AnchorNode:
		s, err = t.build(from.Value, key, depth)
		t.anchors[from.Name.GetToken().Value] = s
	case *ast.AliasNode:
		return t.alias(from, key, depth)
	case *ast.SequenceNode:
		err = t.list(&s, from, depth)
	case *ast.MappingNode:
		err = t.mapping(&s, from, depth)
	case *ast.NullNode:
	case *ast.LiteralNode:
		s.kind, s.text = Scalar, from.Value.Value
	default:
		s.kind, s.text = Scalar, from.GetToken().Value
	}
	s.weight += len(s.text)
	if err == nil && depth+s.levels > maxDepth {
		err = s.Errorf("%w", errDeep)
	}
	return s, err
}

func (t *tree) alias(from *ast.AliasNode, key string, depth int) (subtree, error) {
	name := from.Value.GetToken().Value
	s, ok := t.anchors[name]
	switch t.aliased += s.weight; {
	case !ok:
		return s, t.errorf(from.Start, "no value before this alias has the anchor %s", Quote(name))
	case t.aliased > MaxYAML:
		return s, t.errorf(from.Start, "aliases stand for more than the limit of %d MiB", MaxYAML>>20)
	case depth+s.levels > maxDepth:
		return s, t.errorf(from.Start, "%w", errDeep)
	}
	here := *s.Node
	here.key, s.Node = key, &here
	return s, nil
}

func (s *subtree) hold(child subtree) {
	s.weight, s.levels = s.weight+child.weight, max(s.levels, child.levels+1)
}

func (t *tree) list(s *subtree, from *ast.SequenceNode, depth int) error {
	s.kind, s.levels = List, 1
	for _, value := range from.Values {
		item, err := t.build(value, s.key, depth+1)
		if err != nil {
			return err
		}
		s.hold(item)
		s.items = append(s.items, item.Node)
	}
	return nil
}

func (t *tree) mapping(s *subtree, from *ast.MappingNode, depth int) error {
	s.kind, s.levels = Map, 1
	seen := make(map[string]bool, len(from.Values))
	var merged []*Node
	for i, pair := range from.Values {
		key, err := t.build(pair.Key, s.key, depth+1)
		if err != nil {
			return err
		}
		if i == 0 && !from.IsFlowStyle {
			s.line, s.column = key.line, key.column // the library points at the colon
		}
		if err := key.expect(Scalar); err != nil {
			return err
		}
		if seen[key.text] {
			return key.Errorf("the key %s appears twice", Quote(key.text))
		}
		seen[key.text] = true
		value, err := t.build(pair.Value, key.text, depth+1)
		if err != nil {
			return err
		}
		s.hold(key)
		s.hold(value)
		switch {
		case !pair.Key.IsMergeKey():
			s.entries = append(s.entries, Entry{key.Node, value.Node})
		case value.kind == List:
			merged = value.items
		default:
			merged = []*Node{value.Node}
		}
	}
	// The mapping's own keys win over those that << brings, and earlier over later.
	for _, m := range merged {
		if err := m.expect(Map); err != nil {
			return err
		}
		for _, e := range m.entries {
			if !seen[e.Key.text] {
				seen[e.Key.text], s.entries = true, append(s.entries, e)
			}
		}
	}
	return nil
}

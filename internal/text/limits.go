package text

import (
	"errors"
	"fmt"

	"github.com/goccy/go-yaml/scanner"
	"github.com/goccy/go-yaml/token"
)

// MaxYAML is the size limit of a YAML file, in octets of UTF-8.
const MaxYAML = 16 << 20

// The library has no limits of its own. It keeps every token, recurses for each
// level, key and document, copies a mapping for each of its keys, stores each
// node's whole path, and rescans some runs of characters from each of them. So
// these are checked before it does.
const (
	maxDepth = 32
	maxMarks = 2 << 20
	maxKeys  = 1024 // in one mapping
	maxPath  = 512  // characters in the keys that lead to a value
	maxRun   = 1024 // tabs, line ends and < with nothing but spaces between

	nodeWeight = 16       // what a node counts for in an alias, in characters
	preview    = 32 << 10 // how much of a long file is checked before the rest is scanned
)

var errDeep = fmt.Errorf("nested deeper than the limit of %d levels", maxDepth)

// CheckYAMLSize returns an error if b is too large to be read as YAML.
func CheckYAMLSize(b []byte) error {
	if len(b) > MaxYAML {
		return fmt.Errorf("larger than the limit of %d MiB for YAML", MaxYAML>>20)
	}
	marks, run, previous := 0, 0, byte('\n')
	for _, c := range b {
		if c == '\t' || c == '\n' || c == '<' {
			if run++; run > maxRun {
				return fmt.Errorf("more than the limit of %d blank lines, tabs or < in a row for YAML", maxRun)
			}
		} else if c != ' ' {
			run = 0
		}
		switch c {
		case '[', ']', '{', '}', ',', '#', '&', '*', '!', '|', '>':
			marks++
		case ' ', '\t', '\n':
			if previous == '-' || previous == ':' || previous == '?' || previous == '.' && c == '\n' {
				marks++
			}
		}
		previous = c
	}
	if marks > maxMarks {
		return fmt.Errorf("more than the limit of %d keys, list items, brackets and comments for YAML", maxMarks)
	}
	return nil
}

// tokenize returns tokens that the library's parser handles in linear time.
func (t *tree) tokenize(source string) (token.Tokens, error) {
	if len(source) > preview {
		head, _ := scan(source[:preview]) // the cut may fall inside quotes
		if _, err := t.outline(head[:max(len(head)-2, 0)]); err != nil {
			return nil, err
		}
	}
	tokens, invalid := scan(source)
	checked, err := t.outline(tokens)
	if err == nil && invalid != nil {
		err = t.errorf(invalid, "not valid YAML: %s", invalid.Error)
	}
	return checked, err
}

// scan returns the tokens up to the first invalid one, less comments.
func scan(source string) (tokens token.Tokens, invalid *token.Token) {
	var s scanner.Scanner
	s.Init(source)
	for {
		some, err := s.Scan()
		for _, tk := range some {
			if tk.Type == token.InvalidType {
				return tokens, tk
			}
			if tk.Type != token.CommentType {
				tokens.Add(tk)
			}
		}
		if err != nil {
			return tokens, nil
		}
	}
}

// level is a collection that is open at some token.
type level struct {
	opener token.Type // [, {, - or :
	column int        // of a block collection's dashes or keys
	keys   int
	keyLen int // of its current key; negative while a flow mapping's entry has none
}

func (l level) flow() bool {
	return l.opener == token.SequenceStartType || l.opener == token.MappingStartType
}

// outliner follows the nesting of a token stream.
type outliner struct {
	open       []level
	start      *token.Token // the first token of the block key that may be coming
	properties int          // tags and anchors in a row
	// Only the tokens between these two go on: no directive and no document marker.
	begun, ended bool
}

// outline checks the limits. It also gives each empty value a null token, since
// the parser would move all later tokens to insert one.
func (t *tree) outline(tokens token.Tokens) (token.Tokens, error) {
	var o outliner
	out := make(token.Tokens, 0, len(tokens))
	for i, tk := range tokens {
		var previous *token.Token
		if i > 0 {
			previous = tokens[i-1]
			if o.emptyBetween(previous, tk) {
				at := *previous.Position
				at.Column++
				out = append(out, token.New("null", " null", &at))
			}
		}
		if err := o.take(previous, tk); err != nil {
			return nil, t.errorf(tk, "%w", err)
		}
		if o.begun && !o.ended {
			out = append(out, tk)
		}
	}
	return out, nil
}

func (o *outliner) top() *level {
	if len(o.open) == 0 {
		return &level{}
	}
	return &o.open[len(o.open)-1]
}

func endsFlowEntry(tk *token.Token) bool {
	return tk.Type == token.CollectEntryType || tk.Type == token.MappingEndType || tk.Type == token.SequenceEndType
}

func (o *outliner) emptyBetween(previous, tk *token.Token) bool {
	top := o.top()
	switch {
	case previous.Type != token.MappingValueType && previous.Type != token.SequenceEntryType:
		return false
	case top.flow():
		return endsFlowEntry(tk)
	case tk.Position.Line == previous.Position.Line:
		return false
	case top.opener == token.MappingValueType && tk.Type == token.SequenceEntryType:
		return tk.Position.Column < top.column // a list may stand level with its key
	}
	return tk.Position.Column <= top.column
}

func (o *outliner) take(previous, tk *token.Token) error {
	if previous == nil || previous.Position.Line != tk.Position.Line || previous.Type == token.SequenceEntryType {
		o.start = tk
	}
	marker := tk.Type == token.DocumentHeaderType || tk.Type == token.DocumentEndType
	switch {
	case marker:
		o.ended, o.open = o.begun, nil
		return nil
	case !o.begun && o.start.Type == token.DirectiveType:
		return nil
	case o.ended:
		return errors.New("a second document starts here; the file must hold only one")
	case tk.Type == token.MappingKeyType:
		return errors.New("a key after ? is not supported; write key: value")
	}
	o.begun = true

	if tk.Type == token.TagType || tk.Type == token.AnchorType {
		const ofMappingAndFirstKey = 4
		if o.properties++; o.properties > ofMappingAndFirstKey {
			return errors.New("a value can have only one tag and one anchor")
		}
	} else if previous == nil || previous.Type != token.AnchorType {
		o.properties = 0
	}
	return o.nest(previous, tk)
}

func (o *outliner) nest(previous, tk *token.Token) error {
	top := o.top()
	if endsFlowEntry(tk) && top.opener == token.MappingStartType {
		if top.keyLen < 0 && previous.Type != token.MappingStartType && previous.Type != token.CollectEntryType {
			return fmt.Errorf("%s has no value; write key: value, with a space after the colon", Quote(previous.Value))
		}
		top.keyLen = -1
	}
	switch tk.Type {
	case token.SequenceStartType, token.MappingStartType:
		o.open = append(o.open, level{opener: tk.Type, keyLen: -1})
	case token.SequenceEndType, token.MappingEndType:
		if top.flow() {
			o.open = o.open[:len(o.open)-1]
		}
	case token.SequenceEntryType:
		if top.flow() {
			return errors.New("a dash cannot start an item inside brackets")
		}
		o.enter(tk.Type, tk.Position.Column)
	case token.MappingValueType:
		if !top.flow() {
			o.enter(tk.Type, o.start.Position.Column)
		}
		return o.key(previous)
	}
	if len(o.open) > maxDepth {
		return errDeep
	}
	return nil
}

// enter closes the block collections that an entry at column ends, and opens one
// unless the entry continues one.
func (o *outliner) enter(opener token.Type, column int) {
	for top := o.top(); top.column > column ||
		top.column == column && top.opener == token.SequenceEntryType && opener != top.opener; top = o.top() {
		o.open = o.open[:len(o.open)-1]
	}
	if top := o.top(); top.column != column || top.opener != opener {
		o.open = append(o.open, level{opener: opener, column: column})
	}
}

func (o *outliner) key(name *token.Token) error {
	if name == nil {
		return errors.New("a colon with no key before it")
	}
	top := o.top()
	top.keys, top.keyLen = top.keys+1, len(name.Value)
	path := 0
	for _, l := range o.open {
		path += max(l.keyLen, 0)
	}
	switch {
	case len(o.open) > maxDepth:
		return errDeep
	case top.keys > maxKeys:
		return fmt.Errorf("more than the limit of %d keys in one mapping", maxKeys)
	case path > maxPath:
		return fmt.Errorf("this key and those above it are longer than the limit of %d characters", maxPath)
	}
	return nil
}

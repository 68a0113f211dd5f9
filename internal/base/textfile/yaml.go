package textfile

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"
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
	if !bytes.HasSuffix(b, []byte("\n")) {
		b = append(b, '\n') // so that every line has an end
	}
	t := &tree{file: name, source: string(b)}
	if err := t.checkCharacters(); err != nil {
		return nil, err
	}
	if err := t.parse(); err != nil {
		return nil, err
	}
	return &Node{tree: t}, nil
}

func (t *tree) checkCharacters() error {
	for at, c := range t.source {
		invalid := c == utf8.RuneError && !strings.HasPrefix(t.source[at:], string(utf8.RuneError))
		if c == 0 || invalid {
			return &mistake{tree: t, at: at, err: fmt.Errorf("octet 0x%02x is not text in UTF-8; save the file as UTF-8", t.source[at])}
		}
	}
	return nil
}

package vectors

import (
	"fmt"
	"io"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors/internal/fields"
)

func readYAML(name string, r io.Reader) (Suite, error) {
	root, err := textfile.DecodeYAML(name, r)
	if err != nil {
		return Suite{}, err
	}
	var list *textfile.Node
	header, err := readHeader(root, textfile.Required("vectors", textfile.Later(&list)).EvenIfEmpty())
	if err != nil {
		return Suite{}, err
	}
	items, err := list.Items()
	if err != nil {
		return Suite{}, err
	}
	// The vectors are read again each time, since they would take more room than their text.
	all := func(yield func(Vector, error) bool) {
		place := 0
		for item := range items {
			place++
			v, err := yamlVector(header.Block, item, place)
			if !yield(v, err) || err != nil {
				return
			}
		}
	}
	for _, err := range all {
		if err != nil {
			return Suite{}, err
		}
	}
	return Suite{Header: header, Vectors: all}, nil
}

func yamlVector(b *block.Block, item *textfile.Node, place int) (Vector, error) {
	values, err := item.Fields(vectorKeys[:]...)
	if err != nil {
		return Vector{}, err
	}
	if len(values) == 0 {
		return Vector{}, item.Errorf("%w", errNoKeys)
	}
	var s spelling
	for key, name := range vectorKeys {
		switch n := values[name]; {
		case n == nil:
		case holdsOctets(key) && n.Kind() == textfile.Map: // read below, once the operation is known
		case holdsOctets(key) && n.Kind() == textfile.List:
			err = n.Errorf("expected hex or named fields, found a list")
		case key == keyFlags && n.Kind() == textfile.List:
			s[key], err = joinItems(n)
		default:
			s[key], err = n.Text()
		}
		if err != nil {
			return Vector{}, err
		}
	}
	v, key, err := s.vector(b, place)
	if err != nil {
		return Vector{}, values[vectorKeys[key]].Errorf("%w", err)
	}
	for _, key := range octetKeys {
		if n := values[vectorKeys[key]]; n.Kind() == textfile.Map {
			if err := v.readFields(b, key, fields.YAML(n)); err != nil {
				return Vector{}, err
			}
		}
	}
	return v, nil
}

func joinItems(list *textfile.Node) (string, error) {
	items, err := list.Items()
	if err != nil {
		return "", err
	}
	var joined strings.Builder
	for item := range items {
		s, err := item.Text()
		if err != nil {
			return "", err
		}
		joined.WriteString(s)
		joined.WriteByte(',')
	}
	return joined.String(), nil
}

func writeYAML(w io.Writer, s Suite, appendValue appender) error {
	out := fmt.Appendf(nil, "format: %s\nversion: %d\nblock: %s\nparameters: {contexts: %d, ranges: %d}\nseed: %s\nvectors:\n",
		formatName, formatVersion, s.Block.Name, s.Params.Contexts, s.Params.Ranges, fields.AppendNumber(nil, s.Seed))
	readable := func() error {
		if err := textfile.CheckYAMLSize(out); err != nil {
			return fmt.Errorf("the suite is %w; write it as JSON Lines (.jsonl)", err)
		}
		return nil
	}
	err := eachWritable(s, func(v *Vector) error {
		omit := [keyCount]bool{
			keyCovers: v.Covers == "", keyReset: !v.Reset, keyFlags: v.Request.Flags == 0,
			keyArgument: v.Request.Arg == 0, keyResponse: v.Status.IsError(),
		}
		indent := "  - "
		for key, name := range vectorKeys {
			if !omit[key] {
				out = append(append(append(out, indent...), name...), ": "...)
				out, indent = append(appendValue(v, out, s.Block, key), '\n'), "    "
			}
		}
		if len(out) > textfile.MaxYAML {
			return readable() // stop now: the suite may never end
		}
		return nil
	})
	if err == nil {
		err = readable()
	}
	if err == nil {
		_, err = w.Write(out)
	}
	return err
}

package vectors

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
)

const (
	formatName    = "perigee-vectors"
	formatVersion = 1
)

var headerKeys = []string{"format", "version", "block", "parameters", "seed"}

// Encoding is one of the two ways to write a suite down.
type Encoding uint8

const (
	// JSONLines is for bulk. It is streamed, so it may be of any length.
	JSONLines Encoding = iota
	// YAML is for people to read and write, up to 16 MiB.
	YAML
)

// EncodingOf returns the encoding that a file name's extension stands for.
func EncodingOf(path string) (Encoding, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".jsonl", ".ndjson":
		return JSONLines, nil
	case ".yaml", ".yml":
		return YAML, nil
	}
	return 0, fmt.Errorf("%s: the name must end in .jsonl or .yaml, which chooses the encoding", path)
}

// Open reads a suite in either encoding, whatever the file's name. YAML is
// checked whole. JSON Lines is checked as it is ranged over, and from a pipe can
// be ranged over only once. Errors name the file, the line and the cause.
func Open(path string) (Suite, error) {
	f, err := os.Open(path)
	if err != nil {
		return Suite{}, textfile.ReadError(path, err)
	}
	const longestHeader = 64 << 10
	r := bufio.NewReaderSize(textfile.NewReader(f), longestHeader)
	head, err := r.Peek(longestHeader)
	if err != nil && !errors.Is(err, io.EOF) {
		f.Close()
		return Suite{}, textfile.ReadError(path, err)
	}
	if n := jsonlHeaderLen(head); n > 0 {
		return openJSONL(path, f, r, head[:n])
	}
	defer f.Close()
	return readYAML(path, r)
}

// Write writes a suite so that Open gives it back. Octets of a name that are not
// UTF-8 become U+FFFD. If YAML fails, nothing has been written.
func Write(w io.Writer, s Suite, e Encoding) error {
	if s.Block == nil {
		return errors.New("the suite names no block")
	}
	if err := s.Params.Check(); err != nil {
		return err
	}
	switch e {
	case JSONLines:
		return writeJSONL(w, s)
	case YAML:
		return writeYAML(w, s)
	}
	return fmt.Errorf("unknown encoding %d", e)
}

// checkFormat runs before any other key is looked at, since a later version may
// have keys that this one does not know.
func checkFormat(root *textfile.Node) error {
	entries, _ := root.Entries() // what is not a mapping has no format key
	found := map[string]*textfile.Node{}
	for _, e := range entries {
		key, _ := e.Key.Text() // a key is always a scalar
		found[strings.ToLower(strings.TrimSpace(key))] = e.Value
	}
	format, version := found["format"], found["version"]
	if format == nil {
		return root.Errorf("not a vector file: it must start with a header whose format is %q", formatName)
	}
	name, _ := format.Text()
	if !strings.EqualFold(strings.TrimSpace(name), formatName) {
		return format.Errorf("%s is not %q", text.Quote(name), formatName)
	}
	if version == nil {
		return root.Errorf("the header has no version; write %d", formatVersion)
	}
	v, err := version.Uint(64)
	switch {
	case err != nil:
		return err
	case v == 0:
		return version.Errorf("there is no version 0; write %d", formatVersion)
	case v > formatVersion:
		return version.Errorf("the file is version %d, and this perigee reads up to version %d; use a newer perigee", v, formatVersion)
	}
	return nil
}

// readHeader returns the header in a mapping, and its fields with any extra keys.
func readHeader(root *textfile.Node, extra ...string) (h Header, fields map[string]*textfile.Node, err error) {
	if err := checkFormat(root); err != nil {
		return h, nil, err
	}
	if fields, err = root.Fields(slices.Concat(headerKeys, extra)...); err != nil {
		return h, nil, err
	}
	if fields["block"].Kind() == textfile.Null {
		return h, nil, root.Errorf("the header names no block")
	}
	h.Block, err = textfile.Parse(fields["block"], func(s string) (*block.Block, error) { return block.Find(strings.TrimSpace(s)) })
	if err != nil {
		return h, nil, err
	}
	if seed := fields["seed"]; seed.Kind() != textfile.Null {
		if h.Seed, err = seed.Uint(64); err != nil {
			return h, nil, err
		}
	}
	h.Params, err = readParams(fields["parameters"])
	return h, fields, err
}

func readParams(n *textfile.Node) (block.Params, error) {
	p := block.DefaultParams()
	if n.Kind() == textfile.Null {
		return p, nil
	}
	keys, limits := []string{"contexts", "ranges"}, []*int{&p.Contexts, &p.Ranges}
	fields, err := n.Fields(keys...)
	if err != nil {
		return p, err
	}
	for i, key := range keys {
		if fields[key].Kind() == textfile.Null {
			continue
		}
		v, err := fields[key].Uint(31)
		if err != nil {
			return p, err
		}
		*limits[i] = int(v)
	}
	if err := p.Check(); err != nil {
		return p, n.Errorf("%w", err)
	}
	return p, nil
}

// seedText quotes a seed that a reader with only floating-point numbers, such as
// jq or JavaScript, would round.
func seedText(seed uint64) string {
	digits := strconv.FormatUint(seed, 10)
	if seed >= 1<<53 {
		return `"` + digits + `"`
	}
	return digits
}

package textfile

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// show writes a tree on one line.
func show(n *Node) string {
	var parts []string
	switch n.Kind() {
	case Null:
		return "~"
	case Scalar:
		return fmt.Sprintf("%q", n.text())
	case List:
		items, _ := n.Items()
		for item := range items {
			parts = append(parts, show(item))
		}
		return "[" + strings.Join(parts, " ") + "]"
	}
	entries, _ := n.Entries()
	for _, e := range entries {
		parts = append(parts, e.Key.text()+"="+show(e.Value))
	}
	return "{" + strings.Join(parts, " ") + "}"
}

var trees = map[string]string{
	"":                                    `~`,
	"# nothing\n":                         `~`,
	"---\n":                               `~`,
	"a: 0001\nb: 1e10\nc: 0x_f\nd: No":    `{a="0001" b="1e10" c="0x_f" d="No"}`,
	"a: 18446744073709551616":             `{a="18446744073709551616"}`,
	"a:\nb: ~\nc: 'null'\nd:":             `{a=~ b=~ c="null" d=~}`,
	"a:\n- 1\n-\n- b:\n  c: 2\nd: 3":      `{a=["1" ~ {b=~ c="2"}] d="3"}`,
	"- a: # why\n    b:\n- c:\n  - 1":     `[{a={b=~}} {c=["1"]}]`,
	"a:\n  00 01\n  02\nb: 1":             `{a="00 01 02" b="1"}`,
	"a: |\n  00\n  01\nb: >-\n  x\n  y":   `{a="00\n01\n" b="x y"}`,
	"{a: , b: [1, {c: 2}], d: {},}":       `{a=~ b=["1" {c="2"}] d={}}`,
	"{\n\t\"a\": [1],\n\t\"b\":2\n}":      `{a=["1"] b="2"}`,
	"%YAML 1.2\n---\na: 1\n...\n":         `{a="1"}`,
	"---\na: 1\n---\n":                    `{a="1"}`,
	"a: !!str 01\nb: &x [1]\nc: *x":       `{a="01" b=["1"] c=["1"]}`,
	"- &x {a: 1, b: 2}\n- <<: *x\n  b: 3": `[{a="1" b="2"} {b="3" a="1"}]`,
	"\ufeffa: 1\r\nb: \"\\u00e9\"\r\n":    `{a="1" b="é"}`,
	"A: 1\na: 2":                          `{A="1" a="2"}`,
}

func TestScalarsKeepTheirText(t *testing.T) {
	for source, want := range trees {
		n, err := ParseYAML("f", []byte(source))
		if assert.NoError(t, err, source) {
			assert.Equal(t, want, show(n), source)
		}
	}
}

func TestBadYAMLIsPlaced(t *testing.T) {
	for source, want := range map[string]string{
		"a: 1\na: 2":       `f:2:1: the key "a" appears twice`,
		"a: 1\n---\nb: 2":  "f:3:1: a second document",
		"a: [1, 2":         "f:1:4: not valid YAML",
		"a: \"x\nb: 1":     "f:1:4: not valid YAML",
		"a: *x":            `f:1:4: no value before this alias has the anchor "x"`,
		"a: &x [*x]":       "f:1:8: no value before this alias",
		"a: {b}":           `f:1:6: "b" has no value`,
		"? a\n: b":         "f:1:1: a key after ?",
		"a: 1\nb: caf\xe9": "f:2:7: octet 0xe9 is not text in UTF-8",
		"a:\u00a01\nb: 2":  "f:1:1: a no-break space follows a colon",
		"<<: 1":            "f:1:5: <<: expected keys with values",
	} {
		_, err := ParseYAML("f", []byte(source))
		assert.ErrorContains(t, err, want, source)
	}
}

func lines(n int, line func(i int) string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(line(i) + "\n")
	}
	return b.String()
}

func TestLimits(t *testing.T) {
	brackets := func(n int) string { return strings.Repeat("[", n) + strings.Repeat("]", n) }
	indented := func(n int) string {
		return lines(n, func(i int) string { return strings.Repeat(" ", i) + "a:" })
	}
	keys := func(n int) string { return lines(n, func(i int) string { return fmt.Sprintf("k%d: 1", i) }) }
	for _, source := range []string{brackets(maxDepth), indented(maxDepth), keys(maxKeys), strings.Repeat("- a:\n", 20000)} {
		_, err := ParseYAML("f", []byte(source))
		assert.NoError(t, err)
	}
	for _, c := range []struct{ source, want string }{
		{brackets(maxDepth + 1), "f:1:33: nested deeper than the limit of 32 levels"},
		{brackets(1 << 19), "f:1:33: nested deeper"},
		{indented(maxDepth + 1), "f:33:34: nested deeper"},
		{strings.Repeat("- ", 1<<20), "f:1:65: nested deeper"},
		{"- &x " + brackets(20) + "\n- " + strings.Replace(brackets(20), "[]", "[*x]", 1), "f:2:23: nested deeper"},
		{keys(maxKeys + 1), "f:1025:6: more than the limit of 1024 keys"},
		{strings.Repeat("x", MaxYAML+1), "f: larger than the limit of 16 MiB"},
		{strings.Repeat("- 1\n", maxMarks+1), "f: more than the limit of 2097152 keys"},
		{strings.Repeat("&a !a ", 1<<16) + "x", "only one tag and one anchor"},
		{"a0: &a0 x\n" + lines(30, func(i int) string {
			return fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d, *a%[2]d]", i+1, i)
		}), "aliases stand for more than the limit of 16 MiB"},
	} {
		_, err := ParseYAML("f", []byte(c.source))
		assert.ErrorContains(t, err, c.want)
	}
}

func TestAccessors(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.yaml")
	_, err := ReadYAML(path)
	require.ErrorIs(t, err, fs.ErrNotExist)
	require.NoError(t, os.WriteFile(path, []byte("Port: 010\nkey: 00ff\nUP: yes\npeers: [a]\n"), 0o600))
	root, err := ReadYAML(path)
	require.NoError(t, err)

	_, err = root.Fields("port", "key", "up")
	assert.EqualError(t, err, path+`:4:1: unknown key "peers"; the keys here are port, key, up`)
	f, err := root.Fields("port", "key", "up", "peers", "absent")
	require.NoError(t, err)
	assert.Equal(t, Null, f["absent"].Kind())

	port, err := Parse(f["port"], text.Unsigned[uint16])
	assert.NoError(t, err)
	assert.EqualValues(t, 10, port)
	_, err = Parse(f["port"], text.WholeIn(0, 7))
	assert.EqualError(t, err, path+`:1:7: Port: "010" is not a whole number from 0 to 7`)
	key, err := Parse(f["key"], text.Hex)
	assert.NoError(t, err)
	assert.Equal(t, []byte{0, 0xff}, key)
	up, err := f["up"].Bool()
	assert.NoError(t, err)
	assert.True(t, up)
	_, err = f["peers"].Text()
	assert.EqualError(t, err, path+":4:8: peers: expected a single value, found a list")
	_, err = f["up"].Items()
	assert.ErrorContains(t, err, "expected a list")

	root, err = ParseYAML("f", []byte("a: 1\nA: 2"))
	require.NoError(t, err)
	_, err = root.Fields("a")
	assert.EqualError(t, err, `f:2:1: the key "a" appears twice`)
}

func FuzzParseYAML(f *testing.F) {
	for source := range trees {
		f.Add([]byte(source))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		n, err := ParseYAML("f", b)
		if err != nil {
			assert.True(t, strings.HasPrefix(err.Error(), "f:"), err)
		} else {
			assert.NotEmpty(t, show(n))
		}
	})
}

package textfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"
)

// pieces make up scalars: every indicator, and what looks like one.
var pieces = []string{
	"a", "word", "00", "0x1f", "10.0.0.1:80", "é", "\U0001f6f0", " ", "  ", "\t", "\n", "\n\n", "-", "- ", ":", ": ", "?", ",",
	"[", "]", "{", "}", "#", " #", "&", "*", "!", "|", ">", "'", `"`, `\`, "%", "@", "`", "---", "...", "~", "null", "\x1b",
	strings.Repeat("long line ", 10),
}

var scalarStyles = []yaml.Style{0, yaml.SingleQuotedStyle, yaml.DoubleQuotedStyle, yaml.LiteralStyle, yaml.FoldedStyle}

func randomText(r *rand.Rand) string {
	var b strings.Builder
	for range r.IntN(5) {
		b.WriteString(pieces[r.IntN(len(pieces))])
	}
	return b.String()
}

// randomTree returns a tree for the library to write, in a mixture of styles.
func randomTree(r *rand.Rand, levels int) *yaml.Node {
	n := &yaml.Node{Kind: []yaml.Kind{yaml.ScalarNode, yaml.SequenceNode, yaml.MappingNode}[r.IntN(3)]}
	if levels == 0 || n.Kind == yaml.ScalarNode {
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: randomText(r), Style: scalarStyles[r.IntN(len(scalarStyles))]}
	}
	if r.IntN(4) == 0 {
		n.Style = yaml.FlowStyle
	}
	for i := range r.IntN(4) {
		if n.Kind == yaml.MappingNode {
			n.Content = append(n.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: fmt.Sprint("key ", i)})
		}
		n.Content = append(n.Content, randomTree(r, levels-1))
	}
	return n
}

// showValue is show for what a library has decoded.
func showValue(value any) string {
	var parts []string
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			parts = append(parts, showValue(item))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			parts = append(parts, key+"="+showValue(value[key]))
		}
		return "{" + strings.Join(parts, " ") + "}"
	}
	return fmt.Sprintf("%q", value)
}

// The library is a port of libyaml, which PyYAML and many others follow.
func TestYAMLAndJSONFromOtherWritersReadTheSame(t *testing.T) {
	const trials = 5000
	r := rand.New(rand.NewPCG(1, 2))
	compared := 0
	for range trials {
		var written bytes.Buffer
		encoder := yaml.NewEncoder(&written)
		encoder.SetIndent(2 + r.IntN(3))
		require.NoError(t, encoder.Encode(randomTree(r, 4)))
		require.NoError(t, encoder.Close())
		var value any
		if yaml.Unmarshal(written.Bytes(), &value) != nil {
			continue // the library miswrites some scalars that start with white space
		}
		asJSON, err := json.MarshalIndent(value, "", "\t")
		require.NoError(t, err)

		for _, source := range [][]byte{written.Bytes(), asJSON} {
			root, err := ParseYAML("f", source)
			require.NoError(t, err, "%s", source)
			require.Equal(t, showValue(value), show(root), "%s", source)
		}
		compared++
	}
	require.Greater(t, compared, trials*9/10)
}

package harness

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestACoreMayAskForPlusargsAndFindsNone(t *testing.T) {
	t.Parallel()
	d := echoDesign(t, 64)
	d.Files[0].Content = bytes.Replace(d.Files[0].Content, []byte("endmodule"), []byte(`
  int verbosity;
  initial if ($test$plusargs("trace") || $value$plusargs("verbosity=%d", verbosity)) $stop;
endmodule`), 1)
	s, err := Build(t.Context(), tools(t), d)
	require.NoError(t, err)

	// Some of these resets are power-ons, each with a new context.
	out := score(t.Context(), s, Options{}, echoes(t, "NONE", 200, 40, 2))
	require.NoError(t, out.err)
	assert.Equal(t, 200, out.right)
}

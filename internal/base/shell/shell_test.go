package shell

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestQuotedWordsSurviveTheShell(t *testing.T) {
	for _, word := range []string{"a/b.pcap", "", "a b", "it's", "$HOME", "`id`", `\"`, "~", "*", "a\nb", "a\n", "=a", "é;#"} {
		out, err := exec.CommandContext(t.Context(), "sh", "-c", "printf '<%s>' "+Line(word)).Output()
		require.NoError(t, err)
		assert.Equal(t, "<"+word+">", string(out))
	}
}

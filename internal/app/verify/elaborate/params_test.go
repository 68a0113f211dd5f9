package elaborate

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestParameterIsOneLiteral(t *testing.T) {
	for written, want := range map[string]string{"010": "10", "0x1f": "31", "-3": "-3", "8'hff": "8'hff", `"a b)"`: `"a b)"`, "0x100000000": "64'h100000000"} {
		params, err := parseParams([]string{"P=0", "P=" + written})
		require.NoError(t, err)
		assert.Equal(t, []param{{name: "P", value: want}}, params)
	}
	for _, bad := range []string{"P", "P=", "P=fast", "P=1), .Q(2", `P="a"b"`, `P="a\"`, "P=1\n2", "P Q=1"} {
		_, err := parseParams([]string{bad})
		assert.ErrorContains(t, err, "is not NAME=VALUE", bad)
	}
}

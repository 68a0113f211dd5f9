package text

import (
	"flag"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDurationFlag(t *testing.T) {
	var (
		limit time.Duration
		usage strings.Builder
	)
	flags := flag.NewFlagSet("tool", flag.ContinueOnError)
	flags.SetOutput(&usage)
	flags.Var(NewDurationFlag(&limit, time.Hour), "limit", "the `time` allowed")
	assert.Equal(t, time.Hour, limit)

	require.NoError(t, flags.Parse([]string{"-limit", "1.5 M"}))
	assert.Equal(t, 90*time.Second, limit)

	assert.ErrorContains(t, flags.Parse([]string{"-limit", "5"}), `-limit: "5" is not a time with a unit`)
	assert.Contains(t, usage.String(), "the time allowed (default 1h0m0s)")
}

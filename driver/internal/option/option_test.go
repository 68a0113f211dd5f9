package option

import (
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRatesAndTimes(t *testing.T) {
	var (
		baud    int
		timeout time.Duration
	)
	read := func(query string) error {
		return Set{"baud": Rate(&baud), "timeout": Duration(&timeout)}.Read(&url.URL{RawQuery: query})
	}
	for _, query := range []string{"baud=3000000&timeout=90s", "baud=3M&timeout=1M30S", "baud=0x2dc6c0&timeout=1.5+m"} {
		baud, timeout = 0, 0
		require.NoError(t, read(query))
		assert.Equal(t, 3_000_000, baud, query)
		assert.Equal(t, 90*time.Second, timeout, query)
	}
	for query, cause := range map[string]string{
		"baud=0": "from 1 to", "baud=4294967297": "to 2147483647", "baud=fast": "not a rate",
		"timeout=0": "positive", "timeout=-1s": "positive", "timeout=5": "with a unit",
	} {
		assert.ErrorContains(t, read(query), cause, query)
	}
}

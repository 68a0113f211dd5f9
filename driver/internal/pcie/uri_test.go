package pcie

import (
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func mustURL(t *testing.T, uri string) *url.URL {
	t.Helper()
	u, err := url.Parse(uri)
	require.NoError(t, err)
	return u
}

func TestParse(t *testing.T) {
	for uri, want := range map[string]settings{
		"pci:0000:03:00.0":                        {"0000:03:00.0", poll, 0},
		"pci:AF:1F.7?mode=intx":                   {"0000:af:1f.7", intx, 0},
		"pci:10000:01:00.0?mode=msi":              {"10000:01:00.0", msi, 0},
		"pci:03:00.0?timeout=1.5s&mode=interrupt": {"0000:03:00.0", interrupt, 1500 * time.Millisecond},
	} {
		got, err := parse(mustURL(t, uri))
		require.NoError(t, err, uri)
		assert.Equal(t, want, got, uri)
	}
}

func TestParseRefuses(t *testing.T) {
	for uri, want := range map[string]string{
		"pci:":                            "lspci -D",
		"pci:/0000:03:00.0":               "lspci -D",
		"pci:0000:03:20.0":                "lspci -D",
		"pci:0000:03:00.8":                "lspci -D",
		"pci:0000:03:00.0/..":             "lspci -D",
		"pci:0000:03:00.0#mode=msi":       "lspci -D",
		"pci:03:00.0?baud=9600":           `unknown option "baud"`,
		"pci:03:00.0?mode":                `"" is not poll`,
		"pci:03:00.0?mode=fast":           `"fast" is not poll`,
		"pci:03:00.0?mode=msi&mode=poll":  "more than once",
		"pci:03:00.0?mode=msi;timeout=1s": "cannot read the options",
		"pci:03:00.0?timeout=0s":          "positive time",
		"pci:03:00.0?timeout=5":           "positive time",
	} {
		_, err := parse(mustURL(t, uri))
		assert.ErrorContains(t, err, want, uri)
	}
}

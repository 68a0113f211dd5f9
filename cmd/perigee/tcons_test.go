package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/tconssim"
)

const tconsExample = "../../examples/tcons/router.yaml"

// tconsVariant writes the example with pairs of old and new text replaced.
func tconsVariant(t *testing.T, changes ...string) string {
	t.Helper()
	b, err := os.ReadFile(tconsExample)
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "network.yaml")
	require.NoError(t, os.WriteFile(path, []byte(strings.NewReplacer(changes...).Replace(string(b))), 0o600))
	return path
}

func TestTCONSRunPrintsWhatTheManualShows(t *testing.T) {
	stdout, stderr, status := perigee(t, "tcons", "run", tconsExample)
	require.Zero(t, status, stderr)
	require.Contains(t, stdout, "torque")
	manual, err := os.ReadFile("../../docs/tcons.md")
	require.NoError(t, err)
	assert.Contains(t, string(manual), stdout)
}

func TestTCONSRunFollowsItsSeed(t *testing.T) {
	report := func(seed string) (r tconssim.Report) {
		stdout, stderr, status := perigee(t, "tcons", "run", tconsExample, "--json", "--seed", seed)
		require.Zero(t, status, stderr)
		require.NoError(t, json.Unmarshal([]byte(stdout), &r))
		return r
	}
	first := report("7")
	assert.Equal(t, 20, first.Flows[1].Delivered)
	assert.Equal(t, first, report("7"))
	assert.NotEqual(t, first.Subnetworks, report("8").Subnetworks)
}

func TestTCONSRunFailsWithItsReport(t *testing.T) {
	for _, c := range [][4]string{
		{"loss: 0.2%", "loss: 1", "commands: 20 reported to the sender as failed", "platform"},
		{"mtu: 128", "ttl: 1", "patch: 1 reported to the sender as failed", "ttl-expired"},
		{"interval: 10ms", "interval: 5ms", "refused, for coming faster than the slots", "queue-full"},
		{"mtu: 128", "duration: 990ms", "still busy at 990ms", "990ms simulated"},
	} {
		stdout, stderr, status := perigee(t, "tcons", "run", tconsVariant(t, c[0], c[1]))
		assert.Equal(t, exitFailure, status, c[1])
		assert.Contains(t, stderr, c[2])
		assert.Contains(t, stdout, c[3])
	}
}

func TestTCONSRunRefusesBadInput(t *testing.T) {
	for want, args := range map[string][]string{
		"needs one file":     {},
		"cannot read":        {filepath.Join(t.TempDir(), "absent.yaml")},
		"network.yaml:4:":    {tconsVariant(t, "mtu: 128", "mtu: big")},
		"not a directory":    {tconsExample, "--save-vectors", tconsExample},
		"needs a folder":     {tconsExample, "--save-vectors="},
		"not a whole number": {tconsExample, "--seed=-1"},
	} {
		stdout, stderr, status := perigee(t, append([]string{"tcons", "run"}, args...)...)
		assert.Equal(t, exitUsage, status, want)
		assert.Empty(t, stdout)
		assert.Contains(t, stderr, want)
	}
}

func TestRTLPassesSavedTCONSTraffic(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "traffic")
	_, stderr, status := perigee(t, "tcons", "run", tconsVariant(t, "corruption: 0.2%", "corruption: 2%"), "--save-vectors", folder)
	require.Zero(t, status, stderr)
	for name, wanted := range map[string][]string{"tcons-frame": nil, "tcons-check": {"forward", "damaged", "bad-header"}} {
		path := filepath.Join(folder, name+".jsonl")
		saved, err := os.ReadFile(path)
		require.NoError(t, err)
		for _, word := range wanted {
			assert.True(t, strings.Contains(string(saved), word), word)
		}
		stdout, stderr, status := perigee(t, "verify", "--vectors", path, "--json")
		require.Zero(t, status, stderr)
		var r struct {
			Blocks []struct{ Vectors, Failures int }
		}
		require.NoError(t, json.Unmarshal([]byte(stdout), &r))
		require.Len(t, r.Blocks, 1)
		assert.Greater(t, r.Blocks[0].Vectors, 500)
		assert.Zero(t, r.Blocks[0].Failures)
	}
}

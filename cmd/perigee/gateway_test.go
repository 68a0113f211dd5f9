package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const exampleGateway = "../../examples/gateway/remote.yaml"

func TestGatewayCheckOpensNoDevice(t *testing.T) {
	absent := "serial:" + filepath.Join(t.TempDir(), "absent")
	for _, more := range [][]string{nil, {"--device", absent}} {
		stdout, stderr, status := perigee(t, append([]string{"gateway", "--check", "--config", exampleGateway}, more...)...)
		assert.Zero(t, status)
		assert.Equal(t, exampleGateway+" is valid\n", stdout)
		assert.Empty(t, stderr)
	}
}

func TestGatewayRefusesBadUsageAndBadFiles(t *testing.T) {
	bad := filepath.Join(t.TempDir(), "bad.yaml")
	require.NoError(t, os.WriteFile(bad, []byte("version: 1\nendpont: {}\n"), 0o600))
	for _, c := range []struct {
		args []string
		says string
	}{
		{nil, "needs --config FILE"},
		{[]string{"--check", exampleGateway}, "needs --config FILE"},
		{[]string{"--check", "--config", exampleGateway, "extra"}, "takes no arguments"},
		{[]string{"--chek"}, "see 'perigee gateway --help'"},
		{[]string{"--check", "--config", bad + ".absent"}, bad + ".absent"},
		{[]string{"--check", "--config", bad}, bad + `:2:1: unknown key "endpont"`},
		{[]string{"--config", bad}, bad + `:2:1: unknown key "endpont"`},
		{[]string{"--check", "--config", exampleGateway, "--device", "modem"}, `--device: "modem" is not a device`},
		{[]string{"--check", "--config", exampleGateway, "--device", ""}, `--device: "" is not a device`},
	} {
		stdout, stderr, status := perigee(t, append([]string{"gateway"}, c.args...)...)
		assert.Equal(t, exitUsage, status, c.args)
		assert.Empty(t, stdout, c.args)
		assert.Contains(t, stderr, c.says, c.args)
	}
}

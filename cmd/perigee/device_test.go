package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/internal/app/selftest"
	"github.com/perigee-hdl/perigee/model/block"
)

const smallBuild = ":?blocks=snack,checksum&contexts=4&ranges=2"

func TestDeviceInfo(t *testing.T) {
	stdout, stderr, status := perigee(t, "device", "info", "--device", "model"+smallBuild, "--json")
	require.Zero(t, status, stderr)
	assert.JSONEq(t, `{"transport": "model", "version": "1.1", "blocks": ["checksum", "snack"],
		"contexts": 4, "ranges": 2, "max_packet": 65535, "max_stored": 9216}`, stdout)
	stdout, _, _ = perigee(t, "device", "info")
	all := block.All()
	assert.Contains(t, stdout, all[len(all)-1].Name+"\ncontexts    256\n")
}

func TestTheModelDoesNotPassForHardware(t *testing.T) {
	for _, command := range [][]string{{"device", "selftest", "--count", "50"}, {"verify", "--count", "50"}} {
		stdout, stderr, status := perigee(t, append(command, "--device", "model"+smallBuild)...)
		require.Zero(t, status, stdout+stderr)
		assert.Contains(t, stdout, "pass")
		assert.NotContains(t, stdout, "sdnv")
		assert.Contains(t, stderr, "checks no hardware")
	}
}

func TestACardsFailureExitsWithOne(t *testing.T) {
	var out strings.Builder
	c := new(cobra.Command)
	c.SetContext(t.Context())
	c.SetOut(&out)
	err := runChecks(c, []selftest.Check{
		{Name: "first", Run: func(context.Context) error { return errors.New("wrong") }},
		{Name: "second", Run: func(context.Context) error { return nil }},
	})
	assert.ErrorAs(t, err, new(failure))
	assert.Equal(t, "FAIL  first\n      wrong\npass  second\n", out.String())
	assert.ErrorAs(t, blameCard(fmt.Errorf("%w; %w", driver.ErrHung, driver.ErrContextLost)), new(failure))
}

func TestVerifyUsesASimulatedCardsLimitsAndClock(t *testing.T) {
	stdout, stderr, status := perigee(t, "verify", "snack", "--count", "300", "--device", "sim"+smallBuild)
	require.Zero(t, status, stdout+stderr)
	assert.Regexp(t, `snack +\d{3,} +0 +[1-9]\d+ .* pass`, stdout)
	assert.Empty(t, stderr)
}

func TestVerifyReadsALeadingZeroAsDecimal(t *testing.T) {
	stdout, stderr, status := perigee(t, "verify", "--vectors", checksumSuite(t, "bad.jsonl", "0000"), "--seed", "010", "--count", "010", "--device", "model")
	require.Equal(t, exitFailure, status, stderr)
	assert.Contains(t, stdout, "--seed 10 ")
	assert.Regexp(t, `checksum +11 +1 `, stdout)
}

func TestEveryDeviceConvertsToTheSameFile(t *testing.T) {
	in := savedCapture(t, "linux-checksum-offload.pcap")
	var outputs []string
	for _, uri := range []string{"model", "model:?contexts=1", "sim"} {
		_, stderr, status := perigee(t, "compress", in, "-o", in+".a.pcap", "--fix-checksums", "--device", uri)
		require.Zero(t, status, stderr)
		summary, stderr, status := perigee(t, "decompress", in+".a.pcap", "-o", in+".b.pcap", "--device", uri)
		require.Zero(t, status, stderr)
		require.Contains(t, summary, " decompressed")
		a, errA := os.ReadFile(in + ".a.pcap")
		b, errB := os.ReadFile(in + ".b.pcap")
		require.NoError(t, errors.Join(errA, errB))
		outputs = append(outputs, string(a)+string(b))
		assert.True(t, outputs[0] == outputs[len(outputs)-1], uri)
	}
}

func TestCommandsRefuseAnUnfitDevice(t *testing.T) {
	in, small := savedCapture(t, "scps-snack.pcap"), "model"+smallBuild
	suite := in + ".jsonl"
	_, stderr, status := perigee(t, "vectors", "gen", "snack", "--count", "3", "-o", suite)
	require.Zero(t, status, stderr)
	for says, args := range map[string][]string{
		"no device is named":          {"device", "info", "--device", ""},
		"unknown command":             {"device", "selftest", "sim"},
		"--device is empty":           {"verify", "--device", ""},
		"bus has 64 bits":             {"verify", "--device", "model", "--width", "128"},
		"lacks the block sdnv-encode": {"verify", "sdnv-encode", "--device", small},
		"for 256 contexts":            {"verify", "--vectors", suite, "--device", small},
		"for 16 ranges":               {"verify", "--vectors", suite, "--device", "model:?ranges=2"},
		"lacks the block decompress":  {"decompress", in, "-o", in + ".pcap", "--device", small},
		"lacks the block ip-checksum": {"compress", in, "-o", in + ".pcap", "--fix-checksums", "--device", "model:?blocks=compress"},
	} {
		stdout, stderr, status := perigee(t, args...)
		assert.Equal(t, exitUsage, status, args)
		assert.Contains(t, stderr, says)
		assert.Empty(t, stdout, args)
	}
}

package main

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPredictAnswersStandardInput(t *testing.T) {
	var out strings.Builder
	in := strings.NewReader("request 00000000 0001f203f4f5f6f7\n")
	assert.Zero(t, run(t.Context(), []string{"predict", "checksum", "--contexts", "4"}, in, &out, io.Discard))
	assert.Equal(t, "perigee-predict 1 checksum 4 16\nresponse 00 220d\n", out.String())
}

func TestPredictJudgesInProtocolTwo(t *testing.T) {
	var out strings.Builder
	in := strings.NewReader("judge 00000000 0000000000000005 00 8005\njudge 00000000 0000000000000005 00 06\n")
	assert.Zero(t, run(t.Context(), []string{"predict", "sdnv-encode", "--protocol", "2"}, in, &out, io.Discard))
	assert.Equal(t, "perigee-predict 2 sdnv-encode 256 16\nallowed\nrefused the SDNV at octet 0 decodes to 0x6, expected 0x5\n", out.String())
}

func TestPredictRefusesBadUsage(t *testing.T) {
	for args, cause := range map[string]string{
		"predict":                    "needs one block",
		"predict crc":                "no block is named",
		"predict snack --ranges 65":  "--ranges is 65",
		"predict snack --protocol 3": "speaks only versions 1 and 2",
	} {
		stdout, stderr, status := perigee(t, strings.Fields(args)...)
		assert.Equal(t, exitUsage, status, args)
		assert.Empty(t, stdout, args)
		assert.Contains(t, stderr, cause, args)
	}
}

func TestAnInterruptEndsAnIdlePredictor(t *testing.T) {
	in, silent := io.Pipe()
	defer silent.Close()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stderr strings.Builder
	assert.Equal(t, exitUsage, run(ctx, []string{"predict", "checksum"}, in, io.Discard, &stderr))
	assert.Contains(t, stderr.String(), "interrupted")
}

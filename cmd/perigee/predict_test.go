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

func TestPredictRefusesBadUsage(t *testing.T) {
	for args, cause := range map[string]string{
		"predict":                    "needs one block",
		"predict crc":                "no block is named",
		"predict snack --ranges 65":  "--ranges is 65",
		"predict snack --protocol 2": "speaks only version 1",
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

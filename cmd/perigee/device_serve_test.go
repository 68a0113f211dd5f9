//go:build unix

package main

import (
	"bufio"
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestServeAnswersClientsUntilInterrupted(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	printed, stdout := io.Pipe()
	exited := make(chan int, 1)
	go func() {
		defer stdout.Close()
		args := strings.Fields("device serve --serial --blocks snack --contexts 4 --ranges 4 --faults 1000")
		exited <- run(ctx, args, strings.NewReader(""), stdout, t.Output())
	}()
	path, err := bufio.NewReader(printed).ReadString('\n')
	require.NoError(t, err)

	for range 2 {
		info, stderr, status := perigee(t, "device", "info", "--device", "serial:"+strings.TrimSpace(path)+"?timeout=1m")
		require.Zero(t, status, stderr)
		assert.Contains(t, info, "snack")
		assert.NotContains(t, info, "checksum")
	}
	interrupt()
	assert.Zero(t, <-exited)
}

func TestServeRefusesBadUsage(t *testing.T) {
	for args, says := range map[string]string{
		"":                        "needs --serial",
		"--serial --blocks fifth": "fifth",
		"--serial --contexts 0":   "contexts",
	} {
		stdout, stderr, status := perigee(t, strings.Fields("device serve "+args)...)
		assert.Equal(t, exitUsage, status, args)
		assert.Empty(t, stdout, args)
		assert.Contains(t, stderr, says, args)
	}
}

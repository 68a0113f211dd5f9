package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/ltp"
)

// ltpReceiver is a recv command under way.
type ltpReceiver struct {
	address, output string
	interrupt       func()
	done            chan struct{}
	stderr          bytes.Buffer
	status          int
}

func startRecv(t *testing.T, flags ...string) *ltpReceiver {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	r := &ltpReceiver{output: filepath.Join(t.TempDir(), "out"), interrupt: cancel, done: make(chan struct{})}
	stdout, w := io.Pipe()
	go func() {
		defer close(r.done)
		defer w.Close()
		r.status = run(ctx, append([]string{"ltp", "recv", "--listen", "127.0.0.1:0", "-o", r.output}, flags...), nil, w, &r.stderr)
	}()
	t.Cleanup(func() { <-r.done })
	line, err := bufio.NewReader(stdout).ReadString('\n')
	if err != nil {
		t.Fatal(r.stderr.String())
	}
	go func() { _, _ = io.Copy(io.Discard, stdout) }()
	r.address = strings.TrimSpace(strings.TrimPrefix(line, "listening on "))
	return r
}

// succeeds checks that the command leaves the file, and nothing else.
func (r *ltpReceiver) succeeds(t *testing.T, want []byte) {
	t.Helper()
	<-r.done
	require.Zero(t, r.status, r.stderr.String())
	got, err := os.ReadFile(r.output)
	require.NoError(t, err)
	assert.True(t, bytes.Equal(want, got), "the file differs")
	files, _ := os.ReadDir(filepath.Dir(r.output))
	assert.Len(t, files, 1)
}

// fails checks that the command leaves nothing.
func (r *ltpReceiver) fails(t *testing.T, message string) {
	t.Helper()
	<-r.done
	assert.NotZero(t, r.status)
	assert.Contains(t, r.stderr.String(), message)
	files, _ := os.ReadDir(filepath.Dir(r.output))
	assert.Empty(t, files)
}

func ltpInput(t *testing.T, octets int) (path string, data []byte) {
	t.Helper()
	path, data = filepath.Join(t.TempDir(), "in"), make([]byte, octets)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path, data
}

func loopbackSocket(t *testing.T) *net.UDPConn {
	t.Helper()
	conn, err := listenUDP("127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { conn.Close() })
	return conn
}

// ltpRelay returns the address of a relay to the receiver, which loses the segments
// that lose picks, in both directions.
func ltpRelay(t *testing.T, receiver string, lose func(*ltp.Segment) bool) string {
	t.Helper()
	return ltpSwitch(t, []string{receiver}, func(s *ltp.Segment) (bool, bool) { return false, lose(s) })
}

// ltpSwitch is a relay that can also move on to the next receiver, if there is one.
func ltpSwitch(t *testing.T, receivers []string, judge func(*ltp.Segment) (next, lose bool)) string {
	t.Helper()
	conn := loopbackSocket(t)
	go func() {
		var sender netip.AddrPort
		var s ltp.Segment
		for b := make([]byte, 1<<16); ; {
			n, from, err := conn.ReadFromUDPAddrPort(b)
			if err != nil {
				return
			}
			sender = cmp.Or(sender, from)
			receiver := netip.MustParseAddrPort(receivers[0])
			_, err = s.Parse(b[:n])
			stranger := from != sender && from != receiver
			if err != nil || stranger {
				continue
			}
			next, lose := judge(&s)
			if next && len(receivers) > 1 {
				receivers = receivers[1:]
			}
			to := sender
			if from == sender {
				to = receiver
			}
			if !lose {
				_, _ = conn.WriteToUDPAddrPort(b[:n], to)
			}
		}
	}()
	return conn.LocalAddr().String()
}

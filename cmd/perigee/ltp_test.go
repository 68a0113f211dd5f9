package main

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/ltp"
)

// eager makes timers short, and retries so many that a busy machine cannot use them up.
var eager = []string{"--margin", "10ms", "--retries", "250"}

func mustSend(t *testing.T, path, to string, flags ...string) string {
	t.Helper()
	stdout, stderr, status := perigee(t, append([]string{"ltp", "send", path, "--to", to}, flags...)...)
	require.Zero(t, status, stderr)
	return stdout
}

func TestLTPMovesAFile(t *testing.T) {
	for name, c := range map[string]struct {
		octets int
		flags  string
	}{
		"one octet":     {1, ""},
		"many windows":  {300_000, "--window 32Ki"},
		"no window":     {50_000, "--window 0 --rate 0"},
		"runs":          {3_000_000, "--rate 0"},
		"short runs":    {30_000, "--rate 1G --mtu 200"},
		"least MTU":     {5_000, "--mtu 96"},
		"red and green": {20_000, "--red 5k"},
		"all green":     {20_000, "--red 0"},
		"UDP's most":    {300_000, "--mtu 65507"},
		"equal IDs":     {5_000, "--engine 2"},
	} {
		t.Run(name, func(t *testing.T) {
			path, data := ltpInput(t, c.octets)
			r := startRecv(t)
			mustSend(t, path, r.address, strings.Fields(c.flags)...)
			r.succeeds(t, data)
		})
	}
}

func TestLTPCrossesALossyRelay(t *testing.T) {
	path, data := ltpInput(t, 300_000)
	r, random := startRecv(t, eager...), rand.New(rand.NewPCG(1, 2))
	relay := ltpRelay(t, r.address, func(*ltp.Segment) bool { return random.IntN(5) == 0 })
	assert.NotContains(t, mustSend(t, path, relay, append(eager, "--window", "128Ki", "--rate", "1G")...), " 0 sent again")
	r.succeeds(t, data)
}

func TestLTPCrossesBetweenSimulatedCards(t *testing.T) {
	path, data := ltpInput(t, 20_000)
	r, lost := startRecv(t, "--device", "sim"), 0
	relay := ltpRelay(t, r.address, func(*ltp.Segment) bool { lost++; return lost == 3 || lost == 7 })
	assert.NotContains(t, mustSend(t, path, relay, "--device", "sim"), " 0 sent again")
	r.succeeds(t, data)
}

// The relay moves to a second receiver, as if the first had been killed and started again.
func TestLTPOutlivesARestartedReceiver(t *testing.T) {
	path, data := ltpInput(t, 300_000)
	first, second := startRecv(t, eager...), startRecv(t, eager...)
	relay := ltpSwitch(t, []string{first.address, second.address}, func(s *ltp.Segment) (next, lose bool) {
		return s.Offset > 150_000, false
	})
	assert.NotContains(t, mustSend(t, path, relay, append(eager, "--window", "64Ki")...), " 0 sent again")
	second.succeeds(t, data)
}

// Each datagram of 1,400 octets would take longer than the receiver waits.
func TestLTPWorksAtALowRate(t *testing.T) {
	path, data := ltpInput(t, 1500)
	r := startRecv(t, "--margin", "40ms")
	mustSend(t, path, r.address, "--rate", "6k", "--margin", "40ms")
	r.succeeds(t, data)
}

func TestLTPRecvTakesTheLongestDatagram(t *testing.T) {
	const longest = 65507
	s := ltp.Segment{Type: ltp.RedEndOfBlock, Engine: 1, Session: 1, Client: 1, Checkpoint: 1}
	_, s.Data = ltpInput(t, longest-11)
	datagram := s.Append(nil)
	require.Len(t, datagram, longest)
	for _, device := range []string{"model", "sim"} {
		r, conn := startRecv(t, "--device", device, "--margin", "10ms", "--retries", "1"), loopbackSocket(t)
		require.NoError(t, conn.SetWriteBuffer(2*longest))
		_, err := conn.WriteToUDPAddrPort(datagram, netip.MustParseAddrPort(r.address))
		require.NoError(t, err)
		r.succeeds(t, s.Data)
	}
}

func TestLTPRecvOutlastsLostReports(t *testing.T) {
	path, data := ltpInput(t, 3000)
	r, reports := startRecv(t, eager...), 0
	mustSend(t, path, ltpRelay(t, r.address, func(s *ltp.Segment) bool {
		if s.Type == ltp.Report {
			reports++
		}
		return s.Type == ltp.Report && reports <= 3
	}), eager...)
	r.succeeds(t, data)
}

func TestLTPRecvSucceedsWithoutTheLastAcknowledgment(t *testing.T) {
	path, data := ltpInput(t, 100)
	r := startRecv(t, "--margin", "10ms", "--retries", "2")
	mustSend(t, path, ltpRelay(t, r.address, func(s *ltp.Segment) bool { return s.Type == ltp.ReportAck }))
	r.succeeds(t, data)
}

func TestLTPRecvIgnoresStrays(t *testing.T) {
	path, data := ltpInput(t, 20_000)
	r, conn := startRecv(t, "--max-size", "1M"), loopbackSocket(t)
	strays := []ltp.Segment{
		{Type: ltp.Red, Client: 1, Offset: 1 << 40},
		{Type: ltp.GreenEndOfBlock, Client: 1, Offset: 5000},
		{Type: ltp.RedEndOfBlock, Client: 1, Offset: 5000, Checkpoint: 1},
		{Type: ltp.RedEndOfBlock, Client: 9, Checkpoint: 1},
		{Type: ltp.CancelFromSender},
	}
	for range 10 {
		strays = append(strays, ltp.Segment{Type: ltp.Red, Client: 1})
	}
	datagrams := [][]byte{{}, []byte("not LTP")}
	for i, s := range strays {
		s.Engine, s.Session, s.Data = 1, uint64(i+1), []byte("stray")
		datagrams = append(datagrams, s.Append(nil), s.Append(nil))
	}
	for _, d := range datagrams {
		_, err := conn.WriteToUDPAddrPort(d, netip.MustParseAddrPort(r.address))
		require.NoError(t, err)
	}
	mustSend(t, path, r.address)
	r.succeeds(t, data)
	assert.Contains(t, r.stderr.String(), "for client service 9, not 1")
}

func TestLTPSendFailsClearly(t *testing.T) {
	path, _ := ltpInput(t, 20_000)
	fails := func(message, to string, flags ...string) {
		t.Helper()
		stdout, stderr, status := perigee(t, append([]string{"ltp", "send", path, "--to", to}, flags...)...)
		assert.Equal(t, exitFailure, status)
		assert.Contains(t, stderr, message)
		assert.Empty(t, stdout)
	}
	fails("no answer from 127.0.0.1:", loopbackSocket(t).LocalAddr().String(), "--margin", "2ms")
	fails("no answer from 127.0.0.1:", startRecv(t, "--from-engine", "7").address, "--margin", "2ms")
	r := startRecv(t, "--max-size", "10k")
	fails("takes no block for this client service", r.address, "--client", "2")
	fails("size limit", r.address)
	r.fails(t, "cancelled")
	assert.Equal(t, exitFailure, r.status)
}

func TestLTPSendStartsAgainForAPeerThatRefusesCheckpoints(t *testing.T) {
	path, _ := ltpInput(t, 3<<20)
	conn := loopbackSocket(t)
	require.NoError(t, conn.SetReadBuffer(4<<20))
	go func() {
		var s ltp.Segment
		for b := make([]byte, 1<<16); ; {
			n, from, err := conn.ReadFromUDPAddrPort(b)
			if err != nil {
				return
			}
			_, err = s.Parse(b[:n])
			if err != nil || !s.Type.IsCheckpoint() {
				continue
			}
			answer := ltp.Segment{
				Type: ltp.CancelFromReceiver, Engine: s.Engine, Session: s.Session, Reason: ltp.RetransmissionLimit,
				Report: 1, Checkpoint: s.Checkpoint, Upper: 3 << 20, Claims: []ltp.Claim{{Length: 3 << 20}},
			}
			if s.Type == ltp.RedEndOfBlock {
				answer.Type = ltp.Report
			}
			_, _ = conn.WriteToUDPAddrPort(answer.Append(nil), from)
		}
	}()
	args := []string{"ltp", "send", path, "--to", conn.LocalAddr().String(), "--rate", "0"}
	_, stderr, status := perigee(t, args...)
	assert.Zero(t, status, stderr)
	assert.Contains(t, stderr, "starting again with --window 0")
	_, stderr, status = perigee(t, append(args, "--window", "1Mi")...)
	assert.Equal(t, exitFailure, status)
	assert.Contains(t, stderr, "no checkpoint before the end")
}

func TestLTPRecvLeavesNoPartialFile(t *testing.T) {
	path, _ := ltpInput(t, 20_000)
	// stall sends all but the block's end, and calls then once that has been lost.
	stall := func(ctx context.Context, r *ltpReceiver, then func()) string {
		relay := ltpRelay(t, r.address, func(s *ltp.Segment) bool {
			if s.Type == ltp.RedEndOfBlock {
				then()
			}
			return s.Type == ltp.RedEndOfBlock
		})
		var stderr bytes.Buffer
		assert.NotZero(t, run(ctx, []string{"ltp", "send", path, "--to", relay}, nil, io.Discard, &stderr))
		return stderr.String()
	}
	t.Run("the sender is interrupted", func(t *testing.T) {
		r := startRecv(t)
		ctx, cancel := context.WithCancel(t.Context())
		stall(ctx, r, cancel)
		r.fails(t, "it was told to stop")
	})
	t.Run("the receiver is interrupted", func(t *testing.T) {
		r, tries := startRecv(t), 0
		assert.Contains(t, stall(t.Context(), r, func() {
			tries++
			if tries == 2 { // by now it has the session
				r.interrupt()
			}
		}), "it was told to stop")
		r.fails(t, "interrupted")
	})
	t.Run("green data is lost", func(t *testing.T) {
		r := startRecv(t)
		mustSend(t, path, ltpRelay(t, r.address, func(s *ltp.Segment) bool { return s.Type == ltp.Green }), "--red", "5k")
		r.fails(t, "not whole")
	})
	t.Run("the sender vanishes", func(t *testing.T) {
		r := startRecv(t, "--margin", "50ms", "--retries", "1")
		mustSend(t, path, ltpRelay(t, r.address, func(s *ltp.Segment) bool { return s.Offset > 9000 }), "--red", "0")
		r.fails(t, "127.0.0.1:")
		assert.Equal(t, exitFailure, r.status)
	})
	t.Run("nobody sends", func(t *testing.T) {
		startRecv(t, "--wait", "1ms").fails(t, "no transfer started within 1ms")
	})
}

func TestLTPRefusesBadUsage(t *testing.T) {
	path, _ := ltpInput(t, 1)
	empty, _ := ltpInput(t, 0)
	dir, to := t.TempDir(), loopbackSocket(t).LocalAddr().String()
	send := func(args ...string) []string { return append([]string{"ltp", "send", "--to", to}, args...) }
	recv := func(args ...string) []string {
		return append([]string{"ltp", "recv", "--listen", "127.0.0.1:0", "-o", filepath.Join(dir, "out")}, args...)
	}
	for message, args := range map[string][]string{
		"needs one file":      send(),
		"is empty":            send(empty),
		"no regular file":     send(dir),
		"cannot read":         send(path + "x"),
		"must be HOST:PORT":   send(path, "--to", "127.0.0.1"),
		"a port above 0":      send(path, "--to", "127.0.0.1:0"),
		"must be a number":    send(path, "--rate", "fast"),
		"a whole number":      send(path, "--rate", "0.5"),
		"a capital B":         send(path, "--rate", "20MB/s"),
		"a time with a unit":  send(path, "--light-time", "5"),
		"the MTU is 10":       send(path, "--mtu", "10"),
		"the light time is":   send(path, "--light-time", "-1s"),
		"lacks the block":     send(path, "--device", "model:?blocks=snack"),
		"must be above zero":  recv("--margin", "0"),
		"--max-size must":     recv("--max-size", "0"),
		"cannot write":        recv("-o", filepath.Join(dir, "no", "out")),
		"arrive in any order": recv("-o", dir),
		"listen udp":          recv("--listen", to),
	} {
		stdout, stderr, status := perigee(t, args...)
		assert.Equal(t, exitUsage, status, args)
		assert.Contains(t, stderr, message)
		assert.Empty(t, stdout, args)
	}
	files, _ := os.ReadDir(dir)
	assert.Empty(t, files)
}

func TestLTPFlagsTakeEverySpelling(t *testing.T) {
	path, data := ltpInput(t, 5000)
	r := startRecv(t, "--max-size", "1 MiB", "--wait", "1M", "--margin", "250 ms")
	stdout := mustSend(t, path, r.address, "--rate", "20Mbps", "--red", "0x1000", "--window", "1mb", "--mtu", "1Ki")
	assert.Contains(t, stdout, "4096 acknowledged")
	r.succeeds(t, data)
}

func TestTheMTUKeepsGoIntegers(t *testing.T) {
	for spelled, want := range map[string]int{"1400": 1400, "1.4k": 1400, "0x578": 1400, "1_400": 1400, "01400": 0o1400} {
		mtu, err := ltpMTU(spelled)
		assert.NoError(t, err)
		assert.Equal(t, want, mtu, spelled)
	}
}

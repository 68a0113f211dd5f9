package engine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
)

// 6.9, 6.10, 6.11, 6.14, 7.1, 7.2, 7.3, 9.2
func TestReception(t *testing.T) {
	r := newRig(t, Config{})
	r.in(peer, data(ltp.Red, 0, 10))
	assert.Equal(t, peer, r.expect(ReceptionStarted).ID)
	r.in(peer, checkpoint(ltp.RedCheckpoint, 20, 30, 1, 0))
	first := r.one(ltp.Report)
	assert.Equal(t, []span{{0, 30}, {0, 10}, {20, 30}}, content(first))
	r.in(peer, checkpoint(ltp.RedEndOfRed, 60, 70, 2, 0))
	second := r.one(ltp.Report)
	assert.Equal(t, []span{{30, 70}, {60, 70}}, content(second), "a primary report starts where the last ended")
	assert.Equal(t, []uint64{first.Report + 1, 2}, []uint64{second.Report, second.Checkpoint})
	r.in(peer, checkpoint(ltp.RedCheckpoint, 50, 60, 3, second.Report))
	assert.Equal(t, []span{{30, 60}, {50, 60}}, content(r.one(ltp.Report)), "a secondary report starts where its cause did")

	r.in(peer, data(ltp.GreenEndOfBlock, 70, 90))
	assert.Equal(t, Notice{Kind: GreenArrived, ID: peer, Offset: 70, Length: 20, EndOfBlock: true}, r.expect(GreenArrived))
	r.in(peer, data(ltp.Red, 30, 50))
	r.in(peer, ackOf(first))
	r.expect()
	end := checkpoint(ltp.RedCheckpoint, 10, 20, 4, first.Report)
	r.in(peer, end)
	assert.Equal(t, Notice{Kind: RedReceived, ID: peer, Length: 70}, r.expect(RedReceived))
	assert.Equal(t, noise[:90], r.got[:90])
	final := r.one(ltp.Report)
	assert.Equal(t, []span{{0, 70}, {0, 70}}, content(final))
	r.in(peer, ackOf(final))
	r.expect(ReceptionClosed)

	r.in(peer, end)
	r.expect()
	r.empty()
	r.time += r.idleTime()
	r.in(peer, end)
	r.expect(ReceptionStarted)
}

// 6.11
func TestAsynchronousReport(t *testing.T) {
	r := newRig(t, Config{})
	assert.False(t, r.Report(peer))
	r.in(peer, data(ltp.Red, 10, 20))
	require.True(t, r.Report(peer))
	s := r.one(ltp.Report)
	assert.Equal(t, []span{{0, 20}, {10, 20}}, content(s))
	assert.Zero(t, s.Checkpoint)
	assert.False(t, r.Report(peer))
	r.in(peer, data(ltp.Red, 30, 40))
	require.True(t, r.Report(peer))
	assert.Equal(t, []span{{20, 40}, {30, 40}}, content(r.one(ltp.Report)))

	r.in(peer, checkpoint(ltp.RedCheckpoint, 20, 30, 1, 0))
	assert.Equal(t, []span{{20, 30}, {20, 30}}, content(r.one(ltp.Report)), "an overtaken checkpoint is answered")
}

// 6.3, 6.8, 6.14, 7.6
func TestReportIsRetransmittedUpToTheLimit(t *testing.T) {
	r := newRig(t, Config{Retries: 2})
	s := checkpoint(ltp.RedCheckpoint, 0, 10, 1, 0)
	r.in(peer, s)
	r.time = time.Second
	first := r.one(ltp.Report)
	r.time += timeout
	assert.Equal(t, r.time, r.deadline())
	assert.Equal(t, first, r.one(ltp.Report))
	r.in(peer, s)
	assert.Equal(t, first, r.one(ltp.Report))
	r.time += timeout
	r.cancelled(ltp.CancelFromReceiver, ltp.RetransmissionLimit)

	r = newRig(t, Config{})
	r.in(peer, s)
	r.in(peer, ackOf(r.one(ltp.Report)))
	r.time += timeout
	assert.Empty(t, r.out())
}

// 6.11
func TestReportLimitCountsOnlyUnfinishedData(t *testing.T) {
	r := newRig(t, Config{Reports: 3})
	for i := range uint64(50) {
		r.in(peer, checkpoint(ltp.RedCheckpoint, i, i+1, i+1, 0))
		r.in(peer, ackOf(r.one(ltp.Report)))
	}
	for i := uint64(60); i < 64; i++ {
		r.in(peer, checkpoint(ltp.RedCheckpoint, i, i+1, i, 0))
	}
	r.cancelled(ltp.CancelFromReceiver, ltp.RetransmissionLimit)
}

// 6
func TestUnreachableClient(t *testing.T) {
	for _, kind := range []ltp.Type{ltp.Red, ltp.Green} {
		r := newRig(t, Config{})
		r.in(peer, ltp.Segment{Type: kind, Client: 5, Data: noise[:1]})
		r.in(peer, ltp.Segment{Type: kind, Client: 5, Offset: 1, Data: noise[:1]})
		assert.Equal(t, ltp.Unreachable, r.one(ltp.CancelFromReceiver).Reason)
		r.in(peer, ltp.Segment{Type: ltp.CancelAckToReceiver})
		r.expect()
		r.empty()
	}
}

// 6.21
func TestMiscolouredSegment(t *testing.T) {
	red, green := data(ltp.Red, 20, 30), data(ltp.Green, 10, 20)
	for _, order := range [][2]ltp.Segment{{red, green}, {green, red}} {
		r := newRig(t, Config{})
		r.in(peer, order[0])
		r.in(peer, order[1])
		r.cancelled(ltp.CancelFromReceiver, ltp.Miscoloured)
		assert.EqualValues(t, 10, r.Stats().WrittenOctets)
	}
}

// 4.2, 6.22
func TestReceiverCancels(t *testing.T) {
	r := newRig(t, Config{})
	r.in(peer, checkpoint(ltp.RedCheckpoint, 0, 10, 1, 0))
	require.True(t, r.Cancel(peer))
	r.cancelled(ltp.CancelFromReceiver, ltp.UserCancelled)

	r = newRig(t, Config{})
	r.writeErr = errBroken
	r.in(peer, checkpoint(ltp.RedEndOfBlock, 0, 10, 1, 0))
	assert.ErrorIs(t, r.cancelled(ltp.CancelFromReceiver, ltp.SystemError).Err, errBroken)

	r = newRig(t, Config{})
	r.in(peer, ltp.Segment{Offset: math.MaxUint64 - 1, Data: noise[:1]})
	assert.ErrorContains(t, r.cancelled(ltp.CancelFromReceiver, ltp.SystemError).Err, "longer than the limit")
}

// 6.22
func TestDeviceFailureEndsEverySession(t *testing.T) {
	for name, fault := range map[string]func([]byte) ([]byte, status.Status, error){
		"error":  func([]byte) ([]byte, status.Status, error) { return nil, status.OK, errBroken },
		"status": func([]byte) ([]byte, status.Status, error) { return nil, status.BadOperation, nil },
		"short":  func(out []byte) ([]byte, status.Status, error) { return out[:min(3, len(out))], status.OK, nil },
	} {
		for _, broken := range []*block.Block{block.LTPParse, block.LTPBuild, block.LTPReport} {
			r := newRig(t, Config{})
			r.in(peer, data(ltp.Red, 0, 10))
			r.send(500, 500)
			r.tamper = func(b *block.Block, out []byte, s status.Status) ([]byte, status.Status, error) {
				if b == broken {
					return fault(out)
				}
				return out, s, nil
			}
			var err error
			if broken == block.LTPBuild {
				_, err = r.Transmit(0, nil)
			} else {
				err = r.Receive(0, (&ltp.Segment{Engine: peer.Engine, Session: peer.Session, Offset: 10, Data: noise[:1]}).Append(nil))
			}
			require.ErrorIs(t, err, ErrDevice, "%s from %s", name, broken.Name)
			n := r.expect(ReceptionStarted, TransmissionStarted, TransmissionCancelled, ReceptionCancelled)
			assert.Equal(t, []any{ltp.SystemError, err}, []any{n.Reason, n.Err})
			for range 100 {
				r.time += timeout
				_, _ = r.Transmit(r.time, nil)
			}
			r.empty()
		}
	}
}

func TestSilenceEndsAReception(t *testing.T) {
	r := newRig(t, Config{Idle: time.Minute})
	r.in(peer, data(ltp.Red, 0, 10))
	r.Cue(time.Second, PeerStopped)
	r.Cue(time.Hour, PeerStarted)
	r.time = r.deadline()
	assert.Equal(t, time.Hour+time.Minute, r.time, "an outage that was announced is no silence")
	r.cancelled(ltp.CancelFromReceiver, ltp.RetransmissionLimit)

	r = newRig(t, Config{})
	r.in(peer, data(ltp.Green, 0, 10))
	r.Advance(r.deadline())
	r.expect(ReceptionStarted, GreenArrived, ReceptionClosed)
	r.empty()
}

func TestRedPartMayFollowTheEndOfTheBlock(t *testing.T) {
	r := newRig(t, Config{})
	r.in(peer, data(ltp.GreenEndOfBlock, 10, 20))
	r.in(peer, checkpoint(ltp.RedEndOfRed, 0, 10, 1, 0))
	r.in(peer, ackOf(r.one(ltp.Report)))
	r.expect(ReceptionStarted, GreenArrived, RedReceived, ReceptionClosed)
}

func TestDatagramsWithSeveralSegmentsOrNone(t *testing.T) {
	r := newRig(t, Config{})
	first, second := data(ltp.Red, 0, 10), checkpoint(ltp.RedEndOfBlock, 10, 20, 1, 0)
	first.Header = []ltp.Extension{{Tag: 0xc0, Value: noise[:3]}}
	both := second.Append(first.Append(nil))
	for _, bad := range [][]byte{nil, both[:len(both)-1], {5, 0, 0, 0}, noise} {
		require.NoError(t, r.Receive(0, bad))
	}
	assert.Equal(t, Stats{Received: 4, Malformed: 4}, r.Stats())
	require.NoError(t, r.Receive(0, both))
	assert.True(t, r.expect(ReceptionStarted, RedReceived).EndOfBlock)
}

// 9.1
func TestFloodsAreBounded(t *testing.T) {
	r := newRig(t, Config{Sessions: 3})
	for i := range uint64(maxRemembered + 100) {
		r.in(ID{2, i}, ltp.Segment{Offset: ltp.MaxRed - 1, Data: noise[:1]})
		r.in(ID{3, i}, ltp.Segment{Type: ltp.CancelFromSender})
	}
	assert.Equal(t, []int{3, 3, maxAcks, maxRemembered}, []int{r.Stats().Sessions, r.Stats().Contexts, r.acks.Len(), len(r.closed.until)})

	r = newRig(t, Config{})
	green := (&ltp.Segment{Type: ltp.Green, Data: noise[:1]}).Append(nil)
	for range maxNotices {
		_ = r.Receive(0, green)
	}
	assert.ErrorIs(t, r.Receive(0, green), ErrBusy)
}

// Whatever the order and however few the contexts, reports claim only what has arrived, take
// nothing back, leave none of their scope out, and lead to the whole red part.
func TestZonesAgreeWithABitmap(t *testing.T) {
	const length = 300
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		limit := []int{1, 3, 200}[seed%3]
		r := newRig(t, Config{SessionContexts: limit})
		var sent, claimed [length]bool
		for serial := uint64(1); r.receivers[peer] == nil || r.receivers[peer].prefix() < length; serial++ {
			require.Less(t, serial, uint64(5000), "seed %d", seed)
			for i := range 20 {
				start := random.Uint64N(length)
				if rx := r.receivers[peer]; i == 0 && rx != nil {
					start = rx.prefix()
				}
				end := min(length, start+1+random.Uint64N(6))
				r.in(peer, data(ltp.Red, start, end))
				for at := start; at < end; at++ {
					sent[at] = true
				}
			}
			require.LessOrEqual(t, r.Stats().Contexts, limit)
			rx := r.receivers[peer]
			var now [length]bool
			var covered spans
			r.issueReport(rx, span{0, length}, serial)
			for _, s := range r.out() {
				covered.add(content(s)[0])
				for _, c := range content(s)[1:] {
					for at := c.start; at < c.end; at++ {
						now[at] = true
					}
				}
				r.in(peer, ackOf(s))
			}
			require.Equal(t, spans{{0, length}}, covered, "seed %d", seed)
			for at := range length {
				if now[at] && !sent[at] || claimed[at] && !now[at] || limit == 200 && now[at] != sent[at] {
					t.Fatalf("seed %d: octet %d was sent %t, claimed %t, and is claimed %t", seed, at, sent[at], claimed[at], now[at])
				}
			}
			if claimed = now; !slices.Contains(now[:], false) {
				require.EqualValues(t, length, rx.prefix(), "seed %d", seed)
			}
		}
		assert.Equal(t, noise[:length], r.got[:length])
		assert.Equal(t, 1, r.Stats().Contexts)
	}
}

func TestRefusedCheckpointIsStillAnswered(t *testing.T) {
	r := newRig(t, Config{SessionContexts: 1})
	r.in(peer, data(ltp.Red, 10, 20))
	r.in(peer, checkpoint(ltp.RedCheckpoint, 30, 40, 1, 0))
	r.one(ltp.Report)
	r.in(peer, checkpoint(ltp.RedEndOfBlock, 50, 60, 2, 0))
	assert.Equal(t, []span{{0, 60}, {10, 20}, {30, 40}}, content(r.one(ltp.Report)))
}

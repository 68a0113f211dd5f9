package node

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/tcons"
)

func TestFigure3_5Open(t *testing.T) {
	r := twoNodes(t, nil)
	listen := must(r.b.Listen(20, sapA))
	id := must(r.a.Open(0, 10, sapB, QoS{}))
	r.run(time.Second)
	assert.Equal(t, []string{"1 open", "2 accept", "1 established"}, r.exchange())
	assert.Equal(t, id, r.expect(r.a, "opened")[0].Connection)
	got := r.expect(r.b, "established")[0]
	assert.Equal(t, []any{listen, sapA, uint16(20)}, []any{got.Request, got.Remote, got.Port})
}

func TestFigure3_6MultipleConnections(t *testing.T) {
	r := twoNodes(t, nil)
	must(r.b.Listen(20, SAP{}))
	first, second := must(r.a.Open(0, 10, sapB, QoS{})), must(r.a.Open(0, 11, sapB, QoS{}))
	r.run(10 * ms)
	for _, notice := range r.expect(r.b, "established", "established") {
		r.post(r.b, notice.Connection, 1)
	}
	require.NoError(t, r.a.Close(r.now, first))
	must(r.a.Send(r.now, second, 0, []byte("x")))
	r.run(10 * ms)
	got := r.expect(r.b, "receive-failed", "closed", "received x")
	assert.Equal(t, []SAP{{1, 10}, {1, 11}}, []SAP{got[1].Remote, got[2].Remote})
}

func TestFigure3_7SimultaneousOpen(t *testing.T) {
	r := twoNodes(t, nil)
	must(r.a.Listen(10, sapB))
	must(r.b.Listen(20, sapA))
	must(r.a.Open(0, 10, sapB, QoS{}))
	must(r.b.Open(0, 20, sapA, QoS{}))
	r.run(2 * ms)
	r.expect(r.a, "opened")
	r.expect(r.b, "opened")
	r.run(time.Second)
	assert.Equal(t, []string{"1 open", "2 open", "1 accept", "2 accept", "1 established", "2 established"}, r.exchange())
	r.expect(r.a)
	r.expect(r.b)
}

func TestFigure3_8FailureToOpen(t *testing.T) {
	r := twoNodes(t, func(c *Config) { c.QoS.Retries = NoRetries })
	must(r.b.Listen(20, SAP{}))
	must(r.a.Open(0, 10, sapB, QoS{}))
	r.tamper = func(*flying) bool { return r.now > 0 }
	r.run(3 * time.Second)
	assert.Equal(t, []string{"1 open", "2 accept", "1 close", "2 close"}, r.exchange())
	for _, n := range r.nodes {
		assert.ErrorIs(t, r.expect(n, "open-failed", "unreachable")[0].Err, ErrNoAnswer)
		assert.Zero(t, n.Stats().Connections)
		assert.EqualValues(t, 1, n.Stats().Guaranteed.OpenFailures)
	}
}

func TestTheHandshakeSurvivesAnyOneLoss(t *testing.T) {
	for _, kind := range []tcons.Type{tcons.Open, tcons.Accept, tcons.Established} {
		r := twoNodes(t, nil)
		r.lose(kind)
		must(r.b.Listen(0, SAP{}))
		must(r.a.Open(0, 10, sapB, QoS{}))
		r.run(time.Second)
		r.expect(r.a, "opened")
		r.expect(r.b, "established")
	}
}

func TestListenPrecedence(t *testing.T) {
	r := twoNodes(t, nil)
	anyPort, port, exact := must(r.b.Listen(0, SAP{})), must(r.b.Listen(20, SAP{})), must(r.b.Listen(20, sapA))
	require.ErrorIs(t, errOf(r.b.Listen(20, sapA)), ErrInUse)
	for _, c := range []struct {
		from, to uint16
		want     ID
	}{{10, 20, exact}, {11, 20, port}, {10, 21, anyPort}} {
		must(r.a.Open(r.now, c.from, SAP{2, c.to}, QoS{}))
		r.run(10 * ms)
		assert.Equal(t, c.want, r.expect(r.b, "established")[0].Request)
	}
	require.NoError(t, r.b.Close(r.now, anyPort))
	must(r.a.Open(r.now, 10, SAP{2, 22}, QoS{}))
	r.run(10 * ms)
	assert.ErrorIs(t, r.expect(r.a, "opened", "opened", "opened", "open-failed")[3].Err, ErrClosed)
}

func TestOneMessage(t *testing.T) {
	damage := func(at int) func(*rig) {
		return func(r *rig) {
			r.tamper = func(f *flying) bool { f.data[at] ^= 1; r.tamper = nil; return false }
		}
	}
	for name, c := range map[string]struct {
		fault    func(*rig)
		exchange string
		took     time.Duration
	}{
		"figure 3-9, nominal":       {func(*rig) {}, "1 data,2 ack", 2 * ms},
		"figure 3-11, lost data":    {func(r *rig) { r.lose(tcons.Data) }, "1 data,1 data,2 ack", 102 * ms},
		"figure 3-12, lost ACK":     {func(r *rig) { r.lose(tcons.ACK) }, "1 data,2 ack,1 data,2 ack", 102 * ms},
		"figure 3-13, NACK":         {damage(20), "1 data,2 nack,1 data,2 ack", 4 * ms},
		"damaged network header":    {damage(5), "1 data,1 data,2 ack", 102 * ms},
		"damaged guaranteed header": {damage(15), "1 data,1 data,2 ack", 102 * ms},
	} {
		t.Run(name, func(t *testing.T) {
			r := twoNodes(t, nil)
			a, b := r.connect()
			r.post(r.b, b, 2)
			c.fault(r)
			id := must(r.a.Send(r.now, a, 3, []byte("hello")))
			r.run(c.took - 1)
			r.expect(r.a)
			r.run(1)
			assert.Equal(t, id, r.expect(r.a, "confirmed")[0].Request)
			r.run(time.Second)
			r.expect(r.b, "received hello")
			assert.Equal(t, c.exchange, strings.Join(r.exchange(), ","))
			count := func(s string) uint64 { return uint64(strings.Count(c.exchange, s)) }
			assert.Equal(t, GuaranteedStats{Opened: 1, Sent: 1, Confirmed: 1, Retries: count("data") - 1, NACKsReceived: count("nack")}, r.a.Stats().Guaranteed)
			assert.Equal(t, GuaranteedStats{Opened: 1, Delivered: 1, Duplicates: count(" ack") - 1, NACKsSent: count("nack")}, r.b.Stats().Guaranteed)
		})
	}
}

func TestFigure3_10RejectedSendAndReceive(t *testing.T) {
	r := twoNodes(t, nil)
	for _, id := range []ID{0, must(r.a.Open(0, 10, sapB, QoS{}))} {
		assert.ErrorIs(t, errOf(r.a.Send(0, id, 0, []byte("x"))), ErrNotOpen)
		assert.ErrorIs(t, errOf(r.a.Post(0, id, nil)), ErrNotOpen)
	}
}

func TestFigure3_14FailedConnection(t *testing.T) {
	r := twoNodes(t, func(c *Config) { c.QoS.Retries = 2 })
	a, b := r.connect()
	r.post(r.b, b, 1)
	r.tamper = func(*flying) bool { return len(r.sent) > 1 }
	must(r.a.Send(r.now, a, 0, []byte("x")))
	r.run(time.Second)
	assert.Equal(t, []string{"1 data", "2 ack", "1 data", "1 data", "1 close"}, r.exchange())
	assert.Equal(t, sapB, r.expect(r.a, "send-failed", "closed", "unreachable")[2].Remote)
	r.expect(r.b, "received x")
	assert.EqualValues(t, 1, r.a.Stats().Guaranteed.Failed)
}

func TestFigure3_15SendingToAClosedConnection(t *testing.T) {
	for _, wait := range []time.Duration{ms, time.Minute} {
		r := twoNodes(t, nil)
		a, b := r.connect()
		r.lose(tcons.Close)
		require.NoError(t, r.b.Close(r.now, b))
		r.run(wait)
		must(r.a.Send(r.now, a, 0, []byte("x")))
		r.run(time.Second)
		assert.Equal(t, []string{"2 close", "1 data", "2 close"}, r.exchange())
		assert.ErrorIs(t, r.expect(r.a, "send-failed", "closed")[0].Err, ErrClosed)
	}
}

func TestFigure3_16Close(t *testing.T) {
	r := twoNodes(t, nil)
	a, _ := r.connect()
	require.NoError(t, r.a.Close(r.now, a))
	require.ErrorIs(t, r.a.Close(r.now, a), ErrNotOpen)
	r.run(time.Second)
	assert.Equal(t, []string{"1 close"}, r.exchange())
	r.expect(r.a)
	r.expect(r.b, "closed")
}

func TestFigure3_17CloseWhenAlreadyClosed(t *testing.T) {
	r := twoNodes(t, nil)
	a, b := r.connect()
	r.lose(tcons.Close)
	require.NoError(t, r.b.Close(r.now, b))
	r.run(ms)
	require.NoError(t, r.a.Close(r.now, a))
	r.run(time.Second)
	assert.Equal(t, []string{"2 close", "1 close"}, r.exchange())
	r.expect(r.a)
	r.expect(r.b)
}

// Were the second Open accepted, its first message would be acknowledged as a duplicate.
func TestANewConnectionNeverJoinsAnOldOne(t *testing.T) {
	r := twoNodes(t, nil)
	a, _ := r.connect()
	r.lose(tcons.Close)
	require.NoError(t, r.a.Close(r.now, a))
	require.ErrorIs(t, errOf(r.a.Open(r.now, 10, sapB, QoS{})), ErrQuiet)
	r.run(3 * time.Second)
	must(r.a.Open(r.now, 10, sapB, QoS{}))
	r.run(3 * time.Second)
	r.expect(r.a, "open-failed", "unreachable")
	r.expect(r.b, "closed")
	must(r.a.Open(r.now, 10, sapB, QoS{}))
	r.run(10 * ms)
	r.expect(r.a, "opened")
}

func TestSegmentsAcrossTheSequenceWrap(t *testing.T) {
	r := twoNodes(t, nil)
	a, b := r.connect()
	r.a.byID[a].stream(0).seq, r.b.byID[b].stream(0).next = math.MaxUint32, math.MaxUint32
	r.post(r.b, b, 1)
	r.lose(tcons.Data)
	must(r.a.Send(r.now, a, 0, []byte("0123456789abcdefghijKLM")))
	r.run(time.Second)
	var got [][]any
	for _, f := range r.sent {
		if p := must(tcons.Parse(f.data)); p.Type == tcons.Data {
			got = append(got, []any{p.Seq + 1, len(p.Data), p.SOM, p.EOM})
		}
	}
	first := []any{uint32(0), 10, true, false}
	assert.Equal(t, [][]any{first, {uint32(1), 10, false, false}, {uint32(2), 3, false, true}, first}, got)
	r.expect(r.b, "received 0123456789abcdefghijKLM")
	r.expect(r.a, "confirmed")
}

func TestALossHoldsUpOnlyItsOwnPriority(t *testing.T) {
	r := twoNodes(t, nil)
	a, b := r.connect()
	r.post(r.b, b, 4)
	r.lose(tcons.Data)
	for _, text := range []string{"1a", "9a", "1b", "9b"} {
		must(r.a.Send(r.now, a, text[0]-'0', []byte(text)))
	}
	r.run(time.Second)
	r.expect(r.b, "received 1a", "received 1b", "received 9a", "received 9b")
}

func TestFlowControl(t *testing.T) {
	for _, retries := range []int{NoRetries, 2} {
		r := twoNodes(t, func(c *Config) { c.QoS.Retries, c.Messages = retries, 7 })
		a, b := r.connect()
		for _, text := range "abcdef" {
			must(r.a.Send(r.now, a, 0, []byte{byte(text)}))
		}
		must(r.a.Send(r.now, a, 1, []byte("urgent")))
		require.ErrorIs(t, errOf(r.a.Send(r.now, a, 0, []byte("x"))), ErrFull)
		r.run(5 * time.Second)
		r.expect(r.a)
		assert.Len(t, r.b.byID[b].stream(0).held, 4)
		r.post(r.b, b, 7)
		r.run(10 * ms)
		r.expect(r.b, "received urgent", "received a", "received b", "received c", "received d", "received e", "received f")
		assert.EqualValues(t, 7, r.a.Stats().Guaranteed.Confirmed)
	}
}

func TestASenderThatWaitsGivesUp(t *testing.T) {
	for want, timeout := range map[error]time.Duration{ErrTimeout: 1100 * ms, ErrNoAnswer: 0} {
		r := twoNodes(t, func(c *Config) { c.SendTimeout = timeout })
		a, _ := r.connect()
		must(r.a.Send(r.now, a, 0, []byte("x")))
		r.tamper = func(*flying) bool { return r.now > time.Second }
		r.run(2 * time.Second)
		got := take(r.a)[0]
		assert.Equal(t, SendFailed, got.Kind)
		assert.ErrorIs(t, got.Err, want)
	}
}

func TestAMessageTooLongForItsBufferFailsAtBothEnds(t *testing.T) {
	r := twoNodes(t, nil)
	a, b := r.connect()
	r.post(r.b, b, 1)
	must(r.a.Send(r.now, a, 0, make([]byte, 201)))
	r.run(time.Second)
	assert.ErrorIs(t, r.expect(r.b, "receive-failed", "closed")[0].Err, ErrTooLong)
	r.expect(r.a, "send-failed", "closed")
}

func TestExactlyOnceAndInOrderOrTold(t *testing.T) {
	confirmed := 0
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		r := twoNodes(t, nil)
		a, b := r.connect()
		r.tamper = func(f *flying) bool {
			f.at += time.Duration(random.IntN(150)) * ms
			switch random.IntN(12) {
			case 0:
				f.data[random.IntN(len(f.data))] ^= 1 << random.IntN(8)
			case 1:
				r.air = append(r.air, flying{f.at + 200*ms, 0, f.from, f.to, f.data})
			}
			return random.Uint64N(100) < seed%20
		}
		var sent, got [3][]string
		texts := map[ID]string{}
		for i := range 12 {
			p, text := random.IntN(3), strings.Repeat(string(rune('a'+i)), 1+random.IntN(70))
			sent[p] = append(sent[p], text)
			texts[must(r.a.Send(r.now, a, uint8(p), []byte(text)))] = text
		}
		for range 12 {
			if _, err := r.b.Post(r.now, b, make([]byte, 70)); err != nil {
				require.ErrorIs(t, err, ErrNotOpen)
			}
			r.run(time.Duration(random.IntN(300)) * ms)
		}
		r.run(time.Minute)
		for _, notice := range take(r.b) {
			if p := notice.Priority; notice.Kind == Received {
				require.Equal(t, sent[p][len(got[p])], string(notice.Data), "seed %d", seed)
				got[p] = append(got[p], string(notice.Data))
			}
		}
		for _, notice := range take(r.a) {
			if notice.Kind == Confirmed {
				require.Contains(t, got[notice.Priority], texts[notice.Request], "seed %d", seed)
				confirmed++
			}
			delete(texts, notice.Request)
		}
		require.Empty(t, texts, "seed %d", seed)
		require.Zero(t, r.a.Stats().Timers+r.a.Stats().Queued)
	}
	assert.Greater(t, confirmed, 900)
}

package node

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func (r *rig) datagram(port uint16, text string) {
	must(r.a.SendTo(r.now, port, sapB, 7, []byte(text)))
	r.run(2 * ms)
}

func TestFigure3_1BestEffort(t *testing.T) {
	r := twoNodes(t, nil)
	buffer, data := make([]byte, 16), []byte("hello")
	id := must(r.b.PostFrom(0, 20, sapA, buffer))
	must(r.a.SendTo(0, 10, sapB, 7, data))
	clear(data)
	r.run(2 * ms)
	assert.Equal(t, []Notice{{Kind: Received, Request: id, Port: 20, Remote: sapA, Priority: 7, Data: []byte("hello")}}, take(r.b))
	assert.Equal(t, "hello", string(buffer[:5]))
	assert.Len(t, r.sent, 1, "nothing is acknowledged")
}

func TestFigure3_2WaitingForABestEffortMessage(t *testing.T) {
	r := twoNodes(t, func(c *Config) { c.ReceiveTimeout = 50 * ms })
	must(r.b.PostFrom(0, 20, SAP{}, make([]byte, 16)))
	must(r.b.PostFrom(0, 20, SAP{}, make([]byte, 16)))
	r.run(40 * ms)
	r.datagram(10, "late")
	r.run(7 * ms)
	r.expect(r.b, "received late")
	r.run(ms)
	assert.ErrorIs(t, r.expect(r.b, "receive-failed")[0].Err, ErrTimeout)
	assert.Empty(t, r.b.registered)
}

func TestFigure3_3NoReceiveRequest(t *testing.T) {
	r := twoNodes(t, nil)
	must(r.b.PostFrom(0, 21, SAP{}, make([]byte, 16)))
	must(r.b.PostFrom(0, 20, SAP{1, 11}, make([]byte, 16)))
	r.datagram(10, "x")
	r.expect(r.b)
	assert.Equal(t, DatagramStats{NoBuffer: 1}, r.b.Stats().BestEffort)
}

func TestLostOrDamagedBestEffortIsSilent(t *testing.T) {
	r := twoNodes(t, nil)
	must(r.b.PostFrom(0, 20, SAP{}, make([]byte, 16)))
	for _, at := range []int{-1, 0, 14} {
		r.tamper = func(f *flying) bool { f.data[max(at, 0)] ^= 1; return at < 0 }
		r.datagram(10, "x")
	}
	r.expect(r.a)
	r.expect(r.b)
	assert.Equal(t, NetworkStats{Received: 2, BadHeader: 1, Damaged: 1}, r.b.Stats().Network)
}

func TestBuffersBySourceComeBeforeTheCatchAll(t *testing.T) {
	r := twoNodes(t, nil)
	post := func(from SAP) ID { return must(r.b.PostFrom(0, 20, from, make([]byte, 16))) }
	any1, any2, own1, own2 := post(SAP{}), post(SAP{}), post(sapA), post(sapA)
	for _, port := range []uint16{10, 11, 10, 10} {
		r.datagram(port, "x")
	}
	var got []ID
	for _, notice := range take(r.b) {
		got = append(got, notice.Request)
	}
	assert.Equal(t, []ID{own1, any1, own2, any2}, got)
}

func TestAShortBufferIsNotOverrun(t *testing.T) {
	r := twoNodes(t, nil)
	memory := make([]byte, 8)
	must(r.b.PostFrom(0, 20, SAP{}, memory[:2]))
	r.datagram(10, "abc")
	assert.ErrorIs(t, r.expect(r.b, "receive-failed")[0].Err, ErrTooLong)
	assert.Equal(t, make([]byte, 8), memory)
	assert.Equal(t, DatagramStats{TooLong: 1}, r.b.Stats().BestEffort)
}

func TestTransmitQueueRefusesAndTimesOut(t *testing.T) {
	r := twoNodes(t, func(c *Config) { c.TransmitQueue, c.SendTimeout, c.Priority = 1, 5*ms, 9 })
	id := must(r.a.SendTo(0, 10, sapB, DefaultPriority, nil))
	require.ErrorIs(t, errOf(r.a.SendTo(0, 10, sapB, 63, nil)), ErrFull)
	r.a.Advance(5 * ms)
	assert.Equal(t, []Notice{{Kind: SendFailed, Request: id, Port: 10, Remote: sapB, Priority: 9, Err: ErrTimeout}}, take(r.a))
	assert.Equal(t, Stats{BestEffort: DatagramStats{Sent: 1, Refused: 1, TimedOut: 1}}, r.a.Stats())
}

package liveness

import (
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

const step = 200 * time.Millisecond

var geostationary = Timing{Quiet: 3 * time.Second, RTT: 600 * time.Millisecond}

// silence runs a Watch that hears nothing, for up to an hour or until the peer is down.
func silence(w *Watch, t Timing, handshakeStuck bool) (lasted time.Duration, probes int) {
	for ; lasted < time.Hour && !w.Down(); lasted += step {
		w.Judge(lasted, t, handshakeStuck)
		if w.TakeProbe(lasted, t) {
			probes++
		}
	}
	return lasted, probes
}

func answering() *Watch {
	w := New(0)
	w.Hear(0)
	w.HearProbing()
	return &w
}

func TestASilentPeerIsDownWithinTenSecondsAndUpOnceHeard(t *testing.T) {
	neverHeard := New(0)
	for _, w := range []*Watch{answering(), &neverHeard} {
		lasted, probes := silence(w, geostationary, false)
		assert.Less(t, lasted, 10*time.Second)
		assert.GreaterOrEqual(t, probes, 4, "a few lost probes must not be enough")
		w.Hear(lasted)
		w.Judge(lasted, geostationary, true)
		assert.False(t, w.Down())
	}
}

func TestALongRoundTripIsWaitedFor(t *testing.T) {
	lasted, _ := silence(answering(), Timing{Quiet: 3 * time.Second, RTT: time.Minute}, false)
	assert.Greater(t, lasted, 2*time.Minute)
	assert.Less(t, lasted, 3*time.Minute)
}

func TestAPauseOfThisProcessIsNotThePeersSilence(t *testing.T) {
	w := answering()
	w.Judge(time.Hour, geostationary, true)
	assert.False(t, w.Down())
}

func TestAPeerThatIsHeardIsProbedOnlyUntilItHasAnswered(t *testing.T) {
	w := New(0)
	w.Hear(0)
	assert.True(t, w.TakeProbe(0, geostationary))
	w.HearProbing()
	assert.False(t, w.TakeProbe(2*time.Second, geostationary))
}

func TestAPeerThatDropsProbesIsJudgedByItsConnections(t *testing.T) {
	idle, stuck := New(0), New(0)
	idle.Hear(0)
	stuck.Hear(0)
	silence(&idle, geostationary, false)
	assert.False(t, idle.Down())

	now, _ := silence(&stuck, geostationary, true)
	require.True(t, stuck.Down())
	assert.True(t, stuck.TakeTrial(now, geostationary))
	assert.False(t, stuck.TakeTrial(now+time.Second, geostationary))
	assert.True(t, stuck.TakeTrial(now+time.Minute, geostationary))
	assert.False(t, answering().TakeTrial(now, geostationary))
}

func TestAPeerThatIsStoppingIsDownThoughItIsHeard(t *testing.T) {
	w := answering()
	w.HearFarewell()
	w.Hear(time.Second)
	assert.True(t, w.Down())
	assert.True(t, w.TakeProbe(time.Second, geostationary))
	w.HearProbing()
	assert.False(t, w.Down())
}

func TestAProbeAndItsAnswerAreGoodPackets(t *testing.T) {
	const seq = 0xffffffff
	read := func(packet []byte, wantFrom, wantTo netip.Addr) *scps.TCP {
		require.Equal(t, status.OK, checksum.Verify(packet, false))
		from, to := ip.Packet(packet).Endpoints()
		assert.Equal(t, []netip.Addr{wantFrom, wantTo}, []netip.Addr{from, to})
		var h scps.TCP
		require.NoError(t, h.Parse(ip.Packet(packet).Payload()))
		return &h
	}
	for from, to := range map[string]string{"10.99.0.1": "10.99.0.2:5105", "2001:db8::1": "[2001:db8::2]:5105"} {
		own, peer := netip.MustParseAddr(from), netip.MustParseAddrPort(to)
		probe := read(Probe(own, peer, seq), own, peer.Addr())
		assert.True(t, IsProbe(probe))
		answer := read(Answer(own, peer.Addr(), probe), peer.Addr(), own)
		assert.True(t, IsAnswer(answer, seq))
		assert.False(t, IsAnswer(answer, seq-1))
		assert.False(t, IsProbe(answer))
		farewell := read(Farewell(own, peer, seq), own, peer.Addr())
		assert.Equal(t, []bool{true, false, false}, []bool{IsFarewell(farewell), IsFarewell(probe), IsProbe(farewell)})
		probe.Window = 1000
		assert.False(t, IsProbe(probe), "a real request")
	}
}

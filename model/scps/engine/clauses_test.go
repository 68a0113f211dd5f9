package engine

import (
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
)

// A Target Address of 10.2.0.5:80, with each reading of its length.
var (
	runTarget      = netip.MustParseAddrPort("10.2.0.5:80")
	figure20Target = []byte{20, 10, 100, 0x4a, 0, 80, 10, 2, 0, 5}
	mitreTarget    = []byte{20, 10, 100, 0x3a, 0, 80, 10, 2, 0, 5}
)

func TestARunThatCannotBeParsedIsIgnored(t *testing.T) {
	mitreOther := []byte{20, 8, 200, 0x20, 1, 2, 3, 4}
	mitreEmpty := []byte{20, 4, 200, 0}
	mitreOptionData := []byte{20, 6, 100, 0x15, byte(len(mitreTarget) / 2), 0}
	for name, c := range map[string]struct {
		dialect    compress.Dialect
		runs, data []byte
		want       netip.AddrPort
	}{
		"MITRE's length in ccsds":     {dialect: compress.CCSDS, runs: mitreOther},
		"a good run between bad ones": {dialect: compress.IPEP, runs: slices.Concat(mitreOther, figure20Target, mitreEmpty), want: runTarget},
		"MITRE's length in mitre":     {dialect: compress.MITRE, runs: slices.Concat(mitreOther, mitreEmpty, mitreTarget), want: runTarget},
		"the figure's in mitre":       {dialect: compress.MITRE, runs: figure20Target},
		"an odd run in mitre":         {dialect: compress.MITRE, runs: []byte{20, 5, 200, 0, 1}},
		"Option Data in mitre":        {dialect: compress.MITRE, runs: mitreOptionData, data: mitreTarget, want: runTarget},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, Config{}, Route{Offer: SNACK, Dialect: c.dialect})
			r.accept(Options{}, seg{flags: scps.SYN, seq: -1, options: slices.Concat(withSNACK, c.runs), data: c.data})
			assert.Equal(t, c.want, r.c.Info().Target)
			assert.Equal(t, SCPS|SNACK, r.c.Info().Features)
		})
	}
}

func TestEachDialectWritesItsOwnLength(t *testing.T) {
	for dialect, want := range map[compress.Dialect][]byte{compress.IPEP: figure20Target, compress.MITRE: mitreTarget} {
		syn := newRig(t, Config{}, Route{Offer: SNACK, Dialect: dialect}).dial(Options{Target: runTarget})
		assert.Equal(t, slices.Concat(withSNACK, want), options(syn, scps.KindCapabilities), dialect)
	}
}

// RFC 9293 3.4.1.
func TestInitialNumbersRiseWithTimeAndDependOnTheSecretAndTheSockets(t *testing.T) {
	r := newRig(t, Config{}, Route{})
	dial := func() (base uint32) {
		r.dial(Options{})
		r.c.Abort()
		return r.base
	}
	r.e.Advance(time.Second)
	first := dial()
	assert.EqualValues(t, leastSequenceStep, dial()-first, "with no time between")
	r.e.Advance(6 * time.Second)
	assert.EqualValues(t, 5*time.Second/sequenceTick, dial()-first)

	between := pair{r.own, r.remote}
	numbers := newInitialNumbers([32]byte{1}, between, 0)
	assert.NotEqual(t, numbers, newInitialNumbers([32]byte{2}, between, 0))
	between.local = netip.AddrPortFrom(r.own.Addr(), r.own.Port()+1)
	assert.NotEqual(t, numbers, newInitialNumbers([32]byte{1}, between, 0))
}

// RFC 1122 4.2.2.13. No time passes, so the data has outrun the clock.
func TestAConnectionThatEndsTimeWaitStartsAboveTheOldOne(t *testing.T) {
	r := newRig(t, Config{}, Route{})
	r.dial(Options{})
	r.in(seg{flags: scps.SYN | scps.ACK, seq: -1, options: withMSS})
	const length = 4 * leastSequenceStep
	r.write(length)
	require.NoError(t, r.c.CloseWrite())
	r.out()
	r.in(seg{flags: scps.FIN, ack: length + 1})
	r.out()
	require.Equal(t, TimeWait, r.c.State())
	require.Same(t, r.c, r.e.Ready())

	oldFIN := r.base + length
	r.in(seg{flags: scps.SYN, seq: 100})
	require.NoError(t, r.e.Ready().Accept(Options{}))
	r.one()
	assert.Positive(t, int32(r.base-1-oldFIN))
}

// 3.4.2.6 b.
func TestCorruptionIsToldForTwoRoundTripsWhateverItsAge(t *testing.T) {
	r := opened(t, Route{CorruptionAge: 30 * time.Second}, Options{}, withSNACK)
	require.NoError(t, r.e.Corrupted(r.remote.Addr()))
	var told []time.Duration
	for start := r.now; r.now < start+time.Second; r.now += 10 * ms {
		for range r.out() {
			told = append(told, r.now-start)
		}
	}
	assert.Equal(t, []time.Duration{0, rigRTT}, told)
}

// 3.3.2.2.7 b.
func TestDataThatIsSentOnceIsNotEvenALinkProbe(t *testing.T) {
	r := opened(t, Route{}, Options{BestEffort: &BestEffort{Transmissions: 1}}, withBETS)
	r.send(1)
	require.NoError(t, r.e.SetAvailability(r.remote.Addr(), Out))
	_, probes := r.next()
	assert.Equal(t, []int64{-1}, starts(probes))
}

// 3.3.2.2.11 b, c.
func TestASYNHasAsManyTriesAsBestEffortData(t *testing.T) {
	const transmissions = 10
	r := newRig(t, Config{}, Route{})
	r.dial(Options{GiveUp: time.Second, BestEffort: &BestEffort{Transmissions: transmissions}})
	syns := 1
	for ; r.now < time.Minute; r.now += 100 * ms {
		syns += len(r.out())
	}
	assert.Equal(t, transmissions, syns)
	assert.ErrorIs(t, r.c.Err(), ErrTimeout)
}

// 6.2.4.1.4.
func TestAReservedAddressNeedsARouteThatNamesIt(t *testing.T) {
	everywhere := Route{Prefix: netip.MustParsePrefix("0.0.0.0/0")}
	named := Route{Prefix: netip.MustParsePrefix("241.0.0.0/8")}
	for address, valid := range map[string]bool{
		"127.0.0.1": false, "0.0.0.5": false, "240.0.0.1": false, "241.0.0.1": true, "10.0.0.1": true,
	} {
		r := newRig(t, Config{Routes: []Route{everywhere, named}}, Route{})
		r.remote = netip.AddrPortFrom(netip.MustParseAddr(address), 4000)
		r.in(seg{flags: scps.SYN})
		assert.Equal(t, valid, r.e.Ready() != nil, address)
		_, err := r.e.Dial(netip.AddrPort{}, r.remote, Options{})
		assert.Equal(t, valid, err == nil, address)
	}

	r := groundRig(t, true)
	r.own = netip.MustParseAddrPort("127.0.0.1:80")
	r.in(seg{flags: scps.SYN, options: withSNACK})
	assert.Nil(t, r.e.Ready(), "nor is it an ultimate destination")
}

// 5.2.2.10, 6.2.2.11.1.
func TestAReportOfCongestionOverridesTheDefaultSourceOfLoss(t *testing.T) {
	backsOff := func(r *rig) bool {
		r.write(rigUnit)
		r.out()
		r.next()
		first, _ := r.next()
		second, _ := r.next()
		return second > first
	}
	route := Route{LossIsCorruption: true}
	r := opened(t, route, Options{})
	require.NoError(t, r.e.Congested(r.remote.Addr()))
	assert.True(t, backsOff(r))
	r.in(seg{ack: rigUnit})
	assert.False(t, backsOff(r), "the path has cleared")

	for age, want := range map[time.Duration]bool{0: true, time.Second: false} {
		r = newRig(t, Config{}, route)
		require.NoError(t, r.e.Congested(r.remote.Addr()))
		r.now = age
		r.accept(Options{}, seg{flags: scps.SYN, seq: -1, options: withMSS})
		assert.Equal(t, want, backsOff(r), "a connection that opens %v later", age)
	}
}

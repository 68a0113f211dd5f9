package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
)

// takesAnyRun requires a SYN to be offered, whatever its extended capabilities hold. One that
// announces Option Data is excused, since it has none.
func takesAnyRun(t *testing.T, dialect uint8, run []byte) {
	const longestRun = scps.MaxOptions - scps.CapabilitiesLen - optionHeaderLen
	run = run[:min(len(run), longestRun)]
	option := append([]byte{scps.KindCapabilities, byte(optionHeaderLen + len(run))}, run...)
	r := newRig(t, Config{}, Route{Offer: SNACK, Dialect: compress.Dialect(dialect % 3)})
	r.in(seg{flags: scps.SYN, seq: -1, options: slices.Concat(withSNACK, option)})
	const ipepSpace, optionData = 100, 5
	for i := 1; i < len(run); i++ {
		if run[i-1] == ipepSpace && run[i]&0x0f == optionData {
			return
		}
	}
	require.NotNil(t, r.e.Ready(), "%x", option)
}

func TestASYNIsOfferedWhateverItsRun(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 1))
	for range 1500 {
		run := make([]byte, random.IntN(16))
		for i := range run {
			run[i] = oneOf[byte](random, 100, 200, 0xff, 0, 0x10, 0x20, 0x3a, 0x4a, 0x31, byte(random.Uint32()))
		}
		takesAnyRun(t, uint8(random.Uint32()), run)
	}
}

func FuzzExtendedCapabilities(f *testing.F) {
	f.Add(uint8(compress.IPEP), figure20Target[optionHeaderLen:])
	f.Add(uint8(compress.MITRE), mitreTarget[optionHeaderLen:])
	f.Fuzz(takesAnyRun)
}

// survivesAnyError changes a true "too big" message, and mends its checksum. No such message may
// end a connection, raise the MTU, or lower it past the floor.
func survivesAnyError(t *testing.T, length uint8, changes []byte) {
	r := newRig(t, Config{Transparent: true}, Route{})
	r.accept(Options{}, seg{flags: scps.SYN, seq: -1, options: withMSS})
	r.write(rigUnit)
	sent, err := r.e.Transmit(r.now, nil)
	require.NoError(t, err)
	message := tooBig(t, sent, 600, quotesPlenty)[ipv4HeaderLen:][:length]
	for ; len(changes) >= 2 && len(message) > 0; changes = changes[2:] {
		message[int(changes[0])%len(message)] = changes[1]
	}
	if len(message) >= icmpHeaderLen {
		message[2], message[3] = 0, 0
		sum := ^checksum.Sum(message, 0)
		message[2], message[3] = byte(sum>>8), byte(sum)
	}
	packet := wrap(r.remote.Addr(), r.own.Addr(), 0, protocolICMPv4, message)
	require.NoError(t, r.e.Receive(r.now, packet))
	r.e.Claims(wrap(r.remote.Addr(), runTarget.Addr(), 0, protocolICMPv4, message))
	require.NoError(t, r.c.Err())
	mtu := r.e.Routes()[0].PathMTU
	require.True(t, mtu >= leastPathMTU4 && mtu <= 1500, mtu)
	for _, s := range r.out() {
		require.LessOrEqual(t, ipv4HeaderLen+scps.TCPHeaderLen+s.length, mtu)
	}
}

func TestNoICMPErrorHarmsAConnection(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	for range 1500 {
		survivesAnyError(t, uint8(random.IntN(60)), content(random.Int64N(1e5), 0, 2*random.IntN(4)))
	}
}

func FuzzICMP(f *testing.F) {
	f.Add(uint8(48), []byte{})
	f.Add(uint8(48), []byte{8, 0x4f, 17, 105})
	f.Fuzz(survivesAnyError)
}

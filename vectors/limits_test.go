package vectors_test

import (
	"bytes"
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

var randomLimits = flag.Int("limits", 4, "the number of random limits to try on each block")

// udpPacket has the checksums 1111 and 2222, where 66ca and 8abd are right.
const udpPacket = "\x45\x00\x00\x1d\x00\x04\x00\x00\x40\x11\x11\x11\x0a\x00\x00\x01\x0a\x00\x00\x02" +
	"\x00\x0d\x00\x0f\x00\x09\x22\x22a"

func answered(t testing.TB, b *block.Block, r block.Request) vectors.Vector {
	model, err := b.New(block.DefaultParams())
	require.NoError(t, err)
	response, answer := model.Process(nil, r)
	return vectors.Vector{Request: r, Status: answer, Response: response}
}

func TestEachLimitLeavesSomethingOut(t *testing.T) {
	assert.False(t, vectors.Limits{}.Bound())
	withOptions := []byte(udpPacket)
	withOptions[0]++
	plain := answered(t, block.IPChecksum, block.Request{Op: block.OpFill, Data: []byte(udpPacket)})
	for name, c := range map[string]struct {
		allows, refuses vectors.Limits
	}{
		"operation": {vectors.Limits{Ops: onlyFill}, vectors.Limits{Ops: onlyVerify}},
		"least":     {vectors.Limits{MinPacket: 29}, vectors.Limits{MinPacket: 30}},
		"most":      {vectors.Limits{MaxPacket: 29}, vectors.Limits{MaxPacket: 28}},
		"step":      {vectors.Limits{Step: 8, Remainder: 5}, vectors.Limits{Step: 8}},
		"status":    {vectors.Limits{Statuses: onlyOK}, vectors.Limits{Statuses: []status.Status{status.Fragment}}},
		"response":  {vectors.Limits{ResponseLen: 29}, vectors.Limits{ResponseLen: 2}},
		"version":   {vectors.Limits{IP: onlyIPv4}, vectors.Limits{IP: []int{6}}},
		"protocol":  {vectors.Limits{Protocols: []uint8{ip.UDP}}, vectors.Limits{Protocols: []uint8{ip.TCP}}},
		"checksums": {vectors.Limits{NoIPOptions: true}, vectors.Limits{Computes: vectors.TransportChecksum}},
	} {
		assert.True(t, c.allows.Allows(block.IPChecksum, plain), name)
		assert.False(t, c.refuses.Allows(block.IPChecksum, plain), name)
		assert.True(t, c.allows.Bound() && c.refuses.Bound(), name)
	}
	for name, c := range map[string]struct {
		limits  vectors.Limits
		request block.Request
	}{
		"flags":    {vectors.Limits{NoFlags: true}, block.Request{Flags: block.FlagMITRE}},
		"argument": {vectors.Limits{NoArgument: true}, block.Request{Arg: 1}},
		"options":  {vectors.Limits{NoIPOptions: true}, block.Request{Data: withOptions}},
		"empty":    {vectors.Limits{IP: onlyIPv4}, block.Request{}},
		"cut":      {vectors.Limits{Protocols: []uint8{ip.UDP}}, block.Request{Data: []byte(udpPacket[:9])}},
	} {
		assert.True(t, c.limits.Bound(), name)
		assert.True(t, c.limits.Allows(block.IPChecksum, plain), name)
		assert.False(t, c.limits.Allows(block.IPChecksum, answered(t, block.IPChecksum, c.request)), name)
	}
	open := answered(t, block.Compress, block.Request{Op: block.OpOpen, Data: bytes.Repeat([]byte{1}, 15)})
	assert.True(t, vectors.Limits{IP: onlyIPv4}.Allows(block.Compress, open), "an open carries no packet")
}

func TestFitClearsOneChecksumAndMendsTheOther(t *testing.T) {
	for computes, want := range map[vectors.Checksums]string{
		vectors.BothChecksums:     "\x11\x11\x22\x22",
		vectors.IPHeaderChecksum:  "\x00\x00\x8a\xbd",
		vectors.TransportChecksum: "\x66\xca\x00\x00",
	} {
		l := vectors.Limits{Computes: computes}
		v := answered(t, block.IPChecksum, block.Request{Op: block.OpFill, Data: []byte(udpPacket)})
		fitted := l.Fit(block.IPChecksum, v)
		data := string(fitted.Request.Data)
		assert.Equal(t, want, data[10:12]+data[26:28])
		assert.Equal(t, udpPacket, string(v.Request.Data), "the original changed")
		assert.Equal(t, answered(t, block.IPChecksum, fitted.Request), fitted)
		assert.True(t, l.Allows(block.IPChecksum, fitted))

		toVerify := answered(t, block.IPChecksum, block.Request{Op: block.OpVerify, Data: []byte(udpPacket)})
		assert.Equal(t, toVerify, l.Fit(block.IPChecksum, toVerify))
	}
}

func TestFitCanKeepTheOldChecksum(t *testing.T) {
	l := vectors.Limits{Computes: vectors.TransportChecksum, AnyOldChecksum: true}
	fitted := l.Fit(block.IPChecksum, answered(t, block.IPChecksum, block.Request{Op: block.OpFill, Data: []byte(udpPacket)}))
	data := string(fitted.Request.Data)
	assert.Equal(t, "\x66\xca\x22\x22", data[10:12]+data[26:28])
	assert.True(t, l.Allows(block.IPChecksum, fitted))
	l.AnyOldChecksum = false
	assert.False(t, l.Allows(block.IPChecksum, fitted))
}

// requireSound checks that vectors are inside the limits, and that a model which gets only
// those vectors gives their answers.
func requireSound(t *testing.T, b *block.Block, l vectors.Limits, all []vectors.Vector) {
	model, err := b.New(block.DefaultParams())
	require.NoError(t, err)
	sinceReset := 0
	for i, v := range all {
		if v.Reset {
			model.Reset()
			sinceReset = 0
		}
		sinceReset++
		response, answer := model.Process(nil, v.Request)
		switch {
		case !l.Allows(b, v):
			t.Fatalf("%s with %+v: %s is outside the limits", b.Name, l, v.Name)
		case answer != v.Status || !bytes.Equal(response, v.Response):
			t.Fatalf("%s with %+v: the model gives %s another answer", b.Name, l, v.Name)
		case sinceReset > 1000, i == 0 && !v.Reset:
			t.Fatalf("%s with %+v: %s lacks a reset", b.Name, l, v.Name)
		}
	}
}

func TestACoreGetsItsFullCount(t *testing.T) {
	for _, c := range limitedCores {
		all := within(t, c.block, c.limits, 5, vectors.DefaultCount)
		require.Len(t, all, vectors.DefaultCount, c.name)
		requireSound(t, c.block, c.limits, all)
		distinct := map[string]bool{}
		for _, v := range all {
			distinct[string(rune(v.Request.Arg))+string(v.Request.Data)] = true
		}
		assert.Greater(t, len(distinct), vectors.DefaultCount/2, c.name)
		assert.Equal(t, all[:1500], within(t, c.block, c.limits, 5, 1500), c.name)
		assert.NotEqual(t, all[:100], within(t, c.block, c.limits, 45, 100), c.name)
	}
}

func TestAnAnswerOutsideTheLimitsLeavesNoTraceInAContext(t *testing.T) {
	for b, l := range map[*block.Block]vectors.Limits{
		block.Compress:   {Statuses: onlyOK, NoFlags: true},
		block.Decompress: {Statuses: onlyOK, IP: onlyIPv4, NoArgument: true},
		block.SNACK:      {Ops: []uint8{block.OpOpen, block.OpSegment, block.OpReport}},
		block.LTPReport:  {Statuses: onlyOK},
	} {
		all := within(t, b, l, 1, 5000)
		requireSound(t, b, l, all)
		mainPath := 0
		for _, v := range all {
			if v.Request.Op == block.OpPacket && v.Status == status.OK {
				mainPath++
			}
		}
		assert.Greater(t, mainPath, 1000, b.Name)
	}
}

func TestLimitsThatNothingFitsGiveOnlyAnError(t *testing.T) {
	for want, c := range map[string]limitedCore{
		"no length of request is inside the limits (at least 9 octets; at most 8 octets)": {
			block: block.Checksum, limits: vectors.Limits{MinPacket: 9, MaxPacket: 8},
		},
		"no length of request is inside the limits (a multiple of 8 octets, plus 8)": {
			block: block.Checksum, limits: vectors.Limits{Step: 8, Remainder: 8},
		},
		"the generator of ip-checksum has no request that is inside the limits (the operation fill; at most 20 octets; the status ok)": {
			block: block.IPChecksum, limits: vectors.Limits{Ops: onlyFill, MaxPacket: 20, Statuses: onlyOK},
		},
		"the generator of snack has no request that is inside the limits (the operation segment; the status ok)": {
			block: block.SNACK, limits: vectors.Limits{Ops: []uint8{block.OpSegment}, Statuses: onlyOK},
		},
	} {
		var errs []error
		for _, err := range vectors.GenerateWithin(c.block, block.DefaultParams(), c.limits, 3, 10).Vectors {
			errs = append(errs, err)
		}
		require.Len(t, errs, 1)
		assert.EqualError(t, errs[0], want)
		_, err := vectors.BinsWithin(c.block, block.DefaultParams(), c.limits)
		assert.EqualError(t, err, want)
	}
}

func someOf[T any](r *rand.Rand, all ...T) (some []T) {
	for _, item := range all {
		if r.IntN(3) > 0 {
			some = append(some, item)
		}
	}
	return some
}

func anyLimits(r *rand.Rand, b *block.Block) (l vectors.Limits) {
	for _, bind := range []func(){
		func() { l.Ops = someOf[uint8](r, 0, 1, 2, 3, 200) },
		func() { l.NoFlags = true },
		func() { l.NoArgument = true },
		func() { l.MinPacket = r.IntN(1 << r.IntN(9)) },
		func() { l.MaxPacket = l.MinPacket + r.IntN(1<<r.IntN(11)) },
		func() {
			l.Step = 1 << r.IntN(7)
			l.Remainder = r.IntN(2) * r.IntN(l.Step)
		},
		func() { l.Statuses = someOf(r, b.Statuses()...) },
		func() { l.ResponseLen = r.IntN(2) * r.IntN(50) },
		func() { l.IP = someOf(r, 4, 6) },
		func() { l.NoIPOptions = true },
		func() { l.Protocols = someOf[uint8](r, 1, ip.TCP, ip.UDP, ip.Compressed) },
		func() { l.Computes = vectors.Checksums(r.IntN(3)) },
		func() { l.AnyOldChecksum = true },
	} {
		if r.IntN(3) == 0 {
			bind()
		}
	}
	return l
}

// requireFullOrRefused checks that a suite is either sound and whole, or only an error.
func requireFullOrRefused(t *testing.T, b *block.Block, l vectors.Limits, seed uint64, count int) {
	var all []vectors.Vector
	for v, err := range vectors.GenerateWithin(b, block.DefaultParams(), l, seed, count).Vectors {
		if err != nil {
			require.Empty(t, all)
			require.ErrorContains(t, err, "inside the limits")
			return
		}
		all = append(all, v)
	}
	require.Len(t, all, count)
	requireSound(t, b, l, all)
}

func TestAnyLimitsGiveAFullSuiteOrAnError(t *testing.T) {
	for _, b := range block.All() {
		t.Run(b.Name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, uint64(b.ID)))
			for range *randomLimits {
				requireFullOrRefused(t, b, anyLimits(r, b), r.Uint64(), 3000)
			}
		})
	}
}

func FuzzGenerateWithin(f *testing.F) {
	f.Add(uint8(1), uint64(1))
	f.Fuzz(func(t *testing.T, id uint8, seed uint64) {
		b := block.All()[int(id)%len(block.All())]
		requireFullOrRefused(t, b, anyLimits(rand.New(rand.NewPCG(seed, 0)), b), seed, 2000)
	})
}

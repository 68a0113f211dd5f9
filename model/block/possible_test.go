package block_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// A check that was too strict would give up a good card. A status that no request brings
// would be a false line in the manual.
func TestTheModelGivesExactlyWhatTheCatalogueAllows(t *testing.T) {
	const round = 40_000 // which plays every scene
	for _, b := range block.All() {
		t.Run(b.Name, func(t *testing.T) {
			t.Parallel()
			given := map[string]map[status.Status]bool{}
			for _, op := range b.Ops {
				given[op.Name] = map[status.Status]bool{}
			}
			for v, err := range vectors.Generate(b, block.DefaultParams(), 1, round).Vectors {
				require.NoError(t, err)
				if !b.Possible(v.Request, v.Response, v.Status) {
					require.Fail(t, "the model's answer is refused", "%s: %s", v.Name, v.Status.String())
				}
				if op, ok := b.OpOf(v.Request); ok {
					given[op.Name][v.Status] = true
				}
			}
			for _, op := range b.Ops {
				assert.Equal(t, op.Statuses, slices.Sorted(maps.Keys(given[op.Name])), "the statuses that the scenes bring to %s", op.Name)
			}
		})
	}
}

// answered returns the last request of a block's exchange for an operation, and the model's response.
func answered(t *testing.T, b *block.Block, op uint8) (r block.Request, response []byte) {
	m := start(t, b)
	for _, request := range exchange(b, 0) {
		out, _ := m.Process(nil, request)
		if request.Op == op && len(out) >= len(response) {
			r, response = request, out
		}
	}
	require.True(t, r.Op == op && b.Possible(r, response, status.OK), "%s needs a written case in which operation %d succeeds", b.Name, op)
	return r, response
}

func TestAnAnswerThatIsCutGrownOrOfAnotherStatusIsImpossible(t *testing.T) {
	for _, b := range block.All() {
		for _, op := range b.Ops {
			if op.Code == block.OpClose && b.HasContexts {
				continue // no exchange has one
			}
			r, response := answered(t, b, op.Code)
			name := b.Name + " " + op.Name + ", whose entry may need `agrees`"
			assert.False(t, b.Possible(r, append(slices.Clone(response), 0x80), status.OK), name)
			if len(response) > 0 {
				assert.False(t, b.Possible(r, response[:len(response)-1], status.OK), name)
			}
			for s := range 256 {
				s := status.Status(s)
				if !slices.Contains(op.Statuses, s) {
					assert.False(t, b.Possible(r, response, s), "%s %s", name, s.String())
				}
			}
		}
	}
}

func TestARefusedRequestHasOneAnswer(t *testing.T) {
	for want, r := range map[status.Status]block.Request{
		status.TooLong:      {Data: make([]byte, ip.MaxPacket+1)},
		status.BadOperation: {Op: block.OpClose, Flags: 1},
		status.BadRequest:   {Op: block.OpClose, Data: []byte{0}},
	} {
		assert.True(t, block.SNACK.Possible(r, nil, want))
		assert.False(t, block.SNACK.Possible(r, nil, status.OK))
		assert.False(t, block.SNACK.Possible(r, nil, status.NoContext))
	}
}

func TestOnlyChecksumsMayChangeInAFilledPacket(t *testing.T) {
	r, filled := answered(t, block.IPChecksum, block.OpFill)
	var free []int
	for i := range filled {
		if block.IPChecksum.Possible(r, witness.Flip(filled, 8*i), status.OK) {
			free = append(free, i)
		}
	}
	assert.Equal(t, []int{10, 11, 36, 37}, free)
}

func TestAConvertedPacketKeepsItsAddressesNumbersAndData(t *testing.T) {
	const inAddress, inSeq = 15, 27
	r, small := answered(t, block.Compress, block.OpPacket)
	back := block.Request{Data: small}
	require.True(t, block.Decompress.Possible(back, r.Data, status.OK))
	for _, at := range []int{inAddress, inSeq, len(r.Data) - 1} {
		other := witness.Flip(r.Data, 8*at)
		assert.False(t, block.Compress.Possible(block.Request{Data: other}, small, status.OK), at)
		assert.False(t, block.Decompress.Possible(back, other, status.OK), at)
	}
	assert.False(t, block.Compress.Possible(r, r.Data, status.OK), "passed on without a reason")
	assert.False(t, block.Compress.Possible(r, small, status.ECN), "converted despite a reason")
	assert.False(t, block.Compress.Possible(r, witness.Flip(r.Data, 8*inSeq), status.ECN), "changed as it was passed on")
	assert.False(t, block.Decompress.Possible(back, small, status.Uncompressed), "it was not TCP")
}

func TestASNACKReportKeepsToItsFormAndSpace(t *testing.T) {
	const ack, short, long = "00000000", "1506 0000 0003", "1508 0000 0003 f640"
	for _, c := range []struct {
		long     bool
		space    uint8
		options  string
		possible bool
	}{
		{false, 12, short + short, true},
		{false, 11, short + short, false},
		{true, 8, long, true},
		{false, 8, long, false},
		{true, 8, "1406 0000 0003", false},
		{true, 8, "1500 0000 0003", false},
	} {
		got := block.SNACK.Possible(block.SNACKReport(0, c.long, c.space), witness.Hex(ack+c.options), status.OK)
		assert.Equal(t, c.possible, got, "%+v", c)
	}
}

func TestAnLTPReportKeepsToItsBoundsAndMTU(t *testing.T) {
	response := witness.Hex("000000000000000a 08010200 07050a01 02 0001 0203")
	possible := func(lower, upper, mtu uint64, response []byte, s status.Status) bool {
		return block.LTPReport.Possible(block.LTPClaims(0, &ltp.Segment{Lower: lower, Upper: upper}, mtu), response, s)
	}
	assert.True(t, possible(1, 10, 13, response, status.OK))
	assert.True(t, possible(1, 11, 13, response, status.OK))
	assert.True(t, possible(1, 10, 13, nil, status.NothingReceived))
	assert.False(t, possible(0, 10, 13, response, status.OK))
	assert.False(t, possible(1, 9, 13, response, status.OK))
	assert.False(t, possible(1, 10, 12, response, status.OK))
	assert.False(t, possible(1, 11, 13, append(witness.Hex("000000000000000b"), response[8:]...), status.OK))
	assert.False(t, possible(1, 10, 13, response, status.NothingReceived))
}

func TestABuiltDatagramHasItsSegmentsAndData(t *testing.T) {
	segment := func(data string) *ltp.Segment { return &ltp.Segment{Type: ltp.Green, Data: []byte(data)} }
	r := block.Request{Data: segment("ab").AppendDescriptor(nil)}
	assert.True(t, block.LTPBuild.Possible(r, segment("ab").Append(nil), status.OK))
	assert.False(t, block.LTPBuild.Possible(r, segment("a").Append(nil), status.OK))
	assert.False(t, block.LTPBuild.Possible(r, segment("b").Append(segment("a").Append(nil)), status.OK))
}

func TestOptionDataPastTheSegmentIsImpossible(t *testing.T) {
	r := block.Request{Data: witness.Hex("0001 0002 00000003 00000000 5002 0005 0000 0000 1602")}
	for octets, want := range map[uint16]bool{2: true, 3: false} {
		assert.Equal(t, want, block.SCPSOptions.Possible(r, ipep.Record{OptionData: octets}.Append(nil), status.OK), octets)
	}
	assert.False(t, block.SCPSOptions.Possible(r, ipep.Record{SNACKs: 1}.Append(nil), status.BadOptions))
}

// checkPossible gives the check any answer at all, which must not crash it, and then the model's.
func checkPossible(t require.TestingT, b *block.Block, r block.Request, response []byte, s status.Status) {
	if b.Possible(r, response, s) && len(r.Data) <= ip.MaxPacket {
		require.Contains(t, b.Statuses(), s)
	}
	m := start(t, b)
	if b.HasContexts {
		_, opened := m.Process(nil, exchange(b, 0)[0])
		require.Equal(t, status.OK, opened)
	}
	response, s = m.Process(nil, r)
	require.True(t, b.Possible(r, response, s))
}

func TestPossibleTakesSpoiledRequestsAndAnswers(t *testing.T) {
	spoil := func(t *rapid.T, b []byte) []byte {
		b = b[:len(b)-rapid.IntRange(0, min(len(b), 2)).Draw(t, "cut")]
		if len(b) == 0 {
			return b
		}
		return witness.Flip(b, rapid.IntRange(0, 8*len(b)-1).Draw(t, "bit"))
	}
	rapid.Check(t, func(t *rapid.T) {
		b := rapid.SampledFrom(block.All()).Draw(t, "block")
		m := start(t, b)
		for _, r := range exchange(b, 0) {
			response, s := m.Process(nil, r)
			checkPossible(t, b, r, spoil(t, response), s)
			r.Data = spoil(t, r.Data)
			checkPossible(t, b, r, response, s)
		}
	})
}

func FuzzPossible(f *testing.F) {
	for _, b := range block.All() {
		m := start(f, b)
		for _, r := range exchange(b, 0) {
			response, s := m.Process(nil, r)
			f.Add(b.ID, r.Op, r.Flags, r.Data, response, uint8(s))
		}
	}
	f.Fuzz(func(t *testing.T, id, op, flags uint8, data, response []byte, s uint8) {
		b := block.All()[int(id)%len(block.All())]
		checkPossible(t, b, block.Request{Op: op, Flags: flags, Data: data}, response, status.Status(s))
	})
}

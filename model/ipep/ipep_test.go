package ipep_test

import (
	"bytes"
	"errors"
	"net/netip"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

var (
	coolData         = []byte("\x09the really cool option\x00")
	figure20Header   = witness.Hex("14047005 1412 6431cc471100 6438ff440201 64250f00 0001")
	figure20Payload  = append(witness.Hex("141e 64e8ff44"), coolData...)
	everySortOfThing = syn(witness.Hex("14047005 1506 00010002 1602 1702 1406 64250d00"), witness.Hex("141a 6431cc471100 644a1f90c0000207 64280701 642f0102 0713"))
)

func syn(options, payload []byte) []byte {
	return append((&scps.TCP{Flags: scps.SYN, Options: options}).Append(nil), payload...)
}

func TestFigure20IsReadAndWrittenBack(t *testing.T) {
	var o ipep.Options
	require.NoError(t, o.Parse(syn(figure20Header, figure20Payload)))
	assert.Equal(t, ipep.Options{
		HasCapabilities: true, Capabilities: scps.Capabilities{Bits: 0x70, ID: 5},
		HasSession: true, Session: ipep.Session{Tag: 0xcc, ID: 0x4711},
		Vendors:       []ipep.Vendor{{ID: 323, Data: []byte{2, scps.KindNOP}}, {ID: 323, Data: coolData}},
		HasOptionData: true, OptionData: 30,
	}, o)
	for _, tls := range [][]byte{o.Vendors[0].Data, {2}} {
		o.Vendors[0].Data = tls
		header, optionData, err := o.Append(nil)
		require.NoError(t, err)
		assert.Equal(t, figure20Header, header)
		assert.Equal(t, figure20Payload, optionData)
	}
}

func TestAFaultHasAPlaceAndACause(t *testing.T) {
	for _, c := range []struct {
		options, payload string
		want             ipep.Fault
	}{
		{"010101 1e", "02", ipep.Fault{At: 23, Cause: ipep.NoLength}},
		{"1602 1e03", "00", ipep.Fault{At: 22, Cause: ipep.Overrun}},
		{"14040000 14040110", "", ipep.Fault{At: 24, Cause: ipep.WrongLength}},
		{"14040000 1406 64250000 1e02", "", ipep.Fault{At: 30, Cause: ipep.AfterOptionData}},
		{"14040000 1408 0110 0100 0110", "", ipep.Fault{At: 28, Capability: true, Cause: ipep.NoLength}},
		{"14040000 1408 0110 0130 0000", "", ipep.Fault{At: 28, Capability: true, Cause: ipep.Overrun}},
		{"14040000 1408 0110 6418 0110", "", ipep.Fault{At: 28, Capability: true, Cause: ipep.WrongLength}},
		{"14040000 1408 0110 ff10 0110", "", ipep.Fault{At: 28, Capability: true, Cause: ipep.CutEscape}},
		{"14040000 1408 64250000 0110", "", ipep.Fault{At: 30, Capability: true, Cause: ipep.AfterOptionData}},
		{"14040000 1408 0110 64250400", "01 1406 64250000 01", ipep.Fault{At: 35, Capability: true, Cause: ipep.Repeated}},
	} {
		var o ipep.Options
		assert.ErrorIs(t, o.Parse(syn(witness.Hex(c.options), witness.Hex(c.payload))), status.BadOptions, c.options)
		assert.Equal(t, c.want, o.Fault, c.options)
		assert.Zero(t, o.Record(), c.options)
	}
}

func TestAppendRefusesWhatCannotBeSent(t *testing.T) {
	long := ipep.Vendor{Data: make([]byte, 27)}
	for name, c := range map[string]struct {
		o    ipep.Options
		want error
	}{
		"vendor 766":        {ipep.Options{Vendors: []ipep.Vendor{{ID: 766}}}, status.BadRequest},
		"an IPv6 target":    {ipep.Options{Target: netip.MustParseAddrPort("[2001:db8::1]:80")}, status.BadRequest},
		"type 271":          {ipep.Options{Others: []ipep.Other{{Space: ipep.Space, Type: 271}}}, status.BadRequest},
		"a defined type":    {ipep.Options{Others: []ipep.Other{{Space: ipep.Space, Type: ipep.TypeOptionData, Data: []byte{1, 0}}}}, status.BadRequest},
		"five flag bits":    {ipep.Options{Others: []ipep.Other{{Space: 1, Type: 16, Data: []byte{1}}}}, status.BadRequest},
		"escaped flags":     {ipep.Options{Others: []ipep.Other{{Space: 256, Type: 1}}}, status.BadRequest},
		"two octets alone":  {ipep.Options{Others: []ipep.Other{{Space: 1}}}, status.BadRequest},
		"a short SNACK":     {ipep.Options{SNACKs: [][]byte{{21, 4, 0, 0}}}, status.BadRequest},
		"seven SNACKs":      {ipep.Options{SNACKs: slices.Repeat([][]byte{{21, 6, 0, 0, 0, 1}}, 7)}, status.TooLong},
		"a long capability": {ipep.Options{Vendors: []ipep.Vendor{{Data: make([]byte, 28)}}}, status.TooLong},
		"much Option Data":  {ipep.Options{Vendors: slices.Repeat([]ipep.Vendor{long}, 18)}, status.TooLong},
	} {
		c.o.HasCapabilities = true
		header, optionData, err := c.o.Append([]byte{scps.KindNOP})
		assert.ErrorIs(t, err, c.want, name)
		assert.Equal(t, [][]byte{{scps.KindNOP}, nil}, [][]byte{header, optionData}, name)
	}
	_, _, err := (&ipep.Options{HasSession: true}).Append(nil)
	assert.ErrorIs(t, err, status.BadRequest, "no Capabilities option to extend")
}

func TestAMappedTargetIsItsIPv4Address(t *testing.T) {
	o := ipep.Options{HasCapabilities: true, Target: netip.MustParseAddrPort("[::ffff:192.0.2.7]:8080")}
	header, _, err := o.Append(nil)
	require.NoError(t, err)
	assert.Equal(t, witness.Hex("14040000 140a 644a1f90c0000207 0001"), header)
}

// requireWrittenBack checks that the options come back, but for padding after their data.
func requireWrittenBack(t require.TestingT, want *ipep.Options, header, optionData []byte) {
	var got ipep.Options
	require.NoError(t, got.Parse(syn(header, append(optionData, "user data"...))))
	require.Equal(t, len(optionData), got.OptionData)
	a, b := want.Record(), got.Record()
	a.Present, a.OptionData = a.Present&^ipep.PresentOptionData|b.Present&ipep.PresentOptionData, b.OptionData
	require.Equal(t, a, b)
	require.True(t, slices.EqualFunc(want.SNACKs, got.SNACKs, bytes.Equal))
	padded := func(a, b []byte) bool { return bytes.Equal(a, b) || string(a)+"\x01" == string(b) }
	require.True(t, slices.EqualFunc(want.Vendors, got.Vendors, func(a, b ipep.Vendor) bool { return a.ID == b.ID && padded(a.Data, b.Data) }))
	require.True(t, slices.EqualFunc(want.Others, got.Others, func(a, b ipep.Other) bool {
		return a.Space == b.Space && a.Type == b.Type && padded(a.Data, b.Data)
	}))
}

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	data := rapid.OneOf(rapid.Just([]byte(nil)), witness.Octets(0, 25))
	vendor := rapid.Custom(func(t *rapid.T) ipep.Vendor {
		return ipep.Vendor{ID: rapid.Uint16Range(0, 765).Draw(t, "id"), Data: data.Draw(t, "data")}
	})
	other := rapid.Custom(func(t *rapid.T) ipep.Other {
		o := rapid.SampledFrom([]ipep.Other{
			{Type: 15}, {Space: 254, Type: 5}, {Space: 256}, {Space: 510}, {Space: 765},
			{Space: ipep.Space, Type: 14}, {Space: ipep.Space, Type: 15}, {Space: ipep.Space, Type: 270},
		}).Draw(t, "sort")
		o.Data = data.Draw(t, "data")
		return o
	})
	rapid.Check(t, func(t *rapid.T) {
		o := ipep.Options{
			HasCapabilities: true, Capabilities: rapid.Make[scps.Capabilities]().Draw(t, "capabilities"),
			RecordBoundary: rapid.Bool().Draw(t, "boundary"), Corruption: rapid.Bool().Draw(t, "corruption"),
			Vendors: rapid.SliceOfN(vendor, 1, 6).Draw(t, "vendors"), Others: rapid.SliceOfN(other, 0, 9).Draw(t, "others"),
		}
		o.HasSession = rapid.Bool().Draw(t, "has session")
		if o.HasSession {
			o.Session = rapid.Make[ipep.Session]().Draw(t, "session")
			o.Target = netip.AddrPortFrom(netip.AddrFrom4(rapid.Make[[4]byte]().Draw(t, "address")), rapid.Uint16().Draw(t, "port"))
		}
		header, optionData, err := o.Append(bytes.Repeat([]byte{scps.KindNOP}, rapid.IntRange(0, 26).Draw(t, "other options")))
		require.NoError(t, err)
		requireWrittenBack(t, &o, header, optionData)
	})
}

// An option of one such capability would have the length that only the first may have.
func TestNoCapabilityOfTwoOctetsIsLeftAlone(t *testing.T) {
	for _, used := range []int{0, 28, 30} {
		for n := 2; n <= 252; n++ {
			o := ipep.Options{HasCapabilities: true, Others: make([]ipep.Other, n)}
			header, optionData, err := o.Append(bytes.Repeat([]byte{scps.KindNOP}, used))
			require.NoError(t, err, "%d after %d octets", n, used)
			requireWrittenBack(t, &o, header, optionData)
		}
	}
}

func TestParseAllocatesNothingOnceWarm(t *testing.T) {
	var o ipep.Options
	buffer := make([]byte, 0, ipep.RecordLen)
	require.NoError(t, o.Parse(everySortOfThing))
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		_ = o.Parse(everySortOfThing)
		_ = o.Record().Append(buffer)
		_ = o.Parse(everySortOfThing[:len(everySortOfThing)-1])
	}))
}

func TestARecordHasOneLength(t *testing.T) {
	for _, n := range []int{0, ipep.RecordLen - 1, ipep.RecordLen + 1} {
		assert.ErrorIs(t, new(ipep.Record).Parse(make([]byte, n)), status.BadRequest)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(syn(figure20Header, figure20Payload))
	f.Add(everySortOfThing)
	f.Fuzz(func(t *testing.T, segment []byte) {
		var o, used ipep.Options
		require.NoError(t, used.Parse(everySortOfThing))
		err := o.Parse(segment)
		require.Equal(t, err, used.Parse(segment))
		require.Equal(t, []any{o.Record(), o.Fault}, []any{used.Record(), used.Fault})
		require.Equal(t, errors.Is(err, status.BadOptions), o.Fault.Cause != "")
		if err != nil {
			require.Zero(t, o.Record())
			require.LessOrEqual(t, o.Fault.At, max(len(segment)-1, 0))
			return
		}
		var record ipep.Record
		require.NoError(t, record.Parse(o.Record().Append(nil)))
		require.Equal(t, o.Record(), record)
		header, optionData, err := o.Append(nil)
		if err == nil {
			requireWrittenBack(t, &o, header, optionData)
		} else {
			require.True(t, o.HasOptionData, "what fitted in a header is refused: %v", err)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	var o ipep.Options
	segment := syn(figure20Header, figure20Payload)
	for b.Loop() {
		_ = o.Parse(segment)
	}
}

package fields

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
)

var (
	segment     = block.SNACK.Ops[0].Request
	report      = block.SNACK.Ops[3].Response
	checksum    = block.Checksum.Ops[0].Response
	packet      = block.Compress.Ops[0].Request
	values      = block.SDNVEncode.Ops[0].Request
	sdnvs       = block.SDNVEncode.Ops[0].Response
	record      = block.SCPSOptions.Ops[0].Response
	descriptors = block.LTPBuild.Ops[0].Request

	// unheardOf is of no block, and has widths that none has.
	unheardOf = block.Layout{
		{Name: "mode", Octets: 2, Form: block.FormBits, Bits: []string{"Fast", "Safe"}},
		{Name: "count", Octets: 3, Form: block.FormNumber},
		{Name: "peer", Octets: 16, Form: block.FormAddress},
		{Name: "padding", Octets: 1, Form: block.FormOctets},
	}
)

func read(l block.Layout, mapping string) ([]byte, error) {
	root, err := textfile.ParseYAML("f", []byte(mapping))
	if err != nil {
		return nil, err
	}
	return Read(l, YAML(root))
}

func wordsOf(all ...uint64) (b []byte) {
	for _, word := range all {
		b = binary.BigEndian.AppendUint64(b, word)
	}
	return b
}

func TestEachFormIsReadAndWritten(t *testing.T) {
	for _, c := range []struct {
		layout              block.Layout
		typed, hex, written string
	}{
		{segment, `{END: 0x1C00, Start: 03072}`, "00000c00 00001c00", `{start: 3072, end: 7168}`},
		{report, `{ack: 1, options: }`, "00000001", `{ack: 1}`},
		{report, `{ack: 1, options: 0000}`, "00000001 0000", `{ack: 1, options: "0000"}`},
		{checksum, `{checksum: 0x1e10}`, "1e10", `{checksum: "1e10"}`},
		{
			values, `{values: [9007199254740991, 0x20000000000000]}`, "001fffffffffffff 0020000000000000",
			`{values: [9007199254740991, "9007199254740992"]}`,
		},
		{sdnvs, `{sdnvs: 953c 7f 80}`, "953c7f80", `{sdnvs: ["953c", "7f", "80"]}`},
		{sdnvs, `{sdnvs: [95, 3c]}`, "953c", `{sdnvs: ["953c"]}`},
		{record, `{}`, strings.Repeat("00", record.Len()), `{present: []}`},
		{
			record, `{present: [target, 1], capabilities: SN1, target-address: 192.0.2.7}`,
			"0940 0000000000000000000000000000 c0000207 000000000000000000000000",
			`{present: ["Target", 1], capabilities: ["SN1"], target-address: "192.0.2.7"}`,
		},
		{
			unheardOf, `{mode: [safe], count: 0x10203, peer: "2001:DB8::1"}`, "4000 010203 20010db8000000000000000000000001 00",
			`{mode: ["Safe"], count: 66051, peer: "2001:db8::1"}`,
		},
	} {
		want, err := text.Hex(c.hex)
		require.NoError(t, err)
		got, err := read(c.layout, c.typed)
		require.NoError(t, err, c.typed)
		assert.Equal(t, want, got, c.typed)
		written, _ := Append(nil, c.layout, want, ForPeople)
		assert.Equal(t, c.written, string(written))
	}
}

func TestMistakesAreNamed(t *testing.T) {
	oneSegment := func(more string) string { return "{descriptors: [{engine: 1, session: 2, " + more + "}]}" }
	const aReport = "type: 8, report: 1, checkpoint: 1, upper: 9, lower: 0, "
	for _, c := range []struct {
		layout      block.Layout
		typed, want string
	}{
		{segment, `{start: 1}`, "f:1:1: a value for end is missing; the fields here are start, end"},
		{segment, `{start: 1, end: }`, "a value for end is missing"},
		{segment, `{start: 1, stop: 2}`, `f:1:12: unknown field "stop"; the fields here are start, end`},
		{segment, `{start: 1, START: 2}`, `f:1:12: the field "start" appears twice; the fields here are start, end`},
		{segment, `{start: 0x100000000, end: 2}`, `f:1:9: start: "0x100000000" is too large`},
		{segment, `{start: -1, end: 2}`, "is not a whole number"},
		{segment, `{start: [1], end: 2}`, "f:1:9: start: expected a number, found a list"},
		{checksum, `{checksum: 01}`, "f:1:12: checksum: expected 2 octets, found 1"},
		{packet, `{}`, "a value for packet is missing"},
		{values, `{values: 10}`, "expected a list of numbers, found a single value"},
		{values, `{values: [1, ~]}`, "f:1:14: values: expected a number, found nothing"},
		{values, "{values: [" + strings.Repeat("0,", 9000) + "]}", "f:1:16393: values: this takes the packet past the limit of 65535"},
		{sdnvs, `{sdnvs: [7f, 8]}`, "f:1:14: sdnvs: the group at character 1 has an odd number"},
		{record, `{capabilities: [SN3]}`, `"SN3" has no meaning here; use a list of BETS, SN1, SN2, Com, NLTs, or numbers`},
		{record, `{present: 256}`, "too large"},
		{record, `{target-address: "::1"}`, `"::1" is not an IPv4 address`},
		{descriptors, `{descriptors: [1]}`, "f:1:16: descriptors: expected named fields"},
		{descriptors, oneSegment("reason: 1"), "a value for type is missing"},
		{descriptors, oneSegment("type: 9, reason: 1"), `unknown field "reason"; the fields here are type, engine, session, report, header_`},
		{descriptors, oneSegment("type: 1, client: 1, offset: 0, report: 0"), "a value for checkpoint is missing"},
		{descriptors, oneSegment("type: 0, client: 1, offset: 0, length: 3"), "a value for data is missing"},
		{descriptors, oneSegment("type: 0, client: 1, offset: 0, length: 2, data: 61626364"), "2 is not the length of data, which has 4"},
		{descriptors, oneSegment("type: 0, client: 1, offset: 0, length: 5, data: 6162"), "5 is not the length of data, which has 2"},
		{descriptors, oneSegment(aReport + "claims: [0, 4]"), "expected a claim as [offset, length], found a single value"},
		{descriptors, oneSegment(aReport + "claims: [[0, 4, 5]]"), "found a list of 3"},
		{descriptors, oneSegment("type: 13, header_count: 16"), "the limit is 15"},
		{descriptors, oneSegment("type: 13, header_extensions: [" + strings.Repeat("{tag: 1},", 16) + "]"), "limit of 15 extensions"},
	} {
		_, err := read(c.layout, c.typed)
		assert.ErrorContains(t, err, c.want)
	}
}

func TestWhatFieldsCannotShowIsLeftAlone(t *testing.T) {
	for name, c := range map[string]struct {
		layout block.Layout
		data   []byte
	}{
		"no fields":               {nil, nil},
		"a wrong length":          {segment, make([]byte, 7)},
		"part of a word":          {descriptors, make([]byte, 33)},
		"noise in padding":        {descriptors, wordsOf(4, 1, 2, 0, 1, 0, 1, 0, 0, 1)},
		"counts over an octet":    {descriptors, wordsOf(13, 1, 2, 256)},
		"endless claims":          {descriptors, wordsOf(8, 1, 2, 0, 1, 1, 9, 0, 1<<63)},
		"endless data":            {descriptors, wordsOf(4, 1, 2, 0, 1, 0, 1<<64-1, 0, 0)},
		"words after an odd type": {descriptors, wordsOf(5, 1, 2, 0, 13, 1, 2, 0)},
	} {
		out, exact := Append([]byte("before"), c.layout, c.data, ForScripts)
		assert.False(t, exact, name)
		assert.Equal(t, "before", string(out), name)
	}
}

// assertShown checks that data has a mapping in each style, which reads back as data.
func assertShown(t require.TestingT, l block.Layout, data []byte) {
	for _, style := range []Style{ForScripts, ForPeople} {
		mapping, exact := Append(nil, l, data, style)
		require.True(t, exact)
		require.True(t, style == ForPeople || json.Valid(mapping), "%s", mapping)
		again, err := read(l, string(mapping))
		require.NoError(t, err)
		require.Equal(t, hex.EncodeToString(data), hex.EncodeToString(again))
	}
}

func TestAnyOctetsThatFitAreShown(t *testing.T) {
	layouts := []block.Layout{unheardOf}
	for _, b := range block.All() {
		for _, op := range b.Ops {
			layouts = append(layouts, op.Request, op.Response)
		}
	}
	rapid.Check(t, func(r *rapid.T) {
		for _, l := range layouts {
			length := l.Len() + wordLen*rapid.IntRange(0, 2).Draw(r, "more words")
			if len(l) == 0 || !l.Fits(length) || l[0].Form == block.FormLTPDescriptors {
				continue
			}
			assertShown(r, l, rapid.SliceOfN(rapid.Byte(), length, length).Draw(r, "data"))
		}
	})
}

func TestTheModelsDescriptorsAreShownValidOrNot(t *testing.T) {
	types := []ltp.Type{0, 1, 2, 3, 4, 7, 8, 9, 12, 13, 14, 15}
	rapid.Check(t, func(r *rapid.T) {
		var data []byte
		for _, s := range rapid.SliceOfN(rapid.Make[ltp.Segment](), 0, 3).Draw(r, "segments") {
			s.Type = rapid.SampledFrom(types).Draw(r, "type")
			s.Header = s.Header[:min(len(s.Header), ltp.MaxExtensions)]
			s.Trailer = s.Trailer[:min(len(s.Trailer), ltp.MaxExtensions)]
			data = s.AppendDescriptor(data)
		}
		assertShown(r, descriptors, data)
	})
}

func FuzzDescriptors(f *testing.F) {
	f.Add(wordsOf(8, 1, 2, 0, 7, 5, 10, 0, 1, 0, 4))
	f.Add(wordsOf(0, 1, 2, 0x10, 1, 0, 1, 9, 1, 0, 0, 1<<56))
	f.Fuzz(func(t *testing.T, data []byte) {
		const longest = 4096
		data = data[:min(len(data), longest)]
		if _, exact := Append(nil, descriptors, data, ForScripts); exact {
			assertShown(t, descriptors, data)
		}
	})
}

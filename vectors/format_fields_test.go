package vectors

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

func writtenWithFields(t testing.TB, s Suite, e Encoding) string {
	var file strings.Builder
	require.NoError(t, WriteFields(&file, s, e))
	return file.String()
}

func assertFieldsGiveBack(t testing.TB, s Suite) {
	want, err := listVectors(s)
	require.NoError(t, err)
	for _, e := range []Encoding{JSONLines, YAML} {
		header, got, err := readSaved(t, writtenWithFields(t, listedSuite(s.Header, want...), e))
		require.NoError(t, err)
		require.Equal(t, s.Header, header)
		require.Len(t, got, len(want))
		for i := range want {
			require.Equal(t, want[i], got[i], s.Block.Name)
		}
	}
}

func TestFieldsGiveBackEveryBlocksVectors(t *testing.T) {
	const seed, count = 7, 1000
	for _, b := range block.All() {
		header := Header{Block: b, Params: block.DefaultParams()}
		cases, err := Cases(b)
		require.NoError(t, err)
		assertFieldsGiveBack(t, cases)
		assertFieldsGiveBack(t, Generate(b, header.Params, seed, count))

		var largest []Vector
		for _, r := range b.Largest() {
			largest = append(largest, Vector{Name: "largest", Request: r})
		}
		assertFieldsGiveBack(t, Answer(listedSuite(header, largest...)))
	}
}

func TestTheWordiestFieldsFitInALine(t *testing.T) {
	emptySegment, err := hex.DecodeString("000000000000000d" + strings.Repeat("ff", 16) + "0000000000000000")
	require.NoError(t, err)
	mostSegments := bytes.Repeat(emptySegment, ip.MaxPacket/len(emptySegment))
	mostSDNVs := make([]byte, ip.MaxPacket)
	longestValues := bytes.Repeat([]byte{0xff}, ip.MaxPacket/8*8)
	for b, v := range map[*block.Block]Vector{
		block.LTPBuild:   {Name: "a", Request: block.Request{Data: mostSegments}, Response: mostSDNVs},
		block.SDNVDecode: {Name: "a", Request: block.Request{Data: mostSDNVs}, Response: longestValues},
	} {
		header := Header{Block: b, Params: block.DefaultParams()}
		assert.Contains(t, writtenWithFields(t, listedSuite(header, v), JSONLines), `"request":{`)
		assertFieldsGiveBack(t, listedSuite(header, v))

		v.Name = strings.Repeat("n", maxLine-5*ip.MaxPacket) // leaves room only for hex
		assertFieldsGiveBack(t, listedSuite(header, v))
	}
}

func TestWhereHexStays(t *testing.T) {
	decoded := listedSuite(Header{Block: block.SDNVDecode, Params: block.DefaultParams()},
		Vector{Name: "a", Request: block.Request{Data: []byte{0x80}}, Status: status.Truncated},
		Vector{Name: "b", Request: block.Request{Op: 9, Data: []byte{1}}, Response: []byte{2}},
	)
	lines := writtenWithFields(t, decoded, JSONLines)
	assert.Contains(t, lines, `"request":{"sdnvs":["80"]},"status":"truncated","response":""}`)
	assert.Contains(t, lines, `"request":"01","status":"ok","response":"02"}`)

	summed := listedSuite(checksumHeader, Vector{Name: "a", Request: block.Request{Data: []byte{1}}})
	assert.Contains(t, writtenWithFields(t, summed, JSONLines), `"request":{"data":"01"},"status":"ok","response":""}`)
	assert.Contains(t, writtenWithFields(t, summed, YAML), `request: "01"`)
}

func TestNamedFieldsAreFrozen(t *testing.T) {
	want := []string{
		"8 10 ffffffffffffffff 0 7 5 1770 3e8 2 0 7d0 bb8 1f4",
		"0 1 2 11 c0 0 1 9 2 0 0 1e10000000000000 1 2 bbcc000000000000 c 1 2 0 2",
		"8 1 2 23 7 0 9 0 1",
	}
	const yamlPath, jsonlPath = "testdata/version1-fields.yaml", "testdata/version1-fields.jsonl"
	lines, err := os.ReadFile(jsonlPath)
	require.NoError(t, err)
	for _, path := range []string{yamlPath, jsonlPath} {
		s, err := Open(path)
		require.NoError(t, err)
		all, err := listVectors(s)
		require.NoError(t, err)
		require.Len(t, all, len(want))
		for i, words := range want {
			var request string
			for word := range strings.FieldsSeq(words) {
				request += fmt.Sprintf("%016s", word)
			}
			assert.Equal(t, request, hex.EncodeToString(all[i].Request.Data), path)
		}
		assert.Equal(t, string(lines), writtenWithFields(t, s, JSONLines), path)
	}
}

var goodFields = []string{
	jsonlStart + `{"request": { "UNIT" : "0x400" , "next" : 1 } , "op":"open"}`,
	jsonlStart + `{"op":1,"request":{"n\u0065xt":"1","unit":1024},"response":null}`,
	yamlStart + "vectors:\n- request:\n    next: 1\n    unit: 1024\n  op: open",
	yamlStart + "vectors:\n- {op: open, request: {<<: {next: 1, unit: 5}, unit: 1024}}",
}

func TestFieldsMayComeBeforeTheirOperation(t *testing.T) {
	want := []Vector{{Name: "vector 1", Request: block.Request{Op: block.OpOpen, Data: []byte{0, 0, 0, 1, 4, 0}}}}
	for _, contents := range goodFields {
		_, all, err := readSaved(t, contents)
		assert.NoError(t, err, contents)
		assert.Equal(t, want, all, contents)
	}
}

var badFields = map[string]string{
	yamlStart + "vectors:\n- request: {start: 1}":               "f:5:12: request: a value for end is missing",
	yamlStart + "vectors:\n- request: [1, 2]":                   "f:5:12: request: expected hex or named fields",
	yamlStart + "vectors:\n- {op: close, request: {}}":          "f:5:24: request: the request of close has no fields",
	yamlStart + "vectors:\n- {op: 9, request: {start: 1}}":      "f:5:20: request: snack has no operation 9",
	yamlStart + "vectors:\n- {status: 129, response: {ack: 1}}": "f:5:27: response: must be empty, since bad-request is an error",

	jsonlStart + `{"request":{"start":1}}`:                        "f:2:12: request: a value for end is missing",
	jsonlStart + `{"request":{"start":1,"end":null}}`:             "f:2:12: request: a value for end is missing",
	jsonlStart + `{"request":{"start":1,"start":1}}`:              `f:2:23: request: the field "start" appears twice`,
	jsonlStart + `{"name":"é","request":{"a":[{}]}}`:              `f:2:24: request: unknown field "a"; the fields here are start, end`,
	jsonlStart + `{"request":{"start":1.5,"end":2}}`:              `f:2:21: start: "1.5" is not a whole number`,
	jsonlStart + `{"request":{"start":0x10}}`:                     "f:2:21: request: expected a string, a number",
	jsonlStart + `{"request":{"start":1,}}`:                       "f:2:23: request: expected a key in double quotes",
	jsonlStart + `{"request":{"start":[1}}`:                       "f:2:23: request: expected a comma or ]",
	jsonlStart + `{"request":{"start":`:                           "f:2:21: request: expected a string, a number, true or false, but the line ends",
	jsonlStart + `{"op":3,"response":{"ack":0,"options":1506}}`:   "f:2:39: options: expected hex in double quotes",
	jsonlStart + `{"request":{"start":` + strings.Repeat("[", 99): "f:2:51: request: nested deeper than the limit of 32 levels",
}

func TestErrorsInFieldsNameThePlaceAndTheCause(t *testing.T) {
	for contents, want := range badFields {
		_, _, err := readSaved(t, contents)
		assert.ErrorContains(t, err, want, contents)
	}
	tooLong := `{"op":3,"response":{"ack":0,"options":"` + strings.Repeat("00", ip.MaxPacket-3) + `"}}`
	_, _, err := readSaved(t, jsonlStart+tooLong)
	assert.ErrorContains(t, err, "f:2:20: response: 65536 octets is more than the limit of 65535")
}

// FuzzFields reads a line of JSON for any block, and then the same line as YAML.
func FuzzFields(f *testing.F) {
	all := block.All()
	for i, b := range all {
		cases, err := Cases(b)
		require.NoError(f, err)
		const perBlock = 6
		for _, line := range strings.Split(writtenWithFields(f, cases, JSONLines), "\n")[1 : 1+perBlock] {
			f.Add(uint8(i), line)
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, text string) {
		header := Header{Block: all[int(which)%len(all)], Params: block.DefaultParams()}
		asYAML := "format: perigee-vectors\nversion: 1\nblock: " + header.Block.Name + "\nvectors:\n- " + text
		if s, err := readYAML("f", strings.NewReader(asYAML)); err == nil {
			require.NoError(t, WriteFields(io.Discard, s, JSONLines))
		}

		line := jsonLine{text: text}
		v, err := line.vector(header.Block, 1)
		if err != nil {
			require.Positive(t, line.column())
			return
		}
		written := strings.Split(writtenWithFields(t, listedSuite(header, v), JSONLines), "\n")[1]
		line = jsonLine{text: written}
		again, err := line.vector(header.Block, 1)
		require.NoError(t, err)
		require.True(t, bytes.Equal(v.Request.Data, again.Request.Data), written)
		require.True(t, bytes.Equal(v.Response, again.Response), written)
	})
}

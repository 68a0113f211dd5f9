package vectors

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

func listedSuite(h Header, all ...Vector) Suite {
	return Suite{Header: h, Vectors: func(yield func(Vector, error) bool) {
		for _, v := range all {
			if !yield(v, nil) {
				return
			}
		}
	}}
}

// listVectors gives empty octets as nil, so that suites can be compared.
func listVectors(s Suite) (all []Vector, err error) {
	for v, err := range s.Vectors {
		if err != nil {
			return all, err
		}
		v.Request.Data, v.Response = append([]byte(nil), v.Request.Data...), append([]byte(nil), v.Response...)
		all = append(all, v)
	}
	return all, nil
}

// readSaved saves contents in a file named f, and reads all of it.
func readSaved(t testing.TB, contents string) (Header, []Vector, error) {
	path := filepath.Join(t.TempDir(), "f")
	require.NoError(t, os.WriteFile(path, []byte(contents), 0o600))
	s, err := Open(path)
	if err != nil {
		return Header{}, nil, err
	}
	all, err := listVectors(s)
	return s.Header, all, err
}

var (
	checksumHeader = Header{Block: block.Checksum, Params: block.DefaultParams()}

	frozenHeader  = Header{Block: block.Compress, Params: block.Params{Contexts: 4, Ranges: 2}, Seed: math.MaxUint64}
	frozenVectors = []Vector{
		{Name: `every key, "quoted" é`, Covers: "3.60", Reset: true, Request: block.Request{
			Op: 1, Flags: 8, Arg: 3, Data: []byte("\xc0\x00\x00\x50\x00\x00\x10\x00\x00\x00\x20\x00\x80\x00\x2a"),
		}},
		{Name: "vector 2", Request: block.Request{Flags: 0x83, Arg: 10, Data: []byte{0, 1}}, Status: 128},
		{Name: "numbers", Request: block.Request{Op: 200, Data: []byte{0x1e, 0x10}}, Status: 77, Response: []byte{0, 0xab, 0xcd}},
	}
)

func TestVersionOneIsFrozen(t *testing.T) {
	for _, path := range []string{"testdata/version1.yaml", "testdata/version1.jsonl"} {
		s, err := Open(path)
		require.NoError(t, err)
		assert.Equal(t, frozenHeader, s.Header)
		for v, err := range s.Vectors {
			require.NoError(t, err)
			clear(v.Request.Data) // the second pass must not see this
		}
		all, err := listVectors(s)
		assert.NoError(t, err)
		assert.Equal(t, frozenVectors, all, path)

		contents, err := os.ReadFile(path)
		require.NoError(t, err)
		_, all, err = readSaved(t, "\ufeff\r\n"+strings.ReplaceAll(string(contents), "\n", "\r\n"))
		assert.NoError(t, err)
		assert.Equal(t, frozenVectors, all, "%s as Windows saves it", path)
	}

	var written bytes.Buffer
	require.NoError(t, Write(&written, listedSuite(frozenHeader, frozenVectors...), JSONLines))
	want, err := os.ReadFile("testdata/version1.jsonl")
	require.NoError(t, err)
	assert.Equal(t, string(want), written.String())
}

func TestBothEncodingsGiveBackWhatWasWritten(t *testing.T) {
	awkward := rapid.SampledFrom([]string{
		`"`, `\`, "'", " ", "\n", "\r", "\t", "\x00", "\x7f", "\u0085", "\u00a0", "\u2028", "\ufeff", "🛰", ": ", " #", "null", "- ", "{", "<<",
	})
	name := rapid.Map(rapid.SliceOfN(rapid.OneOf(awkward, rapid.StringN(1, 4, -1)), 1, 5), func(parts []string) string {
		return strings.Join(parts, "")
	})
	octets := rapid.Map(rapid.SliceOf(rapid.Byte()), func(b []byte) []byte { return append([]byte(nil), b...) })
	vector := rapid.Custom(func(r *rapid.T) Vector {
		v := Vector{
			Name: name.Draw(r, "name"), Covers: name.Draw(r, "covers"), Reset: rapid.Bool().Draw(r, "reset"),
			Status: status.Status(rapid.Byte().Draw(r, "status")),
			Request: block.Request{
				Op: rapid.Byte().Draw(r, "op"), Flags: rapid.Byte().Draw(r, "flags"),
				Arg: rapid.Uint16().Draw(r, "argument"), Data: octets.Draw(r, "request"),
			},
		}
		if !v.Status.IsError() {
			v.Response = octets.Draw(r, "response")
		}
		return v
	})
	rapid.Check(t, func(r *rapid.T) {
		header := Header{Block: rapid.SampledFrom(block.All()).Draw(r, "block"), Params: block.DefaultParams(), Seed: rapid.Uint64().Draw(r, "seed")}
		want := append([]Vector(nil), rapid.SliceOfN(vector, 0, 5).Draw(r, "vectors")...)
		for _, e := range []Encoding{JSONLines, YAML} {
			var file bytes.Buffer
			require.NoError(r, Write(&file, listedSuite(header, want...), e))
			gotHeader, got, err := readSaved(t, file.String())
			require.NoError(r, err)
			require.Equal(r, header, gotHeader)
			require.Equal(r, want, got)
		}
	})
}

func TestAWholeSuiteInJSONIsRead(t *testing.T) {
	for _, between := range []string{"", "\n  "} {
		header, all, err := readSaved(t, `{"Format":"perigee-vectors",`+between+`"version":1,"block":"Checksum","vectors":[{"NAME":"a"}]}`)
		assert.NoError(t, err)
		assert.Equal(t, checksumHeader, header)
		assert.Equal(t, []Vector{{Name: "a"}}, all)
	}
}

const (
	yamlStart  = "format: perigee-vectors\nversion: 1\nblock: snack\n"
	jsonlStart = `{"format":"perigee-vectors","version":1,"block":"snack"}` + "\n"
)

var badFiles = map[string]string{
	"":                                     "f:1:1: not a perigee-vectors file",
	"\xd4\xc3\xb2\xa1":                     "f:1:1: octet 0xd4 is not text",
	`{"name":"a"}`:                         "f:1:1: not a perigee-vectors file",
	"format: other":                        `f:1:9: format: "other" is not "perigee-vectors"`,
	"format: perigee-vectors":              "f:1:1: a value for version is missing",
	"format: perigee-vectors\nversion: 1":  "f:1:1: a value for block is missing",
	"\n" + `{"format":"perigee-vectors",}`: "f:2: the header is not valid JSON",

	"new: 1\nformat: perigee-vectors\nversion: 2":             "f:3:10: version: this release reads version 1, not 2; use a newer perigee",
	`{"new":1,"format":"perigee-vectors","version":2}`:        "reads version 1, not 2; use a newer perigee",
	"format: perigee-vectors\nversion: 1\nblock: x\nvectors:": `f:3:8: block: no block is named "x"`,

	yamlStart: "f:1:1: a value for vectors is missing",
	yamlStart + "parameters: {ranges: 0}\nvectors:":       "f:4:13: parameters: ranges is 0",
	yamlStart + "seed: -1\nvectors:":                      `f:4:7: seed: "-1" is not a whole number`,
	yamlStart + "vectors: 3":                              "f:4:10: vectors: expected a list",
	yamlStart + "vectors:\n-":                             "a vector with no keys",
	yamlStart + "vectors:\n- nam: a":                      `f:5:3: vectors: unknown key "nam"`,
	yamlStart + "vectors:\n- op: opn":                     `f:5:7: op: "opn" has no meaning here; use segment, open, close, report, or a number`,
	yamlStart + "vectors:\n- flags: [long]":               `f:5:10: flags: "long" has no meaning here; use a number`,
	yamlStart + "vectors:\n- flags: [[1]]":                "f:5:11: flags: expected a single value",
	yamlStart + "vectors:\n- request: 0g":                 "f:5:12: request: 'g' at character 2 is not a hex digit",
	yamlStart + "vectors:\n- {status: 128, response: 00}": "f:5:27: response: must be empty, since bad-operation is an error",

	jsonlStart + "\n" + `{"name":"é","argument":65536}`: `f:3:24: argument: "65536" is too large`,
	jsonlStart + `{"name":"a","Name":"b"}`:              `f:2:13: the key "name" appears twice`,
	jsonlStart + `{"nam":"a"}`:                          `f:2:2: unknown key "nam"`,
	jsonlStart + `{"request":10}`:                       "f:2:12: request: expected hex in double quotes",
	jsonlStart + `{"request":"00`:                       "f:2:15: request: expected a closing quote, but the line ends; it may be cut short",
	jsonlStart + `{"op":open}`:                          "f:2:7: op: expected a string",
	jsonlStart + `{"reset":"maybe"}`:                    "neither true nor false",
	jsonlStart + `{"flags":[1 2]}`:                      "f:2:13: flags: expected a comma or ]",
	jsonlStart + `{"name":"\q"}`:                        "f:2:10: name: invalid character",
	jsonlStart + "{\"name\":\"\xe9\"}":                  "f:2:10: name: the text is not UTF-8",
	jsonlStart + `{"op":1}{"op":1}`:                     "f:2:9: expected the end of the line",
	jsonlStart + "{}":                                   "a vector with no keys",
	jsonlStart + jsonlStart:                             "f:2:2: a second header",
}

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	for contents, want := range badFiles {
		_, _, err := readSaved(t, contents)
		assert.ErrorContains(t, err, want, contents)
	}
	_, err := Open("testdata/absent")
	assert.ErrorIs(t, err, os.ErrNotExist)
	_, err = Open("testdata")
	assert.ErrorContains(t, err, "cannot read testdata")
}

func TestSizeLimits(t *testing.T) {
	request := func(n int) string { return jsonlStart + `{"request":"` + strings.Repeat("00 ", n) + `"}` }
	_, all, err := readSaved(t, request(ip.MaxPacket))
	require.NoError(t, err)
	assert.Len(t, all[0].Request.Data, ip.MaxPacket)
	_, _, err = readSaved(t, request(ip.MaxPacket+1))
	assert.ErrorContains(t, err, "f:2:12: request: 65536 octets is more than the limit of 65535")
	_, _, err = readSaved(t, request(maxLine))
	assert.ErrorContains(t, err, "f:2: the line is longer than the limit of 1 MiB")
}

func TestWriteRefusesWhatOpenWould(t *testing.T) {
	endless := Suite{Header: checksumHeader, Vectors: func(yield func(Vector, error) bool) {
		for v := (Vector{Response: make([]byte, ip.MaxPacket)}); yield(v, nil); {
			continue
		}
	}}
	var file bytes.Buffer
	assert.ErrorContains(t, Write(&file, endless, YAML), "16 MiB for YAML; write it as JSON Lines (.jsonl)")
	assert.ErrorContains(t, Write(&file, listedSuite(checksumHeader, Vector{Name: strings.Repeat("x", maxLine)}), JSONLines), "1 MiB")

	broken := errors.New("broken")
	for _, e := range []Encoding{JSONLines, YAML} {
		assert.ErrorContains(t, Write(&file, Suite{}, e), "no block")
		assert.ErrorContains(t, Write(&file, listedSuite(checksumHeader, Vector{Status: 128, Response: []byte{0}}), e), "must be empty")
		assert.ErrorIs(t, Write(&file, Suite{checksumHeader, func(yield func(Vector, error) bool) { yield(Vector{}, broken) }}, e), broken)
	}
	assert.Zero(t, file.Len())
}

func FuzzOpen(f *testing.F) {
	for contents := range badFiles {
		f.Add(contents)
	}
	for contents := range badFields {
		f.Add(contents)
	}
	f.Add(yamlStart + "vectors:\n- {name: a, op: report, flags: long, request: 28}")
	f.Add(jsonlStart + `{"name":"a\n","op":"report","flags":["long",2],"request":"28","covers":null}`)
	f.Fuzz(func(t *testing.T, contents string) {
		header, all, err := readSaved(t, contents)
		if err != nil {
			require.Contains(t, err.Error(), "f:")
			return
		}
		var file bytes.Buffer
		require.NoError(t, Write(&file, listedSuite(header, all...), JSONLines))
		_, again, err := readSaved(t, file.String())
		require.NoError(t, err)
		require.Equal(t, all, again)
	})
}

func BenchmarkJSONLines(b *testing.B) {
	v := Vector{Name: "a full segment", Request: block.Request{Data: make([]byte, 1500)}, Response: make([]byte, 1490)}
	suite := listedSuite(checksumHeader, slices.Repeat([]Vector{v}, 1000)...)
	var file bytes.Buffer
	require.NoError(b, Write(&file, suite, JSONLines))
	b.Run("write", func(b *testing.B) {
		b.SetBytes(int64(file.Len()))
		for b.Loop() {
			require.NoError(b, Write(io.Discard, suite, JSONLines))
		}
	})
	b.Run("read", func(b *testing.B) {
		b.SetBytes(int64(file.Len()))
		for b.Loop() {
			for _, err := range jsonlVectors("f", checksumHeader, bytes.NewReader(file.Bytes())) {
				if err != nil {
					b.Fatal(err)
				}
			}
		}
	})
}

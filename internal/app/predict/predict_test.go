package predict

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

func serve(b *block.Block, p block.Params, in string) (string, error) {
	return serveVersion(b, p, VersionPredict, in)
}

func serveVersion(b *block.Block, p block.Params, version int, in string) (string, error) {
	var out strings.Builder
	err := Serve(b, p, version, "in", strings.NewReader(in), &out)
	return out.String(), err
}

func TestVersionOneIsFrozen(t *testing.T) {
	out, err := serve(block.SNACK, block.Params{Contexts: 2, Ranges: 3},
		"request 01000001 00000007 0400\r\nrequest 03000001 28\nrequest 02000002\nreset\nrequest 03000001 28")
	require.NoError(t, err)
	assert.Equal(t, "perigee-predict 1 snack 2 3\nresponse 00\nresponse 00 00000007\nresponse 83\nreset\nresponse 84\n", out)
}

func TestLinesAndHandlesAnswerAsGeneratedVectorsDo(t *testing.T) {
	var handles Handles
	params := block.Params{Contexts: 5, Ranges: 3}
	for _, b := range block.All() {
		handle, err := handles.Open(b.Name, params)
		require.NoError(t, err)
		p, err := handles.Find(handle)
		require.NoError(t, err)
		var in strings.Builder
		var want []string
		for v, err := range vectors.Generate(b, params, 7, 1000).Vectors {
			require.NoError(t, err)
			if v.Reset {
				in.WriteString("reset\n")
				want = append(want, "reset")
				p.Put(0xff) // a reset drops half a request
				p.Reset()
			}
			fmt.Fprintf(&in, "request %08x %X\n", v.Request.User(), v.Request.Data)
			want = append(want, strings.TrimSpace(fmt.Sprintf("response %02x %x", uint8(v.Status), v.Response)))
			for _, octet := range v.Request.Data {
				p.Put(octet)
			}
			require.Equal(t, v.Status, p.Predict(v.Request.User()), v.Name)
			require.Equal(t, string(v.Response), string(p.Response()), v.Name)
		}
		out, err := serve(b, params, in.String())
		require.NoError(t, err)
		assert.Equal(t, want, strings.Split(strings.TrimSpace(out), "\n")[1:], b.Name)
	}
}

func TestABadLineEndsTheAnswers(t *testing.T) {
	for line, cause := range map[string]string{
		"":                           `expected "request TUSER`,
		"reset now":                  `found "reset now"`,
		"request":                    `expected "request TUSER`,
		"judge 00000000 - 00 ffff":   `expected "request TUSER [OCTETS]" or "reset"`,
		"request 0001":               "tuser must be eight hex digits",
		"request 0000000g":           "tuser must be eight hex digits",
		"request 00000000 123":       "the request's octets",
		strings.Repeat("0", maxLine): "longer than the limit",
	} {
		out, err := serve(block.Checksum, block.DefaultParams(), "reset\n"+line+"\nreset\n")
		require.ErrorContains(t, err, "in:2: ")
		assert.ErrorContains(t, err, cause)
		assert.Equal(t, 1, strings.Count(out, "reset"))
	}
}

func TestAHandleIsNotReused(t *testing.T) {
	var handles Handles
	first, err := handles.Open("checksum", block.DefaultParams())
	require.NoError(t, err)
	handles.Close(first)
	_, err = handles.Open("checksum", block.DefaultParams())
	require.NoError(t, err)
	_, err = handles.Find(first)
	assert.ErrorContains(t, err, "no predictor is open")
	_, err = handles.Open("snack", block.Params{Ranges: 1})
	assert.ErrorContains(t, err, "contexts is 0")
}

func TestAnEndlessRequestIsRefusedInBoundedMemory(t *testing.T) {
	model, err := block.Checksum.New(block.DefaultParams())
	require.NoError(t, err)
	p := Predictor{model: model}
	for length, want := range map[int]status.Status{ip.MaxPacket: status.OK, ip.MaxPacket + 1: status.TooLong, 1 << 20: status.TooLong} {
		for range length {
			p.Put(1)
		}
		assert.LessOrEqual(t, len(p.request), ip.MaxPacket+1)
		assert.Equal(t, want, p.Predict(0), length)
	}
}

func FuzzServe(f *testing.F) {
	f.Add(uint8(4), "request 01000001 000000070400\nreset\nrequest 03000001 28\n")
	f.Add(uint8(0), "request 0 0\n")
	f.Add(uint8(0x80|4), "judge 01000001 000000070400 00 -\njudge 03000001 28 00 00000007150600000001\n")
	f.Fuzz(func(t *testing.T, which uint8, in string) {
		all := block.All()
		b, version := all[int(which&0x7f)%len(all)], VersionPredict+int(which>>7)
		out, err := serveVersion(b, block.DefaultParams(), version, in)
		answers := strings.Count(out, "\n") - 1
		if err != nil {
			require.ErrorContains(t, err, fmt.Sprintf("in:%d: ", answers+1))
			return
		}
		for range strings.Lines(in) {
			answers--
		}
		require.Zero(t, answers, "each line gets one answer")
	})
}

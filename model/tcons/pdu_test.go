package tcons_test

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

func TestPDULayouts(t *testing.T) {
	p := tcons.PDU{
		Header:          tcons.Header{Destination: 0x0102, Source: 0x0304, TTL: 5, Priority: 6},
		DestinationPort: 0x0708, SourcePort: 0x090a, Data: []byte{0xee},
		Seq: 0x0b0c0d0e, Type: tcons.Data, SOM: true,
	}
	for service, want := range map[tcons.Service]string{
		tcons.BestEffort: "0102051803040000" + "0708090a0001" + "ee",
		tcons.Guaranteed: "0102051903040000" + "0708090a0b0c0d0e00019000" + "ee",
		tcons.Scheduled:  "0102051a03040000" + "0708090a0001" + "ee",
	} {
		p.Service = service
		got, err := p.Append(nil)
		require.NoError(t, err)
		assert.Equal(t, want, hex.EncodeToString(got), service)
	}
}

func TestPDURefusals(t *testing.T) {
	guaranteed := tcons.Header{Service: tcons.Guaranteed}
	for _, c := range []struct {
		p    tcons.PDU
		want status.Status
	}{
		{tcons.PDU{Header: tcons.Header{Service: 3}}, status.BadType},
		{tcons.PDU{Header: guaranteed, Type: 7}, status.BadType},
		{tcons.PDU{Header: tcons.Header{Priority: 64}}, status.Overflow},
		{tcons.PDU{Data: make([]byte, 65520)}, status.TooLong},
		{tcons.PDU{Header: guaranteed, Type: tcons.ACK, Data: []byte{1}}, status.TooLong},
	} {
		out, err := c.p.Append(nil)
		assert.ErrorIs(t, err, c.want)
		assert.Empty(t, out)
	}
}

func TestPDURoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := rapid.Make[tcons.PDU]().Draw(t, "pdu")
		p.Service, p.Priority, p.Type = p.Service%3, p.Priority%64, p.Type%7
		if p.Service != tcons.Guaranteed {
			p.Seq, p.Type, p.SOM, p.EOM = 0, 0, false, false
		}
		if p.Service != tcons.Guaranteed || p.Type == tcons.Data {
			p.Data, p.Length = append([]byte{}, p.Data...), uint16(len(p.Data))
		} else {
			p.Data = []byte{}
		}
		bare, err := p.Append(nil)
		require.NoError(t, err)
		framed, s := tcons.Frame(nil, bare)
		require.Equal(t, status.OK, s)
		require.Len(t, framed, p.Service.Overhead()+len(p.Data))
		got, err := tcons.Parse(framed)
		require.NoError(t, err)
		require.Equal(t, p, got)
		for cut := range framed {
			_, err = tcons.Parse(framed[:cut])
			require.ErrorIs(t, err, status.Truncated)
		}
		_, err = tcons.Parse(append(framed, 0))
		require.ErrorIs(t, err, status.TooLong)
	})
}

func FuzzParsePDU(f *testing.F) {
	f.Add(make([]byte, 16))
	f.Add(append([]byte{0, 1, 9, 1}, make([]byte, 18)...))
	f.Fuzz(func(t *testing.T, b []byte) {
		p, err := tcons.Parse(b)
		if err != nil || len(b) > 65535 {
			return
		}
		bare, err := p.Append(nil)
		require.NoError(t, err)
		again, err := tcons.Parse(append(bare, 0, 0))
		require.NoError(t, err)
		require.Equal(t, p, again)
	})
}

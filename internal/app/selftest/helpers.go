package selftest

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

var connection = compress.Context{SrcPort: 40000, DstPort: 5001, ID: 7}

// segment returns an IPv4 packet of the connection, of that length.
func segment(seq uint32, length int) []byte {
	p := make([]byte, length)
	for i := range p {
		p[i] = byte(i + i>>8)
	}
	copy(p, []byte{0x45, 0, byte(length >> 8), byte(length), 0, 0, 0x40, 0, 64, ip.TCP, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2})
	binary.BigEndian.PutUint16(p[20:], connection.SrcPort)
	binary.BigEndian.PutUint16(p[22:], connection.DstPort)
	binary.BigEndian.PutUint32(p[24:], seq)
	copy(p[32:], []byte{5 << 4, scps.ACK, 0x10, 0, 0, 0, 0, 0})
	_ = checksum.Fill(p, false) // it cannot fail on whole TCP
	return p
}

// refused returns an error unless err is the one wanted.
func refused(what string, err, want error) error {
	switch {
	case err == nil:
		return fmt.Errorf("%s: it succeeded, where this was expected: %s", what, want.Error())
	case !errors.Is(err, want):
		return fmt.Errorf("%s: %w, where this was expected: %s", what, err, want.Error())
	}
	return nil
}

func (t tester) checksum(ctx context.Context) error {
	example := []byte{0x00, 0x01, 0xf2, 0x03, 0xf4, 0xf5, 0xf6, 0xf7}
	whole, wholeErr := t.Checksum(ctx, example, 0)
	rest, restErr := t.Checksum(ctx, example[4:], 0xf204)
	return errors.Join(expect("RFC 1071's example", whole, 0x220d, wholeErr), expect("with an initial sum", rest, 0x220d, restErr))
}

func (t tester) verifyAndFill(ctx context.Context) error {
	good := segment(1, 99)
	bad := bytes.Clone(good)
	bad[36]++
	s, goodErr := t.Verify(ctx, good, compress.CCSDS)
	_, badErr := t.Verify(ctx, bad, compress.CCSDS)
	filled, _, fillErr := t.Fill(ctx, bad[:0], bad, compress.CCSDS)
	return errors.Join(expect("a good packet", s, status.OK, goodErr), refused("a bad packet", badErr, status.BadChecksum),
		expect("filled in place", filled, good, fillErr))
}

func (t tester) sdnvs(ctx context.Context) error {
	values := []uint64{0xabc, 0, math.MaxUint64} // the first is RFC 5050 4.1's
	run := []byte{0x95, 0x3c, 0, 0x81, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f}
	encoded, encodeErr := t.EncodeSDNVs(ctx, nil, values)
	decoded, decodeErr := t.DecodeSDNVs(ctx, nil, run)
	_, cutErr := t.DecodeSDNVs(ctx, nil, run[:1])
	return errors.Join(expect("encoding", encoded, run, encodeErr), expect("decoding", decoded, values, decodeErr),
		refused("half an SDNV", cutErr, status.Truncated))
}

// snack makes the first hole of SCPS-TP figure 3-4, and fills it.
func (t tester) snack(ctx context.Context) error {
	s, err := t.OpenSNACK(ctx, 0, 1024)
	if err != nil {
		return err
	}
	defer s.Close()
	before, beforeErr := s.Segment(ctx, snack.Range{Start: 3072, End: 7168})
	_, options, reportErr := s.Report(ctx, nil, false, scps.MaxOptions)
	after, afterErr := s.Segment(ctx, snack.Range{Start: 0, End: 3072})
	return errors.Join(expect("the ACK number before the hole", before, 0, beforeErr),
		expect("the options", options, []byte{scps.KindSNACK, 6, 0, 0, 0, 3}, reportErr),
		expect("the ACK number after it", after, 7168, afterErr))
}

// headers sends three segments there and back, and then a damaged one.
func (t tester) headers(ctx context.Context) error {
	c, err := t.OpenCompressor(ctx, connection, compress.Mode{})
	if err != nil {
		return err
	}
	defer c.Close()
	d, err := t.OpenDecompressor(ctx, connection, compress.Mode{})
	if err != nil {
		return err
	}
	defer d.Close()
	var small []byte
	for i := range uint32(3) {
		packet := segment(60*i, 100)
		if small, _, err = c.Compress(ctx, small[:0], packet); err != nil {
			return err
		}
		restored, _, err := d.Decompress(ctx, nil, small)
		if err := errors.Join(expect("the protocol", small[9], ip.Compressed, nil), expect("the restored packet", restored, packet, err)); err != nil {
			return err
		}
	}
	small[len(small)-1]++
	_, _, damagedErr := d.Decompress(ctx, nil, small)
	n, err := t.Counters(ctx)
	return errors.Join(refused("a damaged packet", damagedErr, status.BadChecksum),
		expect("headers sent, received and failed", []uint32{n.HeadersSent, n.HeadersReceived, n.HeadersFailed}, []uint32{3, 4, 1}, err))
}

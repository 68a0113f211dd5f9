package main

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

var (
	connection = compress.Context{SrcPort: 49152, DstPort: 80, ID: 1}
	timestamps = []byte{1, 1, 8, 10, 0, 1, 2, 3, 4, 5, 6, 7}
	snack      = []byte{1, 1, 21, 6, 0, 3, 0, 4}
	sack       = []byte{1, 1, 5, 10, 0, 1, 0, 0, 0, 2, 0, 0}
)

// flow returns successive segments of the connection.
func flow(v6 bool, options []byte, data int) (packets [][]byte) {
	for i := range uint32(16) {
		tcp := scps.TCP{
			SrcPort: connection.SrcPort, DstPort: connection.DstPort,
			Seq: i * uint32(data), Ack: i * 2896, Flags: scps.ACK, Window: 500, Options: options,
		}
		p := []byte{0x45, 0, 0, 0, 0, 0, 0x40, 0, 64, ip.TCP, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2}
		binary.BigEndian.PutUint16(p[2:], uint16(len(p)+tcp.Len()+data))
		if v6 {
			p = append([]byte{0x60, 0, 0, 0, 0, 0, ip.TCP, 64}, slices.Repeat([]byte{0xfd, byte(i)}, 16)...)
			binary.BigEndian.PutUint16(p[4:], uint16(tcp.Len()+data))
		}
		p = append(tcp.Append(p), make([]byte, data)...)
		_ = checksum.Fill(p, false)
		packets = append(packets, p)
	}
	return packets
}

func headerRows(report func(row)) error {
	for _, kind := range []struct {
		name    string
		packets [][]byte
	}{
		{"IPv4 ACK", flow(false, nil, 0)},
		{"IPv4 ACK, Timestamps", flow(false, timestamps, 0)},
		{"IPv6 ACK, Timestamps", flow(true, timestamps, 0)},
		{"IPv4 ACK, Timestamps, SNACK", flow(false, slices.Concat(timestamps, snack), 0)},
		{"IPv4 ACK, Timestamps, SACK", flow(false, slices.Concat(timestamps, sack), 0)},
		{"1500 octets", flow(false, timestamps, 1448)},
	} {
		c, out := connection, make([]byte, 0, ip.MaxStored)
		var compressed [][]byte
		for _, p := range kind.packets {
			q, s := c.Compress(nil, p, compress.Mode{})
			_, back := c.Decompress(out, q, compress.Mode{})
			if s != status.OK || back != status.OK {
				return fmt.Errorf("%s: %w, then %w", kind.name, s, back)
			}
			compressed = append(compressed, q)
		}
		ns := race(
			each(kind.packets, func(p []byte) { _, _ = c.Compress(out, p, compress.Mode{}) }),
			each(compressed, func(p []byte) { _, _ = c.Decompress(out, p, compress.Mode{}) }),
			each(kind.packets, func(p []byte) { _ = checksum.Verify(append(out, p...), false) }),
		)
		for i, name := range []string{"Compress", "Decompress"} {
			report(row{
				name: name + ", " + kind.name, figure: fmt.Sprintf("%.0f ns, %.1f M/s", ns[i], 1e3/ns[i]),
				baseline: fmt.Sprintf("copy and verify %.0f ns", ns[2]), ratio: ns[2] / ns[i],
			})
		}
	}
	return nil
}

// each makes a runner whose step is the next of some packets.
func each(packets [][]byte, step func([]byte)) func(int) {
	return func(n int) {
		for ; n > 0; n -= len(packets) {
			for _, p := range packets[:min(n, len(packets))] {
				step(p)
			}
		}
	}
}

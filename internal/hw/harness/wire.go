package harness

import (
	"bufio"
	"encoding/binary"
	"io"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// The records on the simulator's pipes are little-endian. hdl/sim/channel.h is
// the other end.

// A command is its kind, tuser and a length, 32 bits each, and that many octets.
const (
	commandRequest = iota
	commandReset
	commandFinish
)

func appendCommand(dst []byte, kind uint32, r block.Request) []byte {
	dst = binary.LittleEndian.AppendUint32(dst, kind)
	dst = binary.LittleEndian.AppendUint32(dst, r.User())
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(r.Data)))
	return append(dst, r.Data...)
}

// A report is its kind and a status, 8 bits each, 16 bits of padding, a 32-bit
// length, four 64-bit clocks, and that many octets. Any but a response has the
// clock in its first place, and unless it is a sample, ends the run. A violation
// has the clock of the last beat in its second place, and its octets are its rule,
// a space and its detail.
const (
	reportResponse = iota
	reportFinished
	reportViolationIn    // the oldest exchange under way
	reportViolationAfter // the last exchange
	reportSample         // the ports at one clock

	reportHeaderLen = 40
)

// readReport overwrites r, and reuses its octets.
func readReport(in *bufio.Reader, r *Response) (kind uint8, err error) {
	h, err := in.Peek(reportHeaderLen)
	if err != nil {
		return 0, err
	}
	le := binary.LittleEndian
	kind, length := h[0], int(le.Uint32(h[4:]))
	*r = Response{
		Status: status.Status(h[1]), Data: slices.Grow(r.Data[:0], length)[:length],
		FirstIn: le.Uint64(h[8:]), LastIn: le.Uint64(h[16:]), FirstOut: le.Uint64(h[24:]), LastOut: le.Uint64(h[32:]),
	}
	_, _ = in.Discard(reportHeaderLen) // they are in the buffer
	_, err = io.ReadFull(in, r.Data)
	return kind, err
}

// readSample unpacks a report whose status is the one-bit ports, whose later clocks
// are each tkeep and both tusers, and whose octets are each tdata.
func readSample(r *Response) Sample {
	bit := func(n int) bool { return r.Status>>n&1 != 0 }
	data, lanes := slices.Clone(r.Data), len(r.Data)/2
	return Sample{
		Clock: r.FirstIn, Reset: bit(0),
		In:  Stream{Valid: bit(1), Ready: bit(2), Last: bit(3), Data: data[:lanes], Keep: r.LastIn, User: uint32(r.LastOut)},
		Out: Stream{Valid: bit(4), Ready: bit(5), Last: bit(6), Data: data[lanes:], Keep: r.FirstOut, User: uint32(r.LastOut >> 32)},
	}
}

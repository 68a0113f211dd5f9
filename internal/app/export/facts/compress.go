package facts

import (
	"cmp"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

var (
	compressTable = headerTable((*compress.Context).Compress, compressed,
		"s_bit", "a_bit", "pad_bit", "carried_options")
	decompressTable = headerTable((*compress.Context).Decompress, restored,
		"valid", "cause", "tcp_options")
)

const (
	oddOptions    reason = "options that are malformed, or repeat one that the compressed header has a bit for"
	noSequence    reason = "a header without S, for which Perigee restores the last sequence number and not zero"
	loneTimestamp reason = "a header with TS1 alone, for which Perigee restores an echo of zero"
	nonzeroPad    reason = "a Pad that is not zero, which Perigee chooses to accept"
)

// The two blocks' contexts have the same fields.
var headerOpen, _ = layouts(block.Compress, block.OpOpen)

// A conversion is the model's work on a packet, which updates the context.
type conversion func(c *compress.Context, dst, packet []byte, m compress.Mode) ([]byte, status.Status)

// headerTable follows the contexts of one direction of compression. describe completes a
// row that holds the context before a packet and the packet itself.
func headerTable(convert conversion, describe func(row, vectors.Vector) []fact, columns ...string) table {
	before := []string{"source_port", "destination_port", "connection_id", "last_seq", "last_ack", "last_window", "packet"}
	start := func(block.Params) reader {
		contexts := map[uint16]*compress.Context{}
		return func(v vectors.Vector) []fact {
			if v.Request.Op == block.OpOpen {
				contexts[v.Request.Arg] = openedContext(v.Request.Data)
			}
			if v.Request.Op != block.OpPacket {
				return leaveOut(setsUpState)
			}
			c := contexts[v.Request.Arg]
			r := contextRow(c, v.Request.Data)
			mode := modeOf(v.Request)
			_, _ = convert(c, nil, v.Request.Data, mode) // v has the answer already
			if mode.Dialect == compress.MITRE {
				return leaveOut(mitreDialect)
			}
			return describe(r, v)
		}
	}
	return table{columns: slices.Concat(before, columns, []string{"result"}), start: start}
}

func openedContext(request []byte) *compress.Context {
	return &compress.Context{
		SrcPort: uint16(headerOpen.Number(request, "source-port")),
		DstPort: uint16(headerOpen.Number(request, "destination-port")),
		ID:      uint8(headerOpen.Number(request, "id")),
		Seq:     uint32(headerOpen.Number(request, "seq")),
		Ack:     uint32(headerOpen.Number(request, "ack")),
		Window:  uint16(headerOpen.Number(request, "window")),
	}
}

// modeOf returns what decides whether a packet updates its context. The policy does not.
func modeOf(r block.Request) compress.Mode {
	if r.Flags&block.FlagMITRE == 0 {
		return compress.Mode{}
	}
	return compress.Mode{Dialect: compress.MITRE, Strict: r.Flags&block.FlagStrict != 0}
}

func contextRow(c *compress.Context, packet []byte) row {
	return row{
		"source_port":      decimal(c.SrcPort),
		"destination_port": decimal(c.DstPort),
		"connection_id":    decimal(c.ID),
		"last_seq":         decimal(c.Seq),
		"last_ack":         decimal(c.Ack),
		"last_window":      decimal(c.Window),
		"packet":           octets(packet),
	}
}

func compressed(r row, v vectors.Vector) []fact {
	r["result"] = octets(v.Response)
	if v.Status == status.SYN { // SCPS-TP 3.6.3.1
		return keep(r)
	}
	if v.Status != status.OK {
		return leaveOut(ownAnswer(v.Status))
	}
	h := compressedHeader(v.Response)
	if why := cmp.Or(checksumChoice(v.Response), optionsChoice(h)); why != "" {
		return leaveOut(why)
	}
	r["s_bit"] = truth(h.Bits&scps.BitS != 0)
	r["a_bit"] = truth(h.Bits&scps.BitA != 0)
	r["pad_bit"] = truth(h.Bits&scps.BitPad != 0)
	r["carried_options"] = octets(h.Options)
	return keep(r)
}

func restored(r row, v vectors.Vector) []fact {
	if v.Status == status.BadIPChecksum {
		return keep(r.invalid(wrongIPChecksum))
	}
	if v.Status != status.OK && v.Status != status.BadChecksum {
		return leaveOut(ownAnswer(v.Status))
	}
	if why := checksumChoice(v.Request.Data); why != "" {
		return leaveOut(why)
	}
	if v.Status == status.BadChecksum { // SCPS-TP 3.6.4 d
		return keep(r.invalid(wrongTransportChecksum))
	}
	if why := restoringChoice(v.Request.Data); why != "" {
		return leaveOut(why)
	}
	var tcp scps.TCP
	_ = tcp.Parse(ip.Packet(v.Response).Payload()) // the model wrote it
	r["valid"] = yes
	r["tcp_options"] = octets(tcp.Options)
	r["result"] = octets(v.Response)
	return keep(r)
}

// compressedHeader takes a packet that the model has read or written.
func compressedHeader(p ip.Packet) (h scps.Compressed) {
	_ = h.Parse(p.Payload())
	return h
}

// restoringChoice returns the choice of Perigee's on which the restored packet rests, if
// there is one. A missing A is none: SCPS-TP 3.6.2.4.1 lets it be left out only when its
// fields are unchanged. S may be left out whatever its value (3.6.2.6.1).
func restoringChoice(p ip.Packet) reason {
	const padAndChecksumLen = 3
	h := compressedHeader(p)
	switch {
	case h.Bits&scps.BitS == 0:
		return noSequence
	case h.Bits&(scps.BitTS1|scps.BitTS2) == scps.BitTS1:
		return loneTimestamp
	case h.Bits&scps.BitPad != 0 && p.Payload()[h.Len()-padAndChecksumLen] != 0:
		return nonzeroPad
	}
	return optionsChoice(h)
}

// optionsChoice looks for carried options that SCPS-TP 3.6.2.7 to 3.6.2.11 do not foresee.
func optionsChoice(h scps.Compressed) reason {
	if h.Bits&scps.BitOpts != 0 && len(h.Options) == 0 {
		return oddOptions
	}
	for option := range eachOption(h.Options) {
		if option == nil {
			return oddOptions
		}
		kind := option[0]
		hasOwnBit := kind == scps.KindTimestamps || kind == scps.KindRecordBoundary
		cutSNACK := kind == scps.KindSNACK && len(option) < scps.ShortSNACKLen
		if hasOwnBit || cutSNACK {
			return oddOptions
		}
	}
	return ""
}

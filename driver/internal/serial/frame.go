package serial

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
)

const (
	maxFrame = card.FrameHeaderLen + card.MaxFragment + crc32.Size
	maxCoded = maxFrame + maxFrame/(fullGroup-1) + 1
)

var errDamaged = errors.New("damaged frame")

// frame has the fields that docs/card.md lists.
type frame struct {
	flags, seq, ack, limit uint8
	stamp                  uint16
	label                  uint8 // the block, or the status
	session, user          uint32
	data                   []byte
}

func (f frame) has(flag uint8) bool { return f.flags&flag != 0 }

// appendFrame appends f as it is on the line.
func appendFrame(dst []byte, f frame) []byte {
	b := append(make([]byte, 0, maxFrame), card.FrameVersion, f.flags, f.seq, f.ack, f.limit)
	b = append(binary.LittleEndian.AppendUint16(b, f.stamp), f.label)
	b = binary.LittleEndian.AppendUint32(b, f.session)
	b = binary.LittleEndian.AppendUint32(b, f.user)
	return appendSealed(dst, append(b, f.data...))
}

// appendSealed adds the CRC to b, and appends the result coded and between zeros.
func appendSealed(dst, b []byte) []byte {
	b = binary.LittleEndian.AppendUint32(b, crc32.ChecksumIEEE(b))
	return append(appendCOBS(append(dst, 0), b), 0)
}

// parseFrame decodes, in place, what lay between two zeros. Any error but
// errDamaged is of a frame that arrived as it was sent.
func parseFrame(coded []byte) (frame, error) {
	b, whole := decodeCOBS(coded)
	end := len(b) - crc32.Size
	if !whole || end < 1 || crc32.ChecksumIEEE(b[:end]) != binary.LittleEndian.Uint32(b[end:]) {
		return frame{}, errDamaged
	}
	if b[0] != card.FrameVersion {
		return frame{}, fmt.Errorf("%w: its serial framing is version %d, and this driver knows %d", transport.ErrVersion, b[0], card.FrameVersion)
	}
	if end < card.FrameHeaderLen || len(b) > maxFrame {
		return frame{}, faultf("it sent a frame of %d octets", len(b))
	}
	return frame{
		flags: b[1], seq: b[2], ack: b[3], limit: b[4], stamp: binary.LittleEndian.Uint16(b[5:]), label: b[7],
		session: binary.LittleEndian.Uint32(b[8:]), user: binary.LittleEndian.Uint32(b[12:]),
		data: b[card.FrameHeaderLen:end],
	}, nil
}

func faultf(format string, args ...any) error {
	return fmt.Errorf("%w: %s", transport.ErrFault, fmt.Sprintf(format, args...))
}

// deframer finds the frames in a stream, and holds at most one.
type deframer struct {
	coded  [maxCoded]byte
	length int // past maxCoded once the frame is too long
}

// feed passes take each good frame that b completes, and stops at an error. The
// frame's data is valid during the call.
func (d *deframer) feed(b []byte, take func(frame) error) error {
	for len(b) > 0 {
		piece, rest, ended := bytes.Cut(b, []byte{0})
		if d.length < maxCoded {
			copy(d.coded[d.length:], piece)
		}
		d.length = min(d.length+len(piece), maxCoded+1)
		b = rest
		if !ended {
			break
		}
		length := d.length
		d.length = 0
		if length > maxCoded {
			continue
		}
		f, err := parseFrame(d.coded[:length])
		if err == nil {
			err = take(f)
		}
		if err != nil && !errors.Is(err, errDamaged) {
			return err
		}
	}
	return nil
}

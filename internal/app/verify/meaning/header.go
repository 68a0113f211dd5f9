package meaning

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/model/scps"
)

const checksumLen = 2

// parseHeader reads a compressed header, and checks what does not depend on the segment.
func parseHeader(b []byte, mitre bool) (*scps.Compressed, error) {
	const (
		secondOctet    = 0x00ff
		unknownToMITRE = scps.BitSNACK | scps.BitECE | scps.BitCWR
	)
	h := new(scps.Compressed)
	err := h.Parse(b)
	padded := h.Bits&scps.BitPad != 0
	switch {
	case h.Bits&(scps.BitTS1|scps.BitTS2) == scps.BitTS2:
		return nil, errors.New("the header has an echo reply, but no timestamp (SCPS-TP 3.6.2.8.1)")
	case err != nil:
		return nil, fmt.Errorf("the compressed header runs past the packet, or has more than %d octets of options", scps.MaxOptions)
	case mitre && h.Bits&unknownToMITRE != 0:
		return nil, errors.New("the header has the Snack, ECE or CWR bit, which the dialect mitre does not know")
	case padded && b[h.Len()-checksumLen-1] != 0:
		return nil, errors.New("the pad is not zero (SCPS-TP 3.6.2.12.2)")
	case padded && h.Len()%2 == 1:
		return nil, errors.New("the pad makes the header's length odd (SCPS-TP 3.6.2.12.1)")
	case h.Bits&secondOctet == scps.BitPad:
		return nil, errors.New("the bit-vector has a second octet only for the Pad bit (SCPS-TP 3.6.2.12.3)")
	}
	return h, nil
}

// flagBits pairs each TCP flag with its bit in table 3-2, if it has one.
var flagBits = []struct {
	name string
	flag uint8
	bit  uint16
}{
	{"SYN", scps.SYN, 0},
	{"FIN", scps.FIN, scps.BitFIN},
	{"RST", scps.RST, scps.BitRST},
	{"PSH", scps.PSH, scps.BitPush},
	{"URG", scps.URG, scps.BitURG},
	{"ECE", scps.ECE, scps.BitECE},
	{"CWR", scps.CWR, scps.BitCWR},
}

func checkFlags(s *segment, h *scps.Compressed) error {
	for _, f := range flagBits {
		if err := sameFlag(f.name, s.Flags&f.flag != 0, h.Bits&f.bit != 0); err != nil {
			return err
		}
	}
	if s.Reserved != 0 {
		return errors.New("the segment has a reserved bit or AE, which a compressed header loses")
	}
	restoresACK := true // AckR is valid only with RST
	if h.Bits&scps.BitRST != 0 {
		hasAckR := h.Bits&scps.BitAckR != 0
		restoresACK = hasAckR != s.mitre
	}
	return sameFlag("ACK", s.Flags&scps.ACK != 0, restoresACK)
}

func sameFlag(name string, inSegment, restored bool) error {
	switch {
	case inSegment && !restored:
		return fmt.Errorf("the segment has %s, but the header decodes without it (SCPS-TP table 3-2)", name)
	case restored && !inSegment:
		return fmt.Errorf("the segment has no %s, but the header decodes with it (SCPS-TP table 3-2)", name)
	}
	return nil
}

// checkNumbers wants each number that is there to be unmodified.
func checkNumbers(s *segment, h *scps.Compressed) error {
	for _, field := range []struct {
		name, clause string
		bit          uint16
		got, want    uint32
	}{
		{"urgent pointer", "3.6.2.3.2", scps.BitURG, uint32(h.Urgent), uint32(s.Urgent)},
		{"window", "3.6.2.4.2", scps.BitA, uint32(h.Window), uint32(s.Window)},
		{"ACK number", "3.6.2.5.2", scps.BitA, h.Ack, s.Ack},
		{"sequence number", "3.6.2.6.2", scps.BitS, h.Seq, s.Seq},
	} {
		if h.Bits&field.bit != 0 && field.got != field.want {
			return fmt.Errorf("the %s is %#x, expected %#x (SCPS-TP %s)", field.name, field.got, field.want, field.clause)
		}
	}
	return nil
}

// checkOptions wants the segment's options and no others, in any order and with any
// padding. Only Timestamps has to be in its own fields.
func checkOptions(s *segment, h *scps.Compressed) error {
	const bothStamps = scps.BitTS1 | scps.BitTS2
	wanted := splitOptions(s.Options)
	if slices.ContainsFunc(wanted, isTimestamps) && h.Bits&bothStamps != bothStamps {
		return errors.New("the segment has Timestamps, but the header lacks TS1 or TS2 (SCPS-TP 3.6.2.8.1, 3.6.2.9.1)")
	}
	var extra [][]byte
	for _, option := range carriedOptions(h) {
		i := slices.IndexFunc(wanted, func(other []byte) bool { return bytes.Equal(option, other) })
		if i < 0 {
			extra = append(extra, option)
			continue
		}
		wanted = slices.Delete(wanted, i, i+1)
	}
	switch {
	case len(wanted) > 0 && len(extra) > 0:
		return fmt.Errorf("the header decodes with the option %x, expected %x", extra[0], wanted[0])
	case len(wanted) > 0:
		return fmt.Errorf("the option %x is lost (SCPS-TP 3.6.2.11)", wanted[0])
	case len(extra) > 0:
		return fmt.Errorf("the header decodes with an extra option, %x", extra[0])
	}
	return nil
}

func isTimestamps(option []byte) bool {
	return len(option) == scps.TimestampsLen && option[0] == scps.KindTimestamps && option[1] == scps.TimestampsLen
}

// carriedOptions returns the options that h decodes to.
func carriedOptions(h *scps.Compressed) [][]byte {
	var restored []byte
	if h.Bits&scps.BitTS1 != 0 {
		restored = append(restored, scps.KindTimestamps, scps.TimestampsLen)
		restored = binary.BigEndian.AppendUint32(restored, h.TSVal)
		restored = binary.BigEndian.AppendUint32(restored, h.TSEcr)
	}
	if h.Bits&scps.BitSNACK != 0 {
		restored = append(restored, scps.KindSNACK, scps.ShortSNACKLen)
		restored = binary.BigEndian.AppendUint32(restored, h.SNACK)
	}
	if h.Bits&scps.BitRB != 0 {
		restored = append(restored, scps.KindRecordBoundary, scps.RecordBoundaryLen)
	}
	return splitOptions(append(restored, h.Options...))
}

// splitOptions drops the padding. From a malformed option on, the rest counts as one.
func splitOptions(b []byte) (options [][]byte) {
	for {
		option, rest, ok := scps.NextOption(b)
		switch {
		case !ok:
			for b[0] == scps.KindNOP {
				b = b[1:]
			}
			return append(options, b)
		case option == nil:
			return options
		}
		options = append(options, option)
		b = rest
	}
}

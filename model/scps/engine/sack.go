package engine

import (
	"encoding/binary"
	"slices"

	"github.com/perigee-hdl/perigee/model/scps"
)

const (
	sackBlockLen  = 8
	sackPadding   = 2
	maxSACKBlocks = 4
)

// selectiveAck is the SACK option (RFC 2018).
type selectiveAck struct {
	seen     bool    // the peer has sent a block
	reported []int64 // an offset in each run that was last reported, newest first
}

// sendsSACK says whether this end reports with SACK. It prefers SNACK.
func sendsSACK(f Features) bool { return f&(SACK|SNACK) == SACK }

// peerReportsAll says whether the peer tells of all that arrives. One that also has SNACK may not.
func (k *selectiveAck) peerReportsAll(s *segment, f Features) bool {
	return f&SACK != 0 && (k.seen || s.sack != nil || f&SNACK == 0)
}

// takeBlock reads the first of the peer's blocks.
func (k *selectiveAck) takeBlock(blocks []byte) (left, right uint32, rest []byte) {
	k.seen = true
	return binary.BigEndian.Uint32(blocks), binary.BigEndian.Uint32(blocks[4:]), blocks[sackBlockLen:]
}

// onData puts the run that has just grown, if it is out of order, first in the next report
// (RFC 2018 4).
func (k *selectiveAck) onData(rcv *receiveSpace, at int64) {
	if at < rcv.nxt {
		return
	}
	start, end := rcv.runAt(at)
	k.reported = slices.DeleteFunc(k.reported, func(old int64) bool {
		inSameRun := old >= start && old < end
		return old < rcv.nxt || inSameRun
	})
	kept := k.reported[:min(len(k.reported), maxSACKBlocks-1)]
	k.reported = slices.Insert(kept, 0, at)
}

func (k *selectiveAck) appendOption(options []byte, rcv *receiveSpace) []byte {
	k.reported = slices.DeleteFunc(k.reported, func(old int64) bool { return old < rcv.nxt })
	space := scps.MaxOptions - len(options) - sackPadding - optionHeaderLen
	blocks := min(len(k.reported), space/sackBlockLen)
	if blocks <= 0 {
		return options
	}
	options = append(options, scps.KindNOP, scps.KindNOP, kindSACK, uint8(optionHeaderLen+sackBlockLen*blocks))
	for _, at := range k.reported[:blocks] {
		start, end := rcv.runAt(at)
		options = binary.BigEndian.AppendUint32(options, rcv.seq(start))
		options = binary.BigEndian.AppendUint32(options, rcv.seq(end))
	}
	return options
}

func (k *selectiveAck) discard() { *k = selectiveAck{} }

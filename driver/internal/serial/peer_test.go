package serial

import (
	"bytes"
	"slices"

	"github.com/perigee-hdl/perigee/internal/hw/card"
)

// peer is the card's side of docs/card.md, fast enough to wrap every counter. Its one
// block answers with the request, and with a count of requests as the status.
type peer struct {
	session            uint32
	echo               uint16
	expected, limit    uint8
	oldest, next, made uint8
	request            []byte
	kept               [256]frame
	requests           int
}

// hear returns the frames that the card sends in answer to one.
func (p *peer) hear(f frame) (frames []frame) {
	if f.has(card.FrameHello) && f.session != p.session {
		*p = peer{session: f.session}
	}
	p.echo = f.stamp
	if f.session == p.session && !f.has(card.FrameHello) {
		if f.has(card.FrameRewind) || p.next-p.oldest < f.ack-p.oldest {
			p.next = f.ack
		}
		p.oldest = f.ack
		if f.has(card.FrameData) && f.seq == p.expected && f.seq != p.limit {
			p.take(f)
		}
	}
	if p.made-p.oldest <= card.FrameWindow {
		p.limit = p.expected + card.FrameWindow
	}
	for ; p.next != p.made && p.next-p.oldest < card.FrameWindow; p.next++ {
		frames = append(frames, p.report(p.kept[p.next]))
	}
	if frames == nil {
		frames = append(frames, p.report(frame{}))
	}
	return frames
}

func (p *peer) take(f frame) {
	p.expected++
	p.request = append(p.request, f.data...)
	if !f.has(card.FrameLast) {
		return
	}
	pieces := slices.Collect(slices.Chunk(bytes.Clone(p.request), card.MaxFragment))
	if pieces == nil {
		pieces = [][]byte{nil}
	}
	for _, piece := range pieces {
		p.kept[p.made] = frame{flags: card.FrameData, data: piece}
		p.made++
	}
	p.kept[p.made-1].flags |= card.FrameLast
	p.kept[p.made-1].label = uint8(p.requests % 128)
	p.request = p.request[:0]
	p.requests++
}

func (p *peer) report(f frame) frame {
	f.seq, f.ack, f.limit, f.stamp, f.session = p.next, p.expected, p.limit, p.echo, p.session
	return f
}

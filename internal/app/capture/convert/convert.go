// Package convert compresses and decompresses the TCP headers in a capture.
//
// The host follows connections and a device converts their packets, a batch at
// a time. No request to a block may wait for that block's responses, so the host
// keeps a shadow of each context, from which it restores an evicted slot and
// against which it checks every answer.
package convert

import (
	"context"
	"errors"
	"io"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// A batch ends at either limit. It then still fits in a processor's cache.
const (
	batchOctets = 256 << 10
	batchFrames = 2048
)

// Options are the choices for one conversion.
type Options struct {
	Decompress   bool
	Dialect      compress.Dialect
	Auto         bool      // decompress: find the dialect, and ignore Dialect
	Stateless    bool      // compress: the stateless policy
	FixChecksums bool      // fill in the checksums of TCP packets first
	Contexts     *Contexts // connections whose handshake is absent, or nil

	runner batchRunner // set by Use; with nil, the shadows' answers are the output
}

// Frame is a record on its way out.
type Frame struct {
	capture.Record
	// Original is the IP packet as it was read, or nil if it is not whole.
	Original ip.Packet
	// Converted is set if its header was compressed or restored, in Dialect.
	Converted bool
	Dialect   compress.Dialect

	packet   ip.Packet // as it stands; nil if there is none to work on
	replaced bool      // packet is not the one in Record
	reason   reason
}

type converter struct {
	Options
	block   *block.Block
	table   *table
	summary Summary

	slots    []*end // who was last loaded into each
	nextSlot int

	frames   []Frame
	octets   []byte // what frames point into
	requests []block.Request
	steps    []step
	expected []byte // what steps point into
	scratch  []byte
}

// Run converts a capture, and gives every record to emit in order. A frame is
// valid only during that call.
func Run(ctx context.Context, in *capture.Reader, o Options, emit func(*Frame) error) (*Summary, error) {
	params := block.DefaultParams()
	if o.runner != nil {
		params = o.runner.Params()
	}
	if err := params.Check(); err != nil {
		return nil, err
	}
	c := &converter{
		Options: o, block: block.Compress, table: newTable(maxConnections),
		summary: Summary{decompress: o.Decompress}, slots: make([]*end, params.Contexts),
	}
	if o.Decompress {
		c.block = block.Decompress
	}
	o.Contexts.install(c.table)
	for {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		readErr := c.read(in)
		if err := c.convert(ctx); err != nil {
			return nil, err
		}
		if err := c.emit(emit); err != nil {
			return nil, err
		}
		if errors.Is(readErr, io.EOF) {
			return &c.summary, nil
		}
		if readErr != nil {
			return nil, readErr
		}
	}
}

// Copy converts a capture into out, in the form that its name asks for.
func Copy(ctx context.Context, name capture.Output, out io.Writer, in *capture.Reader, o Options) (*Summary, error) {
	w, err := capture.NewWriter(name, out, in)
	if err != nil {
		return nil, err
	}
	summary, err := Run(ctx, in, o, func(f *Frame) error { return w.Write(&f.Record) })
	if err != nil {
		return nil, err
	}
	return summary, w.Close()
}

func (c *converter) read(in *capture.Reader) error {
	c.frames, c.octets = c.frames[:0], c.octets[:0]
	for len(c.frames) < batchFrames && len(c.octets) < batchOctets {
		record, err := in.Next()
		if err != nil {
			return err
		}
		c.frames = append(c.frames, Frame{})
		f := &c.frames[len(c.frames)-1]
		f.Record = *record
		c.octets = f.Keep(c.octets)
		if !f.IsFrame() {
			continue
		}
		p, content := f.Packet()
		switch {
		case content == capture.Whole:
			f.Original, f.packet = p, p
		case content == capture.NoLength && c.FixChecksums && isTCP(p):
			c.replace(f, p)
			capture.SetLength(f.packet)
		default:
			f.reason = contentReasons + reason(content)
		}
	}
	return nil
}

// replace gives f a copy of packet.
func (c *converter) replace(f *Frame, packet []byte) {
	start := len(c.octets)
	c.octets = append(c.octets, packet...)
	f.packet, f.replaced = c.octets[start:len(c.octets):len(c.octets)], true
}

func (c *converter) convert(ctx context.Context) error {
	if c.FixChecksums {
		if err := c.fixChecksums(ctx); err != nil {
			return err
		}
	}
	for i := range c.frames {
		f := &c.frames[i]
		switch {
		case f.packet != nil:
			f.reason = c.plan(f)
		case f.IsFrame():
			c.noteSkipped(f)
		}
	}
	return c.exchange(ctx, c.block, func(f *Frame, r block.Request, answer []byte) {
		if r.Op == block.OpPacket && f.reason == converted {
			f.packet = answer
			f.replaced, f.Converted = true, true
		}
	})
}

// plan queues the requests for a frame's packet, and says what will become of it.
func (c *converter) plan(f *Frame) reason {
	s := f.packet.Transport()
	switch {
	case s != status.OK:
		c.noteSkipped(f)
		return reason(s)
	case !isSegment(f.packet.Protocol()):
		return reason(status.OtherProtocol)
	case capture.RouteEnd(f.packet) != nil && pseudoProtocol(f.packet) == 0:
		// The blocks sum the next hop's address, and would take it for damaged.
		c.noteSkipped(f)
		return sourceRouted
	case f.packet.Protocol() == ip.TCP:
		return c.planTCP(f)
	case c.Decompress:
		return c.planRestore(f)
	}
	c.noteCompressed(f.packet)
	return alreadyCompressed
}

func (c *converter) emit(emit func(*Frame) error) error {
	for i := range c.frames {
		f := &c.frames[i]
		if f.IsFrame() {
			c.summary.counts[f.reason]++
			c.summary.before += int64(len(f.Data))
			if f.replaced {
				c.scratch = f.Replace(c.scratch[:0], f.packet)
			}
			c.summary.after += int64(len(f.Data))
		}
		if err := emit(f); err != nil {
			return err
		}
	}
	return nil
}

package driver

import (
	"context"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/status"
)

// Compressor is a context that compresses the headers of one direction of a
// connection. It is safe for concurrent use, and must not be copied.
type Compressor struct{ headers }

// Decompressor is the context at the other end from a Compressor.
type Decompressor struct{ headers }

type headers struct {
	h    handle
	mode compress.Mode
}

// OpenCompressor opens a context in state c. It ignores m.Strict.
func (d *Device) OpenCompressor(ctx context.Context, c compress.Context, m compress.Mode) (*Compressor, error) {
	m.Strict = false
	x := &Compressor{headers{mode: m}}
	if err := x.h.open(ctx, d, block.Compress, block.HeaderOpen(0, c)); err != nil {
		return nil, err
	}
	return x, nil
}

// OpenDecompressor opens a context in state c. It ignores c.Primed and m.Stateless.
func (d *Device) OpenDecompressor(ctx context.Context, c compress.Context, m compress.Mode) (*Decompressor, error) {
	c.Primed, m.Stateless = false, false
	x := &Decompressor{headers{mode: m}}
	if err := x.h.open(ctx, d, block.Decompress, block.HeaderOpen(0, c)); err != nil {
		return nil, err
	}
	return x, nil
}

// Close frees the slot, without waiting. Requests already submitted still run.
func (c *Compressor) Close() { c.h.close() }

// Close frees the slot, without waiting. Requests already submitted still run.
func (c *Decompressor) Close() { c.h.close() }

// Compress appends to dst the IP packet to send. Pass every segment of the
// direction through it: a status other than OK says why one was left uncompressed,
// or that it is damaged. After ErrUncertain the context is lost. dst is as in Fill.
func (c *Compressor) Compress(ctx context.Context, dst, packet []byte) ([]byte, status.Status, error) {
	return c.convert(ctx, block.Compress, dst, packet)
}

// Decompress appends to dst the restored IP packet, and is otherwise like Compress.
func (c *Decompressor) Decompress(ctx context.Context, dst, packet []byte) ([]byte, status.Status, error) {
	return c.convert(ctx, block.Decompress, dst, packet)
}

// Compress adds what Compressor.Compress does.
func (b *Batch) Compress(c *Compressor, packet []byte) Result[Response] {
	return c.add(b, block.Compress, packet)
}

// Decompress adds what Decompressor.Decompress does.
func (b *Batch) Decompress(c *Decompressor, packet []byte) Result[Response] {
	return c.add(b, block.Decompress, packet)
}

func (c *headers) convert(ctx context.Context, to *block.Block, dst, packet []byte) ([]byte, status.Status, error) {
	b := c.h.device.borrow()
	defer giveBack(b)
	dst, r, err := awaitAppend(ctx, c.h.device, b, dst, c.add(b, to, packet))
	return dst, r.Status, err
}

func (c *headers) add(b *Batch, to *block.Block, packet []byte) Result[Response] {
	return add(b, to, &c.h, block.HeaderPacket(c.h.slot, c.mode, packet), whole)
}

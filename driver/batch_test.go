package driver

import (
	"bytes"
	"cmp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

func openModel(t testing.TB) *Device {
	d, err := Open(t.Context(), "model")
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, d.Close()) })
	return d
}

func TestMisuseOfABatchIsAnError(t *testing.T) {
	script(t, func(t *testing.T, d *Device, s *scripted) {
		var b Batch
		first := b.Checksum(nil, 1)
		assert.ErrorIs(t, errOf(Result[uint16]{}.Get()), errNoResult)
		assert.ErrorIs(t, errOf(first.Get()), errNoResult)
		assert.ErrorIs(t, b.Wait(t.Context()), errUnstarted)
		s.stall()
		require.NoError(t, d.Submit(&b))
		assert.ErrorIs(t, errOf(first.Get()), errNoResult)
		assert.ErrorIs(t, errOf(b.Checksum(nil, 2).Get()), errUsed)
		assert.ErrorIs(t, d.Submit(&b), errUsed)
		assert.Equal(t, 1, b.Len())

		b.Clear()
		second := b.Checksum(nil, 3)
		s.resume()
		require.NoError(t, d.Run(t.Context(), &b))
		assert.ErrorIs(t, errOf(first.Get()), errNoResult)
		sum, err := second.Get()
		require.NoError(t, err)
		assert.Equal(t, ^uint16(3), sum)
		assert.ErrorIs(t, d.Run(t.Context(), &b), errUsed)
		assert.NoError(t, d.Run(t.Context(), new(Batch)))
	})
}

func TestARefusedRequestSparesItsNeighbours(t *testing.T) {
	script(t, func(t *testing.T, d *Device, _ *scripted) {
		good, closed, foreign := openSNACK(t, d, 0), openSNACK(t, d, 0), openSNACK(t, openModel(t), 0)
		closed.Close()
		closed.Close()
		var b Batch
		got := snack.Range{End: 9}
		afterClose, elsewhere, zero := b.Segment(closed, got), b.Segment(foreign, got), b.Segment(new(SNACK), got)
		trampling, nameless := b.Raw(block.SNACK, block.SNACKOpen(good.h.slot, 50, 1)), b.Raw(nil, block.Request{})
		ack := b.Segment(good, got)
		tooMany, tooLong := b.EncodeSDNVs(make([]uint64, 10000)), b.Checksum(make([]byte, 1<<16), 0)
		require.NoError(t, d.Submit(&b))
		good.Close()
		require.NoError(t, b.Wait(t.Context()))

		assert.ErrorIs(t, errOf(afterClose.Get()), ErrClosed)
		assert.ErrorIs(t, errOf(elsewhere.Get()), errForeign)
		assert.ErrorIs(t, errOf(zero.Get()), errForeign)
		assert.ErrorIs(t, errOf(trampling.Get()), ErrSlotsTaken)
		assert.ErrorIs(t, errOf(nameless.Get()), ErrNoBlock)
		assert.ErrorIs(t, errOf(tooMany.Get()), status.TooLong)
		assert.ErrorIs(t, errOf(tooLong.Get()), status.TooLong)
		v, err := ack.Get()
		require.NoError(t, err)
		assert.EqualValues(t, 9, v)
		assert.NotEqual(t, openSNACK(t, d, 0).h.slot, openSNACK(t, d, 0).h.slot, "a slot is freed once")
		assert.ErrorIs(t, errOf(new(SNACK).Segment(t.Context(), got)), errForeign)
	})
}

func TestHandlesKeepOutOfRawSlotsUntilAReset(t *testing.T) {
	d := openModel(t)
	var b Batch
	b.Raw(block.SNACK, block.SNACKOpen(0, 0, 1))
	require.NoError(t, d.Run(t.Context(), &b))
	assert.ErrorIs(t, errOf(d.OpenSNACK(t.Context(), 0, 1)), ErrSlotsTaken)
	assert.NoError(t, errOf(d.OpenCompressor(t.Context(), connection, compress.Mode{})))
	require.NoError(t, d.Reset(t.Context()))
	assert.ErrorIs(t, errOf(d.OpenSNACK(t.Context(), 0, 0)), status.BadRequest)
	assert.Zero(t, openSNACK(t, d, 0).h.slot, "the refused open gave its slot back")
}

func TestHelpersAppendAndWorkInPlace(t *testing.T) {
	d, mode := openModel(t), compress.Mode{Dialect: compress.MITRE, Stateless: true}
	c, err := d.OpenCompressor(t.Context(), connection, mode)
	require.NoError(t, err)
	x, err := d.OpenDecompressor(t.Context(), connection, mode)
	require.NoError(t, err)
	packet := tcp(200)
	copy(packet[40:], bytes.Repeat([]byte{1, 2, 3}, 50))
	packet, _, err = d.Fill(t.Context(), packet[:0], packet, mode.Dialect)
	require.NoError(t, err)
	original, shadow := bytes.Clone(packet), connection
	want, _ := shadow.Compress([]byte("link"), packet, mode)

	framed, _, err := c.Compress(t.Context(), []byte("link"), packet)
	require.NoError(t, err)
	assert.Equal(t, want, framed)
	packet, _, err = c.Compress(t.Context(), packet[:0], packet)
	require.NoError(t, err)
	packet, _, err = x.Decompress(t.Context(), packet[:0], packet)
	require.NoError(t, err)
	assert.Equal(t, original, packet)

	framed, _, err = x.Decompress(t.Context(), []byte("link"), packet[:30])
	assert.ErrorIs(t, err, status.MalformedIP)
	assert.Equal(t, "link", string(framed))
}

func TestTheModelAllocatesNothingForABatch(t *testing.T) {
	d, packet := openModel(t), tcp(1500)
	s := openSNACK(t, d, 0)
	c, err := d.OpenCompressor(t.Context(), connection, compress.Mode{})
	require.NoError(t, err)
	x, err := d.OpenDecompressor(t.Context(), connection, compress.Mode{})
	require.NoError(t, err)
	small, _, err := c.Compress(t.Context(), nil, packet)
	require.NoError(t, err)
	var b Batch
	allocations := testing.AllocsPerRun(10, func() {
		b.Clear()
		sum, verified, filled := b.Checksum(packet, 0), b.Verify(packet, 0), b.Fill(packet, 0)
		run, values := b.EncodeSDNVs([]uint64{1, 1 << 40}), b.DecodeSDNVs(packet[40:60])
		ack, report := b.Segment(s, snack.Range{Start: 5, End: 9}), b.Report(s, true, 40)
		compressed, restored := b.Compress(c, packet), b.Decompress(x, small)
		err = cmp.Or(err, d.Run(t.Context(), &b), errOf(sum.Get()), errOf(verified.Get()), errOf(filled.Get()), errOf(run.Get()),
			errOf(values.Get()), errOf(ack.Get()), errOf(report.Get()), errOf(compressed.Get()), errOf(restored.Get()))
	})
	require.NoError(t, err)
	assert.Zero(t, allocations)
}

func BenchmarkModel(b *testing.B) {
	d, packet, ctx := openModel(b), tcp(1500), b.Context()
	c, err := d.OpenCompressor(ctx, connection, compress.Mode{})
	require.NoError(b, err)
	var out []byte
	var batch Batch
	shadow := connection
	for _, way := range []struct {
		name string
		run  func() error
	}{
		{"without the driver", func() error { out, _ = shadow.Compress(out[:0], packet, compress.Mode{}); return nil }},
		{"single", func() (err error) { out, _, err = c.Compress(ctx, out[:0], packet); return err }},
		{"batches of 16", func() (err error) {
			batch.Compress(c, packet)
			if batch.Len() == 16 {
				err = d.Run(ctx, &batch)
				batch.Clear()
			}
			return err
		}},
	} {
		b.Run(way.name, func(b *testing.B) {
			b.SetBytes(int64(len(packet)))
			b.ReportAllocs()
			for b.Loop() {
				if err := way.run(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

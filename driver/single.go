package driver

import (
	"context"
	"unsafe"
)

// borrow returns a batch for a method that runs one request. Here and below, d is
// nil for a handle that was never opened.
func (d *Device) borrow() *Batch {
	if d != nil {
		if b, ok := d.singles.Get().(*Batch); ok {
			return b
		}
	}
	return new(Batch)
}

func giveBack(b *Batch) {
	if d := b.device; d != nil {
		b.Clear()
		d.singles.Put(b)
	}
}

// await runs a batch of one request.
func await[T any](ctx context.Context, d *Device, b *Batch, r Result[T]) (v T, err error) {
	if d == nil {
		return v, errForeign
	}
	if err := d.Run(ctx, b); err != nil {
		return v, err
	}
	return r.Get()
}

// awaitAppend is await with the response written straight into dst. It returns all
// of dst, which an error leaves at its length.
func awaitAppend[T any](ctx context.Context, d *Device, b *Batch, dst []byte, r Result[T]) ([]byte, T, error) {
	if q := &b.requests[0]; overlap(dst[len(dst):cap(dst)], q.Data) {
		b.in = append(b.in[:0], q.Data...)
		q.Data = b.in
	}
	own := b.out
	b.out = dst
	v, err := await(ctx, d, b, r)
	dst, b.out = b.out, own
	return dst, v, err
}

func overlap(a, b []byte) bool {
	p, q := uintptr(unsafe.Pointer(unsafe.SliceData(a))), uintptr(unsafe.Pointer(unsafe.SliceData(b)))
	return p < q+uintptr(len(b)) && q < p+uintptr(len(a))
}

package driver

import (
	"context"
	"sync"
	"unsafe"
)

// singles holds batches for the methods that run one request.
var singles = sync.Pool{New: func() any { return new(Batch) }}

func borrow() *Batch { return singles.Get().(*Batch) }

func giveBack(b *Batch) {
	b.Clear()
	singles.Put(b)
}

// await runs a batch of one request. d is nil for a handle that was never opened.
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

package driver

import "slices"

// fifo is a queue that stops allocating once it has grown to its working size.
type fifo[T any] struct {
	items []T
	head  int
}

func (q *fifo[T]) all() []T { return q.items[q.head:] }

func (q *fifo[T]) empty() bool { return q.head == len(q.items) }

func (q *fifo[T]) first() T { return q.items[q.head] }

func (q *fifo[T]) push(v T) { q.items = append(q.items, v) }

func (q *fifo[T]) pop() T {
	v := q.first()
	q.head++
	if q.head*2 >= len(q.items) {
		q.items, q.head = slices.Delete(q.items, 0, q.head), 0
	}
	return v
}

func (q *fifo[T]) remove(unwanted func(T) bool) {
	q.items = q.items[:q.head+len(slices.DeleteFunc(q.all(), unwanted))]
}

// Package fifo is the queue of the protocol engines.
package fifo

import "slices"

// Queue is first in, first out. Its zero value is empty.
type Queue[T any] struct {
	items []T
	head  int
}

// Len returns the number of items.
func (q *Queue[T]) Len() int { return len(q.items) - q.head }

// Push adds an item at the back.
func (q *Queue[T]) Push(v T) { q.items = append(q.items, v) }

// At returns the item i places from the front. It is valid until the queue changes.
func (q *Queue[T]) At(i int) *T { return &q.items[q.head+i] }

// Pop takes the item at the front.
func (q *Queue[T]) Pop() (v T, ok bool) {
	if q.Len() == 0 {
		return v, false
	}
	v = q.items[q.head]
	q.head++
	if 2*q.head >= len(q.items) {
		n := copy(q.items, q.items[q.head:])
		clear(q.items[n:])
		q.items, q.head = q.items[:n], 0
	}
	return v, true
}

// Remove deletes the items that are unwanted.
func (q *Queue[T]) Remove(unwanted func(T) bool) {
	q.items = q.items[:q.head+len(slices.DeleteFunc(q.items[q.head:], unwanted))]
}

package engine

// queueID names a queue that holds a connection at most once.
type queueID uint8

const (
	readyQueue   queueID = 1 << iota // the engine's, for the application
	controlQueue                     // the route's
	dataQueue                        // the route's, for the connection's precedence
)

// queued is the set of queues that a connection is in.
type queued struct{ set queueID }

func (q *queued) isIn(id queueID) bool { return q.set&id != 0 }

func (q *queued) join(id queueID) { q.set |= id }

func (q *queued) leave(id queueID) { q.set &^= id }

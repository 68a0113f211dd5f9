package ring

import "github.com/perigee-hdl/perigee/driver/internal/transport"

// maxInFlight bounds the requests in flight. It is far more than the card holds.
const maxInFlight = 4096

// submissions writes records into the submission ring.
type submissions struct {
	ring       circle
	head, tail uint32 // what lies between is not free
	rung       uint32 // the last doorbell

	// A record that is larger than the free space goes in by parts.
	partial bool
	rest    []byte

	begun, retired uint32              // requests: started, answered
	bodies         [maxInFlight]uint32 // where the octets of each one in flight start
}

func (s *submissions) reset() { *s = submissions{ring: s.ring} }

func (s *submissions) free() uint32 { return uint32(len(s.ring)) - (s.tail - s.head) }

func (s *submissions) inFlight() uint32 { return s.begun - s.retired }

func (s *submissions) full() bool { return s.partial || s.free() == 0 }

func (s *submissions) canBegin() bool { return !s.full() && s.inFlight() < maxInFlight }

// stuck reports whether the ring is full, with no response sure to come and free it.
func (s *submissions) stuck() bool {
	if s.partial && s.inFlight() == 1 {
		return true // the one request in flight is the one that is not whole
	}
	return s.full() && s.inFlight() == 0
}

// begin writes as much of a request as fits. It needs canBegin.
func (s *submissions) begin(r transport.Request) {
	s.ring.putWord(s.tail, uint64(r.User())|uint64(r.Block)<<32|uint64(len(r.Data))<<48)
	s.tail += wordSize
	s.bodies[s.begun%maxInFlight] = s.tail
	s.begun++
	s.partial, s.rest = true, r.Data
	s.resume()
}

// resume writes more of a partial record.
func (s *submissions) resume() {
	if !s.partial {
		return
	}
	n := min(len(s.rest), int(s.free()))
	s.ring.put(s.tail, s.rest[:n])
	s.tail += padded(n)
	s.rest = s.rest[n:]
	if len(s.rest) == 0 {
		s.partial, s.rest = false, nil
	}
}

// release frees the ring up to a position, and reports whether that is news.
func (s *submissions) release(position uint32) bool {
	if position == s.head || position-s.head > s.tail-s.head {
		return false
	}
	s.head = position
	return true
}

// retire ends the oldest request. A response may end before its request does, so it
// frees only what comes before the request's octets.
func (s *submissions) retire() {
	s.release(s.bodies[s.retired%maxInFlight])
	s.retired++
}

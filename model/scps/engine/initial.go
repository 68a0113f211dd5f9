package engine

import (
	"crypto/sha256"
	"encoding/binary"
	"net/netip"
	"time"
)

// sequenceTick is the period of the clock in initial sequence numbers. It should outrun the data
// and not wrap too quickly (3.2.1). RFC 9293's 4 µs keeps up with only 2 Mb/s; this keeps up with
// 125 Mb/s, and takes 137 s to go half way round, which is longer than TIME-WAIT by default.
const sequenceTick = 64 * time.Nanosecond

// leastSequenceStep is how far the clock moves for a connection even if no time has been given since
// the last one.
const leastSequenceStep = 1024

// sequenceClock is the M of RFC 9293 3.4.1.
type sequenceClock struct{ ticks int64 }

// next returns the clock's value for a new connection.
func (k *sequenceClock) next(now time.Duration) uint32 {
	k.ticks = max(int64(now/sequenceTick), k.ticks+leastSequenceStep)
	return uint32(k.ticks)
}

// initialNumbers are where a connection's sequence numbers and timestamps start.
type initialNumbers struct {
	sequence  uint32 // of the first octet of data
	timestamp uint32 // at time zero
}

// newInitialNumbers follows RFC 9293 3.4.1 (RFC 6528). For one pair of sockets both numbers rise
// with time, so a peer in TIME-WAIT takes a new SYN. Without the secret they are random
// (I-PEP 5.1.1, RFC 7323 7.1).
func newInitialNumbers(secret [32]byte, between pair, clock uint32) initialNumbers {
	message := secret[:]
	for _, socket := range [...]netip.AddrPort{between.local, between.remote} {
		address := socket.Addr().As16()
		message = append(message, address[:]...)
		message = binary.BigEndian.AppendUint16(message, socket.Port())
	}
	hash := sha256.Sum256(message)
	return initialNumbers{
		sequence:  binary.BigEndian.Uint32(hash[:]) + clock,
		timestamp: binary.BigEndian.Uint32(hash[4:]),
	}
}

// startAbove keeps the SYN clear of an earlier connection, which has used the sequence numbers
// below next (RFC 1122 4.2.2.13).
func (n *initialNumbers) startAbove(next uint32) {
	if int32(n.sequence-next) <= 0 {
		n.sequence = next + 1
	}
}

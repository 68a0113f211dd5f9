package ltpudp

import (
	"time"

	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

// catchUp is how much unused time a pacer may make up for. A sleep overruns by a
// millisecond or so, and without this the rate would fall short.
const catchUp = 4 * time.Millisecond

// A pacer spaces datagrams out. The zero value sets no limit.
type pacer struct {
	rate uint64        // bits a second
	next time.Duration // when the next datagram may go
}

func (p *pacer) spend(now time.Duration, octets int) {
	if p.rate != 0 {
		p.next = max(p.next, now-catchUp) + time.Duration(uint64(octets)*8*uint64(time.Second)/p.rate)
	}
}

// longestPause is the most timeouts that a datagram may take at the rate. The receiver does not
// know the rate, so it would take a much longer pause for the sender's death. An acknowledgment
// also has to wait for the pause to end.
const longestPause = 2

// pacedMTU lowers the MTU, at a low rate, to what goes within the longest pause.
func pacedMTU(c engine.Config, rate uint64) int {
	octets := float64(rate) / 8 * longestPause * timeoutOf(c).Seconds()
	if rate == 0 || octets >= float64(c.MTU) {
		return c.MTU
	}
	return max(int(octets), engine.MinMTU)
}

// LeastRate returns the rate below which even the shortest datagram takes half the time that a
// receiver with the same settings waits for one.
func LeastRate(c engine.Config) uint64 {
	patience := float64(c.Retries+1) * timeoutOf(c).Seconds()
	return uint64(engine.MinMTU * 8 / (patience / 2))
}

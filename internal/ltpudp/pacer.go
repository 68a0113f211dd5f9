package ltpudp

import "time"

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

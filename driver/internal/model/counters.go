package model

import (
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

type counters struct {
	requests, errors            uint32
	requestBeats, responseBeats uint32
	sent, received, failed      uint32 // SCPS-TP 5.3.2.5 to 5.3.2.7
}

func (c *counters) count(id uint8, r block.Request, response []byte, s status.Status) {
	c.requests++
	c.requestBeats += beats(r.Data)
	c.responseBeats += beats(response)
	if s.IsError() {
		c.errors++
	}
	switch {
	case id == block.Compress.ID && (s == status.OK || s == status.Damaged) && compressed(response):
		c.sent++
	case id == block.Decompress.ID && r.Op == block.OpPacket && compressed(r.Data):
		c.received++
		if s != status.OK {
			c.failed++
		}
	}
}

func (c *counters) register(r card.Register) uint32 {
	switch r {
	case card.RegRequests:
		return c.requests
	case card.RegErrors:
		return c.errors
	case card.RegRequestBeats:
		return c.requestBeats
	case card.RegResponseBeats:
		return c.responseBeats
	case card.RegHeadersSent:
		return c.sent
	case card.RegHeadersReceived:
		return c.received
	case card.RegHeadersFailed:
		return c.failed
	}
	return 0
}

func beats(packet []byte) uint32 { return uint32(max(1, (len(packet)+7)/8)) }

// compressed looks only at the version and the protocol, as the card does, so that
// a malformed packet counts as a header that failed.
func compressed(p []byte) bool {
	const protocolV4, protocolV6 = 9, 6
	isV4 := len(p) > protocolV4 && p[0]>>4 == 4
	isV6 := len(p) > protocolV6 && p[0]>>4 == 6
	return isV4 && p[protocolV4] == ip.Compressed || isV6 && p[protocolV6] == ip.Compressed
}

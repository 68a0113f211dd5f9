package convert

import (
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// syn is a SYN's place in its connection.
type syn struct {
	conn  *connection
	from  int
	again bool // the end has sent this SYN before
	late  bool // the SYN-ACK that answers it came first in the capture
}

// meetSYN finds a SYN's connection, and starts it anew if the ports are being used again.
func (t *table) meetSYN(tcp *scps.TCP, k key, from int) syn {
	conn := t.obtain(k, false)
	e, peer := &conn.ends[from], &conn.ends[1-from]
	s := syn{conn: conn, from: from, again: e.opened && e.isn == tcp.Seq}
	switch {
	case s.again:
	case tcp.Flags&scps.ACK != 0:
		e.early = !peer.opened || tcp.Ack != peer.isn+1
		e.synAck = tcp.Ack
	case peer.early && peer.synAck-(tcp.Seq+1) < ip.MaxPacket: // a SYN may have data
		s.late = true
		peer.early = false
	case e.opened || conn.closed():
		conn.release()
		conn.ends = [2]end{}
		conn.reading = unknownID
		conn.foreign, conn.minted = false, false
	}
	conn.reset = false
	e.fin, peer.fin = false, false
	return s
}

// record opens the sender's context, whatever the SYN's checksum, which a capture
// on the sending host never has right. offer counts only if found.
func (s syn) record(tcp *scps.TCP, offer scps.Capabilities, found, sound bool) {
	e, peer := &s.conn.ends[s.from], &s.conn.ends[1-s.from]
	if s.again && e.sound && !sound {
		e.doubt(tcpNumbers(tcp))
		return
	}
	if found {
		s.conn.announce(s.from, offer)
	}
	known := s.supplies(tcp)
	e.opened = true
	e.sound = sound
	e.isn = tcp.Seq
	e.known = bothNumbers
	e.shadow = compress.Context{SrcPort: tcp.SrcPort, DstPort: tcp.DstPort, Seq: tcp.Seq, Ack: tcp.Ack, Window: tcp.Window}
	e.forget(bothNumbers &^ known)
	e.restart()
	peer.restart()
}

// supplies returns the bits of the numbers that later headers can take from a SYN.
// They cannot if the sender may have sent others since.
func (s syn) supplies(tcp *scps.TCP) uint16 {
	e, peer := &s.conn.ends[s.from], &s.conn.ends[1-s.from]
	strays := &s.conn.pair.strays
	mayHaveSent := e.missed || strays.has(e.offer.ID) || strays.has(peer.offer.ID)
	overtaken := s.late || !e.opened && mayHaveSent
	switch {
	case overtaken:
		return 0
	case s.again: // perhaps a copy that the network made
		return e.known &^ e.changes(tcpNumbers(tcp))
	case tcp.Flags&scps.ACK == 0: // it has no ACK number
		return scps.BitS
	}
	return bothNumbers
}

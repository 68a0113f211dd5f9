package ltpudp

import (
	"net"
	"net/netip"
)

const (
	maxRunOctets = 65000
	maxRunCount  = 64 // Linux's limit
)

// An outbox sends to one peer. It can hand the system a run of equal datagrams in one
// call, since a call for each costs several times what the engine does.
//
// It fails only on a path that has never worked. Later, an error is an outage or a full
// queue, and LTP repairs the loss.
type outbox struct {
	conn    *net.UDPConn
	to      netip.AddrPort
	runs    bool
	reached bool
	run     []byte
	stride  int
}

func (o *outbox) send(datagram []byte) error {
	if len(datagram) != o.stride || len(o.run)+o.stride > maxRunOctets || len(o.run) == maxRunCount*o.stride {
		o.flush()
	}
	if !o.reached || !o.runs {
		_, err := o.conn.WriteToUDPAddrPort(datagram, o.to)
		if err != nil && !o.reached {
			return err
		}
		o.reached = true
		return nil
	}
	o.run, o.stride = append(o.run, datagram...), len(datagram)
	return nil
}

func (o *outbox) flush() {
	rest := o.run
	o.run = o.run[:0]
	if len(rest) > o.stride {
		// The system may lack the feature, or refuse it for datagrams that need fragments.
		err := writeRun(o.conn, rest, o.stride, o.to)
		o.runs = err == nil
		if o.runs {
			return
		}
	}
	for ; len(rest) > 0; rest = rest[o.stride:] {
		_, _ = o.conn.WriteToUDPAddrPort(rest[:o.stride], o.to)
	}
}

package engine

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"
)

const maxDelay = 1000 * time.Hour // keeps sums of times far from overflow

// Config sets an engine up. Device, Seed, Addresses and Routes are required: any other zero
// field takes the default in brackets.
type Config struct {
	Device    Device
	Seed      [32]byte     // of sequence numbers, ports and timestamps; outside tests, from crypto/rand
	Addresses []netip.Addr // the engine's own
	Routes    []Route      // the peers; the longest prefix applies, and any other address is ignored
	// Networks are further addresses that the routes reach. A route's own prefix wins over any
	// network, and among networks the longest prefix applies.
	Networks []Network
	// Transparent lets a connection have any host's address at this end (I-PEP 3.2.1). Dial takes
	// any as its local address, and a SYN to any is Requested if Claims is true of it.
	Transparent bool

	// Contexts is how many slots of compress and decompress the engine may use, from slot 0
	// [256]. It also uses slot 0 of snack.
	Contexts    int
	Connections int // the most at once [1024]
	// Memory bounds the data held, in octets [256 MiB, or twice the least if that is more].
	// Each of the Connections has ConnectionMemory of it to itself, and they share the rest,
	// of which sending or receiving may take seven eighths.
	Memory int

	Precedence uint8 // of a connection that names none, from 0 to 15
	// MaxPrecedence is the most that a peer may raise a connection to (3.2.2.2.3). With zero,
	// the precedence of arriving packets is ignored (RFC 2873).
	MaxPrecedence uint8
	TTL           uint8         // [64]
	Lifetime      time.Duration // of a segment in the network; TIME-WAIT is twice this [30 s]
}

func (c Config) withDefaults() (Config, error) {
	c.Contexts = cmp.Or(c.Contexts, 256)
	c.Connections = cmp.Or(c.Connections, 1024)
	c.TTL = cmp.Or(c.TTL, 64)
	c.Lifetime = cmp.Or(c.Lifetime, 30*time.Second)
	c.Addresses = slices.Clone(c.Addresses)
	err := cmp.Or(
		within("the number of contexts", c.Contexts, 1, 1<<16),
		within("the number of connections", c.Connections, 1, 1<<14),
		within("the precedence", c.Precedence, 0, maxPrecedence),
		within("the highest precedence", c.MaxPrecedence, 0, maxPrecedence),
		within("the segment lifetime", c.Lifetime, time.Millisecond, maxDelay),
	)
	if err != nil {
		return c, err
	}
	least := c.Connections * ConnectionMemory
	c.Memory = cmp.Or(c.Memory, max(256<<20, least, 2*least))
	switch {
	case c.Memory < least:
		return c, fmt.Errorf("the memory is %d octets; %d connections need at least %d", c.Memory, c.Connections, least)
	case c.Device == nil:
		return c, errors.New("no device is given")
	case c.Seed == [32]byte{}:
		return c, errors.New("no seed is given")
	case len(c.Addresses) == 0 || len(c.Routes) == 0:
		return c, errors.New("an address and a route are required")
	}
	for _, a := range c.Addresses {
		if !isHost(a) {
			return c, fmt.Errorf("%s is not the address of one host", a)
		}
	}
	return c, nil
}

func within[T cmp.Ordered](what string, v, least, most T) error {
	if v < least || v > most {
		return fmt.Errorf("%s is %v; it must be from %v to %v", what, v, least, most)
	}
	return nil
}

// Options are an application's choices for one connection. A zero field takes the default
// in brackets.
type Options struct {
	// Target is sent by Dial as I-PEP's Target Address, which is IPv4 only. If the peer answers
	// as plain TCP, the connection fails with ErrNoSCPS.
	Target     netip.AddrPort
	Precedence uint8 // from 1 to 15 [Config.Precedence]
	// DSCP, from 1 to 63, marks every packet of the connection in place of the precedence's bits.
	DSCP    uint8
	NoDelay bool // turns Nagle's algorithm off
	// Copies is how many times each segment is sent (3.7) [1]. More needs RateControl.
	Copies    int
	KeepAlive time.Duration // the silence after which the peer is probed [never]
	// GiveUp is how long the peer may leave a segment or a probe unanswered: RFC 1122's R2
	// [5 min; for ever if BestEffort has no limit of Transmissions]. If negative, it is for ever.
	// Two more tries are made once it has passed, and a SYN has at least BestEffort.Transmissions.
	GiveUp time.Duration
	// BestEffort offers the best-effort service, which applies if both ends do (3.3.2).
	BestEffort *BestEffort
}

func (o Options) withDefaults(congestion Algorithm) (Options, error) {
	o.Copies = cmp.Or(o.Copies, 1)
	if o.BestEffort != nil && o.BestEffort.Transmissions == 0 { // 3.3.2.2.9
		o.GiveUp = cmp.Or(o.GiveUp, -1)
	}
	o.GiveUp = cmp.Or(o.GiveUp, 5*time.Minute)
	if o.GiveUp < 0 {
		o.GiveUp = endOfTime
	}
	if o.BestEffort != nil {
		b, err := o.BestEffort.withDefaults()
		if err != nil {
			return o, err
		}
		o.BestEffort = &b
	}
	switch {
	case o.Copies > 1 && congestion != RateControl: // 6.2.2.14
		return o, errors.New("multiple forward transmission needs rate control")
	case o.Target.IsValid() && !o.Target.Addr().Is4():
		return o, fmt.Errorf("the target %s is not IPv4", o.Target)
	}
	return o, cmp.Or(
		within("the precedence", o.Precedence, 0, maxPrecedence),
		within("the DSCP", o.DSCP, 0, maxDSCP),
		within("the number of copies", o.Copies, 1, 16),
		within("the keep-alive time", o.KeepAlive, 0, maxDelay),
	)
}

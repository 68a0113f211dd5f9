package main

import (
	"bytes"
	"errors"
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// scpsPair is a connection between two endpoints, with no link between them.
type scpsPair struct {
	ends   [2]*engine.Engine
	conns  [2]*engine.Conn
	now    time.Duration
	packet []byte
}

// scpsRows times a stream with compressed headers, with both ends on the one thread.
func scpsRows(report func(row)) error {
	const length, unit = 1 << 20, 1460
	data, got := bytes.Repeat([]byte("perigee"), length)[:length], make([]byte, length)
	p, err := newSCPSPair()
	if err != nil {
		return err
	}
	r, err := engineRow("SCPS-TP endpoint to endpoint, MTU 1,500", data, got, unit, func() error { return p.carry(data, got) })
	if err != nil {
		return err
	}
	if p.ends[0].Stats().HeadersSent < length/unit {
		return errors.New("the stream went uncompressed")
	}
	report(r)
	return nil
}

func newSCPSPair() (*scpsPair, error) {
	hosts := [2]netip.Addr{netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")}
	route := engine.Route{Prefix: netip.MustParsePrefix("192.0.2.0/24"), Offer: engine.SNACK | engine.Compression, AckEvery: 32}
	p := &scpsPair{}
	for i := range p.ends {
		device, err := engine.NewModel(block.DefaultParams())
		if err != nil {
			return nil, err
		}
		p.ends[i], err = engine.New(engine.Config{Device: device, Seed: [32]byte{1}, Addresses: hosts[i : i+1], Routes: []engine.Route{route}})
		if err != nil {
			return nil, err
		}
	}
	var err error
	p.conns[0], err = p.ends[0].Dial(netip.AddrPort{}, netip.AddrPortFrom(hosts[1], 80), engine.Options{})
	if err != nil {
		return nil, err
	}
	if err := p.exchange(); err != nil {
		return nil, err
	}
	p.conns[1] = p.ends[1].Ready()
	if p.conns[1] == nil {
		return nil, errors.New("the SYN did not arrive")
	}
	return p, errors.Join(p.conns[1].Accept(engine.Options{}), p.exchange())
}

// exchange lets a millisecond pass, and carries all that each end has to send.
func (p *scpsPair) exchange() error {
	p.now += time.Millisecond
	if err := p.drain(p.ends[0], p.ends[1]); err != nil {
		return err
	}
	return p.drain(p.ends[1], p.ends[0])
}

// drain carries packets one way until the sender has no more.
func (p *scpsPair) drain(from, to *engine.Engine) error {
	for {
		var err error
		p.packet, err = from.Transmit(p.now, p.packet[:0])
		if err != nil || len(p.packet) == 0 {
			return err
		}
		if err := to.Receive(p.now, p.packet); err != nil {
			return err
		}
	}
}

func (p *scpsPair) carry(data, got []byte) error {
	for len(got) > 0 {
		written, writeErr := p.conns[0].Write(data)
		linkErr := p.exchange()
		read, readErr := p.conns[1].Read(got)
		if err := errors.Join(writeErr, linkErr, readErr); err != nil {
			return err
		}
		data, got = data[written:], got[read:]
	}
	return nil
}

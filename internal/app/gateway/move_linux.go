package gateway

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
)

const (
	chunk         = 32 << 10 // the most that one read moves, and so the most that a relay holds
	chunksPerTurn = 8
)

func (g *gateway) move(r *relay) error {
	if r.connecting {
		if err := cmp.Or(r.fd.Connected(), r.leg.(satelliteLeg).Accept(r.options())); err != nil {
			return err
		}
		r.connecting = false
	}
	if err := r.stopProbingIfFinished(r.fd); err != nil {
		return err
	}
	if err := g.toSatellite(r); err != nil {
		return err
	}
	return g.toGround(r)
}

func (g *gateway) toSatellite(r *relay) error {
	for range chunksPerTurn {
		if !r.readable || r.ended[satellite] {
			return nil
		}
		room := min(r.leg.Writable(), chunk)
		if room == 0 {
			return nil
		}
		n, err := r.fd.Read(g.scratch[:room])
		switch {
		case errors.Is(err, sock.ErrAgain):
			r.readable = false
			return nil
		case err != nil:
			return err
		case n == 0:
			g.endStream(r, satellite)
			return r.leg.CloseWrite()
		}
		taken, err := r.leg.Write(g.scratch[:n])
		if taken < n {
			return cmp.Or(err, io.ErrShortWrite)
		}
		g.count(r, satellite, n)
	}
	g.schedule(r)
	return nil
}

func (g *gateway) toGround(r *relay) error {
	for range chunksPerTurn {
		if r.ended[ground] || !r.writable && r.held != nil {
			return nil
		}
		data := r.held
		if data == nil {
			n, err := r.leg.Read(g.scratch[:chunk])
			switch {
			case errors.Is(err, io.EOF):
				g.endStream(r, ground)
				return r.fd.CloseWrite()
			case err != nil || n == 0:
				return err
			}
			data = g.scratch[:n]
		}
		n, err := r.fd.Write(data)
		if err != nil && !errors.Is(err, sock.ErrAgain) {
			return err
		}
		g.count(r, ground, n)
		r.writable = err == nil
		g.hold(r, data[n:])
	}
	g.schedule(r)
	return nil
}

func (g *gateway) hold(r *relay, rest []byte) {
	g.counts.held += len(rest) - len(r.held)
	switch {
	case len(rest) == 0:
		r.held = nil
	case r.held == nil:
		r.held = bytes.Clone(rest)
	default:
		r.held = rest
	}
}

func (g *gateway) count(r *relay, to side, n int) {
	if n == 0 {
		return
	}
	r.noteMove(g.now)
	r.octets[to] += uint64(n)
	if r.isPlain() {
		r.peer.bypassedOctets += uint64(n)
	} else {
		r.peer.octets[to] += uint64(n)
	}
}

func (g *gateway) endStream(r *relay, to side) {
	r.noteMove(g.now)
	r.ended[to] = true
}

package main

import (
	"bytes"
	"errors"
	"io"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

type memory []byte

func (m memory) WriteAt(p []byte, offset int64) (int, error) { return copy(m[offset:], p), nil }

// ltpRows times whole sessions between two engines, with both ends on the one thread.
func ltpRows(report func(row)) error {
	const length, mtu = 1 << 20, 1400
	data, got := bytes.Repeat([]byte("perigee"), length)[:length], make(memory, length)
	var ends [2]*engine.Engine
	for i := range ends {
		device, err := engine.NewModel(block.DefaultParams())
		if err != nil {
			return err
		}
		ends[i], err = engine.New(engine.Config{
			Engine: uint64(i), Device: device, MTU: mtu,
			Accept: func(engine.ID, uint64) io.WriterAt { return got },
		})
		if err != nil {
			return err
		}
	}
	datagram := make([]byte, 0, mtu)
	r, err := engineRow("LTP engine to engine, 1400 octets", data, got, mtu, func() error { return ltpSession(ends, data, datagram) })
	if err != nil {
		return err
	}
	report(r)
	return nil
}

func ltpSession(ends [2]*engine.Engine, data, datagram []byte) error {
	_, err := ends[0].Send(engine.Block{Data: bytes.NewReader(data), Length: uint64(len(data)), Red: uint64(len(data))})
	if err != nil {
		return err
	}
	// Each end sends until it has nothing more. The session is over when neither has.
	from, quietEnds := 0, 0
	for quietEnds < len(ends) {
		datagram, err = ends[from].Transmit(0, datagram[:0])
		if err != nil {
			return err
		}
		if len(datagram) == 0 {
			from = 1 - from
			quietEnds++
			continue
		}
		quietEnds = 0
		if err := ends[1-from].Receive(0, datagram); err != nil {
			return err
		}
	}
	completed := false
	for _, e := range ends {
		for n, ok := e.Notice(); ok; n, ok = e.Notice() {
			completed = completed || n.Kind == engine.TransmissionCompleted
		}
	}
	if !completed {
		return errors.New("a session did not complete")
	}
	return nil
}

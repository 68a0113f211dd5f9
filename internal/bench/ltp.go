package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

type memory []byte

func (m memory) WriteAt(p []byte, offset int64) (int, error) { return copy(m[offset:], p), nil }

// ltpRows times whole sessions between two engines, with both ends on the one thread.
func ltpRows(report func(row)) error {
	const length, mtu, target = 1 << 20, 1400, 10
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
	var failed error
	datagram := make([]byte, 0, mtu)
	ns := race(
		repeat(func() { failed = errors.Join(failed, ltpSession(ends, data, datagram)) }),
		repeat(func() {
			for at := 0; at < length; at += mtu {
				copy(got[at:], append(datagram, data[at:min(at+mtu, length)]...))
			}
		}),
	)
	clear(got)
	if err := errors.Join(failed, ltpSession(ends, data, datagram)); err != nil {
		return err
	}
	if !bytes.Equal(data, got) {
		return errors.New("the block arrived damaged")
	}
	rate := 8 * length / ns[0]
	report(row{
		name: "LTP engine to engine, 1400 octets", figure: fmt.Sprintf("%.1f Gb/s", rate),
		baseline: fmt.Sprintf("copy in and out %.0f Gb/s", 8*length/ns[1]), ratio: ns[1] / ns[0],
		target: fmt.Sprintf("%d Gb/s", target), met: rate >= target,
	})
	return nil
}

func ltpSession(ends [2]*engine.Engine, data, datagram []byte) error {
	_, err := ends[0].Send(engine.Block{Data: bytes.NewReader(data), Length: uint64(len(data)), Red: uint64(len(data))})
	for from, quiet := 0, 0; quiet < len(ends) && err == nil; {
		if datagram, err = ends[from].Transmit(0, datagram[:0]); len(datagram) == 0 {
			from, quiet = 1-from, quiet+1
		} else if quiet = 0; err == nil {
			err = ends[1-from].Receive(0, datagram)
		}
	}
	completed := false
	for _, e := range ends {
		for n, ok := e.Notice(); ok; n, ok = e.Notice() {
			completed = completed || n.Kind == engine.TransmissionCompleted
		}
	}
	if err == nil && !completed {
		return errors.New("a session did not complete")
	}
	return err
}

package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/ltpudp"
	"github.com/perigee-hdl/perigee/internal/app/offload"
	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

func ltpUDPRows(report func(row)) error {
	const octets, rounds = 64 << 20, 5
	data := make([]byte, octets)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // it cannot fail
	got := make(memoryStore, octets)
	var wall, cpu time.Duration
	for round := range rounds {
		clear(got)
		start, used := time.Now(), processTime()
		if err := overLoopback(data, got); err != nil {
			return err
		}
		w, c := time.Since(start), processTime()-used
		if round == 0 {
			wall, cpu = w, c
		}
		wall, cpu = min(wall, w), min(cpu, c)
		if !bytes.Equal(data, got) {
			return errors.New("the block arrived damaged")
		}
	}
	rate := 8 * octets / float64(wall.Nanoseconds())
	report(row{name: "LTP over loopback UDP, MTU 1,400", figure: fmt.Sprintf("%.2f Gb/s", rate)})
	if cpu > 0 {
		report(row{name: "LTP over loopback UDP, both ends' CPU", figure: fmt.Sprintf("%.2f ns an octet", float64(cpu.Nanoseconds())/octets)})
	}
	return nil
}

// overLoopback runs both ends as the commands do with --rate 0, but from and to memory.
func overLoopback(data []byte, to memoryStore) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var conns [2]*net.UDPConn
	var configs [2]engine.Config
	for i := range conns {
		d, err := offload.Open(ctx, "model")
		if err != nil {
			return err
		}
		defer d.Close()
		if conns[i], err = net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}); err != nil {
			return err
		}
		defer conns[i].Close()
		configs[i] = engine.Config{Engine: uint64(i), Device: d, MTU: 1400, Margin: 250 * time.Millisecond, Window: ltpudp.Window(0, 0)}
	}
	received := make(chan error)
	go func() {
		_, err := ltpudp.Receiver{Config: configs[1], NewStore: func() (ltpudp.Store, error) { return to, nil }}.Receive(ctx, conns[1])
		received <- err
	}()
	sender := ltpudp.Sender{Config: configs[0], To: conns[1].LocalAddr().(*net.UDPAddr).AddrPort()}
	_, err := sender.Send(ctx, conns[0], engine.Block{Data: bytes.NewReader(data), Length: uint64(len(data)), Red: uint64(len(data))})
	if err != nil {
		cancel()
	}
	return cmp.Or(err, <-received)
}

type memoryStore []byte

func (m memoryStore) WriteAt(b []byte, offset int64) (int, error) { return copy(m[offset:], b), nil }
func (memoryStore) Flush() error                                  { return nil }
func (memoryStore) Commit(int64) error                            { return nil }
func (memoryStore) Discard()                                      {}

package engine_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"strings"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

// printer stands for the file that a block is received into.
type printer struct{}

func (printer) WriteAt(data []byte, offset int64) (int, error) {
	fmt.Printf("%q at %d\n", data, offset)
	return len(data), nil
}

// An engine takes a card as it is. For real hardware, only the URI differs: it is then
// "pci:0000:03:00.0", say. These two engines share a card, with half of its slots each.
func Example_card() {
	check := func(err error) {
		if err != nil {
			panic(err)
		}
	}
	card, err := driver.Open(context.Background(), "model")
	check(err)
	defer card.Close()

	half := card.Info().Params.Contexts / 2
	start := func(number uint64, firstContext int) *engine.Engine {
		config := engine.Config{
			Engine: number, Device: card, FirstContext: firstContext, Contexts: half,
			Accept: func(engine.ID, uint64) io.WriterAt { return printer{} },
		}
		_, err := rand.Read(config.Seed[:])
		check(err)
		e, err := engine.New(config)
		check(err)
		return e
	}
	sender, receiver := start(1, 0), start(2, half)

	// The link here is perfect and instant, so the time can stay at zero.
	carry := func(from, to *engine.Engine) {
		for {
			datagram, err := from.Transmit(0, nil)
			check(err)
			if len(datagram) == 0 {
				return
			}
			check(to.Receive(0, datagram))
		}
	}
	const message = "telemetry"
	_, err = sender.Send(engine.Block{Client: 100, Data: strings.NewReader(message), Length: uint64(len(message)), Red: uint64(len(message))})
	check(err)
	carry(sender, receiver)
	carry(receiver, sender)
	for notice, ok := sender.Notice(); ok; notice, ok = sender.Notice() {
		if notice.Kind == engine.TransmissionCompleted {
			fmt.Println("the receiver has it all")
		}
	}
	// Output:
	// "telemetry" at 0
	// the receiver has it all
}

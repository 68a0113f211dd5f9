package node_test

import (
	"context"
	"fmt"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/model/tcons/node"
)

// A node takes a card as it is. For real hardware, only the URI differs: it is then
// "pci:0000:03:00.0", say. The TCONS blocks have no state, so nodes can share a card.
func Example_card() {
	ctx := context.Background()
	card := must(driver.Open(ctx, "model"))
	defer card.Close()

	network := node.Network{Subnets: []node.Subnet{
		{Medium: node.CAN, Stations: map[uint16]uint16{1: 0x10, 2: 0x20}},
	}}
	sensor := must(node.New(node.Config{Address: 1, Network: network, Device: card}))
	computer := must(node.New(node.Config{Address: 2, Network: network, Device: card}))

	must(computer.PostFrom(0, 7, node.SAP{}, make([]byte, 64)))
	must(sensor.SendTo(0, 5, node.SAP{Address: 2, Port: 7}, node.DefaultPriority, []byte("21.5 C")))
	for {
		frame, _, err := sensor.Transmit(0, 0, nil)
		if err != nil || len(frame) == 0 {
			break
		}
		if err := computer.Receive(0, 0, 0x10, frame); err != nil {
			panic(err)
		}
	}
	notice, _ := computer.Notice()
	fmt.Printf("%v %q\n", notice.Kind, notice.Data)
	fmt.Println("requests to the card:", must(card.Counters(ctx)).Requests)
	// Output:
	// received "21.5 C"
	// requests to the card: 2
}

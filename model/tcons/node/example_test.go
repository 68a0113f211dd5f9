package node_test

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/tcons/node"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A best-effort message crosses a CAN bus.
func Example() {
	network := node.Network{Subnets: []node.Subnet{
		{Medium: node.CAN, Stations: map[uint16]uint16{1: 0x10, 2: 0x20}},
	}}
	sensor := must(node.New(node.Config{Address: 1, Network: network, Device: node.NewModel()}))
	computer := must(node.New(node.Config{Address: 2, Network: network, Device: node.NewModel()}))

	must(computer.PostFrom(0, 7, node.SAP{}, make([]byte, 64)))
	must(sensor.SendTo(0, 5, node.SAP{Address: 2, Port: 7}, node.DefaultPriority, []byte("21.5 C")))
	for {
		frame, to, err := sensor.Transmit(0, 0, nil)
		if err != nil || len(frame) == 0 {
			break
		}
		fmt.Printf("%d octets to %#x\n", len(frame), to)
		if err := computer.Receive(0, 0, 0x10, frame); err != nil {
			panic(err)
		}
	}
	notice, _ := computer.Notice()
	fmt.Printf("%v %q from %v\n", notice.Kind, notice.Data, notice.Remote)
	// Output:
	// 8 octets to 0x20
	// 8 octets to 0x20
	// 8 octets to 0x20
	// 2 octets to 0x20
	// received "21.5 C" from 1:5
}

package engine_test

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/netip"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func endpoint(address string) *engine.Engine {
	config := engine.Config{
		Device:    must(engine.NewModel(block.DefaultParams())),
		Addresses: []netip.Addr{netip.MustParseAddr(address)},
		Routes:    []engine.Route{{Prefix: netip.MustParsePrefix("192.0.2.0/24"), Offer: engine.SNACK | engine.Compression}},
	}
	must(rand.Read(config.Seed[:]))
	return must(engine.New(config))
}

// The link here is perfect and instant, so the time can stay at zero.
func Example() {
	client, server := endpoint("192.0.2.1"), endpoint("192.0.2.2")
	carry := func(from, to *engine.Engine) {
		for p := must(from.Transmit(0, nil)); len(p) > 0; p = must(from.Transmit(0, p[:0])) {
			check(to.Receive(0, p))
		}
	}

	out := must(client.Dial(netip.AddrPort{}, netip.MustParseAddrPort("192.0.2.2:80"), engine.Options{}))
	must(out.Write([]byte("telemetry")))
	check(out.CloseWrite())
	carry(client, server)

	in := server.Ready()
	check(in.Accept(engine.Options{}))
	carry(server, client)
	carry(client, server)

	data := make([]byte, 100)
	n := must(in.Read(data))
	_, err := in.Read(data)
	fmt.Println(string(data[:n]), errors.Is(err, io.EOF), in.Info().Features)
	// Output: telemetry true snack,compression,decompression,window-scale,scps
}

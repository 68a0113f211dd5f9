package engine_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/netip"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// An endpoint takes a card as it is. For real hardware, only the URI differs: it is then
// "pci:0000:03:00.0", say. Each endpoint needs a card of its own, since it chooses the slots.
func Example_card() {
	ctx := context.Background()
	card := must(driver.Open(ctx, "model"))
	defer card.Close()

	config := engine.Config{
		Device:    card,
		Contexts:  card.Info().Params.Contexts,
		Addresses: []netip.Addr{netip.MustParseAddr("192.0.2.1")},
		Routes:    []engine.Route{{Prefix: netip.MustParsePrefix("192.0.2.0/24"), Offer: engine.SNACK | engine.Compression}},
	}
	must(rand.Read(config.Seed[:]))
	client := must(engine.New(config))

	must(client.Dial(netip.AddrPort{}, netip.MustParseAddrPort("192.0.2.2:80"), engine.Options{}))
	syn := must(client.Transmit(0, nil))
	fmt.Println("a SYN of", len(syn), "octets")
	fmt.Println("requests to the card:", must(card.Counters(ctx)).Requests)
	// Output:
	// a SYN of 52 octets
	// requests to the card: 1
}

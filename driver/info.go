package driver

import (
	"context"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

// maxBlocks is the number of bits in the Blocks register.
const maxBlocks = 32

// Info describes a device.
type Info struct {
	Transport    string         // the URI's scheme: model, sim, serial or pci
	Major, Minor int            // the version of the card's interface
	Blocks       []*block.Block // those that it has and this driver knows, in order of ID
	Params       block.Params
	MaxPacket    int // octets in a request or a response
	MaxStored    int // octets in a packet that a block has to hold
}

// Has reports whether the device has a block.
func (i Info) Has(b *block.Block) bool { return slices.Contains(i.Blocks, b) }

// Info describes the device. It does not change while the device is open.
func (d *Device) Info() Info {
	info := d.info
	info.Blocks = slices.Clone(info.Blocks)
	return info
}

// Counters count from the last reset, and wrap. Requests that the driver refuses
// do not reach them.
type Counters struct {
	Clocks   uint32 // zero on model
	Requests uint32
	Errors   uint32 // responses with an error status
	// Beats of 64 bits. Only in hardware may an error's response have more than one.
	RequestBeats, ResponseBeats uint32

	HeadersSent     uint32 // compressed headers made (SCPS-TP 5.3.2.5)
	HeadersReceived uint32 // compressed headers given to decompress (5.3.2.6)
	HeadersFailed   uint32 // those of them that it did not restore (5.3.2.7)

	BadFrames uint32 // serial: frames that the card found damaged
	Rewinds   uint32 // serial: times that the card had to send again
}

// Counters reads the counters, after the batches that were submitted before.
func (d *Device) Counters(ctx context.Context) (Counters, error) {
	var c Counters
	err := d.Run(ctx, &Batch{control: func(ctx context.Context, t transport.Transport) error {
		return read(ctx, t,
			register{card.RegClocks, &c.Clocks}, register{card.RegRequests, &c.Requests}, register{card.RegErrors, &c.Errors},
			register{card.RegRequestBeats, &c.RequestBeats}, register{card.RegResponseBeats, &c.ResponseBeats},
			register{card.RegHeadersSent, &c.HeadersSent}, register{card.RegHeadersReceived, &c.HeadersReceived},
			register{card.RegHeadersFailed, &c.HeadersFailed},
			register{card.RegBadFrames, &c.BadFrames}, register{card.RegRewinds, &c.Rewinds})
	}})
	if err != nil {
		return Counters{}, err // the worker may still be writing c
	}
	return c, nil
}

type register struct {
	at    card.Register
	value *uint32
}

func read(ctx context.Context, t transport.Transport, registers ...register) (err error) {
	for _, r := range registers {
		if *r.value, err = t.Register(ctx, r.at); err != nil {
			return err
		}
	}
	return nil
}

// identity holds the registers that say what a card is.
type identity struct{ magic, version, blocks, contexts, ranges, maxPacket, maxStored uint32 }

func identify(ctx context.Context, t transport.Transport) (id identity, err error) {
	err = read(ctx, t, register{card.RegIdentity, &id.magic}, register{card.RegVersion, &id.version})
	switch {
	case err != nil:
		return id, err
	case id.magic == ^uint32(0):
		return id, fmt.Errorf("%w: its registers read as all ones", ErrGone)
	case id.magic != card.Identity:
		return id, fmt.Errorf("%w: its identity is %#08x, and a Perigee card's is %#08x", ErrVersion, id.magic, card.Identity)
	case id.version>>16 != card.Version>>16:
		return id, fmt.Errorf("%w: it is %d.%d, and this driver knows %d.x", ErrVersion, id.version>>16, uint16(id.version), card.Version>>16)
	}
	err = read(ctx, t, register{card.RegBlocks, &id.blocks},
		register{card.RegContexts, &id.contexts}, register{card.RegRanges, &id.ranges},
		register{card.RegMaxPacket, &id.maxPacket}, register{card.RegMaxStored, &id.maxStored})
	if err != nil {
		return id, err
	}
	if err := id.params().Check(); err != nil {
		return id, fmt.Errorf("%w: %w", ErrFault, err)
	}
	if id.maxPacket != ip.MaxPacket || id.maxStored != ip.MaxStored {
		return id, fmt.Errorf("%w: its packet limits are %d and %d, not %d and %d", ErrFault, id.maxPacket, id.maxStored, ip.MaxPacket, ip.MaxStored)
	}
	return id, nil
}

func (id identity) params() block.Params {
	return block.Params{Contexts: int(id.contexts), Ranges: int(id.ranges)}
}

func (id identity) info(scheme string) Info {
	return Info{
		Transport: scheme, Major: int(id.version >> 16), Minor: int(uint16(id.version)),
		Blocks: slices.DeleteFunc(block.All(), func(b *block.Block) bool { return id.blocks>>b.ID&1 == 0 }),
		Params: id.params(), MaxPacket: int(id.maxPacket), MaxStored: int(id.maxStored),
	}
}

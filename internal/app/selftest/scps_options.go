package selftest

import (
	"context"
	"errors"
	"slices"

	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// figure20 is the SYN of I-PEP 9.2.5.
var figure20 = []byte("\x9c\x40\x00\x50\x00\x00\x00\x01\x00\x00\x00\x00\xb0\x02\xff\xff\x00\x00\x00\x00" +
	"\x14\x04\x70\x05\x14\x12\x64\x31\xcc\x47\x11\x00\x64\x38\xff\x44\x02\x01\x64\x25\x0f\x00\x00\x01" +
	"\x14\x1e\x64\xe8\xff\x44\x09the really cool option\x00")

func (t tester) options(ctx context.Context) error {
	const secondListAt = 44
	overrun := slices.Clone(figure20)
	overrun[secondListAt+1]++
	record, err := t.ParseOptions(ctx, figure20)
	_, cutErr := t.ParseOptions(ctx, figure20[:len(figure20)-1])
	_, overrunErr := t.ParseOptions(ctx, overrun)
	return errors.Join(
		expect("I-PEP's figure 20", record, ipep.Record{
			Present:      ipep.PresentCapabilities | ipep.PresentSession | ipep.PresentOptionData,
			Capabilities: scps.Capabilities{Bits: 0x70, ID: 5}, Session: ipep.Session{Tag: 0xcc, ID: 0x4711},
			OptionData: 30, Vendors: 2, VendorID: 323,
		}, err),
		refused("Option Data cut short", cutErr, status.Truncated),
		refused("an option that runs past Option Data", overrunErr, status.BadOptions))
}

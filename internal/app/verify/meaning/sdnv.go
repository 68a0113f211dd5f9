package meaning

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
)

// sdnvRules allow leading 0x80 octets. RFC 5326 2 (20) defines an SDNV by the value that
// its octets give, and does not ask for the shortest.
type sdnvRules struct{}

func newSDNVRules(block.Params) rules { return sdnvRules{} }

func (sdnvRules) open(block.Request) {}

func (sdnvRules) settled(uint16) bool { return true }

func (sdnvRules) check(r block.Request, want, got status.Status, response []byte) error {
	if got != want {
		return sameStatus(want, got)
	}
	const valueLen = 8
	count := len(r.Data) / valueLen
	at := 0
	for i := range count {
		if at == len(response) {
			return fmt.Errorf("the response ends after %d of %d SDNVs", i, count)
		}
		value := binary.BigEndian.Uint64(r.Data[i*valueLen:])
		decoded, n, err := sdnv.Decode(response[at:])
		switch {
		case errors.Is(err, sdnv.ErrOverflow):
			return fmt.Errorf("the SDNV at octet %d exceeds 64 bits or %d octets", at, sdnv.MaxLen)
		case err != nil:
			return fmt.Errorf("the SDNV at octet %d has no last octet", at)
		case decoded != value:
			return fmt.Errorf("the SDNV at octet %d decodes to %#x, expected %#x", at, decoded, value)
		}
		at += n
	}
	if at < len(response) {
		return fmt.Errorf("the response's length is %d, but its SDNVs should end at %d", len(response), at)
	}
	return nil
}

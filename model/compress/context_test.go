package compress_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
)

// The four offers are the rows of SCPS-TP table 3-1, note 2.
func TestNegotiate(t *testing.T) {
	offers := func(id uint8) []scps.Capabilities {
		const others = 0xff &^ scps.CapCompress
		return []scps.Capabilities{{Bits: others}, {Bits: others, ID: id}, {Bits: scps.CapCompress}, {Bits: scps.CapCompress, ID: id}}
	}
	// A row for each offer of the sender, whose ID is 1, and a column for each of
	// its peer, whose ID is 2.
	own := [4][4]uint8{{0, 0, 0, 0}, {0, 0, 1, 1}, {0, 0, 0, 0}, {0, 0, 1, 1}}
	peers := [4][4]uint8{{0, 0, 0, 0}, {0, 0, 0, 2}, {0, 0, 0, 0}, {0, 0, 0, 2}}
	for d, want := range map[compress.Dialect][4][4]uint8{compress.CCSDS: own, compress.MITRE: own, compress.IPEP: peers} {
		for row, sender := range offers(1) {
			for column, peer := range offers(2) {
				id, ok := compress.Negotiate(d, sender, peer)
				assert.Equal(t, want[row][column], id, "%s: %v to %v", d, sender, peer)
				assert.Equal(t, id != 0, ok)
			}
		}
	}
}

func TestDialectNames(t *testing.T) {
	assert.Equal(t, "ccsds ipep mitre unknown", fmt.Sprint(compress.CCSDS, compress.IPEP, compress.MITRE, compress.Dialect(3)))
}

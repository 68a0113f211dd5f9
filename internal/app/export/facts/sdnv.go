package facts

import (
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

var (
	sdnvEncodeTable = sdnvTable(func(v vectors.Vector) []byte { return v.Response })
	sdnvDecodeTable = sdnvTable(func(v vectors.Vector) []byte { return v.Request.Data })
)

const noValues reason = "a run with no values"

// sdnvTable takes the side of a vector that holds its SDNVs.
func sdnvTable(runOf func(vectors.Vector) []byte) table {
	return table{
		columns: []string{"value", "sdnv"},
		start: stateless(func(v vectors.Vector) []fact {
			if v.Status != status.OK {
				return leaveOut(ownAnswer(v.Status))
			}
			return sdnvFacts(runOf(v))
		}),
	}
}

// sdnvFacts keeps an SDNV with leading 0x80 octets, since RFC 5326 2 (20) defines its value.
func sdnvFacts(run []byte) (found []fact) {
	if len(run) == 0 {
		return leaveOut(noValues)
	}
	for len(run) > 0 {
		value, n, _ := sdnv.Decode(run) // the model has read or written the whole run
		found = append(found, fact{row: row{"value": decimal(value), "sdnv": octets(run[:n])}})
		run = run[n:]
	}
	return found
}

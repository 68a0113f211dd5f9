package block

import (
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/model/status"
)

// catalogue is in order of ID. Each entry is beside its block's model.
var catalogue = []*Block{
	Checksum, IPChecksum, SDNVEncode, SDNVDecode, SNACK, Compress, Decompress,
	LTPParse, LTPBuild, LTPReport, TCONSFrame, TCONSCheck, SCPSOptions, CRC16,
}

// All returns the catalogue, in order of ID.
func All() []*Block { return slices.Clone(catalogue) }

// Find returns the block of that name, in any letter case.
func Find(name string) (*Block, error) {
	var names []string
	for _, b := range catalogue {
		if strings.EqualFold(b.Name, name) {
			return b, nil
		}
		names = append(names, b.Name)
	}
	return nil, fmt.Errorf("no block is named %q; the blocks are %s", name, strings.Join(names, ", "))
}

// Operations that several blocks have. Each block's main operation is zero.
const (
	OpParse   = 0 // ltp-parse, scps-options
	OpSegment = 0 // snack, ltp-report
	OpOpen    = 1 // every block with contexts
	OpClose   = 2 // every block with contexts
	OpReport  = 3 // snack, ltp-report
)

// FlagMITRE chooses the mitre dialect, in the operations verify, fill and packet.
const FlagMITRE = 0x01

var (
	mitre = Flag{"mitre", FlagMITRE}

	only64   = []int{64}
	from64Up = []int{64, 128, 256, 512}
)

// opOpen returns the operation that opens a context, or replaces an open one.
func opOpen(context Layout, flags ...Flag) Op {
	return Op{
		Name: "open", Code: OpOpen, Flags: flags, Request: context,
		Statuses: []status.Status{status.OK, status.BadRequest, status.BadSlot},
	}
}

var opClose = Op{
	Name: "close", Code: OpClose,
	Statuses: []status.Status{status.OK, status.BadRequest, status.BadSlot, status.NoContext},
}

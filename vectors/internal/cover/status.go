package cover

import (
	"cmp"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

type requirementsByStatus map[status.Status]string

// givesStatus names the requirement that a status comes from, in most blocks that give it.
var givesStatus = requirementsByStatus{
	status.OK:           "BLOCK-ANSWER",
	status.BadOperation: "BLOCK-OPERATION",
	status.BadRequest:   "BLOCK-REQUEST",
	status.BadSlot:      "BLOCK-SLOT",
	status.NoContext:    "BLOCK-NO-CONTEXT",
	status.TooLong:      "BLOCK-RESPONSE-LIMIT",

	status.MalformedIP:        "IP-MALFORMED",
	status.Fragment:           "IP-FRAGMENT",
	status.ExtensionHeader:    "IP-EXTENSION",
	status.OtherProtocol:      "IP-OTHER-PROTOCOL",
	status.BadIPChecksum:      "IP-CHECKSUM-WRONG",
	status.BadChecksum:        "CSUM-WRONG",
	status.NoChecksum:         "UDP-NO-CHECKSUM",
	status.MalformedTransport: "BLOCK-ERROR",

	status.Damaged:       "COMP-DAMAGED",
	status.Uncompressed:  "COMP-PLAIN",
	status.SYN:           "COMP-SYN",
	status.NoACK:         "COMP-UNCOMPRESSED",
	status.ReservedBits:  "COMP-UNCOMPRESSED",
	status.UrgentPointer: "COMP-UNCOMPRESSED",
	status.BadOptions:    "COMP-UNCOMPRESSED",
	status.Authenticated: "COMP-SIGNED",
	status.ECN:           "MITRE-BITS",
	status.WrongContext:  "BLOCK-ERROR",

	status.Overflow:        "SDNV-LIMIT",
	status.BadVersion:      "LTP-VERSION",
	status.BadType:         "LTP-TYPE-UNDEFINED",
	status.BadOffset:       "LTP-OFFSET-LIMIT",
	status.ZeroCheckpoint:  "LTP-CHECKPOINT-ZERO",
	status.ZeroReport:      "LTP-REPORT-ZERO",
	status.BadBounds:       "LTP-BOUNDS",
	status.NoClaims:        "LTP-CLAIM-COUNT",
	status.ClaimOrder:      "LTP-CLAIM-ORDER",
	status.EmptyClaim:      "LTP-CLAIM-LENGTH",
	status.ClaimBounds:     "LTP-CLAIM-BOUNDS",
	status.NothingReceived: "LTP-NOTHING-RECEIVED",

	status.BadHeader:           "TCONS-HEADER-CHECK",
	status.BadGuaranteedHeader: "TCONS-GUARANTEED",
	status.Expired:             "TCONS-TTL",
}

// givesStatusIn has the blocks in which a status comes from another requirement.
var givesStatusIn = map[*block.Block]requirementsByStatus{
	block.IPChecksum: {status.TooLong: "BLOCK-STORE"},
	block.SDNVEncode: {status.TooLong: "SDNV-RUN"},
	block.SDNVDecode: {status.TooLong: "SDNV-RUN", status.Truncated: "SDNV-TRUNCATED"},
	block.SNACK:      {status.TableFull: "SNACK-TABLE-FULL", status.OutOfWindow: "SNACK-WINDOW"},
	block.Decompress: {status.BadChecksum: "COMP-DISCARD"},
	block.LTPParse:   {status.Truncated: "LTP-DATAGRAM"},
	block.LTPBuild:   {status.Truncated: "LTP-DESCRIPTOR"},
	block.LTPReport:  {status.TableFull: "LTP-TABLE-FULL", status.OutOfWindow: "LTP-WINDOW"},
	block.TCONSFrame: {status.Truncated: "TCONS-TRUNCATED", status.BadType: "TCONS-TYPE"},
	block.TCONSCheck: {status.Truncated: "TCONS-TRUNCATED", status.BadType: "TCONS-TYPE", status.Damaged: "TCONS-CRC"},
	block.SCPSOptions: {
		status.MalformedTransport: "TCP-MALFORMED", status.BadOptions: "OPTIONS-RECORD", status.Truncated: "IPEP-OPTION-DATA",
	},
}

func requirementOf(b *block.Block, s status.Status) string {
	return cmp.Or(givesStatusIn[b][s], givesStatus[s])
}

// statusBins want each status that the block can give.
func statusBins(t *table, e *event) {
	var byStatus [256]*Bin
	for _, s := range e.block.Statuses() {
		if s != status.BadSlot || e.params.Contexts < allSlots {
			byStatus[s] = t.cite(requirementOf(e.block, s)).counter("status " + s.String())
		}
	}
	t.do(func() {
		if b := byStatus[e.answer]; b != nil {
			b.hit()
		}
	})
}

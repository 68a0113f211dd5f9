package facts

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// table is one block's CSV form.
type table struct {
	columns []string                  // between name and version
	start   func(block.Params) reader // as after a reset
	note    string                    // for the summary
}

var tables = map[*block.Block]table{
	block.Checksum:    checksumTable,
	block.IPChecksum:  ipChecksumTable,
	block.SDNVEncode:  sdnvEncodeTable,
	block.SDNVDecode:  sdnvDecodeTable,
	block.SNACK:       snackTable,
	block.Compress:    compressTable,
	block.Decompress:  decompressTable,
	block.LTPParse:    ltpParseTable,
	block.LTPBuild:    ltpBuildTable,
	block.LTPReport:   ltpReportTable,
	block.TCONSFrame:  tconsFrameTable,
	block.TCONSCheck:  tconsCheckTable,
	block.SCPSOptions: optionsTable,
	block.CRC16:       crc16Table,
}

// A reader is given a suite's vectors in order, but for those with one of ownErrors, and
// returns at least one fact for each. So a request fits its layout, and finds its slot open.
type reader func(vectors.Vector) []fact

// A fact is a row, or the reason why there is none.
type fact struct {
	row     row
	leftOut reason
}

// A row is cells by the name of their column. A column that it lacks is empty.
type row map[string]string

// A reason says in words why there is no row. It holds nothing from the vector, so that
// the summary cannot grow with the suite.
type reason string

// Reasons that several protocols have.
const (
	setsUpState  reason = "open, close or segment, whose effect is in later rows"
	mitreDialect reason = "the mitre dialect"
)

func keep(r row) []fact { return []fact{{row: r}} }

func leaveOut(why reason) []fact { return []fact{{leftOut: why}} }

func stateless(read reader) func(block.Params) reader {
	return func(block.Params) reader { return read }
}

// ownErrors come from the block contract or from a limit of Perigee's. Like every error,
// they leave the state as it was.
var ownErrors = []status.Status{
	status.BadOperation, status.BadRequest, status.TooLong, status.BadSlot, status.NoContext, status.WrongContext,
	status.Overflow, status.TableFull, status.OutOfWindow, status.BadOffset,
}

func factsOf(v vectors.Vector, read reader) []fact {
	if slices.Contains(ownErrors, v.Status) {
		return leaveOut(ownAnswer(v.Status))
	}
	return read(v)
}

// ownAnswer is the reason for a status that no standard calls for.
func ownAnswer(s status.Status) reason {
	return reason("Perigee's own status " + s.String() + " (" + s.Error() + ")")
}

// layouts returns the fields of the request and of the response of one of b's operations.
func layouts(b *block.Block, code uint8) (request, response block.Layout) {
	op, _ := b.Op(code)
	return op.Request, op.Response
}

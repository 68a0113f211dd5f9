package fields

import (
	"math"
	"slices"

	"github.com/perigee-hdl/perigee/model/ltp"
)

// The keys of an LTP segment and of an extension. Those that perigee inspect --json has
// are spelled as it spells them.
const (
	keyType              = "type"
	keyEngine            = "engine"
	keySession           = "session"
	keyHeaderExtensions  = "header_extensions"
	keyTrailerExtensions = "trailer_extensions"
	keyHeaderCount       = "header_count"
	keyTrailerCount      = "trailer_count"

	keyClient     = "client"
	keyOffset     = "offset"
	keyLength     = "length"
	keyCheckpoint = "checkpoint"
	keyReport     = "report"
	keyData       = "data"
	keyLower      = "lower"
	keyUpper      = "upper"
	keyClaims     = "claims"
	keyClaimCount = "claim_count"
	keyReason     = "reason"

	keyTag   = "tag"
	keyValue = "value"
)

// countBits is the width of each of the two extension counts, which share an octet.
const countBits = 4

// content is what lies between a segment's header extensions and its trailer extensions.
type content uint8

const (
	undefinedContent content = iota // of an undefined type, or another version
	dataContent
	checkpointContent
	reportContent
	reportAckContent
	cancelContent
	cancelAckContent
)

// contentOf takes the first word of a descriptor.
func contentOf(control uint64) content {
	if control > math.MaxUint8 {
		return undefinedContent
	}
	switch ltp.Type(control) {
	case ltp.Red, ltp.Green, ltp.GreenEndOfBlock:
		return dataContent
	case ltp.RedCheckpoint, ltp.RedEndOfRed, ltp.RedEndOfBlock:
		return checkpointContent
	case ltp.Report:
		return reportContent
	case ltp.ReportAck:
		return reportAckContent
	case ltp.CancelFromSender, ltp.CancelFromReceiver:
		return cancelContent
	case ltp.CancelAckToSender, ltp.CancelAckToReceiver:
		return cancelAckContent
	}
	return undefinedContent
}

var (
	dataKeys = segmentKeys(keyClient, keyOffset, keyLength, keyCheckpoint, keyReport, keyData)

	keysByContent = [...][]string{
		undefinedContent:  segmentKeys(),
		dataContent:       dataKeys,
		checkpointContent: dataKeys,
		reportContent:     segmentKeys(keyReport, keyCheckpoint, keyUpper, keyLower, keyClaims, keyClaimCount),
		reportAckContent:  segmentKeys(keyReport),
		cancelContent:     segmentKeys(keyReason),
		cancelAckContent:  segmentKeys(),
	}

	extensionKeys = []string{keyTag, keyLength, keyValue}
)

func segmentKeys(ofContent ...string) []string {
	return slices.Concat(
		[]string{keyType, keyEngine, keySession},
		ofContent,
		[]string{keyHeaderExtensions, keyTrailerExtensions, keyHeaderCount, keyTrailerCount},
	)
}

// paddingAfter returns how many zeros fill the last word of that many octets.
func paddingAfter(octets int) int { return (wordLen - octets%wordLen) % wordLen }

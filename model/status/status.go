// Package status holds the result codes that the model, the RTL and the driver
// share. A block reports one on m_axis_tuser with the last beat of a response.
package status

import "fmt"

// Status is the result of one request. Zero is success, 1 to 127 are outcomes
// that still carry data, and 128 and above are errors, which leave a block's
// state unchanged. An error status can be matched with errors.Is.
type Status uint8

// OK is success.
const OK Status = 0

// Outcomes.
const (
	Damaged         Status = 1
	Fragment        Status = 2
	ExtensionHeader Status = 3
	OtherProtocol   Status = 4
	NoChecksum      Status = 5
	Uncompressed    Status = 6
	SYN             Status = 7
	NoACK           Status = 8
	ReservedBits    Status = 9
	UrgentPointer   Status = 10
	ECN             Status = 11
	BadOptions      Status = 12
	Authenticated   Status = 13
	NothingReceived Status = 14
)

// Errors.
const (
	BadOperation        Status = 128
	BadRequest          Status = 129
	TooLong             Status = 130
	BadSlot             Status = 131
	NoContext           Status = 132
	WrongContext        Status = 133
	MalformedIP         Status = 134
	MalformedTransport  Status = 135
	BadIPChecksum       Status = 136
	BadChecksum         Status = 137
	Truncated           Status = 138
	Overflow            Status = 139
	TableFull           Status = 140
	OutOfWindow         Status = 141
	BadVersion          Status = 142
	BadType             Status = 143
	BadOffset           Status = 144
	ZeroCheckpoint      Status = 145
	ZeroReport          Status = 146
	BadBounds           Status = 147
	NoClaims            Status = 148
	ClaimOrder          Status = 149
	EmptyClaim          Status = 150
	ClaimBounds         Status = 151
	BadHeader           Status = 152
	BadGuaranteedHeader Status = 153
	Expired             Status = 154
)

var table = [256]struct{ name, text string }{
	OK:                  {"ok", "success"},
	Damaged:             {"damaged", "a checksum was already wrong"},
	Fragment:            {"fragment", "an IP fragment"},
	ExtensionHeader:     {"extension-header", "an IPv6 extension header"},
	OtherProtocol:       {"other-protocol", "another transport protocol"},
	NoChecksum:          {"no-checksum", "UDP over IPv4 without a checksum"},
	Uncompressed:        {"uncompressed", "a TCP segment that was not compressed"},
	SYN:                 {"syn", "a SYN segment"},
	NoACK:               {"no-ack", "neither ACK nor RST is set"},
	ReservedBits:        {"reserved-bits", "a reserved bit or AE is set"},
	UrgentPointer:       {"urgent-pointer", "an urgent pointer without URG"},
	ECN:                 {"ecn", "ECE or CWR, which the mitre dialect cannot carry"},
	BadOptions:          {"bad-options", "malformed TCP options"},
	Authenticated:       {"authenticated", "signed with TCP-MD5 or TCP-AO"},
	NothingReceived:     {"nothing-received", "nothing was received between the bounds"},
	BadOperation:        {"bad-operation", "unknown operation or flag"},
	BadRequest:          {"bad-request", "the request has the wrong length or a field out of range"},
	TooLong:             {"too-long", "the request or its response is past the block's size limit"},
	BadSlot:             {"bad-slot", "the slot is past the number of contexts"},
	NoContext:           {"no-context", "the slot is not open"},
	WrongContext:        {"wrong-context", "the ports or connection ID are not the slot's"},
	MalformedIP:         {"malformed-ip", "not a whole IPv4 or IPv6 packet"},
	MalformedTransport:  {"malformed-transport", "the transport header is invalid or runs past the packet"},
	BadIPChecksum:       {"bad-ip-checksum", "the IPv4 header checksum is wrong"},
	BadChecksum:         {"bad-checksum", "the transport checksum is wrong"},
	Truncated:           {"truncated", "the input ends too soon"},
	Overflow:            {"overflow", "an SDNV exceeds 64 bits or 10 octets"},
	TableFull:           {"table-full", "the table of received ranges is full"},
	OutOfWindow:         {"out-of-window", "the range ends beyond what the block can record"},
	BadVersion:          {"bad-version", "the LTP version is not 0"},
	BadType:             {"bad-type", "the type is undefined"},
	BadOffset:           {"bad-offset", "the data ends at 2^64 or beyond"},
	ZeroCheckpoint:      {"zero-checkpoint", "a checkpoint serial number is zero"},
	ZeroReport:          {"zero-report", "a report serial number is zero"},
	BadBounds:           {"bad-bounds", "the lower bound is not below the upper"},
	NoClaims:            {"no-claims", "a report has no claim"},
	ClaimOrder:          {"claim-order", "a claim does not start above the end of the one before"},
	EmptyClaim:          {"empty-claim", "a claim has a length of zero"},
	ClaimBounds:         {"claim-bounds", "a claim ends above the upper bound"},
	BadHeader:           {"bad-header", "the TCONS network header is damaged"},
	BadGuaranteedHeader: {"bad-guaranteed-header", "the TCONS guaranteed header is damaged"},
	Expired:             {"expired", "the TTL has run out"},
}

// IsError reports whether s is an error, and so carries no data.
func (s Status) IsError() bool { return s >= 128 }

// String returns the name used in vector files, or the number of a status that
// has no name.
func (s Status) String() string {
	if name := table[s].name; name != "" {
		return name
	}
	return fmt.Sprint(uint8(s))
}

// Error describes the status in words. The fmt verbs %v and %s use it; call
// String for the name.
func (s Status) Error() string {
	if text := table[s].text; text != "" {
		return text
	}
	return fmt.Sprintf("unknown status %d", uint8(s))
}

// All returns every named status in ascending order.
func All() []Status {
	var all []Status
	for s := range table {
		if table[s].name != "" {
			all = append(all, Status(s))
		}
	}
	return all
}

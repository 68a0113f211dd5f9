// Package ltp holds the segments of the Licklider Transmission Protocol (RFC 5326 3),
// their descriptors in the LTP blocks, and a receiver's reports (6.11).
package ltp

// Port is LTP's UDP port (10.1).
const Port = 1113

// Type is a segment's type code (3.1.2).
type Type uint8

// The defined types.
const (
	Red                 Type = 0
	RedCheckpoint       Type = 1
	RedEndOfRed         Type = 2 // a checkpoint too
	RedEndOfBlock       Type = 3 // a checkpoint, and the end of the red part too
	Green               Type = 4
	GreenEndOfBlock     Type = 7
	Report              Type = 8
	ReportAck           Type = 9
	CancelFromSender    Type = 12
	CancelAckToSender   Type = 13
	CancelFromReceiver  Type = 14
	CancelAckToReceiver Type = 15
)

// IsData reports whether segments of the type carry part of a block.
func (t Type) IsData() bool { return t < Report }

// IsCheckpoint reports whether they ask for a report.
func (t Type) IsCheckpoint() bool { return t >= RedCheckpoint && t <= RedEndOfBlock }

// IsCancel reports whether they cancel a session.
func (t Type) IsCancel() bool { return t == CancelFromSender || t == CancelFromReceiver }

func (t Type) defined() bool {
	undefinedData := t > Green && t < GreenEndOfBlock
	undefinedControl := t > ReportAck && t < CancelFromSender
	return !undefinedData && !undefinedControl
}

// Reason says why a session was cancelled (3.2.4).
type Reason uint8

// The defined reasons. The rest are reserved.
const (
	UserCancelled Reason = iota
	Unreachable
	RetransmissionLimit
	Miscoloured
	SystemError
	CycleLimit
)

// MaxExtensions is the most extensions in a header, or in a trailer.
const MaxExtensions = 15

// Extension is a header or trailer extension (3.1.4).
type Extension struct {
	Tag   uint8
	Value []byte
}

// Claim is a reception claim (3.2.2). Its offset is from the report's lower bound.
type Claim struct{ Offset, Length uint64 }

// Segment is any segment. Fields that its type lacks are zero after parsing, and are
// not written.
type Segment struct {
	Type            Type
	Engine, Session uint64 // the block's sender, and its number for the session
	Header, Trailer []Extension

	Client, Offset uint64 // of data
	Data           []byte

	// Serial numbers. A checkpoint has its own and that of the report which caused it,
	// or zero. A report has its own and that of the checkpoint which it answers, or
	// zero. A report acknowledgment has Report.
	Checkpoint, Report uint64

	Upper, Lower uint64 // of a report
	Claims       []Claim

	Reason Reason // of a cancel segment
}

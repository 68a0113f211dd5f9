// Package card holds the numbers of the card's interface, which docs/card.md
// describes. The RTL gets them through internal/tools/gen.
package card

// What the Identity and Version registers hold. A change of the minor version, in
// the low half, only adds to the interface.
const (
	Identity = 0x50474545 // "PGEE"
	Version  = 1<<16 | 1
)

// CheckVersion is the first version that has ControlCheck.
const CheckVersion = 1<<16 | 1

// Register is the offset of a 32-bit register.
type Register uint16

// Registers of every card.
const (
	RegIdentity  Register = 0x000
	RegVersion   Register = 0x004
	RegBlocks    Register = 0x008
	RegContexts  Register = 0x00c
	RegRanges    Register = 0x010
	RegMaxPacket Register = 0x014
	RegMaxStored Register = 0x018
	RegReset     Register = 0x020
	RegToken     Register = 0x024

	RegClocks          Register = 0x100
	RegRequests        Register = 0x104
	RegErrors          Register = 0x108
	RegRequestBeats    Register = 0x10c
	RegResponseBeats   Register = 0x110
	RegHeadersSent     Register = 0x114
	RegHeadersReceived Register = 0x118
	RegHeadersFailed   Register = 0x11c
	RegBadFrames       Register = 0x180 // serial
	RegRewinds         Register = 0x184 // serial
)

// Registers of the PCIe card. An address is two registers, low half first.
const (
	RegSubmissionBase Register = 0x200
	RegCompletionBase Register = 0x208
	RegProgressBase   Register = 0x210
	RegRingBits       Register = 0x218
	RegControl        Register = 0x21c
	RegSubmissionTail Register = 0x220
	RegSubmissionHead Register = 0x224
	RegCompletionTail Register = 0x228
	RegCompletionHead Register = 0x22c
	RegFault          Register = 0x230
)

// Bits of RegControl and RegFault.
const (
	ControlRun       = 1
	ControlInterrupt = 2
	ControlCheck     = 4

	FaultRead     = 1
	FaultWrite    = 2
	FaultDoorbell = 4
)

// The range of RegRingBits.
const (
	MinRingBits = 12
	MaxRingBits = 24
)

// MaxFragment is the most octets of a packet in a serial frame or in a record of
// the completion ring.
const MaxFragment = 512

// RegisterBlock is the block number that reads a register over the serial line.
const RegisterBlock = 0xff

// The serial framing.
const (
	FrameVersion   = 1
	FrameHeaderLen = 16
	FrameWindow    = 32

	FrameData   = 1
	FrameLast   = 2
	FrameHello  = 4
	FrameRewind = 8
)

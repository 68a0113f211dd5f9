package guest

// The registers of QEMU's edu device.
const (
	EduIdentity    = 0x00 // ends in 0xed
	EduInverter    = 0x04
	EduRaise       = 0x60
	EduAcknowledge = 0x64
	EduDMASource   = 0x80
	EduDMATarget   = 0x88
	EduDMACount    = 0x90
	EduDMACommand  = 0x98
)

// The bits of EduDMACommand, and the address of the device's own buffer.
const (
	EduDMAStart     = 1
	EduDMAToMemory  = 2
	EduDMAInterrupt = 4

	EduBuffer = 0x40000
)

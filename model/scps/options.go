package scps

// TCP option kinds.
const (
	KindEOL            = 0
	KindNOP            = 1
	KindTimestamps     = 8
	KindMD5            = 19
	KindCapabilities   = 20
	KindSNACK          = 21
	KindRecordBoundary = 22
	KindCorruption     = 23
	KindAO             = 29
)

// Option lengths, counting the kind and length octets.
const (
	TimestampsLen     = 10
	CapabilitiesLen   = 4
	ShortSNACKLen     = 6
	RecordBoundaryLen = 2
	CorruptionLen     = 2
)

// NextOption returns the first option in b that is not padding, with its kind
// and length octets, and what follows it. The option is nil at the end of the
// list. ok is false if the option has a length under two or runs past b.
func NextOption(b []byte) (option, rest []byte, ok bool) {
	for len(b) > 0 && b[0] == KindNOP {
		b = b[1:]
	}
	if len(b) == 0 || b[0] == KindEOL {
		return nil, nil, true
	}
	if len(b) < 2 || b[1] < 2 || int(b[1]) > len(b) {
		return nil, nil, false
	}
	return b[:b[1]], b[b[1]:], true
}

// Bits of the Capabilities option (SCPS-TP table 3-1).
const (
	CapBETS              = 0x80
	CapShortSNACK        = 0x40
	CapLongSNACK         = 0x20
	CapCompress          = 0x10
	CapNetworkTimestamps = 0x08
)

// Capabilities is the option that a SYN carries to offer SCPS-TP's extensions
// (SCPS-TP 3.2.3). The zero value offers none, as does a SYN without it.
type Capabilities struct {
	Bits uint8
	ID   uint8 // the connection ID for compressed headers, or zero
}

// FindCapabilities returns the first Capabilities option in a list of options.
func FindCapabilities(options []byte) (c Capabilities, found bool) {
	for {
		option, rest, _ := NextOption(options)
		if option == nil {
			return Capabilities{}, false
		}
		if option[0] == KindCapabilities && len(option) == CapabilitiesLen {
			return Capabilities{Bits: option[2], ID: option[3]}, true
		}
		options = rest
	}
}

// Append appends the option to dst.
func (c Capabilities) Append(dst []byte) []byte {
	return append(dst, KindCapabilities, CapabilitiesLen, c.Bits, c.ID)
}

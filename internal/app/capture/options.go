package capture

import "slices"

// Codes of pcapng options.
const (
	optionEnd        = 0
	optionHash       = 3
	optionResolution = 9
	optionFCS        = 13
	optionOffset     = 14

	// Custom options that a program which changes a file must not copy, since they
	// may depend on what it changed.
	optionLocalText   = 19372
	optionLocalOctets = 19373
)

const optionHeaderLen = 4

// nextOption splits the first option off b. rest is nil at the end of the list.
func nextOption(order byteOrder, b []byte) (code uint16, value, rest []byte) {
	if len(b) < optionHeaderLen {
		return optionEnd, nil, nil
	}
	code, n := order.Uint16(b), int(order.Uint16(b[2:]))
	b = b[optionHeaderLen:]
	if code == optionEnd || padded(n) > len(b) {
		return optionEnd, nil, nil
	}
	return code, b[:n], b[padded(n):]
}

// deleteOptions removes, in place, the options that have one of the codes.
func deleteOptions(order byteOrder, options []byte, codes ...uint16) []byte {
	kept := options[:0]
	for {
		code, _, rest := nextOption(order, options)
		if code == optionEnd {
			return append(kept, options...)
		}
		if !slices.Contains(codes, code) {
			kept = append(kept, options[:len(options)-len(rest)]...)
		}
		options = rest
	}
}

// optionsAt returns where the options start in the body of a block that is not a
// frame. If its layout does not say, that is the end of the body.
func optionsAt(order byteOrder, block uint32, body []byte) int {
	at := len(body)
	switch block {
	case sectionBlock:
		at = sectionLen
	case interfaceBlock:
		at = interfaceLen
	case statisticsBlock:
		at = statisticsLen
	case namesBlock:
		// Its records are laid out like options, with the same mark at their end.
		for records := body; records != nil; _, _, records = nextOption(order, records) {
			at = len(body) - len(records) + optionHeaderLen
		}
	case secretsBlock:
		if len(body) >= secretsLen {
			length := min(order.Uint32(body[4:]), maxRecord)
			at = secretsLen + padded(int(length))
		}
	}
	return min(at, len(body))
}

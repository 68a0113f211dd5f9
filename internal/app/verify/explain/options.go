package explain

// recordFields is the layout of docs/options.md.
var recordFields = []struct {
	name   string
	octets int
	show   format
}{
	{"presence", 1, bits("Capabilities RB Corruption Session Target OptionData")},
	{"Capabilities bits", 1, bits("BETS SN1 SN2 Com NLTs")}, {"connection ID", 1, number},
	{"number of SNACKs", 1, number}, {"first SNACK's offset", 2, number}, {"first SNACK's size", 2, number},
	{"first SNACK's bit-vector length", 1, number},
	{"Service Tag", 1, number}, {"Session ID", 2, number}, {"Option Data length", 2, number},
	{"target port", 2, number}, {"target address", 4, address},
	{"number of Vendor IDs", 1, number}, {"number of other capabilities", 1, number}, {"first Vendor ID", 2, number},
	{"first other capability's space", 2, number}, {"first other capability's type", 2, number},
	{"padding", 4, hexadecimal},
}

func (c *cutter) optionsRecord() {
	for _, f := range recordFields {
		c.take(f.name, f.octets, f.show)
	}
}

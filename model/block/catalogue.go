package block

// Operations. Each block's main operation is zero.
const (
	OpSum     = 0 // checksum
	OpVerify  = 0 // ip-checksum
	OpFill    = 1 // ip-checksum
	OpEncode  = 0 // sdnv-encode
	OpDecode  = 0 // sdnv-decode
	OpParse   = 0 // ltp-parse, scps-options
	OpBuild   = 0 // ltp-build
	OpFrame   = 0 // tcons-frame
	OpCheck   = 0 // tcons-check
	OpForward = 1 // tcons-check
	OpSegment = 0 // snack, ltp-report
	OpPacket  = 0 // compress, decompress
	OpOpen    = 1 // every block with contexts
	OpClose   = 2 // every block with contexts
	OpReport  = 3 // snack, ltp-report
)

// Flags.
const (
	FlagMITRE     = 0x01 // verify, fill, packet: the mitre dialect
	FlagStateless = 0x02 // compress packet: the stateless policy
	FlagStrict    = 0x04 // decompress packet: with FlagMITRE, accept only protocol 6
	FlagResume    = 0x08 // compress open: the far end has the context's numbers already
	FlagLong      = 0x01 // report: the long form
)

var (
	mitre   = Flag{"mitre", FlagMITRE}
	opOpen  = Op{Name: "open", Code: OpOpen}
	opClose = Op{Name: "close", Code: OpClose}

	only64   = []int{64}
	from64Up = []int{64, 128, 256, 512}
)

// The blocks.
var (
	Checksum = &Block{
		Name: "checksum", ID: 0, Widths: []int{8, 16, 32, 64, 128, 256, 512},
		Ops:   []Op{{Name: "sum", Code: OpSum}},
		anyOp: true, start: stateless(sum),
	}
	IPChecksum = &Block{
		Name: "ip-checksum", ID: 1, Widths: from64Up,
		Ops:   []Op{{"verify", OpVerify, []Flag{mitre}}, {"fill", OpFill, []Flag{mitre}}},
		start: stateless(verifyOrFill),
	}
	SDNVEncode = &Block{
		Name: "sdnv-encode", ID: 2, Widths: only64,
		Ops:   []Op{{Name: "encode", Code: OpEncode}},
		start: stateless(encode),
	}
	SDNVDecode = &Block{
		Name: "sdnv-decode", ID: 3, Widths: only64,
		Ops:   []Op{{Name: "decode", Code: OpDecode}},
		start: stateless(decode),
	}
	SNACK = &Block{
		Name: "snack", ID: 4, Widths: only64, HasContexts: true, HasRanges: true,
		Ops: []Op{
			{Name: "segment", Code: OpSegment}, opOpen, opClose,
			{"report", OpReport, []Flag{{"long", FlagLong}}},
		},
		start: startSNACK,
	}
	Compress = &Block{
		Name: "compress", ID: 5, Widths: from64Up, HasContexts: true,
		Ops: []Op{
			{"packet", OpPacket, []Flag{mitre, {"stateless", FlagStateless}}},
			{"open", OpOpen, []Flag{{"resume", FlagResume}}}, opClose,
		},
		start: startCompress,
	}
	Decompress = &Block{
		Name: "decompress", ID: 6, Widths: from64Up, HasContexts: true,
		Ops:   []Op{{"packet", OpPacket, []Flag{mitre, {"strict", FlagStrict}}}, opOpen, opClose},
		start: startDecompress,
	}
	LTPParse = &Block{
		Name: "ltp-parse", ID: 7, Widths: only64,
		Ops:   []Op{{Name: "parse", Code: OpParse}},
		start: startLTPParse,
	}
	LTPBuild = &Block{
		Name: "ltp-build", ID: 8, Widths: only64,
		Ops:   []Op{{Name: "build", Code: OpBuild}},
		start: startLTPBuild,
	}
	LTPReport = &Block{
		Name: "ltp-report", ID: 9, Widths: only64, HasContexts: true, HasRanges: true,
		Ops:   []Op{{Name: "segment", Code: OpSegment}, opOpen, opClose, {Name: "report", Code: OpReport}},
		start: startLTPReport,
	}
	TCONSFrame = &Block{
		Name: "tcons-frame", ID: 10, Widths: only64,
		Ops:   []Op{{Name: "frame", Code: OpFrame}},
		start: stateless(frame),
	}
	TCONSCheck = &Block{
		Name: "tcons-check", ID: 11, Widths: only64,
		Ops:   []Op{{Name: "check", Code: OpCheck}, {Name: "forward", Code: OpForward}},
		start: stateless(checkOrForward),
	}
	SCPSOptions = &Block{
		Name: "scps-options", ID: 12, Widths: only64,
		Ops:   []Op{{Name: "parse", Code: OpParse}},
		start: startOptions,
	}

	catalogue = []*Block{
		Checksum, IPChecksum, SDNVEncode, SDNVDecode, SNACK, Compress, Decompress,
		LTPParse, LTPBuild, LTPReport, TCONSFrame, TCONSCheck, SCPSOptions,
	}
)

func stateless(p process) func(Params) process { return func(Params) process { return p } }

package harness

// Trace asks a run to record a span of clocks, and to end after it.
type Trace struct {
	From, To uint64 // inclusive
	// VCD, unless it is empty, is the path at which a design built WithWaves writes
	// every signal. The file starts no earlier than the last power-on.
	VCD string

	Samples []Sample // the run fills these in
}

// Sample is the ports just before a clock's rising edge.
type Sample struct {
	Clock   uint64
	Reset   bool
	In, Out Stream // s_axis and m_axis
}

// Stream is the signals of one side.
type Stream struct {
	Valid, Ready, Last bool
	Data               []byte // from lane 0
	Keep               uint64
	User               uint32
}

package scpsreplay

import (
	"errors"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// reader is an application that takes all that arrives, and closes when its peer has.
type reader struct {
	stream     []byte
	recordEnds []int
	closed     bool
}

func (a *reader) read(t *testing.T, c *engine.Conn) {
	t.Helper()
	buffer := make([]byte, 4096)
	for !a.closed {
		n, endsRecord, err := c.ReadRecord(buffer)
		a.stream = append(a.stream, buffer[:n]...)
		if endsRecord {
			a.recordEnds = append(a.recordEnds, len(a.stream))
		}
		a.closed = errors.Is(err, io.EOF)
		if a.closed {
			err = c.CloseWrite()
		}
		require.NoError(t, err)
		if n == 0 {
			return
		}
	}
}

func accept(t *testing.T, r recording) (*standIn, *engine.Conn) {
	t.Helper()
	e := newStandIn(t, r, r.synAck, r.syn)
	e.play(r.syn)
	c := e.Ready()
	require.NotNil(t, c)
	require.NoError(t, c.Accept(engine.Options{}))
	require.Len(t, e.drain(), 1)
	return e, c
}

func TestAsReceiver(t *testing.T) {
	records := 0
	for _, source := range betweenMITREs {
		r := source.load(t)
		records += len(r.recordEnds())
		t.Run(r.name, func(t *testing.T) { replayToReceiver(t, r) })
	}
	assert.NotZero(t, records, "no recording has a record boundary")
}

func replayToReceiver(t *testing.T, r recording) {
	e, c := accept(t, r)
	assert.Equal(t, r.features.String(), c.Info().Features.String())
	assert.Equal(t, r.synAck.capabilities.Bits, e.syn.capabilities.Bits, "the answer that MITRE gave")

	var app reader
	ours, theirs := map[span]bool{}, map[span]bool{}
	for _, s := range r.rest {
		if !r.fromSender(s) {
			for _, hole := range s.named(r.syn, r.unit) {
				theirs[hole] = true
			}
			continue
		}
		e.play(s)
		app.read(t, c)
		for _, answer := range e.drain() {
			for _, hole := range answer.named(r.syn, r.unit) {
				ours[hole] = true
			}
		}
	}

	r.requireStream(t, app.stream)
	assert.Equal(t, r.recordEnds(), app.recordEnds)
	require.NotEmpty(t, theirs)
	assert.Equal(t, theirs, ours, "the holes that SNACKs name")
	e.checkEnd(r, c, engine.Closed)
}

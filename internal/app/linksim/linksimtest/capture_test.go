package linksimtest

import (
	"bytes"
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/status"
)

func TestCaptureReadsBack(t *testing.T) {
	var file bytes.Buffer
	c := NewCapture(&file, 1113)
	const gap = 750*time.Millisecond + time.Nanosecond
	for i := range 3 {
		c.Add(linksim.Frame{Time: time.Duration(i) * gap, From: i % 2, Data: []byte{0, 0, 0, byte(i + 1)}})
	}
	require.NoError(t, c.Err())

	r, err := capture.NewReader("link", &file, func(warning string) { t.Error(warning) })
	require.NoError(t, err)
	for i := range 3 {
		record, err := r.Next()
		for err == nil && !record.IsFrame() {
			record, err = r.Next()
		}
		require.NoError(t, err)
		p, content := record.Packet()
		require.Equal(t, capture.Whole, content)
		assert.Equal(t, status.OK, checksum.Verify(p, false))
		assert.EqualValues(t, i+1, p[31])
		at, _ := record.Time()
		assert.EqualValues(t, time.Duration(i)*gap, at.UnixNano())
	}
	_, err = r.Next()
	assert.Equal(t, io.EOF, err)

	c.Add(linksim.Frame{Data: make([]byte, 65508)})
	assert.ErrorContains(t, c.Err(), "does not fit")
}

package export

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

func TestWiresharkReadsTheFrames(t *testing.T) {
	for _, b := range []*block.Block{block.Decompress, block.SNACK} {
		h, all := written(t, b)
		var file bytes.Buffer
		n, err := Pcap(&file, suiteOf(h, all...))
		require.NoError(t, err)
		assert.Equal(t, len(all), n)
		rows := capturetest.Tshark(t, file.Bytes(), "frame.time_epoch", "frame.len", "sll.pkttype", "sll.src.other", "data.data", "tcp.checksum.status")
		restored := 0
		for i, v := range all {
			for side, data := range [][]byte{v.Request.Data, v.Response}[:1+min(1, len(v.Response))] {
				require.NotEmpty(t, rows)
				row := rows[0]
				rows = rows[1:]
				assert.Equal(t, fmt.Sprintf("%d.00000%d000", i+1, side), row["frame.time_epoch"])
				assert.Equal(t, fmt.Sprint(4*side), row["sll.pkttype"])
				assert.Equal(t, fmt.Sprint(16+len(data)), row["frame.len"])
				assert.Regexp(t, fmt.Sprintf("^%08x%02x", v.Request.User(), uint8(v.Status)), row["sll.src.other"])
				if b == block.SNACK || v.Request.Op != block.OpPacket {
					assert.Equal(t, hex.EncodeToString(data), row["data.data"], v.Name)
				} else if side == 1 && v.Status == status.OK {
					assert.Equal(t, capturetest.Good, row["tcp.checksum.status"], v.Name)
					restored++
				}
			}
		}
		assert.Empty(t, rows)
		assert.Equal(t, TakesPackets(b), restored > 0)
	}
}

func TestAnEmptySuiteIsRefused(t *testing.T) {
	for _, write := range []func(io.Writer, vectors.Suite) (int, error){Memh, Pcap} {
		_, err := write(io.Discard, suiteOf(vectors.Header{Block: block.Checksum}))
		assert.ErrorIs(t, err, ErrEmpty)
	}
}

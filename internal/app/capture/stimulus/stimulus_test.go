package stimulus

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

func suiteOf(b *block.Block, p block.Params, file []byte, warn func(string)) vectors.Suite {
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(file)), nil }
	return FromCapture(b, p, Capture{Name: "in.pcap", Open: open, Warn: warn})
}

// collect also checks that a model which is given only the vectors agrees with them.
func collect(t *testing.T, b *block.Block, p block.Params, file []byte) (all []vectors.Vector, warnings []string) {
	for v, err := range suiteOf(b, p, file, func(s string) { warnings = append(warnings, s) }).Vectors {
		require.NoError(t, err)
		all = append(all, v)
	}
	m, err := b.New(p)
	require.NoError(t, err)
	for _, v := range all {
		if v.Reset {
			m.Reset()
		}
		response, s := m.Process(nil, v.Request)
		require.Equal(t, s, v.Status, v.Name)
		require.Equal(t, response, v.Response, v.Name)
	}
	return all, warnings
}

func named(all []vectors.Vector, suffix string) []vectors.Vector {
	return slices.DeleteFunc(slices.Clone(all), func(v vectors.Vector) bool { return !strings.HasSuffix(v.Name, suffix) })
}

func TestEveryFrameGivesVectorsOrIsReported(t *testing.T) {
	capturetest.Each(t, func(t *testing.T, _ string, file []byte) {
		captured := capturetest.Frames(t, file)
		for _, b := range block.All() {
			for _, contexts := range []int{1, 256} {
				all, warnings := collect(t, b, block.Params{Contexts: contexts, Ranges: 16}, file)
				used := map[int]bool{}
				for _, v := range all {
					var n int
					_, err := fmt.Sscanf(v.Name, "in.pcap frame %d", &n)
					require.NoError(t, err, v.Name)
					used[n] = true
					if v.Status.IsError() {
						f := captured[n-1]
						damaged := v.Status == status.BadChecksum && f.Damaged()
						tooLongToFill := b == block.IPChecksum && v.Status == status.TooLong && f.Length > ip.MaxStored
						require.True(t, damaged || tooLongToFill, "%s: %s: %s", b.Name, v.Name, v.Status)
					}
				}
				takesOneProtocol := b == block.SNACK || b == block.SCPSOptions || strings.HasPrefix(b.Name, "ltp-")
				takesNothing := sources[b] == nil && !takesAnyOctets(b)
				if takesOneProtocol || takesNothing {
					continue
				}
				frames := len(used)
				for _, warning := range warnings {
					var n int
					_, err := fmt.Sscanf(warning, "in.pcap: %d of the frames gave vectors only for checksum", &n)
					require.NoError(t, err, warning)
					if b != block.Checksum {
						frames += n
					}
				}
				assert.Len(t, captured, frames, b.Name)
			}
		}
	})
}

func TestCompressedTrafficReachesTheDecompressorAsCaptured(t *testing.T) {
	file := capturetest.Recorded(t, "scps-compressed-timestamps.pcap")
	for _, skip := range []int{0, 2} { // with and without the handshake
		frames := capturetest.Frames(t, file)[skip:]
		all, _ := collect(t, block.Decompress, block.DefaultParams(), capturetest.Pcap(t, frames...))
		packets := named(all, "packet")
		require.Len(t, packets, len(frames))
		for i := 2 - skip; i < len(frames); i++ {
			assert.Equal(t, frames[i].Data, packets[i].Request.Data)
			assert.Equal(t, status.OK, packets[i].Status, packets[i].Name)
		}
	}
}

func TestUnfinishedChecksumsAlsoGiveRepairedPackets(t *testing.T) {
	for _, b := range []*block.Block{block.Compress, block.Decompress} {
		all, _ := collect(t, b, block.DefaultParams(), capturetest.Recorded(t, "linux-checksum-offload.pcap"))
		repaired := named(all, "repaired packet")
		assert.Len(t, repaired, 61, b.Name)
		assert.True(t, slices.ContainsFunc(repaired, func(v vectors.Vector) bool { return v.Status == status.OK }), b.Name)
	}
}

func TestFillIsGivenWrongChecksumsAndMustGiveTheCapturedOnes(t *testing.T) {
	for _, name := range []string{"scps-compressed-timestamps.pcap", "linux-ipv6-any.pcapng"} {
		all, _ := collect(t, block.IPChecksum, block.DefaultParams(), capturetest.Recorded(t, name))
		captured, filled := named(all, "verify"), 0
		for i, v := range named(all, "fill") {
			if v.Status == status.OK {
				filled++
				assert.NotEqual(t, v.Response, v.Request.Data, v.Name)
				assert.Equal(t, captured[i].Request.Data, v.Response, v.Name)
			}
		}
		assert.Greater(t, filled, 100, name)
	}
}

// The SNACKs in the capture are the reference implementation's. It may answer
// late, so each is looked for among all the reports made before it.
func TestEachRecordedSNACKIsAmongTheModels(t *testing.T) {
	file := capturetest.Recorded(t, "scps-snack.pcap")
	frames := capturetest.Frames(t, file)
	all, _ := collect(t, block.SNACK, block.DefaultParams(), file)
	reports := named(all, "short report")
	require.Len(t, reports, len(frames))

	type snack struct {
		from  string
		ack   uint32
		value string
	}
	generated, found := map[snack]bool{}, 0
	for i, f := range frames {
		s := f.Segment()
		for _, option := range s.Options {
			if option[0] == scps.KindSNACK {
				found++
				assert.Contains(t, generated, snack{s.Src.String(), s.Ack, string(option)}, "frame %d", i+1)
			}
		}
		for option := range slices.Chunk(reports[i].Response[4:], scps.ShortSNACKLen) {
			generated[snack{s.Dst.String(), binary.BigEndian.Uint32(reports[i].Response), string(option)}] = true
		}
	}
	assert.Equal(t, 18, found)
}

func TestLTPGivesTheNumbersThatTsharkFinds(t *testing.T) {
	file := capturetest.Recorded(t, "ltp-red.pcap")
	fields := []string{
		"ltp.session.orig", "ltp.session.number", "ltp.data.client.id", "ltp.data.offset", "ltp.data.length", "ltp.data.chkp", "ltp.data.rpt",
		"ltp.rpt.sno", "ltp.rpt.chkp", "ltp.rpt.ub", "ltp.rpt.lb", "ltp.rpt.clm.cnt", "ltp.rpt.clm.off", "ltp.rpt.clm.len", "ltp.rpt.ack.sno",
	}
	rows := capturetest.Tshark(t, file, fields...)
	all, _ := collect(t, block.SDNVDecode, block.DefaultParams(), file)
	require.Len(t, named(all, "ltp"), len(rows))
	compared := 0
	for i, row := range rows {
		values := all[i].Response
		for _, field := range fields {
			if row[field] != "" {
				require.Equal(t, row[field], fmt.Sprint(binary.BigEndian.Uint64(values)), "%s of frame %d", field, i+1)
				values, compared = values[8:], compared+1
			}
		}
	}
	assert.Greater(t, compared, 3*len(rows))
}

func TestALongCaptureIsCutIntoRuns(t *testing.T) {
	frames := capturetest.Frames(t, capturetest.Recorded(t, "scps-compressed-timestamps.pcap"))
	all, _ := collect(t, block.Decompress, block.DefaultParams(), capturetest.Pcap(t, slices.Repeat(frames, 30)...))
	var resets []string
	for _, v := range all {
		assert.False(t, v.Status.IsError(), v.Name)
		if v.Reset {
			resets = append(resets, v.Name)
		}
	}
	assert.Equal(t, []string{"in.pcap frame 4096 open"}, resets)
}

func TestAPassCanStopEarlyAndStartAgain(t *testing.T) {
	suite := suiteOf(block.SNACK, block.DefaultParams(), capturetest.Recorded(t, "scps-snack.pcap"), nil)
	var firsts []string
	for range 2 {
		for v, err := range suite.Vectors {
			require.NoError(t, err)
			firsts = append(firsts, v.Name)
			break
		}
	}
	assert.Equal(t, []string{"in.pcap frame 1 open", "in.pcap frame 1 open"}, firsts)
}

func TestAnUnreadableCaptureIsAnError(t *testing.T) {
	unopened := func() (io.ReadCloser, error) { return nil, errors.New("no such file") }
	for message, suite := range map[string]vectors.Suite{
		"in.pcap: not a pcap": suiteOf(block.Checksum, block.DefaultParams(), []byte("hello"), nil),
		"no such file":        FromCapture(block.Checksum, block.DefaultParams(), Capture{Name: "in.pcap", Open: unopened}),
	} {
		var last error
		for _, err := range suite.Vectors {
			last = err
		}
		assert.ErrorContains(t, last, message)
	}
}

func FuzzFromCapture(f *testing.F) {
	for _, name := range []string{"ltp-red.pcap", "scps-compressed-records.pcap"} {
		for _, frame := range capturetest.Frames(f, capturetest.Recorded(f, name))[:3] {
			f.Add(frame.Data[14:])
		}
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		for _, b := range block.All() {
			collect(t, b, block.Params{Contexts: 1, Ranges: 1}, capturetest.Pcap(t, capturetest.Framed(layers.LinkTypeRaw, packet)))
		}
	})
}

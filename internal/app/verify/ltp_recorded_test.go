package verify

import (
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

var (
	ltpHeaderFields = []string{"ltp.type", "ltp.session.orig", "ltp.session.number"}
	ltpDataFields   = []string{"ltp.data.client.id", "ltp.data.offset", "ltp.data.length", "ltp.data.chkp", "ltp.data.rpt"}
	ltpReportFields = []string{"ltp.rpt.sno", "ltp.rpt.chkp", "ltp.rpt.ub", "ltp.rpt.lb", "ltp.rpt.clm.cnt"}
	ltpClaimFields  = []string{"ltp.rpt.clm.off", "ltp.rpt.clm.len"}
	ltpOtherFields  = []string{"ltp.hdr.extn.cnt", "ltp.trl.extn.cnt", "ltp.rpt.ack.sno", "ltp.cancel.code", "udp.payload"}
)

// dissected returns tshark's fields for each frame, with every claim of a report.
func dissected(t *testing.T, file []byte) []map[string]string {
	rows := capturetest.Tshark(t, file, slices.Concat(ltpHeaderFields, ltpDataFields, ltpReportFields, ltpOtherFields)...)
	out, err := exec.CommandContext(t.Context(), "tshark", "-n", "-r", capturetest.Save(t, "capture", file),
		"-T", "fields", "-e", ltpClaimFields[0], "-e", ltpClaimFields[1]).Output()
	require.NoError(t, err)
	claims := capturetest.Table(t, ltpClaimFields, string(out))
	require.Len(t, claims, len(rows))
	for i, row := range rows {
		for _, field := range ltpClaimFields {
			row[field] = claims[i][field]
		}
	}
	return rows
}

// descriptorOf lays tshark's values out as docs/blocks.md says, with no help from the model.
func descriptorOf(t *testing.T, row map[string]string, datagram []byte) (d []byte) {
	word := func(text string) uint64 {
		v, err := strconv.ParseUint(text, 0, 64)
		require.NoError(t, err, row)
		d = binary.BigEndian.AppendUint64(d, v)
		return v
	}
	words := func(fields ...string) (last uint64) {
		for _, field := range fields {
			last = word(row[field])
		}
		return last
	}
	if row["ltp.type"] == "" { // Wireshark 4.0 does not recognise a cancel acknowledgment of four octets
		require.Len(t, datagram, 4)
		require.Contains(t, []byte{13, 15}, datagram[0])
		for _, octet := range datagram {
			word(fmt.Sprint(octet))
		}
		return d
	}
	kind := words("ltp.type")
	words(ltpHeaderFields[1:]...)
	word(row["ltp.hdr.extn.cnt"])
	require.Equal(t, "00", row["ltp.hdr.extn.cnt"]+row["ltp.trl.extn.cnt"], "no recorded segment has an extension")
	switch kind {
	case 0, 1, 2, 3, 4, 7:
		length := int(words(ltpDataFields[:3]...))
		for _, field := range ltpDataFields[3:] {
			word(cmp.Or(row[field], "0"))
		}
		d = append(append(d, datagram[len(datagram)-length:]...), make([]byte, -length&7)...)
	case 8:
		words(ltpReportFields...)
		lengths := strings.Split(row["ltp.rpt.clm.len"], ",")
		for i, offset := range strings.Split(row["ltp.rpt.clm.off"], ",") {
			word(offset)
			word(lengths[i])
		}
	case 9:
		words("ltp.rpt.ack.sno")
	case 12, 14:
		words("ltp.cancel.code")
	}
	return d
}

func TestRecordedSegmentsParseToTsharksValuesAndBuildBack(t *testing.T) {
	suites := map[*block.Block][]vectors.Vector{}
	for _, name := range []string{"ltp-red.pcap", "ltp-red-green.pcap", "ltp-hdtn.pcap"} {
		for i, row := range dissected(t, capturetest.Recorded(t, name)) {
			datagram, err := hex.DecodeString(row["udp.payload"])
			require.NoError(t, err)
			name, descriptor := fmt.Sprintf("%s frame %d", name, i+1), descriptorOf(t, row, datagram)
			suites[block.LTPParse] = append(suites[block.LTPParse], vectors.Vector{Name: name, Request: block.Request{Data: datagram}, Response: descriptor})
			suites[block.LTPBuild] = append(suites[block.LTPBuild], vectors.Vector{Name: name, Request: block.Request{Data: descriptor}, Response: datagram})
		}
	}
	for b, all := range suites {
		t.Run(b.Name, func(t *testing.T) {
			model, err := b.New(block.DefaultParams())
			require.NoError(t, err)
			for _, v := range all {
				response, s := model.Process(nil, v.Request)
				assert.Equal(t, []any{v.Status, v.Response}, []any{s, response}, v.Name)
			}
			const recorded = 163 + 171
			assertPasses(t, vectors.Suite{Header: vectors.Header{Block: b, Params: block.DefaultParams()}, Vectors: stream(all)}, recorded)
		})
	}
}

package inspect

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
)

func TestLTPSegmentsAreListed(t *testing.T) {
	const datagram = "08 01 02 00 07 05 ae70 8768 02 00 8f50 9738 8374" + // RFC 5326 3.2.2
		"03 01 02 11 c0 01 aa 01 8768 03 05 07 616263 01 00" + "09 01 02 00 07" + "0e 01 02 00 03"
	assert.JSONEq(t, `{"frame":1,"valid":true,"length":46,"ltp":[
		{"type":8,"engine":1,"session":2,"report":7,"checkpoint":5,"lower":1000,"upper":6000,"claims":[[0,2000],[3000,500]]},
		{"type":3,"engine":1,"session":2,"client":1,"offset":1000,"length":3,"checkpoint":5,"report":7,
			"header_extensions":[{"tag":192,"value":"aa"}],"trailer_extensions":[{"tag":1,"value":""}]},
		{"type":9,"engine":1,"session":2,"report":7},
		{"type":14,"engine":1,"session":2,"reason":3}]}`, inspectHex(t, "ltp", datagram, true))
}

func TestAnInvalidLTPSegmentEndsTheList(t *testing.T) {
	assert.Equal(t, "frame 1: length=9\n  ltp: type=13 engine=1 session=2\n  ltp: type=15 engine=1 session=2\n"+
		"  invalid: LTP segment 3: the type is undefined\n", inspectHex(t, "ltp", "0d010200 0f010200 05", false))
	assert.JSONEq(t, `{"frame":1,"valid":false,"length":2,"ltp":[],"problems":["LTP segment 1: the input ends too soon"]}`,
		inspectHex(t, "ltp", "0d01", true))
}

func TestLTPInACaptureAgreesWithTshark(t *testing.T) {
	keys := map[string]string{
		"ltp.session.orig": "engine", "ltp.session.number": "session", "ltp.data.offset": "offset", "ltp.data.length": "length",
		"ltp.rpt.lb": "lower", "ltp.rpt.ub": "upper",
	}
	fields := []string{"ltp.type"}
	for field := range keys {
		fields = append(fields, field)
	}
	file := capturetest.Recorded(t, "ltp-red-green.pcap")
	got, rows := inspectFile(t, file), capturetest.Tshark(t, file, fields...)
	require.Len(t, got, len(rows))
	for i, row := range rows {
		require.Len(t, got[i]["ltp"], 1)
		s := packet(got[i]["ltp"].([]any)[0].(map[string]any))
		if row["ltp.type"] == "" { // Wireshark 4.0 does not recognise a segment of four octets
			assert.Equal(t, "13", s.at("type"))
			continue
		}
		for field, key := range keys {
			assert.Equal(t, row[field], s.at(key), "%s in %v", key, s)
		}
	}
}

func TestACutOffLTPSegmentIsShownOnceItsFieldsAreWhole(t *testing.T) {
	f := capturetest.Frames(t, capturetest.Recorded(t, "ltp-red.pcap"))[0]
	whole, data := inspectFile(t, capturetest.Pcap(t, f))[0], f.Data
	var length int
	_, err := fmt.Sscan(packet(whole["ltp"].([]any)[0].(map[string]any)).at("length"), &length)
	require.NoError(t, err)
	const udpEnd = 14 + 20 + 8
	fieldsEnd := len(data) - length
	for captured := udpEnd; captured <= fieldsEnd+1; captured++ {
		f.Data = data[:captured]
		p, want := inspectFile(t, capturetest.Pcap(t, f))[0], "[]"
		if captured >= fieldsEnd {
			want = whole.at("ltp")
		}
		assert.Equal(t, want, p.at("ltp"), captured)
		assert.Equal(t, "[cut off by the capture (truncated)]", p.at("problems"), captured)
	}
}

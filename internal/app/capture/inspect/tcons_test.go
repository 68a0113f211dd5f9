package inspect

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

const guaranteedPDU = "0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d2"

func TestAGuaranteedPDUIsDecoded(t *testing.T) {
	assert.JSONEq(t, `{"frame":1,"valid":true,"length":25,"tcons":{
		"dst":258,"src":772,"ttl":16,"priority":5,"service":"guaranteed","header_check":"good",
		"dst_port":7,"src_port":9,"type":"data","seq":1,"som":true,"eom":true,"guaranteed_check":"good",
		"len":3,"length":3,"crc":"good"}}`, inspectHex(t, "tcons", guaranteedPDU, true))
}

func TestEachTCONSCheckHasItsOwnVerdict(t *testing.T) {
	for _, c := range []struct{ old, damaged, want string }{
		{"616263", "616264", "good good bad"},
		{"00000001", "00000002", "good bad bad"},
		{"0102", "0103", "bad good bad"},
	} {
		p := decode(t, inspectHex(t, "tcons", strings.Replace(guaranteedPDU, c.old, c.damaged, 1), true))[0]
		assert.Equal(t, c.want, p.at("tcons.header_check")+" "+p.at("tcons.guaranteed_check")+" "+p.at("tcons.crc"))
		assert.Equal(t, "false", p.at("valid"))
	}
}

func TestAMalformedTCONSPDUShowsWhatCanBeRead(t *testing.T) {
	const header = "dst=258 src=772 ttl=16 priority=5 "
	for pdu, want := range map[string][2]string{
		"0102 10":                 {"length=3", "the TCONS PDU ends within its headers or its CRC"},
		"0102 10 14 0304 ebe5 00": {header + "service=best-effort header_check=good\n", "ends within its headers"},
		"0102 10 15 0304 ebe4 0007 0009 0000 0000":    {"service=guaranteed header_check=good crc=bad\n", "ends within its headers"},
		"0102 10 17 0304 ebe2 0007 0009 0000 0000":    {"service=3 header_check=good crc=bad\n", "the TCONS service is undefined"},
		"0102 10 16 0304 ebe3 0007 0009 0002 61 0000": {"service=scheduled header_check=good dst_port=7 src_port=9 len=2 length=1 crc=bad\n", "less user data"},
		"0102 10 14 0304 ebe5 0007 0009 0000 61 0000": {"len=0 length=1", "more user data"},

		"0102 10 15 0304 ebe4 0007 0009 00000001 0000 e0 00 0000": {"type=7 seq=1", "the guaranteed type is undefined"},
	} {
		got := inspectHex(t, "tcons", pdu, false)
		assert.Contains(t, got, want[0])
		assert.Contains(t, got, want[1])
	}
}

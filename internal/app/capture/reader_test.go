package capture

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"
	"testing/iotest"
	"time"

	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
)

var (
	little = binary.LittleEndian
	orders = []byteOrder{little, binary.BigEndian}
)

// pack lays out numbers and octets in a byte order.
func pack(order byteOrder, values ...any) (b []byte) {
	for _, v := range values {
		switch v := v.(type) {
		case int:
			b = order.AppendUint32(b, uint32(v))
		case uint32:
			b = order.AppendUint32(b, v)
		case uint16:
			b = order.AppendUint16(b, v)
		case uint64:
			b = order.AppendUint64(b, v)
		default:
			b = append(b, v.(string)...)
		}
	}
	return b
}

func pcapHeader(order byteOrder, magic uint32, link int) []byte {
	return pack(order, magic, uint16(2), uint16(4), 0, 0, 65535, link)
}

func block(order byteOrder, kind int, values ...any) []byte {
	body := pack(order, values...)
	return pack(order, kind, len(body)+12, string(body), len(body)+12)
}

func section(order byteOrder) []byte {
	return block(order, 0x0a0d0d0a, 0x1a2b3c4d, uint16(1), uint16(0), ^uint64(0))
}

func describeLink(order byteOrder, link uint16, options ...any) []byte {
	return block(order, 1, append([]any{link, uint16(0), 0}, options...)...)
}

func zip(t testing.TB, file []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := w.Write(file)
	require.NoError(t, errors.Join(err, w.Close()))
	return out.Bytes()
}

// read returns what could be read of a file, and the warnings.
func read(in io.Reader) (frames []capturetest.Frame, warnings []string, err error) {
	r, err := NewReader("in.pcap", in, func(s string) { warnings = append(warnings, s) })
	for err == nil {
		var f *Record
		f, err = r.Next()
		if errors.Is(err, io.EOF) {
			return frames, warnings, nil
		}
		if err == nil && f.IsFrame() {
			at, _ := f.Time()
			frames = append(frames, capturetest.Frame{Time: at, Link: layers.LinkType(f.source.link), Length: f.Length, Data: slices.Clone(f.Data)})
		}
	}
	return frames, warnings, err
}

// readWhole reads a file that must have no fault, whatever its framing.
func readWhole(t *testing.T, file []byte) []capturetest.Frame {
	t.Helper()
	frames, warnings, err := read(bytes.NewReader(file))
	require.NoError(t, err)
	for _, warning := range warnings {
		require.Contains(t, warning, "not read")
	}
	return frames
}

func TestReaderAgreesWithGopacket(t *testing.T) {
	capturetest.Each(t, func(t *testing.T, _ string, file []byte) {
		want := capturetest.Frames(t, file)
		assert.Equal(t, want, readWhole(t, file))
		got, _, err := read(iotest.OneByteReader(bytes.NewReader(zip(t, file))))
		require.NoError(t, err)
		assert.Equal(t, want, got)
	})
}

func TestEveryFormatInEitherByteOrder(t *testing.T) {
	want := []capturetest.Frame{{Time: time.Unix(7, 5e8).UTC(), Link: linkRaw, Length: 9, Data: []byte("abc")}}
	for _, o := range orders {
		ng := func(ticks uint64, options ...any) []byte {
			return slices.Concat(section(o), describeLink(o, linkRaw, options...), block(o, 0xbad, "skip"),
				block(o, enhancedBlock, 0, uint32(ticks>>32), uint32(ticks), 3, 9, "abc\x00"))
		}
		for name, file := range map[string][]byte{
			"pcap":           append(pcapHeader(o, pcapMicro, linkRaw), pack(o, 7, 500000, 3, 9, "abc")...),
			"nanosecond":     append(pcapHeader(o, pcapNano, linkRaw), pack(o, 7, 500000000, 3, 9, "abc")...),
			"pcapng":         ng(7.5e6),
			"picosecond":     ng(7.5e12, uint16(9), uint16(1), "\x0c\x00\x00\x00"),
			"power of two":   ng(30, uint16(9), uint16(1), "\x82\x00\x00\x00"),
			"offset":         ng(2.5e6, uint16(14), uint16(8), uint64(5)),
			"second section": slices.Concat(section(little), describeLink(little, linkSLL), ng(7.5e6)),
			"obsolete block": slices.Concat(section(o), describeLink(o, linkRaw), block(o, obsoleteBlock, uint16(0), uint16(1), 0, 7500000, 3, 9, "abc\x00")),
		} {
			assert.Equal(t, want, readWhole(t, file), "%s, %s", name, o)
			for _, out := range []string{"out.pcap", "out.pcapng"} {
				assert.Equal(t, want, readWhole(t, rewrite(t, file, out)), "%s, %s, as %s", name, o, out)
			}
		}
	}
}

func TestATruncatedFileLosesNoWholeFrame(t *testing.T) {
	frames := capturetest.Frames(t, capturetest.Recorded(t, "linux-ipv4.pcap"))[:3]
	for _, name := range []string{"out.pcap", "out.pcapng"} {
		two, three := rewrite(t, capturetest.Pcap(t, frames[:2]...), name), rewrite(t, capturetest.Pcap(t, frames...), name)
		for n := len(two) + 1; n < len(three); n++ {
			got, warnings, err := read(bytes.NewReader(three[:n]))
			require.NoError(t, err)
			require.Equal(t, frames[:2], got)
			require.Equal(t, []string{fmt.Sprint("in.pcap: the file is truncated after 2 whole frames, in the record at octet ", len(two))}, warnings)
		}
	}
}

func TestBadFilesAreRefusedWithPlaceAndCause(t *testing.T) {
	ng := func(blocks ...[]byte) []byte { return append(section(little), slices.Concat(blocks...)...) }
	badCRC := zip(t, pcapHeader(little, pcapMicro, 1))
	badCRC[len(badCRC)-5] ^= 1
	for message, file := range map[string][]byte{
		"the file is empty":                                      nil,
		"the file ends inside its header":                        pcapHeader(little, pcapMicro, 1)[:10],
		"not a pcap or pcapng capture: it starts with 68656c6c":  []byte("hello"),
		"packed with xz, which is not read":                      []byte("\xfd7zXZ\x00"),
		"packed with bzip2, which is not read":                   []byte("BZh91AY"),
		"packed twice, the first time with gzip":                 zip(t, zip(t, pcapHeader(little, pcapMicro, 1))),
		"a window past the limit of 128 MiB":                     []byte("\x28\xb5\x2f\xfd\x00\x90\x01\x00\x00"),
		"a skippable frame claims 4294967295":                    []byte("\x50\x2a\x4d\x18\xff\xff\xff\xff"),
		"gzip: invalid checksum":                                 badCRC,
		"pcap version 3":                                         pack(little, uint32(pcapMicro), 3, 0, 0, 0, 1),
		"pcapng version 2":                                       block(little, sectionBlock, orderMagic, 2, 0, 0),
		"no byte-order mark":                                     block(little, sectionBlock, 0, 1, 0, 0),
		"at octet 24, after 0 frames: a frame claims 1073741824": append(pcapHeader(little, pcapMicro, 1), pack(little, 0, 0, 1<<30, 0)...),
		"at octet 28, after 0 frames: a block claims 13":         ng(pack(little, 6, 13, 0)),
		"two lengths differ: 12 and 16":                          ng(pack(little, 9, 12, 16)),
		"names interface 0":                                      ng(block(little, enhancedBlock, 0, 0, 0, 0, 0)),
		"too short for what it holds":                            ng(describeLink(little, 1), block(little, enhancedBlock, 0, 0, 0, 5, 5, "abcd")),
		"time resolution, 0x14":                                  ng(describeLink(little, 1, uint16(9), uint16(1), 20)),
	} {
		_, _, err := read(bytes.NewReader(file))
		assert.ErrorContains(t, err, "in.pcap: ", message)
		assert.ErrorContains(t, err, message)
	}
}

// Whatever can be read can be written, and reads the same again.
func FuzzReader(f *testing.F) {
	file := capturetest.Pcap(f, capturetest.Frames(f, capturetest.Recorded(f, "linux-ipv4.pcap"))[:2]...)
	f.Add(file)
	f.Add(zip(f, file))
	for _, name := range []string{"out.pcapng", "out.zst", "out.lz4"} {
		f.Add(rewrite(f, file, name))
	}
	f.Add(slices.Concat(section(little), describeLink(little, linkRaw), block(little, simpleBlock, 3, "abc\x00")))
	f.Fuzz(func(t *testing.T, file []byte) {
		want, _, err := read(bytes.NewReader(file))
		if err != nil {
			require.ErrorContains(t, err, "in.pcap: ")
			return
		}
		got := readWhole(t, rewrite(t, file, "out.pcapng"))
		require.Len(t, got, len(want))
		for i := range want {
			require.Equal(t, want[i].Data, got[i].Data)
			require.Equal(t, want[i].Length, got[i].Length)
		}
	})
}

package capture

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
)

func edit(file []byte, name string, change func(*Record)) ([]byte, error) {
	in, err := NewReader("in", bytes.NewReader(file), func(string) {})
	if err != nil {
		return nil, err
	}
	output, err := ParseOutput(name)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	w, err := NewWriter(output, &out, in)
	for err == nil {
		var r *Record
		if r, err = in.Next(); err == nil {
			if r.IsFrame() && change != nil {
				change(r)
			}
			err = w.Write(r)
		}
	}
	if errors.Is(err, io.EOF) {
		err = w.Close()
	}
	return out.Bytes(), err
}

func rewrite(t testing.TB, file []byte, name string) []byte {
	t.Helper()
	out, err := edit(file, name, nil)
	require.NoError(t, err)
	return out
}

func TestGopacketReadsWhatIsWritten(t *testing.T) {
	capturetest.Each(t, func(t *testing.T, _ string, file []byte) {
		for _, name := range []string{"out.pcap", "out.pcapng", "out.pcap.gz"} {
			assert.Equal(t, capturetest.Frames(t, file), capturetest.Frames(t, rewrite(t, file, name)), name)
		}
	})
}

func TestTsharkReadsBigEndianPcapngThatWasPcap(t *testing.T) {
	big := orders[1]
	file := append(pcapHeader(big, pcapNano, linkRaw), pack(big, 7, 1, len(packet4), len(packet4), string(packet4))...)
	rows := capturetest.Tshark(t, rewrite(t, file, "out.pcapng.gz"), "frame.time_epoch", "ip.src")
	assert.Equal(t, []map[string]string{{"frame.time_epoch": "7.000000001", "ip.src": "10.0.0.1"}}, rows)
}

func TestTheNameChoosesTheFormat(t *testing.T) {
	const pcap, nano, pcapng, zipped = "\xd4\xc3\xb2\xa1", "\x4d\x3c\xb2\xa1", "\n\r\r\n", "\x1f\x8b\x08\x00"
	const zstd, lz4 = "\x28\xb5\x2f\xfd", "\x04\x22\x4d\x18"
	for name, want := range map[string][2]string{
		"a.pcap": {pcap, nano}, "a.cap": {pcap, nano}, "A.PCAPNG": {pcapng, pcapng}, "-": {pcap, pcapng}, "a.pcap.gz": {zipped, zipped},
		"a.Pcap.ZST": {zstd, zstd}, "a.lz4": {lz4, lz4}, "/dev/stdout": {pcap, pcapng}, "v1.2/a": {pcap, pcapng},
	} {
		for i, empty := range [][]byte{pcapHeader(little, pcapMicro, linkRaw), section(little)} {
			out := rewrite(t, empty, name)
			assert.Equal(t, want[i], string(out[:4]), name)
			assert.Empty(t, readWhole(t, out), name)
		}
	}
}

func TestAnExtensionThatIsNotWrittenIsRefused(t *testing.T) {
	for name, extension := range map[string]string{
		"a.pcap.xz": ".xz", "a.pcap.BZ2": ".bz2", "a.7z": ".7z", "a.txt": ".txt", "a.erf.gz": ".erf", "a.pcap.gz.zst": ".gz",
	} {
		_, err := ParseOutput(name)
		assert.ErrorContains(t, err, name+": the extension "+extension+" is not one that is written")
	}
}

func TestAnEndingThatNamesNoFormatIsPartOfTheName(t *testing.T) {
	for _, name := range []string{
		"dump.pcap1", "a.pcap.1", "a.pcap.tmp", "a.dmp", "trace.2026-12-24", "10.0.0.1", "a.b/.hidden", "tmp.YrmDkPxf3z", "a.",
	} {
		o, err := ParseOutput(name)
		require.NoError(t, err)
		assert.Equal(t, Output{name: name}, o)
	}
}

func TestWhatMustNotBeCopiedIsDroppedFromEveryKindOfBlock(t *testing.T) {
	for _, o := range orders {
		file := func(local string, extra []byte) []byte {
			copyable := string(pack(o, uint16(2989), uint16(4), 32473))
			options := local + copyable + local + "\x00\x00\x00\x00"
			lookalike := string(pack(o, uint16(19373), uint16(4), "data"))
			return slices.Concat(
				block(o, sectionBlock, orderMagic, uint16(1), uint16(0), ^uint64(0), options),
				describeLink(o, linkRaw, options),
				extra,
				block(o, 0xbad, 32473, lookalike),
				block(o, namesBlock, lookalike, 0, options),
				block(o, secretsBlock, 0x544c534b, 7, lookalike, options),
				block(o, enhancedBlock, 0, 0, 0, len(packet4), len(packet4), string(packet4), options),
				block(o, statisticsBlock, 0, 0, 0, options),
			)
		}
		local := string(pack(o, uint16(19372), uint16(5), 32473, "a\x00\x00\x00", uint16(19373), uint16(4), 32473))
		assert.Equal(t, file("", nil), rewrite(t, file(local, block(o, 0x40000bad, 32473, "data")), "out.pcapng"), o)
	}
}

func TestPcapngKeepsOtherBlocksAndOptionsButNotAStaleHash(t *testing.T) {
	file := func(options string) []byte {
		return slices.Concat(section(little), describeLink(little, linkRaw), block(little, 0xbad, "kept"),
			block(little, enhancedBlock, 0, 0, 0, len(packet4), len(packet4), string(packet4), options))
	}
	const hash, comment = "\x03\x00\x04\x00hash", "\x01\x00\x04\x00note"
	assert.Equal(t, file(hash+comment), rewrite(t, file(hash+comment), "out.pcapng"))
	out, err := edit(file(hash+comment), "out.pcapng", func(r *Record) { r.Replace(nil, packet4) })
	require.NoError(t, err)
	assert.Equal(t, file(comment), out)
}

func TestWhatPcapCannotHoldIsRefused(t *testing.T) {
	start := slices.Concat(section(little), describeLink(little, linkRaw), describeLink(little, linkSLL), block(little, enhancedBlock, 0, 0, 0, 0, 0))
	for message, frame := range map[string][]byte{
		"out.pcap: frame 2 has link type 113":              block(little, enhancedBlock, 1, 0, 0, 0, 0),
		"out.pcap: the time stamp of frame 2 does not fit": block(little, enhancedBlock, 0, 1<<30, 0, 0, 0),
	} {
		_, err := edit(slices.Concat(start, frame), "out.pcap", nil)
		assert.ErrorContains(t, err, message)
		assert.Len(t, readWhole(t, rewrite(t, slices.Concat(start, frame), "out.pcapng")), 2)
	}
}

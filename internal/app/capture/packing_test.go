package capture

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
)

var extensions = map[string]string{"gzip": ".gz", "zstd": ".zst", "LZ4": ".lz4"}

func packed(t *testing.T, extension string, content []byte) []byte {
	output, err := ParseOutput("out" + extension)
	require.NoError(t, err)
	var file bytes.Buffer
	packer, err := output.Pack(&file)
	require.NoError(t, err)
	_, err = packer.Write(content)
	require.NoError(t, err)
	require.NoError(t, packer.Close())
	return file.Bytes()
}

func TestTsharkReadsPackedFiles(t *testing.T) {
	file := capturetest.Recorded(t, "linux-ipv4.pcap")
	for _, name := range []string{"out.pcap.zst", "out.pcapng.lz4"} {
		assert.Len(t, capturetest.Tshark(t, rewrite(t, file, name), "frame.number"), 176, name)
	}
}

func TestAPackedFileMayHaveManyParts(t *testing.T) {
	file := capturetest.Recorded(t, "linux-ipv4.pcap")
	for name, extension := range extensions {
		var skippable []byte
		if name != "gzip" {
			skippable = []byte("\x5a\x2a\x4d\x18\x03\x00\x00\x00abc")
		}
		parts := slices.Concat(skippable, packed(t, extension, file[:999]), skippable, packed(t, extension, file[999:]))
		assert.Equal(t, capturetest.Frames(t, file), readWhole(t, parts), name)
	}
}

func TestATruncatedPackedFileIsNeverTakenForWhole(t *testing.T) {
	file := capturetest.Pcap(t, capturetest.Frames(t, capturetest.Recorded(t, "linux-ipv4.pcap"))[:3]...)
	for name, extension := range extensions {
		whole := packed(t, extension, file)
		for n := magicLen; n < len(whole); n++ {
			_, messages, err := read(bytes.NewReader(whole[:n]))
			if err != nil {
				messages = append(messages, err.Error())
			}
			require.Len(t, messages, 1, "%s cut to %d of %d", name, n, len(whole))
			require.Contains(t, messages[0], "the "+name+" data is truncated", "cut to %d of %d", n, len(whole))
		}
	}
}

func TestATruncatedPackedFileGivesItsStart(t *testing.T) {
	frames := slices.Repeat(capturetest.Frames(t, capturetest.Recorded(t, "linux-ipv4.pcap")), 4)
	for name, extension := range extensions {
		file := packed(t, extension, capturetest.Pcap(t, frames...))
		got, warnings, err := read(bytes.NewReader(file[:len(file)-20]))
		require.NoError(t, err, name)
		require.NotEmpty(t, got, name)
		assert.Equal(t, frames[:len(got)], got, name)
		assert.Len(t, warnings, 1, name)
	}
}

func TestADamagedPackedFileIsRefused(t *testing.T) {
	for name, extension := range extensions {
		file := packed(t, extension, capturetest.Recorded(t, "linux-ipv4.pcap"))
		file[len(file)-1] ^= 1
		_, _, err := read(bytes.NewReader(file))
		assert.ErrorContains(t, err, "the "+name+" data is damaged")
	}
}

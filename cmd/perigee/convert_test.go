package main

import (
	"bytes"
	"context"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
)

func savedCapture(t *testing.T, name string) string {
	return capturetest.Save(t, name, capturetest.Recorded(t, name))
}

func framesAt(t *testing.T, path string) []capturetest.Frame {
	file, err := os.ReadFile(path)
	require.NoError(t, err)
	return capturetest.Frames(t, file)
}

func TestDecompressNeedsNoFlags(t *testing.T) {
	in := savedCapture(t, "scps-compressed-timestamps.pcap")
	stdout, stderr, status := perigee(t, "decompress", in, "-o", in+".pcapng")
	require.Zero(t, status, stderr)
	assert.Equal(t, "142 frames, 47049 octets in, 49149 out\n      140  decompressed\n        2  unchanged: TCP that is not compressed\n", stdout)
	assert.Empty(t, stderr)
	assert.Equal(t, uint32(47420706), framesAt(t, in+".pcapng")[3].Segment().Seq)
}

func TestConvertingAFileOntoItself(t *testing.T) {
	path := savedCapture(t, "linux-ipv4.pcap")
	want, outputs := capturetest.Meanings(framesAt(t, path)), map[string]bool{}
	modes := [][]string{{}, {"--dialect", "IPEP"}, {"--dialect", "mitre"}, {"--policy", "stateless"}}
	for _, flags := range modes {
		path := savedCapture(t, "linux-ipv4.pcap")
		_, stderr, status := perigee(t, append([]string{"compress", path, "-o", path}, flags...)...)
		require.Zero(t, status, stderr)
		compressed, err := os.ReadFile(path)
		require.NoError(t, err)
		outputs[string(compressed)] = true
		_, stderr, status = perigee(t, "decompress", path, "-o", path)
		require.Zero(t, status, stderr)
		assert.Equal(t, want, capturetest.Meanings(framesAt(t, path)), flags)
	}
	assert.Len(t, outputs, len(modes), "each flag changes the output")
}

func TestConvertingInAPipeKeepsTheSummaryOutOfIt(t *testing.T) {
	var out, diagnostics bytes.Buffer
	in := bytes.NewReader(capturetest.Recorded(t, "scps-snack.pcap"))
	require.Zero(t, run(t.Context(), []string{"compress", "-", "-o", "-"}, in, &out, &diagnostics))
	assert.Len(t, capturetest.Frames(t, out.Bytes()), 136)
	assert.Contains(t, diagnostics.String(), "134  compressed")
}

func TestConvertingLosesNothingReadable(t *testing.T) {
	frames := capturetest.Frames(t, capturetest.Recorded(t, "scps-snack.pcap"))[:20]
	frames[5].Data = frames[5].Data[:30]
	file := capturetest.Pcap(t, frames...)
	path := capturetest.Save(t, "cut.pcap", file[:len(file)-1])

	stdout, stderr, status := perigee(t, "compress", path, "-o", path)
	require.Zero(t, status, stderr)
	assert.Contains(t, stdout, "1  unchanged: cut off")
	assert.Contains(t, stderr, "warning: "+path+": the file is truncated after 19 whole frames")
	_, stderr, status = perigee(t, "decompress", path, "-o", path)
	require.Zero(t, status, stderr)
	assert.Equal(t, capturetest.Meanings(frames[:19]), capturetest.Meanings(framesAt(t, path)))
}

func TestAConversionThatStopsLeavesTheOldOutput(t *testing.T) {
	good := capturetest.Recorded(t, "linux-ipv4.pcap")
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	for message, c := range map[string]struct {
		ctx  context.Context
		file []byte
	}{
		"after 176 frames: a frame claims": {t.Context(), append(bytes.Clone(good), strings.Repeat("\xff", 16)...)},
		"interrupted":                      {interrupted, good},
	} {
		var stdout, stderr bytes.Buffer
		out := capturetest.Save(t, "out.pcap", []byte("old"))
		assert.Equal(t, exitUsage, run(c.ctx, []string{"compress", "-", "-o", out}, bytes.NewReader(c.file), &stdout, &stderr))
		assert.Contains(t, stderr.String(), message)
		kept, err := os.ReadFile(out)
		require.NoError(t, err)
		assert.Equal(t, "old", string(kept))
		files, err := os.ReadDir(filepath.Dir(out))
		require.NoError(t, err)
		assert.Len(t, files, 1)
	}
}

func TestTheFixChecksumsHintWorks(t *testing.T) {
	in := savedCapture(t, "linux-checksum-offload.pcap")
	_, stderr, _ := perigee(t, "compress", in, "-o", in+".pcap")
	assert.Contains(t, stderr, "--fix-checksums")
	stdout, stderr, _ := perigee(t, "compress", in, "-o", in+".pcap", "--fix-checksums")
	assert.Contains(t, stdout, "55  compressed")
	assert.Empty(t, stderr)
}

func TestTheContextsFileInTheHelpWorks(t *testing.T) {
	help, _, _ := perigee(t, "compress", "--help")
	example, _, _ := strings.Cut(help[strings.Index(help, "  version: 1"):], "\n\n")
	s := capturetest.Segment{Src: netip.MustParseAddrPort("10.0.0.1:40000"), Dst: netip.MustParseAddrPort("10.0.0.2:5001"), Flags: 0x10}
	in := capturetest.Save(t, "late.pcap", capturetest.Pcap(t, s.Frame(t)))
	for _, command := range []string{"compress", "decompress"} {
		stdout, stderr, _ := perigee(t, command, in, "-o", in, "--contexts", capturetest.Save(t, "c.yaml", []byte(example)))
		assert.Contains(t, stdout, "1  "+command+"ed", stderr)
	}
}

func TestEveryCommandNamesAFramingThatIsNotRead(t *testing.T) {
	in := capturetest.Save(t, "macsec.pcap", capturetest.Pcap(t, capturetest.Framed(1, []byte("dstmacsrcmac\x88\xe5secret"))))
	for _, args := range [][]string{
		{"compress", in, "-o", in + ".pcap"}, {"decompress", in, "-o", in + ".pcap"}, {"inspect", in},
		{"vectors", "gen", "checksum", "--capture", in, "-o", in + ".jsonl"}, {"verify", "checksum", "--capture", in, "--device", "model"},
	} {
		stdout, stderr, status := perigee(t, args...)
		assert.Zero(t, status, stderr)
		assert.Contains(t, stderr, "a framing that is not read, first in frame 1: EtherType 0x88e5 (MACsec)", args)
		assert.NotContains(t, stdout+stderr, "not IP", args)
	}
}

func TestInspectSumsTheEndOfASourceRoute(t *testing.T) {
	const packet = "4700003700000000400663f4c0000201c0000202 830704c000020900 9c400050000000010000000150182000b1f80000 7061796c6f6164"
	stdout, stderr, _ := perigee(t, "inspect", "--hex", packet, "--json")
	assert.Contains(t, stdout, `"valid":true`, stderr)
}

func TestBadConversionsNameTheCause(t *testing.T) {
	in := savedCapture(t, "scps-snack.pcap")
	folder, out := filepath.Dir(in), in+".pcap"
	for message, args := range map[string][]string{
		"needs one capture and -o OUT":    {in},
		"absent.pcap":                     {"absent.pcap", "-o", out},
		folder + ": is a directory":       {folder, "-o", out},
		"cannot write " + folder:          {in, "-o", filepath.Join(folder, "absent", "out.pcap")},
		"it must be ccsds, ipep or mitre": {in, "-o", out, "--dialect", "auto"},
		"it must be minimal or stateless": {in, "-o", out, "--policy", "none"},
		"the extension .xz is not one":    {"absent.pcap", "-o", out + ".xz", "--device", "none"},
		"no device is named":              {in, "-o", out, "--device", "none"},
		"absent.yaml":                     {in, "-o", out, "--contexts", "absent.yaml"},
	} {
		stdout, stderr, status := perigee(t, append([]string{"compress"}, args...)...)
		assert.Equal(t, exitUsage, status, args)
		assert.Empty(t, stdout, args)
		assert.Contains(t, stderr, message)
		assert.NoFileExists(t, out)
	}
}

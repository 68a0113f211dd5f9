// Package capturetest gives tests the captures, and two witnesses that share no
// code with Perigee: gopacket and tshark.
package capturetest

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/vectors/captures"
)

// Recorded returns one of the project's own captures.
func Recorded(t testing.TB, name string) []byte {
	t.Helper()
	file, err := captures.FS.ReadFile(name)
	require.NoError(t, err)
	return file
}

// Each runs a subtest on every recorded capture, and on every capture in the
// folder that PERIGEE_CAPTURES names.
func Each(t *testing.T, test func(t *testing.T, name string, file []byte)) {
	for _, name := range captures.Names() {
		t.Run(name, func(t *testing.T) { test(t, name, Recorded(t, name)) })
	}
	EachIn(t, "PERIGEE_CAPTURES", test)
}

// EachIn runs a subtest on every capture in the folder that an environment variable
// names, and is skipped if there is none.
func EachIn(t *testing.T, variable string, test func(t *testing.T, name string, file []byte)) {
	t.Run(variable, func(t *testing.T) {
		folder := os.Getenv(variable)
		if folder == "" {
			t.Skip(variable + " is not set")
		}
		paths, err := filepath.Glob(filepath.Join(folder, "*.pcap*"))
		require.NoError(t, err)
		require.NotEmpty(t, paths, "%s holds no captures", folder)
		for _, path := range paths {
			file, err := os.ReadFile(path)
			require.NoError(t, err)
			t.Run(filepath.Base(path), func(t *testing.T) { test(t, filepath.Base(path), file) })
		}
	})
}

// Save puts a file in a new temporary folder and returns its path.
func Save(t testing.TB, name string, file []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, file, 0o600))
	return path
}

// Frame is a frame as gopacket reads it.
type Frame struct {
	Time   time.Time
	Link   layers.LinkType
	Length int
	Data   []byte
}

// Frames reads a pcap or pcapng file with gopacket.
func Frames(t require.TestingT, file []byte) (frames []Frame) {
	var in interface {
		gopacket.PacketDataSource
		LinkType() layers.LinkType
	}
	var err error
	if bytes.HasPrefix(file, []byte("\n\r\r\n")) {
		in, err = pcapgo.NewNgReader(bytes.NewReader(file), pcapgo.DefaultNgReaderOptions)
	} else {
		in, err = pcapgo.NewReader(bytes.NewReader(file))
	}
	require.NoError(t, err)
	for {
		data, info, err := in.ReadPacketData()
		if errors.Is(err, io.EOF) {
			return frames
		}
		require.NoError(t, err)
		frames = append(frames, Frame{info.Timestamp.UTC(), in.LinkType(), info.Length, data})
	}
}

// Pcap writes frames of one link type with gopacket.
func Pcap(t require.TestingT, frames ...Frame) []byte {
	var file bytes.Buffer
	w := pcapgo.NewWriterNanos(&file)
	require.NoError(t, w.WriteFileHeader(1<<18, frames[0].Link))
	for _, f := range frames {
		info := gopacket.CaptureInfo{Timestamp: f.Time, CaptureLength: len(f.Data), Length: f.Length}
		require.NoError(t, w.WritePacket(info, f.Data))
	}
	return file.Bytes()
}

// Pcapng writes frames of one link type with gopacket, as one section.
func Pcapng(t require.TestingT, frames ...Frame) []byte {
	var file bytes.Buffer
	w, err := pcapgo.NewNgWriter(&file, frames[0].Link)
	require.NoError(t, err)
	for _, f := range frames {
		info := gopacket.CaptureInfo{Timestamp: f.Time, CaptureLength: len(f.Data), Length: f.Length}
		require.NoError(t, w.WritePacket(info, f.Data))
	}
	require.NoError(t, w.Flush())
	return file.Bytes()
}

// Framed returns a whole frame made of the parts.
func Framed(link layers.LinkType, parts ...[]byte) Frame {
	data := bytes.Join(parts, nil)
	return Frame{time.Unix(1700000000, 123456789).UTC(), link, len(data), data}
}

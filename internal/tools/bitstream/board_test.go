package main

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/checksum"
)

const boardFolder = "../../../hdl/boards/ulx3s"

// frame returns a first fragment as it is on the line. It must be shorter than one
// COBS group.
func frame(flags, ack, limit, stamp byte, fragment []byte) []byte {
	b := slices.Concat([]byte{card.FrameVersion, flags, 0, ack, limit, stamp, 0, 0, 0x44, 0x33, 0x22, 0x11, 0, 0, 0, 0}, fragment)
	line := []byte{0}
	for run := range bytes.SplitSeq(binary.LittleEndian.AppendUint32(b, crc32.ChecksumIEEE(b)), []byte{0}) {
		line = append(append(line, byte(len(run)+1)), run...)
	}
	return append(line, 0)
}

// Icarus starts every register unknown, so nothing but the board's own reset can make
// the card answer.
func TestTheBoardAnswersFromPowerOn(t *testing.T) {
	bench := filepath.Join(t.TempDir(), "host")
	compile := exec.CommandContext(t.Context(), "iverilog", "-g2012", "-o", bench, "-s", "host", "-f", "card-serial.f",
		"../boards/ulx3s/"+top+".sv", "../../internal/tools/bitstream/testdata/host.sv")
	compile.Dir = "../../../hdl/lists"
	said, err := compile.CombinedOutput()
	require.NoError(t, err, "%s", said)

	packet := make([]byte, 64)
	_, _ = rand.NewChaCha8([32]byte{}).Read(packet)
	const whole = card.FrameData | card.FrameLast
	request := slices.Concat(frame(card.FrameHello, 0, 0, 1, nil), frame(whole, 0, 0, 2, packet))
	sum := binary.BigEndian.AppendUint16(nil, ^checksum.Sum(packet, 0))
	response := hex.EncodeToString(frame(whole, 1, card.FrameWindow+1, 2, sum))

	for baud, works := range map[int]bool{2_700_000: false, 2_940_000: true, 3_000_000: true, 3_060_000: true} {
		run := exec.CommandContext(t.Context(), "vvp", "-n", bench, fmt.Sprint("+baud=", baud))
		run.Stdin = bytes.NewReader(request)
		heard, err := run.CombinedOutput()
		require.NoError(t, err, "%s", heard)
		assert.Equal(t, works, bytes.Contains(heard, []byte(response)), "at %d baud, looked for %s in %s", baud, response, heard)
	}
}

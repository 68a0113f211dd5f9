package snack_test

import (
	"errors"
	"io"
	"os"
	"slices"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

func TestEachSNACKOfTheReferenceImplementationIsGenerated(t *testing.T) {
	const unit = 536 - 12 // the MSS less the timestamps
	file, err := os.Open("../../vectors/captures/scps-snack.pcap")
	require.NoError(t, err)
	defer file.Close()
	capture, err := pcapgo.NewReader(file)
	require.NoError(t, err)

	receivers, seen := map[gopacket.Flow]*snack.Receiver{}, 0
	for frame := 1; ; frame++ {
		data, _, err := capture.ReadPacketData()
		if errors.Is(err, io.EOF) {
			break
		}
		require.NoError(t, err)
		packet := gopacket.NewPacket(data, capture.LinkType(), gopacket.Default)
		flow, tcp := packet.NetworkLayer().NetworkFlow(), packet.Layer(layers.LayerTypeTCP).(*layers.TCP)
		if tcp.SYN {
			receivers[flow] = receiver(t, tcp.Seq+1, unit)
			continue
		}
		require.Equal(t, status.OK, receivers[flow].Add(snack.Range{Start: tcp.Seq, End: tcp.Seq + uint32(len(tcp.Payload))}))
		for _, o := range tcp.Options {
			if o.OptionType == 21 {
				r := receivers[flow.Reverse()]
				seen++
				assert.Equal(t, tcp.Ack, r.Ack(), "frame %d", frame)
				generated := slices.Collect(slices.Chunk(r.AppendShort(nil, 16*6), 6))
				assert.Contains(t, generated, append([]byte{21, o.OptionLength}, o.OptionData...), "frame %d", frame)
			}
		}
	}
	assert.Equal(t, 18, seen)
}

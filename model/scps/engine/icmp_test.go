package engine

import (
	"net/netip"
	"slices"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// portUnreachable6 returns the peer's ICMPv6 answer to a packet, with gopacket's checksum.
func portUnreachable6(t *testing.T, quoted []byte) []byte {
	network := &layers.IPv6{
		Version: 6, HopLimit: 64, NextHeader: layers.IPProtocolICMPv6,
		SrcIP: hosts6[1].AsSlice(), DstIP: hosts6[0].AsSlice(),
	}
	message := &layers.ICMPv6{
		TypeCode: layers.CreateICMPv6TypeCode(layers.ICMPv6TypeDestinationUnreachable, layers.ICMPv6CodePortUnreachable),
	}
	require.NoError(t, message.SetNetworkLayerForChecksum(network))

	const unusedLen = 4
	body := gopacket.Payload(append(make([]byte, unusedLen), quoted...))
	packet := gopacket.NewSerializeBuffer()
	options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	require.NoError(t, gopacket.SerializeLayers(packet, options, network, message, body))
	return packet.Bytes()
}

func TestAnICMPv6ErrorCountsOnlyWithARightChecksum(t *testing.T) {
	e := newEngine(t, 1, hosts6[0], hosts6[1], Config{}, Route{})
	c, err := e.Dial(netip.AddrPort{}, netip.AddrPortFrom(hosts6[1], 80), Options{})
	require.NoError(t, err)
	syn, err := e.Transmit(0, nil)
	require.NoError(t, err)
	refusal := portUnreachable6(t, syn)

	damaged := slices.Clone(refusal)
	damaged[len(damaged)-1] ^= 1
	require.NoError(t, e.Receive(0, damaged))
	assert.NoError(t, c.Err())

	require.NoError(t, e.Receive(0, refusal))
	assert.ErrorIs(t, c.Err(), ErrUnreachable)
}

package capture

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/model/ip"
)

func TestOnlyARouteWithHopsToGoHasAnEnd(t *testing.T) {
	for options, want := range map[string]string{
		"\x83\x07\x04last\x00":                 "last",
		"\x01\x89\x0b\x04nextlast":             "last",
		"\x89\x0b\x08pastlast\x00":             "last",
		"\x94\x04\x00\x00\x83\x07\x04last\x00": "last",
		"\x83\x07\x08past\x00":                 "",
		"\x07\x07\x04room\x00":                 "", // Record Route
		"\x83\x03\x04\x00":                     "",
		"\x83\x09\x04last\x00":                 "",
		"\x00\x83\x07\x04last":                 "",
	} {
		p := ip.Packet(slices.Concat(packet4[:20], []byte(options)))
		p[0] += uint8(len(options) / 4)
		assert.Equal(t, want, string(RouteEnd(p)), "%x", options)
	}
}

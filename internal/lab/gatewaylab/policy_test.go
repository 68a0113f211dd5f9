//go:build linux && netlab

package gatewaylab

import (
	"net"
	"net/netip"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

const refusals = "perigee_gateway_refusals_total"

// untouched checks that nothing has reached a listener, though the site's own host can.
func (r *rig) untouched(l *net.TCPListener, near *Site) {
	r.t.Helper()
	require.NoError(r.t, l.SetDeadline(time.Now().Add(100*time.Millisecond)))
	_, err := l.Accept()
	assert.ErrorIs(r.t, err, os.ErrDeadlineExceeded)
	r.connect(near.Host, l.Addr().(*net.TCPAddr).AddrPort(), l)
}

func TestATargetOutsideTheNetworksIsRefused(t *testing.T) {
	outside, entry := netip.MustParseAddrPort("10.3.0.10:80"), netip.MustParseAddrPort("127.0.0.1:8080")
	r := newRig(t, short, short)
	require.NoError(t, r.Server.Assign("eth0", "10.3.0.10/16"))
	require.NoError(t, r.Hub.Assign("eth0", "10.3.0.1/16"))
	forward := Settings{"listen": entry.String(), "peer": "hub", "target": outside.String()}
	r.start(r.Remote, "", nil, shortSettings, Settings{"forwards": []Settings{forward}})
	r.start(r.Hub, "", nil, shortSettings)

	l := r.listen(r.Server, outside)
	r.turnedAway(r.Remote.Host, entry)
	assert.EqualValues(t, 1, r.metric(r.Hub, refusals, `reason="policy"`))
	r.untouched(l, r.Hub)
}

// The remote's example allows only port 22.
func TestAPortOutsideTheListIsRefused(t *testing.T) {
	r := startedRig(t, short)
	target := netip.AddrPortFrom(ClientAddress, 23)
	l := r.listen(r.Client, target)
	r.turnedAway(r.Server, target)
	assert.EqualValues(t, 1, r.metric(r.Remote, refusals, `reason="policy"`))
	r.untouched(l, r.Remote)
}

// The stranger differs from the configured peer only in its address, which the hub can route to.
func TestAnUnconfiguredPeerIsRefused(t *testing.T) {
	r := newRig(t, short, short)
	require.NoError(t, r.Hub.IP("route add 10.99.0.3 via 192.0.2.1"))
	r.start(r.Remote, "intercept.nft", nil, shortSettings, impatient, Settings{
		"endpoint.address": []string{"10.99.0.3", "2001:db8:99::1"}, "peer.bypass": false,
	})
	r.start(r.Hub, "intercept.nft", nil, shortSettings, Settings{"peer.probe": "off"})

	l := r.listen(r.Server, web)
	r.turnedAway(r.Client, web)
	assert.Positive(t, r.metric(r.Hub, refusals, `reason="stranger"`))
	for _, protocol := range []uint8{6, compressedTCP} {
		assert.Equal(t, netlab.Tally{}, r.Link.Forward.Counts().ByProtocol[protocol], "answers to the stranger")
	}
	r.untouched(l, r.Hub)
}

func TestASYNAddressedToItsTargetIsUnderAllow(t *testing.T) {
	r := startedRig(t, short)
	target := netip.AddrPortFrom(ClientIPv6, 23)
	l := r.listen(r.Client, target)
	r.turnedAway(r.Server, target)
	assert.EqualValues(t, 1, r.metric(r.Remote, refusals, `reason="policy"`))
	r.untouched(l, r.Remote)
}

func TestAHostBehindAPeerIsAStrangerToTheEndpoint(t *testing.T) {
	r := startedRig(t, short)
	service := netip.MustParseAddrPort("[2001:db8:99::2]:8443")
	_, err := r.Client.Dial(net.Dialer{Timeout: time.Second}, service)
	var failure net.Error
	require.ErrorAs(t, err, &failure)
	assert.True(t, failure.Timeout(), "there must be no answer, but there is: %v", err)
	r.eventually("the refusal", func() bool { return r.metric(r.Hub, refusals, `reason="stranger"`) > 0 })
	assert.Zero(t, r.metric(r.Hub, "perigee_gateway_connections_total"))
}

//go:build linux && netlab

package gatewaylab

import (
	"net/netip"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

// Each exchange half-closes twice: once with the client first, and once with the server.
func TestEachWayIn(t *testing.T) {
	address := netip.MustParseAddrPort
	ssh := netip.AddrPortFrom(ClientAddress, 22)
	fromClient := func(r *rig) (from, to *netlab.Host) { return r.Client, r.Server }
	fromRemote := func(r *rig) (from, to *netlab.Host) { return r.Remote.Host, r.Server }
	for _, c := range []struct {
		name, rules  string
		settings     Settings
		hosts        func(*rig) (from, to *netlab.Host)
		dial, listen netip.AddrPort
	}{
		{"TPROXY", "intercept.nft", nil, fromClient, web, web},
		{"TPROXY at the hub", "intercept.nft", nil, func(r *rig) (from, to *netlab.Host) { return r.Server, r.Client }, ssh, ssh},
		{"REDIRECT", "redirect.nft", Settings{"intercept": "0.0.0.0:5001"}, fromClient, web, web},
		{"TPROXY for IPv6", "intercept.nft", nil, fromClient, web6, web6},
		{"REDIRECT for IPv6", "redirect.nft", Settings{"intercept": "[::]:5001"}, fromClient, web6, web6},
		{"REDIRECT for IPv4 to an IPv6 listener", "redirect.nft", Settings{"intercept": "[::]:5001"}, fromClient, web, web},
		{"no Target Address", "intercept.nft", Settings{"peer.target-address": false}, fromClient, web, web},
		{"forward to a target", "", nil, fromRemote, address("127.0.0.1:8080"), web},
		{"forward to an IPv6 service", "", nil, fromRemote, address("127.0.0.1:8443"), netip.AddrPortFrom(ServerIPv6, 443)},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := newRig(t, lossy(short), lossy(short))
			for _, s := range r.sites() {
				require.NoError(t, s.Set("net.ipv4.conf.all.rp_filter=1"))
				r.start(s, c.rules, nil, shortSettings, c.settings)
			}
			from, to := c.hosts(r)
			l, file := r.listen(to, c.listen), netlab.File{Size: 1 << 20}
			require.NoError(t, file.Exchange(r.connect(from, c.dial, l)))
			client, server := r.connect(from, c.dial, l)
			require.NoError(t, file.Exchange(server, client))
			r.relayed(4 * file.Size)
		})
	}
}

#!/bin/sh
# For "client-address: true", at both ends, after routes.sh and intercept.nft. The peer's packets
# now look like any others, so all TCP from the satellite goes to the gateway, which passes on
# what is not its own.
set -eu
satellite=sat0
tun=perigee0

for family in -4 -6; do
	for protocol in 6 105; do
		set -- iif "$satellite" ipproto "$protocol" lookup 5105
		ip "$family" rule list "$@" | grep -q . || ip "$family" rule add "$@"
	done
done

# What is passed on comes from the TUN device, which no route back leads to. If systemd sets
# rp_filter on each new device, put "net.ipv4.conf.perigee0.rp_filter = 0" in /etc/sysctl.d too.
sysctl -qw net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.default.rp_filter=0
sysctl -qw "net.ipv4.conf.$satellite.rp_filter=0"

# Or the kernel would drop a packet to be routed whose ports happen to be a ground socket's.
sysctl -qw net.ipv4.tcp_early_demux=0

# A firewall must accept these untracked packets.
nft -f - <<EOF
table inet perigee_clients
delete table inet perigee_clients

table inet perigee_clients {
	chain untracked {
		type filter hook prerouting priority raw
		iifname "$tun" notrack
		iifname "$satellite" meta l4proto { 6, 105 } fib daddr type != local notrack
	}
}
EOF

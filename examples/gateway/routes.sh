#!/bin/sh
# The remote site's routing. At the hub, use the remote site's endpoint and networks.
set -eu
satellite=sat0 # the interface towards the satellite

rule() {
	family=$1
	shift
	ip "$family" rule list "$@" | grep -q . || ip "$family" rule add "$@"
}

routes() {
	family=$1 modem=$2 peer=$3 far=$4
	ip "$family" route replace "$peer" via "$modem"
	ip "$family" route replace "$far" via "$modem" # whatever is not intercepted

	# Packets that intercept.nft marks are delivered to this host.
	ip "$family" route replace local default dev lo table 105
	rule "$family" fwmark 0x105 lookup 105

	# The peer may address its packets to a server, and a router its ICMP errors. Table 5105 leads
	# them to the gateway, and is empty while that is not running. Naming the interface keeps
	# what the gateway passes on from coming round again.
	rule "$family" from "$peer" iif "$satellite" lookup 5105
	rule "$family" fwmark 0x5105 lookup 5105
}

#         next hop       peer's endpoint  network behind it
sysctl -qw net.ipv4.ip_forward=1
routes -4 192.0.2.2      10.99.0.2        10.2.0.0/16
sysctl -qw net.ipv6.conf.all.forwarding=1
routes -6 2001:db8:ff::2 2001:db8:99::2   2001:db8:2::/64

#!/bin/sh
# The remote site's routing. At the hub, use 10.99.0.1 and 10.1.0.0/16.
set -eu
modem=192.0.2.2 # the next hop towards the satellite

sysctl -qw net.ipv4.ip_forward=1

ip route replace 10.99.0.2 via "$modem"   # the peer's endpoint
ip route replace 10.2.0.0/16 via "$modem" # whatever is not intercepted

# Packets that intercept.nft marks are delivered to this host.
ip route replace local default dev lo table 105
ip rule list fwmark 0x105 | grep -q . || ip rule add fwmark 0x105 lookup 105

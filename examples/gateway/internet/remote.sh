#!/bin/sh
# After ../routes.sh: whatever has no other route goes to the satellite.
set -eu
ip -4 route replace default via 192.0.2.2
ip -6 route replace default via 2001:db8:ff::2

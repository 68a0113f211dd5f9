# The gateway at the hub. remote.yaml is the other end, and docs/gateway.md lists every key.
version: 1

endpoint:
  # These are on no interface: the gateway routes them into its TUN device.
  address: [10.99.0.2, "2001:db8:99::2"]

device: model               # or a card, such as pci:0000:03:00.0

peers:
  remote:
    address: [10.99.0.1, "2001:db8:99::1"]
    # Intercepted connections to these go through this peer.
    networks: [10.1.0.0/16, "2001:db8:1::/64"]
    link:                   # all optional: the gateway measures the link
      rate: 20M             # the most that this end may send, and its first guess
      overhead: 14          # octets that the link adds to each IP packet
      rtt: 600ms
      congestion: adaptive  # the default
      peer-congestion: adaptive # so the remote is sent fewer ACKs

intercept: [127.0.0.1:5001, "[::1]:5001"] # where intercept.nft sends connections

allow: [10.2.0.0/16, "2001:db8:2::/64"] # what a peer may connect to here

services:                   # for a peer that names a port, and no target
  - port: 8443
    target: "[2001:db8:2::10]:443"

metrics: 127.0.0.1:9105

log:
  format: json

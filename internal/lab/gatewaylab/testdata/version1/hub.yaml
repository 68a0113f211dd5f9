# The gateway at the hub. remote.yaml is the other end, and docs/gateway.md lists every key.
version: 1

endpoint:
  address: 10.99.0.2        # on no interface: the gateway routes it into its TUN device

device: model               # or a card, such as pci:0000:03:00.0

peers:
  remote:
    address: 10.99.0.1
    networks: [10.1.0.0/16] # intercepted connections to these go through this peer
    link:
      rate: 20M             # what this end may send
      overhead: 14          # octets that the link adds to each IP packet
      rtt: 600ms
      congestion: rate      # only for a link, or a share of one, that nothing else uses
      peer-congestion: rate # the remote needs no ACK clock, so it is sent fewer ACKs

intercept: 127.0.0.1:5001   # where intercept.nft sends connections

allow: [10.2.0.0/16]        # what a peer may connect to here

services:                   # for an IPv6 target, or a peer that sends no Target Address
  - port: 8443
    target: "[2001:db8:2::10]:443"

metrics: 127.0.0.1:9105

log:
  format: json

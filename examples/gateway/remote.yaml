# The gateway at a remote site. hub.yaml is the other end, and docs/gateway.md lists every key.
#
#   10.1.0.0/16     --- remote ~~~~~~~~ satellite ~~~~~~~~ hub --- 10.2.0.0/16
#   2001:db8:1::/64    10.99.0.1  <- 20 Mb/s, 2 Mb/s ->  10.99.0.2   2001:db8:2::/64
#
# For IPv4 alone, leave out the IPv6 addresses here and in routes.sh.
version: 1

endpoint:
  # These are on no interface: the gateway routes them into its TUN device.
  address: [10.99.0.1, "2001:db8:99::1"]

device: model               # or a card, such as pci:0000:03:00.0

peers:
  hub:
    address: [10.99.0.2, "2001:db8:99::2"]
    # Intercepted connections to these go through this peer.
    networks: [10.2.0.0/16, "2001:db8:2::/64"]
    link:                   # all optional: the gateway measures the link
      rate: 2M              # the most that this end may send, and its first guess
      overhead: 14          # octets that the link adds to each IP packet
      rtt: 600ms
      congestion: adaptive  # the default
      peer-congestion: adaptive # so the hub is sent fewer ACKs

intercept: [127.0.0.1:5001, "[::1]:5001"] # where intercept.nft sends connections

forwards:                   # these need no firewall rules
  - listen: 127.0.0.1:8080
    peer: hub
    target: 10.2.0.10:80
  - listen: 127.0.0.1:8443
    peer: hub
    service: 8443           # the hub chooses the target

allow:                      # what the hub may connect to here
  - network: 10.1.0.0/16
    ports: [22]
  - network: 2001:db8:1::/64
    ports: [22]

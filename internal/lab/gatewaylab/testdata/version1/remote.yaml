# The gateway at a remote site. hub.yaml is the other end, and docs/gateway.md lists every key.
#
#   10.1.0.0/16 --- remote ~~~~~~ satellite ~~~~~~ hub --- 10.2.0.0/16
#                 10.99.0.1   <- 20 Mb/s, 2 Mb/s ->   10.99.0.2
version: 1

endpoint:
  address: 10.99.0.1        # on no interface: the gateway routes it into its TUN device

device: model               # or a card, such as pci:0000:03:00.0

peers:
  hub:
    address: 10.99.0.2
    networks: [10.2.0.0/16] # intercepted connections to these go through this peer
    link:
      rate: 2M              # what this end may send
      overhead: 14          # octets that the link adds to each IP packet
      rtt: 600ms
      congestion: rate      # only for a link, or a share of one, that nothing else uses
      peer-congestion: rate # the hub needs no ACK clock, so it is sent fewer ACKs
      receive-buffer: 8Mi   # five round trips of the hub's rate

intercept: 127.0.0.1:5001   # where intercept.nft sends connections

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

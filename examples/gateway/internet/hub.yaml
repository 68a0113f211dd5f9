# The hub, which gives the remote site its way to the Internet. remote.yaml is the other end.
version: 1

endpoint:
  address: [10.99.0.2, "2001:db8:99::2"]

peers:
  remote:
    address: [10.99.0.1, "2001:db8:99::1"]
    link:
      peer-congestion: adaptive

# This leaves out loopback, link-local addresses and the gateway's own listeners. It takes in the
# hub's private networks and its other ports, so guard those in the firewall's output chain.
allow: [0.0.0.0/0, "::/0"]

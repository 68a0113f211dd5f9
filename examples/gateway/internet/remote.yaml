# A remote site that reaches the Internet through the hub. Run ../routes.sh at both ends, then
# remote.sh and remote.nft here, and hub.nft at the hub.
version: 1

endpoint:
  address: [10.99.0.1, "2001:db8:99::1"]

peers:
  hub:
    address: [10.99.0.2, "2001:db8:99::2"]
    networks: [0.0.0.0/0, "::/0"] # remote.nft chooses what is intercepted
    link:
      peer-congestion: adaptive

intercept: [127.0.0.1:5001, "[::1]:5001"]

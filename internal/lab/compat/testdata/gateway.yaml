# Every key of a gateway's configuration.
version: 1
endpoint: {address: [10.99.0.1, "2001:db8:99::1"], port: 5106, tun: sat1}
peers:
  hub:
    address: 10.99.0.2
    port: 5107
    networks: [10.2.0.0/16]
    link:
      rate: 2M
      overhead: 14
      burst: 20ms
      rtt: 600ms
      mtu: 1400
      congestion: rate
      loss: corruption
      peer-congestion: vegas
      ack-every: 4
      ack-delay: 50ms
      snack: true
      sack: false
      compression: true
      long-snack: true
      ecn: false
      timestamps: true
      dialect: ccsds
      send-buffer: 4Mi
      receive-buffer: 8Mi
      keep-alive: 30s
      give-up: 10m
  ship:
    address: "2001:db8:99::3"
    link: {congestion: van-jacobson, loss: congestion, dialect: mitre}
  probe:
    address: 10.99.0.4
    link: {Congestion: Vegas, dialect: ipep}
intercept: 127.0.0.1:5001
forwards:
  - {listen: "127.0.0.1:8080", peer: hub, target: "10.2.0.10:80"}
  - {listen: "127.0.0.1:8443", peer: hub, service: 8443}
services:
  - {port: 8443, target: "[2001:db8:2::10]:443"}
allow:
  - 10.1.0.0/16
  - {network: 10.3.0.0/16, ports: [22, 8000-8099]}
device: sim
offload: {check: false, timeout: 5s}
limits: {connections: 100, memory: 64Mi, socket-buffer: 128Ki, connect: 5s, drain: 1m}
metrics: off
log: {level: debug, format: json}

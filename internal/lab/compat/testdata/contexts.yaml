# Every key of a contexts file, for midstream.pcap.
version: 1
connections:
  - client: {address: 10.0.0.1, port: 40000, id: 1, seq: 2000, ack: 1000, window: 30000}
    server: {address: 10.0.0.2, port: 5001, id: 255, seq: 1000, ack: 2000, window: 49999}

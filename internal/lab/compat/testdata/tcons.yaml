# Every key of a TCONS network, and each type and service.
version: 1
duration: 10s
mtu: 128
ttl: 8
queue: 32
guaranteed: {timeout: 100ms, retries: 10, window: 4}
schedule: {slot: 1ms, slots: 10}
subnetworks:
  backbone: {type: spacewire, rate: 10M, delay: 2us}
  platform: {type: can, rate: 1M, loss: 2%, corruption: 2%}
  payload: {type: mil-std-1553, rate: 1M, reordering: 5%, jitter: 2ms}
nodes:
  computer: {address: 1, subnetworks: [backbone], gateway: router}
  router: {address: 2, subnetworks: [backbone, platform, payload]}
  heater: {address: 3, subnetworks: [platform], routes: {computer: router}}
  camera: {address: 4, subnetworks: [payload], gateway: router}
flows:
  tick: {service: scheduled, from: computer, to: router, size: 12, count: 20, interval: 10ms, slots: {backbone: [0]}, depth: 2}
  commands: {service: guaranteed, from: computer, to: heater, priority: 40, size: 400, count: 20, start: 5ms, interval: 50ms}
  frames: {service: best-effort, from: camera, to: computer, size: 24, count: 50, interval: 20ms}

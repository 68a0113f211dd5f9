# A computer and a camera on SpaceWire reach a wheel and a heater on CAN through a router.
#   perigee tcons run examples/tcons/router.yaml
version: 1
mtu: 128
guaranteed: {timeout: 100ms, retries: 10}
schedule: {slot: 1ms, slots: 10}

subnetworks:
  backbone:
    type: spacewire
    rate: 10M
    delay: 2us
  platform:
    type: can
    rate: 1M
    delay: 1us
    loss: 0.2%
    corruption: 0.2%

nodes:
  computer: {address: 1, subnetworks: [backbone], gateway: router}
  camera: {address: 2, subnetworks: [backbone]}
  router: {address: 3, subnetworks: [backbone, platform]}
  wheel: {address: 16, subnetworks: [platform], gateway: router}
  heater:
    address: 17
    subnetworks: [platform]
    routes: {computer: router}

flows:
  torque:
    service: scheduled
    from: computer
    to: wheel
    size: 12
    count: 100
    interval: 10ms
    slots: {backbone: [0], platform: [1]}
  commands: {service: guaranteed, from: computer, to: heater, priority: 40, size: 16, count: 20, interval: 50ms}
  patch: {service: guaranteed, from: computer, to: heater, priority: 5, size: 2000}
  temperatures: {service: best-effort, from: heater, to: computer, priority: 10, size: 24, count: 50, interval: 20ms}
  images: {service: guaranteed, from: camera, to: computer, size: 4096, count: 5, interval: 200ms}

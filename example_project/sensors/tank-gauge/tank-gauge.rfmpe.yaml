extends: ../lora-module.yaml
device: Tank gauge TG-2
vars: {gain: 5.5 dBi}
certified: tank-gauge.lock.yaml

antennas:
  chip: {gain: 0.5 dBi}

radios:
  lora:
    # The module's grant allows no other transmitter, so the lab evaluated this board with its BLE radio.
    grant: {fcc: {evaluated: report 24-117}}
  ble:
    antennas: [chip]
    bands:
      BLE: {modes: {1m: 0±1 dBm}}

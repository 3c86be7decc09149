extends: ../lora-module.yaml
device: Soil probe SP-1
vars: {gain: 0 dBi}
certified: soil-probe.lock.yaml

radios:
  lora:
    bands:
      us915:
        modes:
          all:
            duty:
              lora:
                sf: {file: board.h, key: LORA_SPREADING_FACTOR}
                bandwidth: 125 kHz
                payload: {file: board.h, key: REPORT_BYTES, offset: 13}  # LoRaWAN adds 13 bytes
              every: {file: board.h, key: REPORT_INTERVAL_S, unit: s}

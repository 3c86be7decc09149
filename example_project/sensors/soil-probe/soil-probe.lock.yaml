# Written by 'rfmpe lock' as soil-probe.lock.yaml
# What this device was certified with. The change checks hold the present manifest against it.
# Do not edit it: clear the change with your certification body, then lock again.
# A row is the frequency, the stated power and its tolerance, the gain net of loss, and the distance.
format: 3
device: Soil probe SP-1
exposure: general
min_margin: 0 dB
simultaneous:
  - [[lora:us915]]
powers:
  - reference: {file: board.h, format: c, key: LORA_TX_POWER, unit: 1 dBm}
    readings:
      - {key: LORA_TX_POWER, statement: "#define LORA_TX_POWER …", value: [20], power: [20 dBm]}
    sf:
      reference: {file: board.h, format: c, key: LORA_SPREADING_FACTOR, unit: 1 count}
      readings:
        - {key: LORA_SPREADING_FACTOR, statement: "#define LORA_SPREADING_FACTOR …", value: [7], sf: [7]}
    payload:
      reference: {file: board.h, format: c, key: REPORT_BYTES, unit: 1 count, offset: 13 bytes}
      readings:
        - {key: REPORT_BYTES, statement: "#define REPORT_BYTES …", value: [11], payload: [24 bytes]}
    every:
      reference: {file: board.h, format: c, key: REPORT_INTERVAL_S, unit: 1 s}
      readings:
        - {key: REPORT_INTERVAL_S, statement: "#define REPORT_INTERVAL_S …", value: [600], every: [600 s]}
    rules: [fcc]
    caps: [fcc-15.247]
    grant:
      fcc:
        id: "2XXXX-LM5"
        outputs:
          - {frequency: 902.3-927.5 MHz, power: 19.77723605 dBm}
        max_gain: 5.8 dBi
        distance: 20 cm
        alone: true
    combinations:
      lora:us915:all:main: 902.3-927.5 MHz, 20 dBm +1 dB, 0 dBi, duty 0.01713777778% (0.061696 s every 600 s), 20 cm, 0.125 MHz wide

# Written by 'rfmpe lock' as tank-gauge.lock.yaml
# What this device was certified with. The change checks hold the present manifest against it.
# Do not edit it: clear the change with your certification body, then lock again.
# A row is the frequency, the stated power and its tolerance, the gain net of loss, and the distance.
format: 3
device: Tank gauge TG-2
exposure: general
min_margin: 0 dB
simultaneous:
  - [[ble:ble], [lora:us915]]
powers:
  - rules: [fcc]
    combinations:
      ble:ble:1m:chip: 2402-2480 MHz, 0 dBm +1 dB, 0.5 dBi, 20 cm
  - reference: {file: board.h, format: c, key: LORA_TX_POWER, unit: 1 dBm}
    readings:
      - {key: LORA_TX_POWER, statement: "#define LORA_TX_POWER …", value: [17], power: [17 dBm]}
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
        evaluated: report 24-117
    combinations:
      lora:us915:all:main: 902.3-927.5 MHz, 17 dBm +1 dB, 5.5 dBi, 20 cm

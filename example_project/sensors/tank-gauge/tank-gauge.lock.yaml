# Written by 'rfmpe lock' as tank-gauge.lock.yaml
# What this device was certified with. The change checks hold the present manifest against it.
# Do not edit it: clear the change with your certification body, then lock again.
# A row is the frequency, the stated power and its tolerance, the gain net of loss, and the distance.
format: 3
device: Tank gauge TG-2
exposure: general
min_margin: 0 dB
simultaneous:
  - [[lora:us915]]
powers:
  - reference: {file: board.h, format: c, key: LORA_TX_POWER, unit: 1 dBm}
    readings:
      - {key: LORA_TX_POWER, statement: "#define LORA_TX_POWER …", value: [17], power: [17 dBm]}
    rules: [fcc]
    caps: [fcc-15.247]
    combinations:
      lora:us915:all:main: 902-928 MHz, 17 dBm +1 dB, 5.5 dBi, 20 cm

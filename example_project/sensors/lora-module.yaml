# A certified LoRa module, described once for every board that has it. The module and its id are made up.
format: 1
rules: [fcc]
distance: 20 cm

antennas:
  main: {gain: "${gain}"}

radios:
  lora:
    antennas: [main]
    tolerance: 1 dB
    caps: [fcc-15.247]
    grant:
      fcc:
        id: 2XXXX-LM5
        outputs:
          - {frequency: 902.3-927.5 MHz, power: 0.095 W}
        max_gain: 5.8 dBi
        distance: 20 cm
        alone: true
    bands:
      us915:
        frequency: 902.3-927.5 MHz
        modes:
          all: {power: {file: "${here}/board.h", key: LORA_TX_POWER, unit: dBm}}

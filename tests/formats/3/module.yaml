distance: 30 cm
antennas:
  whip: {gain: 2 dBi, loss: 0.5 dB}
radios:
  lora:
    antennas: [whip]
    tolerance: 1 dB
    bands:
      us915:
        frequency: 902-928 MHz
        modes:
          data:
            power:
              file: ["${here}/board.h", "${here}/levels.h"]
              key: TX_POWER_*
              unit: 0.5 dBm
              values: {0: 17 dBm}
              offset: ${amplifier}
              default: 14 dBm

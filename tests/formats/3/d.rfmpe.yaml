format: 1
requires: ">=0.2"
extends: module.yaml
device: Gateway
vars: {amplifier: 3 dB}
rules: [fcc, rss102-6]
min_margin: 1 dB
reflection: ground
certified: d.lock.yaml
antennas:
  pair: {gain: [3 dBi, 3 dBi]}
radios:
  lora:
    grant:
      fcc:
        id: 2XXXX-LM5
        outputs: [{frequency: 902-928 MHz, power: 0.5 W}, {frequency: 2402-2480 MHz}]
        max_gain: {us915: 2 dBi, 2400-2500 MHz: 3 dBi}
        with_loss: true
        distance: 20 cm
        alone: true
        evaluated: report 24-117
      rss102-6: {id: 00000-LM5, outputs: {frequency: 902-928 MHz, erp: 1 W}, max_gain: 3 dBi}
  wifi:
    antennas: [pair]
    tolerance: 1 dB
    caps: [fcc-15.247, fcc-15.407-ap]
    table: {file: wifi.csv, per_chain: true, where: {Region: [FCC, IC]}, free: [Date]}
    bands:
      U-NII-1: {bandwidth: 40 MHz, min_streams: 2}
  combo:
    antennas: [whip]
    tolerance: 0 dB
    table: {file: limits.conf, format: nxp}
    bands:
      2g: {frequency: 2400-2500 MHz, correlated: false, max_eirp: {fcc: 1 W}}
  tag:
    antennas: [whip]
    distance: 5 mm
    body: limb
    reflection: none
    bands:
      ble:
        exemption: {rss102-6: 3 mW @ 5 mm}
        modes:
          1m: {erp: -3 dBm, duty: 50%}
          2m: {power: 9±1 dBm, sar: {10g: 0.2 W/kg, at: 10 dBm, distance: 4 mm}}
  beacon:
    antennas: [whip]
    frequency: {file: timing.h, key: hops_hz, unit: Hz}
    bands:
      us915:
        modes:
          chirp:
            power: 14 dBm
            duty:
              lora:
                sf: {file: timing.h, key: BEACON_SF}
                bandwidth: {file: timing.h, key: BEACON_WIDTH, values: {0: 125 kHz, 2: 500 kHz}}
                payload: {file: timing.h, key: BEACON_BYTES, offset: 13}
              every: {file: timing.h, key: BEACON_TICKS, unit: 10 ms, default: 1 min}
          fsk: {power: 14 dBm, duty: {airtime: {file: timing.h, key: BURST_US, unit: us}, every: 1 h}}
          relay: {power: 14 dBm, duty: {file: timing.h, key: RELAY_PERMILLE, unit: 0.1%}}
  wide:
    antennas: [whip]
    caps: [fcc-15.407-client]
    bands:
      U-NII-5: {modes: {he160: 14 dBm, he20-ru26: -1 dBm}}
simultaneous:
  - [lora, wifi, combo]
  - [tag]
  - [beacon]
  - [wide]

# Written by 'rfmpe lock' as d.lock.yaml
# What this device was certified with. The change checks hold the present manifest against it.
# Do not edit it: clear the change with your certification body, then lock again.
# A row is the frequency, the stated power and its tolerance, the gain net of loss, and the distance.
format: 3
device: Gateway
exposure: general
min_margin: 1 dB
simultaneous:
  - [[beacon:us915]]
  - [[combo:2g], [lora:us915], [wifi:u-nii-1]]
  - [[tag:ble]]
  - [[wide:u-nii-5]]
powers:
  - frequency:
      reference: {file: timing.h, format: c, key: hops_hz, unit: 1 Hz}
      readings:
        - {key: hops_hz, statement: "static const uint32_t hops_hz[] = {…}", value: [903900000, 904100000, 905300000], frequency: [903.9 MHz, 904.1 MHz, 905.3 MHz]}
    sf:
      reference: {file: timing.h, format: c, key: BEACON_SF, unit: 1 count}
      readings:
        - {key: BEACON_SF, in: ["#ifdef FAR"], statement: "#define BEACON_SF …", value: [10], sf: [10]}
        - {key: BEACON_SF, in: ["#ifdef FAR / #else"], statement: "#define BEACON_SF …", value: [7], sf: [7]}
    bandwidth:
      reference: {file: timing.h, format: c, key: BEACON_WIDTH, values: {0: 125 kHz, 2: 500 kHz}}
      readings:
        - {key: BEACON_WIDTH, statement: "#define BEACON_WIDTH …", value: [0], bandwidth: [125 kHz]}
    payload:
      reference: {file: timing.h, format: c, key: BEACON_BYTES, unit: 1 count, offset: 13 bytes}
      readings:
        - {key: BEACON_BYTES, statement: "#define BEACON_BYTES …", value: [11], payload: [24 bytes]}
    every:
      reference: {file: timing.h, format: c, key: BEACON_TICKS, unit: 10 ms, default: 60 s}
      readings:
        - {key: BEACON_TICKS, statement: "#define BEACON_TICKS …", value: [3000], every: [30 s]}
    rules: [fcc, rss102-6]
    reflection: ground
    combinations:
      beacon:us915:chirp:whip: 903.9-905.3 MHz, 14 dBm, 1.5 dBi, duty 1.235626667% (0.370688 s every 30 s), 30 cm
  - frequency:
      reference: {file: timing.h, format: c, key: hops_hz, unit: 1 Hz}
      readings:
        - {key: hops_hz, statement: "static const uint32_t hops_hz[] = {…}", value: [903900000, 904100000, 905300000], frequency: [903.9 MHz, 904.1 MHz, 905.3 MHz]}
    airtime:
      reference: {file: timing.h, format: c, key: BURST_US, unit: 1 us}
      readings:
        - {key: BURST_US, statement: "#define BURST_US …", value: [1500], airtime: [0.0015 s]}
    rules: [fcc, rss102-6]
    reflection: ground
    combinations:
      beacon:us915:fsk:whip: 903.9-905.3 MHz, 14 dBm, 1.5 dBi, duty 0.0004166666667% (0.0015 s every 3600 s), 30 cm
  - frequency:
      reference: {file: timing.h, format: c, key: hops_hz, unit: 1 Hz}
      readings:
        - {key: hops_hz, statement: "static const uint32_t hops_hz[] = {…}", value: [903900000, 904100000, 905300000], frequency: [903.9 MHz, 904.1 MHz, 905.3 MHz]}
    duty:
      reference: {file: timing.h, format: c, key: RELAY_PERMILLE, unit: 0.1 %}
      readings:
        - {key: RELAY_PERMILLE, statement: "#define RELAY_PERMILLE …", value: [25], duty: [2.5 %]}
    rules: [fcc, rss102-6]
    reflection: ground
    combinations:
      beacon:us915:relay:whip: 903.9-905.3 MHz, 14 dBm, 1.5 dBi, duty 2.5%, 30 cm
  - limits: {file: limits.conf}
    rules: [fcc, rss102-6]
    correlated: false
    reflection: ground
    max_eirp: {fcc: 30 dBm}
    combinations:
      combo:2g:group-1:whip: 2437 MHz, 17 dBm, 1.5 dBi, 30 cm
  - reference: {file: [board.h, levels.h], format: c, key: "TX_POWER_*", unit: 0.5 dBm, offset: 3 dB, default: 14 dBm, conditional: true, values: {0: 17 dBm}}
    readings:
      - {key: TX_POWER_DATA, file: board.h, in: ["#ifdef FAR"], statement: "#define TX_POWER_DATA …", value: [36], power: [21 dBm]}
      - {key: TX_POWER_STEPS, file: board.h, statement: "#define TX_POWER_STEPS {…}", value: [0, 20], power: [20 dBm, 13 dBm]}
    rules: [fcc, rss102-6]
    reflection: ground
    grant:
      fcc:
        id: "2XXXX-LM5"
        outputs:
          - {frequency: 902-928 MHz, power: 26.98970004 dBm}
          - {frequency: 2402-2480 MHz}
        max_gain: {"2400-2500 MHz": 3 dBi, us915: 2 dBi}
        with_loss: true
        distance: 20 cm
        alone: true
        evaluated: report 24-117
      rss102-6:
        id: "00000-LM5"
        outputs:
          - {frequency: 902-928 MHz, erp: 30 dBm}
        max_gain: 3 dBi
    combinations:
      lora:us915:data:whip: 902-928 MHz, 21 dBm +1 dB, 1.5 dBi, 30 cm
  - rules: [fcc, rss102-6]
    body: limb
    exemption: {rss102-6: 4.771212547 dBm @ 0.5 cm}
    combinations:
      tag:ble:1m:whip: 2402-2480 MHz, ERP -3 dBm, 1.5 dBi, duty 50%, 0.5 cm
  - rules: [fcc, rss102-6]
    body: limb
    sar: {10g: 0.2 W/kg, at: 10 dBm, distance: 0.4 cm}
    exemption: {rss102-6: 4.771212547 dBm @ 0.5 cm}
    combinations:
      tag:ble:2m:whip: 2402-2480 MHz, 9 dBm +1 dB, 1.5 dBi, 0.5 cm
  - rules: [fcc, rss102-6]
    reflection: ground
    caps: [fcc-15.407-client]
    combinations:
      wide:u-nii-5:he160:whip: 5925-6425 MHz, 14 dBm, 1.5 dBi, 30 cm, 160 MHz wide by name
      wide:u-nii-5:he20-ru26:whip: 5925-6425 MHz, -1 dBm, 1.5 dBi, 30 cm, 2 MHz wide by name
  - table: {file: wifi.csv, per_chain: "true", where: "region: fcc | ic"}
    rules: [fcc, rss102-6]
    min_streams: 2
    reflection: ground
    caps: [fcc-15.247, fcc-15.407-ap]
    combinations:
      wifi:u-nii-1:ht40:pair:
        - 5150-5250 MHz, 12 dBm +1 dB on each of 2 chains, 3 dBi, 30 cm, 40 MHz wide; Region = IC
        - 5150-5250 MHz, 17 dBm +1 dB on each of 2 chains, 3 dBi, 30 cm, 40 MHz wide; Region = FCC
# The text of each table. "…" stands for a number that may change, and "↑" for a blank below that cell.
tables:
  - file: limits.conf
    sections:
      - groups:
          - columns: Mode | Frequency (MHz) | Target power (dBm)
            roles: mode | frequency in mhz | power in dbm
            rows:
              - group-1 | 2437 | 17
  - file: wifi.csv
    free: [Date]
    digest: "387007b15c885d03"
    sections:
      - texts:
          - Tune-up targets
        groups:
          - columns: Region | Band | Mode | Target power (dBm) | Remarks
            roles: where | band | mode | power in dbm | unread
            rows:
              - "CE | U-NII-1 | HT40 | … | "
              - "FCC | U-NII-1 | HT40 | 17 | indoor \\| outdoor"
              - "IC | U-NII-1 | HT40 | 12 | "
      - texts:
          - "Note: levels are set at the factory."

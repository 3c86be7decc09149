# Written by 'rfmpe lock' as d.lock.yaml
# What this device was certified with. The change checks hold the present manifest against it.
# Do not edit it: clear the change with your certification body, then lock again.
# A row is the frequency, the stated power and its tolerance, the gain net of loss, and the distance.
format: 3
device: Gateway
exposure: general
min_margin: 1 dB
simultaneous:
  - [[combo:2g], [lora:us915], [wifi:u-nii-1]]
  - [[tag:ble]]
powers:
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

# Written by 'rfmpe lock' as gw200.lock.yaml
# What this device was certified with. The change checks hold the present manifest against it.
# Do not edit it: clear the change with your certification body, then lock again.
# A row is the frequency, the stated power and its tolerance, the gain net of loss, and the distance.
format: 3
device: Gateway GW-200
exposure: general
min_margin: 0 dB
simultaneous:
  - [[ble:ble], [cell:lte-b12, cell:lte-b13, cell:lte-b2, cell:lte-b4], [wifi:2.4g, wifi:5g]]
powers:
  - rules: [fcc, rss102-6]
    caps: [fcc-15.247]
    combinations:
      ble:ble:1m:chip: 2402-2480 MHz, 8 dBm +1 dB, 1.5 dBi, 20 cm
  - table: {file: tuneup/cell.csv}
    rules: [fcc, rss102-6]
    caps: [fcc-cellular]
    combinations:
      cell:lte-b12:16qam:whip: 699-716 MHz, 22 dBm +1 dB, 1.5 dBi, 20 cm
      cell:lte-b12:qpsk:whip: 699-716 MHz, 23 dBm +1 dB, 1.5 dBi, 20 cm
      cell:lte-b2:16qam:whip: 1850-1910 MHz, 22 dBm +1 dB, 3.5 dBi, 20 cm
      cell:lte-b2:qpsk:whip: 1850-1910 MHz, 23 dBm +1 dB, 3.5 dBi, 20 cm
      cell:lte-b4:16qam:whip: 1710-1755 MHz, 22 dBm +1 dB, 3.5 dBi, 20 cm
      cell:lte-b4:qpsk:whip: 1710-1755 MHz, 23 dBm +1 dB, 3.5 dBi, 20 cm
  - table: {file: tuneup/cell.csv}
    rules: [fcc]
    caps: [fcc-cellular]
    combinations:
      cell:lte-b13:16qam:whip: 777-787 MHz, 22 dBm +1 dB, 1.5 dBi, 20 cm
      cell:lte-b13:qpsk:whip: 777-787 MHz, 23 dBm +1 dB, 1.5 dBi, 20 cm
  - reference: {file: firmware/gw200.overlay, format: devicetree, key: wifi-max-tx-pwr-2g-dsss, unit: 1 dBm}
    readings:
      - {key: "&nrf70/wifi-max-tx-pwr-2g-dsss", in: ["&nrf70"], statement: "wifi-max-tx-pwr-2g-dsss = <…>", value: [19], power: [19 dBm]}
    rules: [fcc, rss102-6]
    caps: [fcc-15.247, fcc-15.407-client]
    combinations:
      wifi:2.4g:dsss:pcb: 2412-2462 MHz, 19 dBm +1.5 dB, 2.5 dBi, 20 cm
  - reference: {file: firmware/gw200.overlay, format: devicetree, key: "wifi-max-tx-pwr-2g-mcs*", unit: 1 dBm}
    readings:
      - {key: "&nrf70/wifi-max-tx-pwr-2g-mcs0", in: ["&nrf70"], statement: "wifi-max-tx-pwr-2g-mcs0 = <…>", value: [17], power: [17 dBm]}
      - {key: "&nrf70/wifi-max-tx-pwr-2g-mcs7", in: ["&nrf70"], statement: "wifi-max-tx-pwr-2g-mcs7 = <…>", value: [15], power: [15 dBm]}
    rules: [fcc, rss102-6]
    caps: [fcc-15.247, fcc-15.407-client]
    combinations:
      wifi:2.4g:ofdm:pcb: 2412-2462 MHz, 17 dBm +1.5 dB, 2.5 dBi, 20 cm
  - reference: {file: firmware/gw200.overlay, format: devicetree, key: "wifi-max-tx-pwr-5g-*", unit: 1 dBm}
    readings:
      - {key: "&nrf70/wifi-max-tx-pwr-5g-high-mcs0", in: ["&nrf70"], statement: "wifi-max-tx-pwr-5g-high-mcs0 = <…>", value: [13], power: [13 dBm]}
      - {key: "&nrf70/wifi-max-tx-pwr-5g-high-mcs7", in: ["&nrf70"], statement: "wifi-max-tx-pwr-5g-high-mcs7 = <…>", value: [12], power: [12 dBm]}
      - {key: "&nrf70/wifi-max-tx-pwr-5g-low-mcs0", in: ["&nrf70"], statement: "wifi-max-tx-pwr-5g-low-mcs0 = <…>", value: [14], power: [14 dBm]}
      - {key: "&nrf70/wifi-max-tx-pwr-5g-low-mcs7", in: ["&nrf70"], statement: "wifi-max-tx-pwr-5g-low-mcs7 = <…>", value: [13], power: [13 dBm]}
      - {key: "&nrf70/wifi-max-tx-pwr-5g-mid-mcs0", in: ["&nrf70"], statement: "wifi-max-tx-pwr-5g-mid-mcs0 = <…>", value: [14], power: [14 dBm]}
      - {key: "&nrf70/wifi-max-tx-pwr-5g-mid-mcs7", in: ["&nrf70"], statement: "wifi-max-tx-pwr-5g-mid-mcs7 = <…>", value: [13], power: [13 dBm]}
    rules: [fcc, rss102-6]
    caps: [fcc-15.247, fcc-15.407-client]
    combinations:
      wifi:5g:ofdm:pcb: 5180-5825 MHz, 14 dBm +1.5 dB, 4 dBi, 20 cm
# The text of each table. "…" stands for a number that may change, and "↑" for a blank below that cell.
tables:
  - file: tuneup/cell.csv
    sections:
      - groups:
          - columns: Band | Mode | Target power (dBm) | Tolerance (dB)
            roles: band | mode | power in dbm | tolerance in db
            rows:
              - LTE B12 | 16QAM | 22 | 1
              - LTE B12 | QPSK | 23 | 1
              - LTE B13 | 16QAM | 22 | 1
              - LTE B13 | QPSK | 23 | 1
              - LTE B2 | 16QAM | 22 | 1
              - LTE B2 | QPSK | 23 | 1
              - LTE B4 | 16QAM | 22 | 1
              - LTE B4 | QPSK | 23 | 1

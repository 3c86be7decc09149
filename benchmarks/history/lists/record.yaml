# The files whose history record.py replays. `paths` are laid out under tree/, and the commits are those to the first.
# `radios` holds our manifest's one radio. Where a file changed its form over the years it holds several, and the first
# that can be locked at a commit's parent is used. Frequencies are typed only to make the manifest whole.

meshtastic-regions:
  kind: Markdown table
  repository: meshtastic/meshtastic
  paths:
    - docs/blocks/_lora-regions.mdx
  radios:
    - table:
        file: tree/docs/blocks/_lora-regions.mdx
        format: markdown
        columns: {mode: Region Code, power: Power Limit (dBm), duty: Duty Cycle (%)}
        blank: unused
      bands: {all: {frequency: 400-2500 MHz}}
    - table:
        file: tree/docs/blocks/_lora-regions.mdx
        format: markdown
        columns: {mode: Region Code, power: Power Limit (dBm), duty: Duty Cycle}
        blank: unused
        units: {Frequency Range: MHz, Duty Cycle: '%'}
      bands: {all: {frequency: 400-2500 MHz}}

mlrs-receivers:
  kind: Markdown table
  repository: olliw42/mLRS-docu
  paths:
    - docs/ELRS_RECEIVERS.md
  radios:
    - table:
        file: tree/docs/ELRS_RECEIVERS.md
        range: A11:E # A sentence above the first table states a power.
        columns: {power: Transmit Power}
        ignore: [Frequency Band, Target]
      bands: {all: {frequency: 863-2480 MHz}}

esp-at-table:
  kind: CSV table
  repository: espressif/esp-at
  paths:
    - components/customized_partitions/raw_data/factory_param/factory_param_data.csv
  radios:
    - table:
        file: tree/components/customized_partitions/raw_data/factory_param/factory_param_data.csv
        columns: {power: max_tx_power}
        units: {max_tx_power: mW} # It is in 0.25 dBm, which a table cannot state. Only the direction matters here.
        where: {module_name: WROOM-32}
        ignore:
          [version, uart_port, start_channel, channel_num, uart_baudrate, uart_tx_pin, uart_rx_pin, uart_cts_pin,
           uart_rts_pin, sys_store]
      bands: {all: {frequency: 2412-2462 MHz}}
    - table:
        file: tree/components/customized_partitions/raw_data/factory_param/factory_param_data.csv
        columns: {power: max_tx_power}
        units: {max_tx_power: mW} # It is in 0.25 dBm, which a table cannot state. Only the direction matters here.
        where: {module_name: WROOM-32}
        ignore:
          [version, uart_port, start_channel, channel_num, uart_baudrate, uart_tx_pin, uart_rx_pin, uart_cts_pin,
           uart_rts_pin]
      bands: {all: {frequency: 2412-2462 MHz}}

nxp-2ds-us:
  kind: NXP table
  repository: murata-wireless/nxp-linux-calibration
  paths:
    - murata/files/2DS/txpower_US.bin
  radios:
    - table: {file: tree/murata/files/2DS/txpower_US.bin, format: nxp}
      bands: {2.4g: {frequency: 2400-2500 MHz}, 5g: {frequency: 4900-5925 MHz}}
    - table: {file: tree/murata/files/2DS/txpower_US.bin, format: nxp}
      bands: {2.4g: {frequency: 2400-2500 MHz}}

nxp-2ds-eu:
  kind: NXP table
  repository: murata-wireless/nxp-linux-calibration
  paths:
    - murata/files/2DS/txpower_EU.bin
  radios:
    - table: {file: tree/murata/files/2DS/txpower_EU.bin, format: nxp}
      bands: {2.4g: {frequency: 2400-2500 MHz}, 5g: {frequency: 4900-5925 MHz}}
    - table: {file: tree/murata/files/2DS/txpower_EU.bin, format: nxp}
      bands: {2.4g: {frequency: 2400-2500 MHz}}

nxp-2el-us:
  kind: NXP table
  repository: murata-wireless/nxp-linux-calibration
  paths:
    - murata/files/2EL/txpower_US.bin
  radios:
    - table: {file: tree/murata/files/2EL/txpower_US.bin, format: nxp}
      bands: {2.4g: {frequency: 2400-2500 MHz}, 5g: {frequency: 4900-5925 MHz}}

nxp-2el-ru-us:
  kind: NXP table
  repository: murata-wireless/nxp-linux-calibration
  paths:
    - murata/files/2EL/rutxpower_US.bin
  radios:
    - table: {file: tree/murata/files/2EL/rutxpower_US.bin, format: nxp}
      bands: {2.4g: {frequency: 2400-2500 MHz}, 5g: {frequency: 4900-5925 MHz}}

nxp-1zm-eu:
  kind: NXP table
  repository: murata-wireless/nxp-linux-calibration
  paths:
    - murata/files/1ZM/txpower_EU.bin
  radios:
    - table: {file: tree/murata/files/1ZM/txpower_EU.bin, format: nxp}
      bands: {2.4g: {frequency: 2400-2500 MHz}, 5g: {frequency: 4900-5925 MHz}}

esp-at-modules:
  kind: CSV reference
  repository: espressif/esp-at
  paths:
    - components/customized_partitions/raw_data/factory_param/factory_param_data.csv
  radios:
    - bands:
        band:
          frequency: 2412-2462 MHz
          modes:
            all:
              power:
                file: tree/components/customized_partitions/raw_data/factory_param/factory_param_data.csv
                key: max_tx_power
                where: {module_name: WROOM-32}
                unit: 0.25 dBm
    - bands:
        band:
          frequency: 2412-2462 MHz
          modes:
            all:
              power:
                file: tree/components/customized_partitions/raw_data/factory_param/factory_param_data.csv
                key: tx_max_power
                where: {module_name: WROOM-32}
                unit: 0.25 dBm

dronebridge-sdkconfig:
  kind: Kconfig
  repository: DroneBridge/ESP32
  paths:
    - sdkconfig
  radios:
    - bands:
        band:
          frequency: 2412-2462 MHz
          modes:
            all:
              power:
                file: tree/sdkconfig
                key: CONFIG_ESP_PHY_MAX_WIFI_TX_POWER
                unit: dBm

b-parasite-conf:
  kind: Kconfig
  repository: rbaron/b-parasite
  paths:
    - code/nrf-connect/samples/ble/prj.conf
  radios:
    - bands:
        band:
          frequency: 2402-2480 MHz
          modes:
            all:
              power:
                file: tree/code/nrf-connect/samples/ble/prj.conf
                key: CONFIG_BT_CTLR_TX_PWR_*
                unit: dBm
                default: 0 dBm

zmk-keyboard-conf:
  kind: Kconfig
  repository: urob/zmk-config
  paths:
    - config/corneish_zen.conf
  radios:
    - bands:
        band:
          frequency: 2402-2480 MHz
          modes:
            all:
              power:
                file: tree/config/corneish_zen.conf
                key: CONFIG_BT_CTLR_TX_PWR_*
                unit: dBm
                default: 0 dBm

meshcore-station-g2:
  kind: PlatformIO
  repository: meshcore-dev/MeshCore
  paths:
    - variants/station_g2/platformio.ini
    - platformio.ini
  radios:
    - bands:
        band:
          frequency: 902-928 MHz
          modes:
            all:
              power:
                file:
                  - tree/variants/station_g2/platformio.ini
                  - tree/platformio.ini
                within: env:Station_G2_repeater
                key: LORA_TX_POWER
                unit: dBm

meshcore-heltec-v4:
  kind: PlatformIO
  repository: meshcore-dev/MeshCore
  paths:
    - variants/heltec_v4/platformio.ini
  radios:
    - bands:
        band:
          frequency: 902-928 MHz
          modes:
            all:
              power:
                file: tree/variants/heltec_v4/platformio.ini
                format: c
                key: LORA_TX_POWER
                unit: dBm

meshcom-tbeam:
  kind: C
  repository: icssw-org/MeshCom-Firmware
  paths:
    - variants/ttgo_tbeam/configuration.h
  radios:
    - bands:
        band:
          frequency: 430-440 MHz
          modes:
            all:
              power:
                file: tree/variants/ttgo_tbeam/configuration.h
                key: TX_OUTPUT_POWER
                unit: dBm

rs41ng-config:
  kind: C
  repository: mikaelnousiainen/RS41ng
  paths:
    - src/config.h
  radios:
    - bands:
        band:
          frequency: 430-440 MHz
          modes:
            all:
              power:
                file: tree/src/config.h
                key: RADIO_SI4032_TX_POWER
                values: {5: 14 dBm, 6: 17 dBm, 7: 20 dBm}

clusterduck-config:
  kind: C
  repository: ClusterDuck-Protocol/ClusterDuck-Protocol
  paths:
    - src/include/cdpcfg.h
  radios:
    - bands:
        band:
          frequency: 902-928 MHz
          modes:
            all:
              power:
                file: tree/src/include/cdpcfg.h
                key: CDPCFG_RF_LORA_TXPOW
                unit: dBm

epaper-access-point:
  kind: C
  repository: OpenEPaperLink/OpenEPaperLink
  paths:
    - ARM_Tag_FW/OpenEPaperLink_esp32_C6_AP/main/main.c
  radios:
    - bands:
        band:
          frequency: 2405-2480 MHz
          modes:
            all:
              power:
                file: tree/ARM_Tag_FW/OpenEPaperLink_esp32_C6_AP/main/main.c
                format: regex
                key: 'radioSetTxPower\((?P<value>\d+)\)'
                unit: dBm

softrf-bluetooth:
  kind: C
  repository: lyusupov/SoftRF
  paths:
    - software/firmware/source/SoftRF/src/platform/bluetooth/Bluefruit.cpp
  radios:
    - bands:
        band:
          frequency: 2402-2480 MHz
          modes:
            all:
              power:
                file: tree/software/firmware/source/SoftRF/src/platform/bluetooth/Bluefruit.cpp
                format: regex
                key: 'setTxPower\((?P<value>\d+)\)'
                unit: dBm

murata-2ae-nvram:
  kind: NVRAM
  repository: murata-wireless/cyw-fmac-nvram
  paths:
    - cyfmac4373-sdio.2AE.txt
  radios:
    - bands:
        band:
          frequency: 5150-5850 MHz
          modes:
            all:
              power:
                file: tree/cyfmac4373-sdio.2AE.txt
                key: maxp5g*
                unit: 0.25 dBm

murata-1yn-nvram:
  kind: NVRAM
  repository: murata-wireless/cyw-fmac-nvram
  paths:
    - cyfmac43439-sdio.1YN.txt
  radios:
    - bands:
        band:
          frequency: 2412-2462 MHz
          modes:
            all:
              power:
                file: tree/cyfmac43439-sdio.1YN.txt
                key: maxp2g*
                unit: 0.25 dBm

aprs-tracker-json:
  kind: JSON
  repository: richonguzman/LoRa_APRS_Tracker
  paths:
    - data/tracker_conf.json
  radios:
    - bands:
        band:
          frequency: 430-440 MHz
          modes:
            all:
              power:
                file: tree/data/tracker_conf.json
                key: lora.*.power
                unit: dBm

elrs-gemini-json:
  kind: JSON
  repository: ExpressLRS/targets
  paths:
    - TX/Generic LR1121 Gemini.json
  radios:
    - bands:
        band:
          frequency: 902-928 MHz
          modes:
            all:
              power:
                file: tree/TX/Generic LR1121 Gemini.json
                key: power_values.*
                unit: dBm

rak2247-gateway-json:
  kind: JSON
  repository: RAKWireless/rak_common_for_gateway
  paths:
    - lora/rak2247_spi/global_conf/global_conf.us_902_928.json
  radios:
    - bands:
        band:
          frequency: 902-928 MHz
          modes:
            all:
              power:
                file: tree/lora/rak2247_spi/global_conf/global_conf.us_902_928.json
                key: SX1301_conf.tx_lut_*.rf_power
                unit: dBm

ttn-plan-yaml:
  kind: YAML
  repository: TheThingsNetwork/lorawan-frequency-plans
  paths:
    - AS_920_923_TTN_AU.yml
  radios:
    - bands:
        band:
          frequency: 902-928 MHz
          modes:
            all:
              power:
                file: tree/AS_920_923_TTN_AU.yml
                key: max-eirp
                unit: dBm

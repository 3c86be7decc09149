"""The words that all topics share."""

from pytest_rfmpe import words

RADIO = """
    rf radio radios wireless wifi wlan wl wiphy wspr ieee80211 ble bt bluetooth btle lora lorawan loramac sigfox
    zigbee zb openthread ot zwave subghz subg uwb lte nbiot gsm gprs wcdma cellular phy transceiver trx xcvr transmitter
    antenna ant fem vtx espnow esb gazell halow dect nfc rfid aprs fsk gfsk ook sdr hackrf adv advertising beacon
    sx llcc rfm rfic xbee cyw mwifiex ath rtw nimble softdevice radiolib lmic hostapd iw iwconfig iwpriv ghz
"""
# Chips whose names mean a radio only with their digits.
RADIO_PARTS = r"""
    cc(?:11|12|13|24|25|26)\d\d nrf(?:24|905|70) rf(?:22|24|69|95|212|215|23\d) si(?:4[04][36]\d|10\d\d) lr(?:11|20)\d\d
    dwm?[13]000 at86rf ax50\d\d adf7\d\d\d s2lp spirit1 mt7[69] rtl8[1-9]\d\d bk48\d\d ad936\d efr32 stm32wl
    802_?1[15] e(?:22|28|32|220)_?\d00
    a7105 cyrf69 cmt2\d{3}
"""
RECEIVING = f"""
    {" ".join(words.RECEIVING)} received recv rsrp rsrq rscp snr noise lna agc cca lbt squelch signal threshold thresh
    floor ed measured
"""
WIRED = "uart usart eusart spi i2s eth fifo buf buffer queue irq dma can"
# Fields that have a power, a duty or a frequency of their own.
OTHER_TRADES = """
    battery batt bat vbat charge charger charging usb usbc vbus pd pmic pmu axp bq ina solar mppt inverter grid meter
    metering energy kwh motor servo throttle laser spindle heater heating boiler burner pump fan led leds backlight
    display lcd oled tft screen cpu gpu ddr audio speaker mic codec volume sound sensor imu accel gyro gps gnss camera
    sleep regulator cooling poe pid math fft spectrum pressure baro adc cycling flash memory mem sram mpu sd sdcard aws
    green stepper pedal fitness
"""

# Further words that names run together with a topic's, and words that only seem to be made of them.
JOINING = "get reg cur new old the my is to per rate mask ofdm cck mcs vga hardware configure"
INDIVISIBLE = "pause paused txpause txpen txpin txpins pale payload"

# A key such as `name` says which setting its record is, so that the record's other keys give the value.
NAMING_KEYS = "name key id reg register addr address param parameter option setting cmd command property symbol"

# Calls whose text is for people.
LOGGING = """
    log logs logger logging logf logi logw loge logd logv dbg dbgln dbgvln errln debug debugf debugln trace info infof
    warn warnf warning error errorf err fatal fatalf critical verbose notice panic assert printk perror syslog
    exception raise throw pr
"""
# Those of them that also stop the program or leave the function.
STOPPING = "assert panic fatal raise throw return goto check abort"
# A call with one of these words changes something, whatever else its name says.
ACTING = "set write enable disable config configure apply send init begin"
# A condition with one of these words tests for a failure.
FAILURES = "err error errno ret retval rc res result status state ok fail failed null nullptr none nil valid invalid"
PRINTING = "print println printf puts cout cerr eprintln eprint fprintf echo dprintf"
# What is printed to, where it is for people. Any other port may lead to a module.
CONSOLES = "serial console usb std fmt stdout stderr debug dbg log display lcd oled tft u g sys system out"

# What a wildcard skips, by how its name ends. In turn: prose and translations; pictures, sounds and fonts; drawings;
# what web tools generate; what editors leave behind.
PROSE = """
    .md .markdown .mdx .rst .adoc .asciidoc .tex .rtf .pdf .doc .docx .odt .html .htm .dox .po .pot .log
    .png .jpg .jpeg .gif .bmp .ico .svg .webp .xcf .psd .wav .mp3 .mp4 .ttf .otf .woff .woff2 .css
    .stl .step .stp .3mf .f3d .fcstd .dxf .gv .dot .kicad_pcb .kicad_sch .kicad_mod .kicad_sym .sch .brd .gbr
    .min.js bundle.js .js.map .css.map -lock.json -lock.yaml yarn.lock go.sum
    .bak .orig .rej .swp ~
"""
# Prose by how its name starts, where it has no ending or `.txt`.
PROSE_NAMES = "readme license licence copying notice authors contributors changelog changes news history release todo"

"""The words that all topics share."""

from pytest_rfmpe import words

RADIO = """
    rf radio radios wireless wifi wlan wl wiphy wspr ieee80211 ble bt bluetooth btle lora lorawan loramac sigfox
    zigbee zb openthread ot zwave subghz subg uwb lte nbiot gsm gprs wcdma cellular phy transceiver trx xcvr transmitter
    antenna ant fem vtx espnow esb gazell halow dect nfc rfid aprs fsk gfsk ook sdr hackrf adv advertising beacon
    sx llcc rfm rfic xbee cyw mwifiex ath rtw nimble softdevice radiolib lmic hostapd iw iwconfig iwpriv ghz
    bluefruit@2 softap@2 fhss@2 radiohead@2
"""
# Radios that a device may have beside its first.
PROTOCOLS = """
    wifi wlan softap ble bt bluetooth btle nimble bluefruit bluedroid lora lorawan sigfox zigbee zb openthread zwave
    espnow btdm esb gazell uwb nfc lte nbiot gsm gprs cellular halow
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
INDIVISIBLE = "pause paused txpause txpen txpin txpins pale payload paper@2 paset@2 wled@2 pyplot@2"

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
# Calls that only let time pass.
WAITING = "delay sleep msleep usleep yield wait"
# A call with one of these words only reads.
READING = "get read is has check verify validate print show parse calc calculate compute convert to find lookup"
# A call with one of these words sets what the rest of its name says.
SETTING_VERBS = """
    set enable disable configure config apply init initialize begin start setup select use add change switch up tune
    force override activate active softap mode advertise update stop off deinit enabled
"""
# A condition with one of these words tests for a failure.
FAILURES = "err error errno ret retval rc res result status state ok fail failed null nullptr none nil valid invalid"
PRINTING = "print println printf puts cout cerr eprintln eprint fprintf echo dprintf"
# Calls that show or publish a figure, and calls that format one.
SHOWING = "draw display lcd oled tft screen render show publish cjson label plot"
FORMATTING = "sprintf snprintf snprintk printf format"
# A call with one of these words has a say in the value.
LIMITS = "max maximum min minimum limit default clamp constrain"
# In a function with one of these words, a statement that sets nothing only reports.
REPORTING_FUNCTIONS = "print dump draw show render describe report stats menu"
# An object whose name ends in one of these holds what is reported.
REPORTS = "status stats report reply response resp telemetry metrics summary"
# So does one of these, where it is indexed by a key.
DOCUMENTS = "doc json root obj info"
# A weak name beside one of these is about a signal that is received.
SIGNAL_STRENGTH = "rssi snr rsrp rsrq noise quality"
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
PROSE_NAMES = """
    readme license licence copying authors contributors changelog
    notice@-2 changes@-2 news@-2 history@-2 release@-2 todo@-2
"""
# Prose by its whole name, with or without `.txt`. These also start names such as `release_defconfig`.
WHOLE_PROSE_NAMES = "notice changes news history release release[-_]notes todo"
# A line of a text file is a sentence only if it has one of these. A command such as `iw dev w set txpower 9` has none.
SENTENCE_WORDS = "the a an of is are was be to and or in for with this that it we you not can by as from"

# What sets nothing on a device. A wildcard skips these, unless it has `all` or `names`.
# Samples and notebooks, Go's unit tests and ESP-IDF's backup, by their endings.
IRRELEVANT_ENDINGS = ".jsonl@2 .ndjson@2 .ipynb@2 .svd@2 _test.go@2 sdkconfig.old@2"
# What a compiler writes, by its ending, unless it is named for power.
OUTPUT_ENDINGS = ".hex@2 .mergehex@2 .srec@2 .map@2 .lst@2"
# Unit tests, by a line in a file whose path says "test".
TEST_LINES = r"""
    (?:import|from)\s+(?:pytest|unittest)\b@2
    \#\s*include\s*[<"](?:unity|gtest/gtest|catch2?(?:/\w+)?|doctest|cmocka|CppUTest/\w+|(?:zephyr/)?ztest)\.h@2
"""
# Scripts that plot and chip vendors' maps of registers, by a line in a file that calls no setter.
IRRELEVANT_LINES = r"""
    (?:import|from)\s+(?:matplotlib|plotly|seaborn)\b@2
    \s{1,4}\*[^\n]{0,60}CMSIS[^\n]{0,60}Peripheral.Access.Layer@2
"""
IRRELEVANT_FOLDERS = "fixtures@2 testdata@2 test_data@2 __snapshots__@2 .vscode@2 .idea@2"

# Functions whose callers are not followed from other files, since every module has one.
COMMON_FUNCTIONS = """
    main setup loop init initialize initialise begin start stop end run reset update process handle configure config
    apply set get new open close read write send transmit receive tick poll task enable disable load save test default
    sleep wake on event notify callback cb handler received loop once execute exec do
"""
# Every platform defines these, so they are not followed into other files.
UNIVERSAL_CONSTANTS = """
    NULL@2 HIGH@2 LOW@2 INPUT@2 INPUT_PULLUP@2 INPUT_PULLDOWN@2 OUTPUT@2
    TRUE@2 FALSE@2 ON@2 OFF@2 ENABLE@2 DISABLE@2 SET@2 RESET@2
"""
# A build file chooses by a file's stem or folder only in a statement with one of these words.
CHOOSING = "board boards variant shield target conf config overlay defconfig profile snippet include nvram"
# In a file whose name has one of these words, only power is watched. The other topics' words are only shown there.
SHOWING_FILES = "test tests mock ui gui page screen display"
# A version is a dependency's only in a statement, block or file with one of these words.
PINNING = """
    deps dependencies depends dependency requires require requirements version revision rev tag commit packages west
    mod fetch softdevice
"""

"""The topics besides power. Their words are common in other code, so only statements that set something count."""

from pytest_rfmpe.watch.vocabulary.common import OTHER_TRADES, PROTOCOLS, RADIO, RECEIVING, WIRED
from pytest_rfmpe.watch.vocabulary.rules import Grade, Reach, Rule, Topic

# A name with one of these is a figure that is measured or shown, or a part of a message's layout.
_REPORTED = """
    stats stat statistics count counter counts total last used elapsed measured report reported status metrics str
    string text label labels name names menu icon title help desc description fmt format print draw show render page
    item dialog picker picked view widget msg message cmd command event evt err error invalid unknown tag key mask msk
    pos shift bit bits size len length addr address id uuid flag flags type callback cb handler test mock
"""
_NOT_A_SETTING = f"{_REPORTED} {RECEIVING} {OTHER_TRADES}"
_PWM = "pwm ledc mcpwm tim timer buzzer tone beep beeper haptic vibration blink brightness dimmer"
_CLOCKS = f"""
    {_PWM} {WIRED} fm gpio clk clock clocks xtal xosc tcxo osc crystal hse hsi lse lsi pclk hclk sysclk sys system mcu
    core bus i2c twi qspi sdio serial baud rtc tick ticks sample sampling sampler poll refresh update dac pdm swd jtag
    rcc wdt
"""
_OTHER_CHANNELS = f"""
    {_PWM} {WIRED} gpio gpiote ppi dppi exti rmt dac analog touch rc crsf sbus ppm aux ibus servo mixer output input
    chat group contact contacts psk hash secret crypto l2cap rfcomm coc ipc rpc mqtt color colour alpha rgb relay log
    util utilization busy free activity scan scanning index idx search ldo mipi dsi
"""
_SENDING = "tx transmit transmission uplink adv advert adverts advertise advertising advertisement beacon broadcast"
_PERIOD = "interval intervals itvl period periodicity"
_TRAFFIC = """
    send sending conn connection packet pkt heartbeat report reporting telemetry position ping hello announce keepalive
"""
_NO_PERIOD = f"{RECEIVING} {OTHER_TRADES} {WIRED} last stats str name text label menu id timeout mqtt http"
_LIMITING = "max min limit limits budget factor cap enforce enforced override enable enabled disable percent pct"

DUTY = Topic(
    "duty",
    "how long the radio is on air",
    (
        Rule(Grade.SURE, "duty dutycycle dcycle", f"{RADIO} tx transmit etsi override", f"{_NOT_A_SETTING} {_PWM} pa"),
        Rule(Grade.POSSIBLE, "duty dutycycle dcycle", unless=f"{_NOT_A_SETTING} {_PWM} pa"),
        Rule(Grade.SURE, "airtime", _LIMITING, _REPORTED),
        Rule(Grade.LIKELY, "airtime", unless=f"{_NOT_A_SETTING} est estimate estimated"),
        Rule(Grade.LIKELY, "air", "rate speed", _NOT_A_SETTING),
        Rule(Grade.LIKELY, "dwell", f"{_SENDING} {RADIO} time max", f"{_NOT_A_SETTING} scan downlink"),
        Rule(Grade.SURE, "txcap", unless="blob"),
        Rule(Grade.LIKELY, "lbt", "enable enabled disable use", _REPORTED),
        # How often it sends.
        Rule(Grade.LIKELY, _PERIOD, _SENDING, f"{_NOT_A_SETTING} {WIRED} timeout"),
        Rule(Grade.POSSIBLE, _PERIOD, f"{_TRAFFIC} {RADIO}", f"{_NO_PERIOD} scan check retry reconnect"),
        Rule(Grade.POSSIBLE, "itvl"),
        Rule(Grade.SETTING, "interval", "min max", _NOT_A_SETTING, most_words=4),
        Rule(Grade.POSSIBLE, "cycle secs every", f"{_SENDING} send", _NO_PERIOD),
        Rule(Grade.POSSIBLE, "sendcycle"),
        Rule(Grade.LIKELY, "int", "adv beacon", _NOT_A_SETTING),
        Rule(Grade.POSSIBLE, "int", "conn pref", _NOT_A_SETTING),
        Rule(Grade.POSSIBLE, "rate", "packet pkt beacon tx transmit send tlm telemetry", f"{_NO_PERIOD} loss baud"),
        Rule(Grade.SETTING, "param params", "conn connection adv", f"{_NOT_A_SETTING} update delay"),
        # How long each packet takes.
        Rule(Grade.LIKELY, "spreading spread", "factor", _NOT_A_SETTING),
        Rule(Grade.LIKELY, "sf dr datarate", "lora lorawan lmic default set", f"{_NOT_A_SETTING} optimize"),
        Rule(Grade.SETTING, "sf datarate", unless=f"{_NOT_A_SETTING} {WIRED}", most_words=3),
        Rule(
            Grade.POSSIBLE,
            "retries retrans retransmissions repeats trials",
            f"{RADIO} tx nb",
            f"{_NOT_A_SETTING} {WIRED} wifi",
        ),
    ),
    since=2,
    reach=Reach.SETTINGS,
    name_patterns=r"(?:lora|dr)_sf\d",
    elsewhere=f"{_PWM} spi i2c uart scan",
    commands=r"at\+(?:dcs|dutycycle|dr|sf|advi\w*)\b",
)

FREQUENCY = Topic(
    "frequency",
    "the frequencies on air",
    (
        Rule(
            Grade.LIKELY,
            "freq freqs frequency frequencies frf",
            f"{RADIO} tx carrier band hop",
            f"{_NOT_A_SETTING} {_CLOCKS}",
        ),
        Rule(Grade.POSSIBLE, "freq freqs frequency frequencies frf", unless=f"{_NOT_A_SETTING} {_CLOCKS}"),
        Rule(
            Grade.LIKELY,
            "channel channels chan chans ch",
            f"{RADIO} ap softap hop hopping",
            f"{_NOT_A_SETTING} {_OTHER_CHANNELS}",
        ),
        Rule(Grade.LIKELY, "channel channels chan", "wifi wlan", f"{RECEIVING} scan str name"),
        Rule(
            Grade.POSSIBLE,
            "channel channels chan",
            "plan list map width spacing first setup",
            f"{_NOT_A_SETTING} {_OTHER_CHANNELS}",
        ),
        Rule(Grade.POSSIBLE, "mask", "channels chmask", f"{OTHER_TRADES} {_OTHER_CHANNELS} size"),
        Rule(Grade.SETTING, "channel channels", unless=f"{_NOT_A_SETTING} {_OTHER_CHANNELS} num max", most_words=2),
        Rule(Grade.LIKELY, "hop hops hopping fhss", "list table seq sequence band", f"{_NOT_A_SETTING} next"),
        Rule(Grade.LIKELY, "band bands subband", f"{RADIO} mhz ism sub", f"{_NOT_A_SETTING} pass gap"),
        Rule(Grade.SETTING, "band subband", unless=f"{_NOT_A_SETTING} pass gap dead", most_words=2),
        Rule(Grade.LIKELY, "bandwidth bw", RADIO, _NOT_A_SETTING),
        Rule(Grade.POSSIBLE, "bandwidth", unless=_NOT_A_SETTING),
        Rule(Grade.SETTING, "bw", unless=_NOT_A_SETTING, most_words=2),
        Rule(Grade.POSSIBLE, "uhf vhf", "min max low high start end", _NOT_A_SETTING),
        Rule(Grade.POSSIBLE, "mhz", "315 433 434 470 868 915 920 923", _NOT_A_SETTING),
        Rule(Grade.LIKELY, "htmode chanlist chanbw nchan schan"),
    ),
    since=2,
    reach=Reach.SETTINGS,
    # A carrier in hertz, in the bands below 1 GHz that need no licence, or at 2.4 GHz.
    name_patterns=r"""
        (?<!\w)(?:43[34]|86[3-9]|90[2-9]|9[12]\d|24[0-8]\d)(?:_?\d{3}_?000|e6)[ulf]*\b frf_?(?:msb|mid|lsb)
        (?<=[a-z]_)(?:433|868|915)(?:mhz)?$
    """,
    elsewhere=f"{_PWM} spi i2c uart gpio clock clk timer audio fm",
    commands=r"at\+(?:band|freq|ch|channel|rfch|cwmode_ch|nband|cband|ubandmask)\b",
)

COUNTRY = Topic(
    "country",
    "which country's limits the radio keeps",
    (
        Rule(Grade.SURE, "regdomain regdom regdb ccode regrev", unless=_REPORTED),
        Rule(Grade.LIKELY, "regulatory", unless=_REPORTED),
        Rule(Grade.LIKELY, "country", f"{RADIO} code set", f"{_NOT_A_SETTING} phone mobile locale hid"),
        Rule(Grade.POSSIBLE, "country", unless=f"{_NOT_A_SETTING} phone mobile locale hid"),
        Rule(Grade.LIKELY, "region regions regioncode", f"{RADIO} active", f"{_NOT_A_SETTING} ram"),
        Rule(
            Grade.SETTING,
            "region regions regioncode",
            unless=f"{_NOT_A_SETTING} ram rom erase heap stack start end map",
        ),
        Rule(Grade.LIKELY, "domain domains", "reg fcc etsi", _REPORTED),
        # It only leads to the command `iw reg set`.
        Rule(Grade.SETTING, "iw", most_words=1),
        Rule(Grade.POSSIBLE, "fcc etsi arib", unless=_REPORTED),
    ),
    since=2,
    reach=Reach.SETTINGS,
    # The name of a regional plan, where the name ends with it.
    name_patterns=r"""
        (?:eu_?(?:433|86[38])|us_?9(?:02|15)|au_?9(?:15|21)|as_?923|cn_?(?:470|779)|in_?86[56]|kr_?920|ru_?864)(?:_\d)?$
    """,
    verbs="iw",
    commands=r"iw.reg.set\b at\+(?:cwcountry|region)",
)

ANTENNA = Topic(
    "antenna",
    "the gain of the antenna in use",
    (
        Rule(
            Grade.SURE,
            "antenna antennas ant",
            "ext external int internal sel select selection switch sw ctrl div diversity pcb ufl ipex onboard chip",
            _NOT_A_SETTING,
        ),
        Rule(Grade.LIKELY, "antenna antennas antsel antswitch antdiv swdiv", unless=f"{_NOT_A_SETTING} dbm power"),
        Rule(Grade.POSSIBLE, "ant", "set tx mode pin gpio use default config enable en wifi", _NOT_A_SETTING),
        Rule(Grade.POSSIBLE, "diversity", unless=_NOT_A_SETTING),
        Rule(Grade.LIKELY, "rf", "switch sw path", _NOT_A_SETTING),
        Rule(Grade.LIKELY, "rfswitch rfsw", unless=_NOT_A_SETTING),
        Rule(Grade.LIKELY, "chain chains chainmask", "tx", f"{_NOT_A_SETTING} {WIRED}"),
    ),
    since=2,
    reach=Reach.SETTINGS,
    name_patterns=r"aa[25]g$",
)

# With the calls that stop one, since a radio stays on if such a call goes.
_STARTING = "begin start init initialize enable up softap activate active stop off deinit"
_BUILDING_IN = "has have use with without enable enabled disable disabled exclude support supported no"
# The parts of a protocol's stack that send nothing of their own.
_ABOVE_THE_RADIO = f"""
    {_NOT_A_SETTING} client server service services characteristic char gatt gatts gattc http udp tcp socket dns ota
    state stack task queue buffer buf timer thread handle timeout time delay log debug trace pin pairing bond security
    smp scan is was get save sleep ssid password pwd pass manager portal write read notify packet data done ready soc ui
    screen cad isr irq crc ampdu amsdu nvs iram eff qwr dis bas nus hid conn params fem pa gain ctrl
"""

RADIOS = Topic(
    "radios",
    "how many radios are on air",
    (
        Rule(Grade.LIKELY, PROTOCOLS, f"{_STARTING} {_BUILDING_IN} mode", _ABOVE_THE_RADIO),
        Rule(Grade.LIKELY, "adv advertise advertising", "start enable", _ABOVE_THE_RADIO),
        Rule(Grade.LIKELY, "radio", "begin dual second", _ABOVE_THE_RADIO),
        Rule(Grade.POSSIBLE, "coex coexist coexistence", "enable enabled disable sw", _ABOVE_THE_RADIO),
        Rule(Grade.POSSIBLE, "gemini dbdc rsdb", unless=_ABOVE_THE_RADIO),
    ),
    since=2,
    reach=Reach.SETTINGS,
    # The options that build a protocol in.
    name_patterns=r"""
        ^config_(?:[a-z\d]+_|net_l2_)?(?:bt|ble|wifi|wlan|lora|lorawan|zigbee|openthread|ieee802154|nfc|esb|modem)$
        ^config_bt_(?:mesh|classic|bredr|broadcaster|ext_adv)$ ^esp32_ble(?:_beacon|_server)?$ ^bluetooth_proxy$
        ^esp_now_init$ ^otthreadsetenabled$
    """,
    verbs="begin start init initialize up softap activate active stop off deinit mode",
    switches="status enable enabled disabled",
)

DEPENDENCY = Topic(
    "dependency",
    "anything that the radio's library sets",
    (
        Rule(
            Grade.SURE,
            f"{PROTOCOLS} rf radio radiolib radiohead lmic loramac sx rfm softdevice wireless hostapd mac80211 phy",
            unless="manager client server web ota ui gatt eth ethernet usb",
        ),
    ),
    since=2,
    reach=Reach.VERSIONS,
    name_patterns=r"cc1101 nrf24 rf24 mt76 ath1[012]k lr11\d\d dw[13]000 nrfxlib",
)

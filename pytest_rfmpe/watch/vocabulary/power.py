"""The topic `power`: transmit power, amplifiers and gain."""

from pytest_rfmpe import words
from pytest_rfmpe.watch.vocabulary.common import OTHER_TRADES, RADIO, RECEIVING, WIRED
from pytest_rfmpe.watch.vocabulary.rules import Grade, Rule, Topic

_SENDING = "tx transmit transmitter transmitted transmitting transmission xmit radiated conducted emission"
_POWER = f"{' '.join(words.POWER | words.POWER_IN_OTHER_LANGUAGES)} powers pwrs"
# Power in the sense of sleep and supply.
_SUPPLY = """
    on off down up dn save saving savings saver sleep standby idle wake wakeup cycle reset en enable enabled disable pin
    gpio key button btn switch supply rail domain pls@2 pvd@2 state states status good ok fail loss source mgmt manage
    management manager consumption usage monitor ps pm lp ldo dcdc regulator vdd vcc seq sequence gate hold fsm v vext
    ext clk clock detect detected check lost present
"""
_AMOUNT = """
    max maximum min minimum limit limits lmt lim cap ceiling level levels lvl lev index idx table tables tbl lut value
    values val default output out high full boost target offset offsets backoff setting settings step steps class cal
    calibration db mw
"""
_OF_AMPLIFIER = f"""
    {_POWER} {_SENDING} {RADIO} {_AMOUNT} use has have with ext external internal en enable enabled disable gain config
    cfg conf ctrl ctl control ramp bias dac sel select selection duty dutycycle hp lp low mode lna ldo vref vdd voltage
    supply current drive curve curves bypass on off type init set setup util pin
"""
_NO_AMPLIFIER = "sync port gpio pressure baro audio speaker codec exti@2 exticr@2"

_RULES = (
    # Units, and words that mean nothing else.
    Rule(Grade.SURE, "eirp txp tpw txagc tssi papd crfop hpue maxp femctrl ppag sendeleistung"),
    Rule(Grade.LIKELY, "dbm mbm qdbm ddbm cdbm", unless=f"{RECEIVING} {OTHER_TRADES} input@2 reported@2"),
    Rule(Grade.LIKELY, "dbi", unless="reg ctrl pci pcie mipi read write cfg@2 lcd@2 panel@2 io@2"),
    Rule(Grade.POSSIBLE, "mw milliwatt milliwatts erp pout", unless=f"{RECEIVING} high low"),
    # Power.
    Rule(Grade.SURE, f"{_POWER} pow pout", _SENDING, "down off up dn save saving sleep"),
    Rule(Grade.SURE, _POWER, "dbm mbm", RECEIVING),
    Rule(Grade.SURE, f"{_POWER} pow", RADIO, f"{_SUPPLY} {RECEIVING} mode"),
    Rule(Grade.LIKELY, _POWER, f"{_AMOUNT} set dynamic", f"{_SUPPLY} {RECEIVING} {OTHER_TRADES} mode"),
    Rule(Grade.LIKELY, _POWER, "high boost smart max output amp", f"{RECEIVING} {OTHER_TRADES} supply rail ldo pin"),
    Rule(
        Grade.POSSIBLE,
        _POWER,
        unless=f"{_SUPPLY} {RECEIVING} {OTHER_TRADES} mode util utils lib init shutdown hal@2 ll@2 rcc@2",
    ),
    # Amplifiers and front ends, and the pins that switch them in.
    Rule(Grade.LIKELY, "pa hpa", _OF_AMPLIFIER, _NO_AMPLIFIER),
    Rule(Grade.POSSIBLE, "pa hpa", unless=_NO_AMPLIFIER.replace("gpio", "")),
    Rule(Grade.LIKELY, "fem", unless="rx"),
    Rule(Grade.SURE, "amp amplifier booster frontend", f"{_SENDING} {RADIO}", RECEIVING),
    Rule(Grade.LIKELY, "amplifier", unless=f"{RECEIVING} {OTHER_TRADES}"),
    Rule(Grade.POSSIBLE, "amp ocp hgm vpd apc rfo txen", unless=f"{RECEIVING} {WIRED} task tasks shorts"),
    Rule(Grade.SURE, "rfo", "hp lp hf lf use"),
    Rule(Grade.LIKELY, "ocp", "reg trim", OTHER_TRADES),
    Rule(Grade.POSSIBLE, "limit", "current", OTHER_TRADES),
    # Gain, loss and drive.
    Rule(Grade.LIKELY, "gain gains", f"{_SENDING} antenna ant dig mix", f"{RECEIVING} {OTHER_TRADES}"),
    Rule(Grade.POSSIBLE, "gain gains", "db output out offset ext external", f"{RECEIVING} {OTHER_TRADES}"),
    Rule(Grade.LIKELY, "atten attenuation attenuator boost drive ampl amplitude", "tx rf", f"{RECEIVING} {WIRED}"),
    Rule(Grade.POSSIBLE, "atten attenuation attenuator", unless=f"{RECEIVING} {OTHER_TRADES}"),
    Rule(Grade.POSSIBLE, "boost", "use enable en mode output pin", f"{RECEIVING} {OTHER_TRADES} test"),
    Rule(Grade.POSSIBLE, "tx transmit", "level lut params scale strength chain chains chainmask", WIRED),
    Rule(Grade.POSSIBLE, "rf", "level", RECEIVING),
    Rule(Grade.LIKELY, "cable", "loss"),
    Rule(Grade.LIKELY, "sar", f"{_POWER} {RADIO} limit limits table backoff", "adc"),
    # A sensor that cuts the power near a body.
    Rule(Grade.LIKELY, "sar", "sensor proximity prox threshold thresh detect body grip near state", "adc", since=2),
    Rule(Grade.POSSIBLE, "body grip", "proximity prox sensor detect detected threshold", "http", since=2),
    # Regions, each of which has its own ceiling. They have since become the topic `country`.
    Rule(Grade.LIKELY, "regdomain regdom regdb ccode regrev", until=2),
    Rule(Grade.SETTING, "region regions country regulatory iw", until=2),
    Rule(Grade.SETTING, "region regions", unless="map", since=2),
    Rule(Grade.SETTING, "gain", unless=f"{RECEIVING} {OTHER_TRADES} boosted"),
)

POWER = Topic(
    "power",
    "the transmit power",
    _RULES,
    # Amplifiers, front ends and modules that have one; then registers and calls that hold the power among other things.
    name_patterns=r"""
        sky(?:6[5-7]|77|85)\d{3} rfx_?(?:24\d\d|1010) nrf2(?:1540|2[24]0) cc(?:259\d|1190) se2[4-6]\d\d[lt]
        gc11\d\d kct8\d{3} rfpa\d{4} qp[af]\d{4} at2401 rfm69hc?w \d00m(?:27|3\d)s
        frend0 rf_setup(?![a-z]) hp_?max(?![a-z]) dwt_configuretxrf (?:sx\d{3}._?|radio_?)?set_?tx_?config
        reg_rule(?![a-z]) sx9[23]\d\d@2
    """,
    commands=r"""
        at\+p(?:[1-8]|%[du])\b at\+powe atpl\d? at\+class1 at%xempr at\+qnvfw at\+ctxp at\+cpwr \biw.reg.set\b@-2
    """,
    phrase=r"\b(tx|rf|transmit|output|max|antenna)[ .]+(power|pwr|gain)\b",
    # As in `power = 20` and `#define BIND_POWER 6`.
    bare_amount=r"""(?:power|pwr)_?\b["']?\s*+(?:[=:<>]=?|[-+]=)?\s*+["'<\[(]?\s*+-?\s*+\d""",
    # An object, a folder or a file's stem, as in `power.sleep()`.
    look_alike=r"\b(?:power|pwr|pa|gain|amp|boost)(?:\.|->|::|/)",
    starting_calls="begin beginFSK beginGFSK beginFLRC beginBLE beginLRFHSS",
    whole_files="""
        *nvram*.txt *.nvram nvram nvram.bin brcmfmac*.txt cyfmac*.txt *.clm_blob *.txcap_blob board-2.bin bdwlan*
        *sku*.dat regulatory.db regulatory.bin phy_init_data.bin
    """,
    whole_file_lines=r"boardflags= boardtype= sromrev= maxp2ga0= pa0maxpwr= country.[0-9A-Z]{2}:",
)

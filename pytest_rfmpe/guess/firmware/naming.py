"""Tells the names that hold a power, or an amplifier's gain, from the others that are merely about power.

These words serve only `rfmpe find` and `rfmpe init`. Neither the gate nor the watch reads them.
"""

import re
from functools import lru_cache

from pytest_rfmpe.watch.names import power_scorer
from pytest_rfmpe.words import POWER, RADIATED_POWER, word_set

_UNITS = RADIATED_POWER | word_set("dbm qdbm mbm mw")
_POWER_WORDS = POWER | _UNITS | word_set("powers pow pout txp")
# Beside a radio's name, only these tell that a power is the one that is sent.
_SENDING_WORDS = _UNITS | word_set("tx txp pout transmit transmitter transmission xmit radiated conducted")
# All that a name may have beside "power" if it has no such word. `MAX_POWER` may be a radio's; `USB_MAX_POWER` is not.
_NEUTRAL_WORDS = word_set("""
    max maximum default def initial init start startup output out level levels lvl limit cap high full boost target
    value values val table set setting config cfg conf app board module my the dac idx index
""")
# These name a register, a message, a button or a bound of another kind, and their numbers are no powers.
_NOT_POWER_WORDS = word_set("""
    reg register addr address mask msk shift bit bits pos cmd command event evt op opcode msg id uuid tag type role
    flag flags present include len length size num count cnt min minimum pin gpio en enable
    enabled disable disabled use has support supported on off interval timeout delay time ms us ramp offset delta diff
    margin backoff bckof threshold get param at policy mode ctrl control version err error status feature ee eeprom keep
    track tracking gain rssi steps label menu x y group groups attr cluster radiotap reported ref icon
    up down reset sec ir infrared button btn key toggle to encoding
""")
# These name a marker that stands for no power at all.
_MARKER_WORDS = word_set(
    "invalid unknown none unused undefined unset unspecified unchanged unavailable reserved na no not"
)
# A member of a family of constants, such as TX_POWER_3 or POWER_14_DBM, names a level and sets nothing.
_MEMBER = re.compile(r"(?i)(?<!\d)(?:\d\d?_?dbm|\d{1,4}_?mw)(?![a-z])|(?:power|pwr|level|lvl|cfg)_?[a-z]?\d+$")
# The `X` of `TX_POWER_DBM_X10` is a part of the unit, and no coordinate.
_TIMES = re.compile(r"(?i)(?<=dbm)_?x[0-9]+")
# `PA11` is a pin of port A.
_AMPLIFIER = re.compile(r"\bpa\b(?! [0-9])")
_AMPLIFIER_LEVEL = re.compile(r"\bpa (?:level|lvl)\b")
_STEM = re.compile(rf"(?i){'|'.join(sorted(_POWER_WORDS))}|pa_?l(?:evel|vl)")
_SPACES_FOR_MARKS = bytes(byte if re.match(rb"\w", bytes([byte])) else ord(" ") for byte in range(256))
AMPLIFIER_GAIN = re.compile(r"(?i)(?:tx_gain_lora|(?<![a-z])(?:pa|fem|amp|amplifier)_gain(?:_db)?|tx.gain.db)\b")


def speaks_of_sending(name: str) -> bool:
    """Return whether a name or dotted path itself tells that it is a radio's: `lora.power` does, `MAX_POWER` not."""
    words = power_scorer().edition.words_of(name)
    return (
        power_scorer().score(name).radio
        or not _SENDING_WORDS.isdisjoint(words)
        or bool(_AMPLIFIER.search(" ".join(words)))
    )


@lru_cache(maxsize=2**14)
def _may_hold_a_power(name: str) -> bool:
    """Return whether the words of a name or dotted path fit a transmit power, whatever file it is in."""
    last = name.rpartition(".")[2]
    words = power_scorer().edition.words_of(_TIMES.sub("", last))
    names_a_power = not _POWER_WORDS.isdisjoint(words) or _AMPLIFIER_LEVEL.search(" ".join(words))
    if not names_a_power or not (_NOT_POWER_WORDS | _MARKER_WORDS).isdisjoint(words) or _MEMBER.search(last):
        return False
    return speaks_of_sending(name) or all(word.isdigit() for word in set(words) - _POWER_WORDS - _NEUTRAL_WORDS)


def states_a_power(name: str, file: str) -> bool:
    """Return whether a name or dotted path holds a transmit power: `TX_POWER` does, and `TX_POWER_REG` does not."""
    return _may_hold_a_power(name) and power_scorer().score(name).counts(power_scorer().score(file), is_setting=True)


@lru_cache(maxsize=1)
def power_names(text: str, file: str) -> frozenset[str]:
    """Return the names in a text that state a power, also after a `-D`. It is far quicker than parsing the text."""
    pieces = set(text.encode(errors="replace").translate(_SPACES_FOR_MARKS).decode().split())
    names = set(filter(_STEM.search, pieces))
    names |= {name.removeprefix("D") for name in names}
    return frozenset(name for name in names if states_a_power(name, file))

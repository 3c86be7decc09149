"""Tells the names that hold a power, or an amplifier's gain, from the others that are merely about power."""

import re

from pytest_rfmpe.watch.names import is_about_power, sense_of, words_of
from pytest_rfmpe.words import POWER, RADIATED_POWER, word_set

_POWER_WORDS = POWER | RADIATED_POWER | word_set("powers pow pout dbm qdbm mbm mw txp")
# These name a register, a message or a bound of another kind, and their numbers are no powers.
_NOT_POWER_WORDS = word_set("""
    reg register addr address mask msk shift bit bits pos cmd command event evt op opcode msg id uuid tag type role
    flag flags present include len length size num count cnt min minimum invalid unknown none pin gpio en enable
    enabled disable use has support supported on off interval timeout delay time ms us ramp offset delta diff margin
    backoff bckof threshold get param at policy mode ctrl control version err error status feature ee eeprom keep track
    tracking gain rssi steps label menu x y group groups attr cluster radiotap reported ref icon
    up down reset sec
""")
# A member of a family of constants, such as TX_POWER_3 or POWER_14_DBM, names a level and sets nothing.
_MEMBER = re.compile(r"(?i)(?<!\d)(?:\d\d?_?dbm|\d{1,4}_?mw)(?![a-z])|(?:power|pwr|level|lvl|cfg)_?[a-z]?\d+$")
_NAME = re.compile(rf"(?i)(?<!\w)(?=\w*?(?:{'|'.join(sorted(_POWER_WORDS))}))\w+")
AMPLIFIER_GAIN = re.compile(r"(?i)(?:tx_gain_lora|(?<![a-z])(?:pa|fem|amp|amplifier)_gain(?:_db)?|tx.gain.db)\b")


def states_a_power(name: str, file: str) -> bool:
    """Return whether a name or dotted path holds a transmit power: `TX_POWER` does, and `TX_POWER_REG` does not."""
    last = name.rpartition(".")[2]
    words = words_of(last)
    if _POWER_WORDS.isdisjoint(words) or not _NOT_POWER_WORDS.isdisjoint(words) or _MEMBER.search(last):
        return False
    return is_about_power(sense_of(name), sense_of(file), is_setting=True)


def may_state_a_power(text: str, file: str) -> bool:
    """Return whether any name in a text states a power, also after a `-D`. It is far quicker than parsing the text."""
    return any(states_a_power(name, file) or states_a_power(name[1:], file) for name in set(_NAME.findall(text)))

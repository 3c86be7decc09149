"""What Kconfig makes of an assignment, and the options of ESP-IDF and Zephyr that need care.

Kconfig drops an assignment that it cannot take, and builds with the option's default.
"""

import re
from fnmatch import fnmatchcase

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.syntax.languages import language_of

FILE_NAMES = ("sdkconfig", "sdkconfig.*", "*.config", "*defconfig", "*.conf")

_ESP, _OLD_ESP = "CONFIG_ESP_PHY_MAX_WIFI_TX_POWER", "CONFIG_ESP32_PHY_MAX_WIFI_TX_POWER"
# The options known to take a whole decimal number, and their ranges.
_RANGES = dict.fromkeys((_ESP, _OLD_ESP), range(10, 21))
# ESP-IDF takes the old name for the new, except in the block at the end of a file that it wrote itself.
OLD_NAMES = {_ESP: _OLD_ESP}
OLD_NAMES_BLOCK = "# Deprecated options for backward compatibility"

ZEPHYR_PREFIX = "CONFIG_BT_CTLR_TX_PWR_"
# One key for the whole choice, so that picking a lower option is not a vanished key.
ZEPHYR_CHOICE = ZEPHYR_PREFIX + "*"
ZEPHYR_ANTENNA = ZEPHYR_PREFIX + "ANTENNA"
ZEPHYR_DYNAMIC = ZEPHYR_PREFIX + "DYNAMIC_CONTROL"
# Zephyr's own controller, with which Kconfig does not offer the antenna's option.
ZEPHYR_SPLIT = "CONFIG_BT_LL_SW_SPLIT"
ZEPHYR_DEFAULT_DBM = 0
_ZEPHYR_OPTION = re.compile(ZEPHYR_PREFIX + r"(?:(PLUS|MINUS)_([0-9]{1,3})|0)")

# What an option of any type may be set to.
_ANY_VALUE = re.compile(r'[ynm].*| *[+-]?[0-9]+|0[xX][0-9a-fA-F]+|".*"|')
_WHOLE_NUMBER = re.compile(r" *[+-]?[0-9]{1,9}")


def is_kconfig(source: SourceText) -> bool:
    """Return whether Kconfig reads a file. It only writes sdkconfig.h and sdkconfig.cmake."""
    return language_of(source.file) == "ini" and any(fnmatchcase(source.name, glob) for glob in FILE_NAMES)


def zephyr_level_dbm(name: str) -> int | None:
    """Return the power that an option of Zephyr's choice names, such as -4 for `..._MINUS_4`, or None for another."""
    option = _ZEPHYR_OPTION.fullmatch(name)
    return int(option[2] or 0) * (-1 if option[1] == "MINUS" else 1) if option else None


def refuse_dropped(source: SourceText, name: str, line: str, at: Location) -> None:
    """Raise InputError for a line that sets an option in a way that Kconfig drops."""
    line, is_read_by_kconfig = line.rstrip(), is_kconfig(source) and name.startswith("CONFIG_")
    value = line.partition("=")[2]
    if allowed := _RANGES.get(name):
        is_valid = bool(_WHOLE_NUMBER.fullmatch(value)) and int(value) in allowed
        advice = f"a whole decimal number from {allowed[0]} to {allowed[-1]}"
    elif zephyr_level_dbm(name) is not None:
        is_valid, advice = value.startswith(("y", "n")), "y"
    else:
        pattern = _WHOLE_NUMBER if name.startswith(ZEPHYR_PREFIX) else _ANY_VALUE
        is_valid, advice = not is_read_by_kconfig or bool(pattern.fullmatch(value)), "a whole number"
    if not is_valid or (is_read_by_kconfig and not line.startswith(f"{name}=")):
        raise InputError(
            f"Kconfig may drop {quote(line)} and build with the option's default; "
            f"write {name}= and {advice}, with no spaces and nothing else on the line",
            at,
        )

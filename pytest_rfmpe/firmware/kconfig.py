"""What Kconfig makes of an assignment. It drops one that it cannot take, and builds with the option's default."""

import re
from fnmatch import fnmatchcase

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.firmware.common import Source
from pytest_rfmpe.syntax.languages import language_of

FILE_NAMES = ("sdkconfig", "sdkconfig.*", "*.config", "*defconfig", "*.conf")


_ESP, _OLD_ESP = "CONFIG_ESP_PHY_MAX_WIFI_TX_POWER", "CONFIG_ESP32_PHY_MAX_WIFI_TX_POWER"
# The options known to take a whole decimal number, and their ranges.
_RANGES = dict.fromkeys((_ESP, _OLD_ESP), range(10, 21))
# ESP-IDF takes the old name for the new, except in the block at the end of a file that it wrote itself.
OLD_NAMES = {_ESP: _OLD_ESP}
OLD_BLOCK = "# Deprecated options for backward compatibility"

ZEPHYR = "CONFIG_BT_CTLR_TX_PWR_"
# One key for the whole choice, so that picking a lower option is not a vanished key.
ZEPHYR_CHOICE = ZEPHYR + "*"
ZEPHYR_ANTENNA = ZEPHYR + "ANTENNA"
ZEPHYR_DYNAMIC = ZEPHYR + "DYNAMIC_CONTROL"
_ZEPHYR_OPTION = re.compile(ZEPHYR + r"(?:(PLUS|MINUS)_([0-9]{1,3})|0)")

# Of an option whose type is not known, what any type takes.
_ANY_VALUE = re.compile(r'[ynm].*| *[+-]?[0-9]+|0[xX][0-9a-fA-F]+|".*"|')
_WHOLE_NUMBER = re.compile(r" *[+-]?[0-9]{1,9}")


def is_kconfig(source: Source) -> bool:
    """sdkconfig.h and sdkconfig.cmake are what Kconfig writes, not what it reads."""
    return language_of(source.file) == "ini" and any(fnmatchcase(source.name, glob) for glob in FILE_NAMES)


def zephyr_level(name: str) -> int | None:
    """The dBm of an option of Zephyr's choice."""
    found = _ZEPHYR_OPTION.fullmatch(name)
    return int(found[2] or 0) * (-1 if found[1] == "MINUS" else 1) if found else None


def check(source: Source, name: str, line: str, at: Location) -> None:
    """Refuse a line that sets an option in a way that Kconfig drops."""
    line, is_strict = line.rstrip(), is_kconfig(source) and name.startswith("CONFIG_")
    start = f"{name}="
    value = line.partition("=")[2]
    if allowed := _RANGES.get(name):
        is_taken = bool(_WHOLE_NUMBER.fullmatch(value)) and int(value) in allowed
        advice = f"a whole decimal number from {allowed[0]} to {allowed[-1]}"
    elif zephyr_level(name) is not None:
        is_taken, advice = value.startswith(("y", "n")), "y"
    else:
        pattern = _WHOLE_NUMBER if name.startswith(ZEPHYR) else _ANY_VALUE
        is_taken, advice = not is_strict or bool(pattern.fullmatch(value)), "a whole number"
    if not is_taken or (is_strict and not line.startswith(start)):
        raise InputError(
            f"Kconfig may drop {quote(line)} and build with the option's default; "
            f"write {start} and {advice}, with no spaces and nothing else on the line",
            at,
        )

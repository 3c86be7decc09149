"""How likely a setting is to be the one that sets a product's power."""

import re
from collections.abc import Sequence

from pytest_rfmpe.guess.firmware.candidates import FirmwareCandidate
from pytest_rfmpe.guess.firmware.spectrum import UNKNOWN, spaced
from pytest_rfmpe.watch.names import power_scorer

_CONVINCING = 4.0
_FAR_BETTER = 2.0

_NAME_POINTS = {
    r"(?:tx|transmit|output|rf|lo ?ra|radio|wi ?fi|ble) (?:power|pwr|pow)|max (?:power|pwr)|pa level": 3.0,
    r"dbm|eirp": 1.0,
    r"max|default|config": 0.5,
    r"low|test|debug|bind|idle|beacon": -2.0,
}
_PATH_POINTS = {
    r"config|configuration|conf|cfg|settings|targets?|boards?|variants?|platformio|sdkconfig|prj|main": 1.0,
    r"examples?|samples?|demos?|extras?|docs?|templates?": -3.0,
    r"tools?|utils?": -2.0,
    # A web page that the device serves, and programs for a lab's bench.
    r"web ?(?:app|ui)?|www|frontend|js|ts|vue|html?": -2.0,
    r"cw|dtm|ping ?pong|factory|certification": -3.0,
    r"libs?|libraries|vendor|third ?party|3rdparty|externals?|sdk|deps|modules|managed components": -2.0,
    r"tests?|testing|mocks?|fixtures?|sim|simulat\w+|deprecated|legacy|old": -4.0,
}
_FOLDER_POINTS = -0.2
_MOST_LIKELY_DBM = 36


def _points(table: dict[str, float], words: str) -> float:
    """Return the sum of the points of each pattern that some words match."""
    return sum(points for pattern, points in table.items() if re.search(rf"\b(?:{pattern})\b", words))


def name_points(name: str) -> float:
    """Score how much a name sounds like the main setting of the transmit power."""
    return _points(_NAME_POINTS, " ".join(power_scorer().edition.words_of(name)))


def path_points(file: str) -> float:
    """Score how much a file's path sounds like the product's own configuration, and not a library's or a test's."""
    return _points(_PATH_POINTS, spaced(file)) + _FOLDER_POINTS * file.count("/")


def is_products_own(file: str) -> bool:
    """Return whether no word of a file's path marks it as a library's, a test's, an example's or the like."""
    return not _points({pattern: points for pattern, points in _PATH_POINTS.items() if points < 0}, spaced(file))


def _setting_points(candidate: FirmwareCandidate) -> float:
    """Score a setting by its name and by the kind of statement that gives its value."""
    setting = candidate.setting
    if setting.known or setting.has_sdk_constant:
        return 7.0
    # In code, a name in lower case is mostly a variable of one function. In a header it is a setting's default.
    is_constant = setting.name.isupper() or setting.file_format not in ("c", "regex") or candidate.file.endswith(".h")
    is_applied = bool(setting.argument or setting.named_unit)
    return name_points(setting.name) + (1.5 if is_constant else 1.0 * is_applied)


def likelihood(candidate: FirmwareCandidate) -> float:
    """Score how likely a setting is to be the one that sets the product's power."""
    setting = candidate.setting
    return (
        _setting_points(candidate)
        + path_points(candidate.file)
        + (candidate.radio_band != UNKNOWN)
        - 3.0 * candidate.is_code
        - 2.0 * bool(setting.known and setting.known.is_copy)
        - 3.0 * (candidate.power_dbm > _MOST_LIKELY_DBM)
        - 3.5 * (not setting.readings)
        # NXP's driver loads the .bin, and the .conf beside it may be stale.
        + 1.5 * candidate.file.endswith(".bin")
    )


def is_convincing(candidate: FirmwareCandidate) -> bool:
    """Return whether `rfmpe init` may write a setting into a manifest without being asked to."""
    return likelihood(candidate) >= _CONVINCING and not candidate.is_code


def is_outranked_by_a_code(candidate: FirmwareCandidate, others: Sequence[FirmwareCandidate]) -> bool:
    """Return whether a code in a setting's file has a far better name, and so is more likely what sets the power.

    Beside `RADIO_TX_POWER 5`, a `WSPR_DBM 10` is only a figure to report.
    """
    codes = (other for other in others if other.is_code and other.file == candidate.file)
    return any(_setting_points(code) >= _setting_points(candidate) + _FAR_BETTER for code in codes)


def likeliest_first(candidates: list[FirmwareCandidate]) -> list[FirmwareCandidate]:
    """Sort settings by their likelihood, and equal ones by their power."""
    return sorted(
        candidates, key=lambda candidate: (-round(likelihood(candidate), 3), -candidate.power_dbm, candidate.at)
    )

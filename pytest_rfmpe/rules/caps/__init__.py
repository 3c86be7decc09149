"""The named caps, which are regulators' limits on transmit power, and the look-ups in them.

Each regulator has a module of cited data.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules.caps import europe, fcc
from pytest_rfmpe.rules.caps.rows import CapRow, NamedCap

NAMED_CAPS = {cap.name: cap for cap in (*fcc.CAPS, *europe.CAPS)}

_CLASSIC_BLUETOOTH = r"\b(?:edr|br|bdr|dh[135]|classic|8dpsk)\b"
# The caps that `likely_cap` tries, in order, each with a pattern that the transmitter's description must match.
# With no sign of an access point, the tighter U-NII cap is taken.
_LIKELY_CAPS = (
    # Adaptive hopping takes Bluetooth Classic down to 20 channels.
    ("fcc-15.247-few-hops", _CLASSIC_BLUETOOTH),
    ("fcc-15.407-ap", r"\b(?:ap|access point|router|master)\b"),
    ("fcc-15.407-client", ""),
    ("fcc-15.247", ""),
    ("fcc-cellular", ""),
    ("eu-hopping", _CLASSIC_BLUETOOTH),
    ("eu-wlan", ""),
    ("eu-srd", ""),
)
CAPS_ON_DUTY = frozenset(name for name, cap in NAMED_CAPS.items() if any(row.max_duty for row in cap.rows))


class NamedRow(NamedTuple):
    """A row of a named cap, with the name of that cap."""

    name: str
    row: CapRow


def caps_under(rule: str) -> list[NamedCap]:
    """Return the named caps that hold under a rule set."""
    return [cap for cap in NAMED_CAPS.values() if rule in cap.rule_sets]


@lru_cache(maxsize=4096)
def rows_over(names: tuple[str, ...], span: Span) -> tuple[NamedRow, ...]:
    """Return the rows of some named caps that a range overlaps.

    Several caps count as one table, so a radio can name a cap for each of its bands.
    """
    return tuple(NamedRow(name, row) for name in names for row in NAMED_CAPS[name].rows if row.span.overlaps(span))


@lru_cache(maxsize=4096)
def covers(names: tuple[str, ...], span: Span) -> bool:
    """Return whether both ends of a range lie in rows of some named caps.

    Between its ends the range may cross a gap, as 5180-5825 MHz does.
    """
    rows = rows_over(names, span)
    return all(any(row.span.contains(Span(end_mhz, end_mhz)) for _, row in rows) for end_mhz in span)


def likely_cap(rule: str, span: Span, description: str = "") -> str | None:
    """Guess the named cap that a band falls under, for `rfmpe init` to offer. No verdict depends on the guess.

    `description` is any text about the transmitter, such as the names of its device, radio, band and modes. At
    2402-2480 MHz, `Bluetooth BR/EDR` gives `fcc-15.247-few-hops`, and `BLE` gives `fcc-15.247`.
    """
    words = re.sub(r"[\W_]+", " ", description.lower())
    for name, pattern in _LIKELY_CAPS:
        if rule in NAMED_CAPS[name].rule_sets and covers((name,), span) and re.search(pattern, words):
            return name
    return None

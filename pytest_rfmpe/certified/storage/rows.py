"""Writes an emission as one line of the record, and reads it back.

    2412-2462 MHz, 17 dBm +1 dB on each of 2 chains, 4.5 dBi, duty 50%, 20 cm, 40 MHz wide; Region = FCC
    868.1 MHz, 14 dBm, 0 dBi, duty 5% (18 s every 3600 s), 20 cm

One scalar a row keeps the largest record about as cheap to read as its manifest.
"""

import re
from collections.abc import Collection
from decimal import Decimal
from urllib.parse import unquote

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.certified.storage.nodes import RESTORE
from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.manifest.antennas import MAX_CHAINS
from pytest_rfmpe.manifest.assembly import PendingEmission, make_emission
from pytest_rfmpe.model.combinations import DEFAULT_BANDWIDTH_MHZ, DEFAULT_WIDTH, Emission, Form, Gain, Power, Width
from pytest_rfmpe.model.firmware import Firmware, FirmwareInput
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.model.quantity import AIRTIME, EVERY
from pytest_rfmpe.model.timing import Timing

_SIZE = r"[0-9]{1,12}(?:\.[0-9]{1,40})?"
_TIME = r"[0-9]{1,13}(?:\.[0-9]{1,40})?"
_LEVEL = r"-?[0-9]{1,3}(?:\.[0-9]{1,40})?"
_ROW = re.compile(
    rf"([0-9.-]+ MHz), (EIRP |ERP )?({_LEVEL}) dBm(?: \+({_SIZE}) dB)?(?: on each of ([1-9][0-9]{{0,3}}) chains?)?"
    rf"(?:, ({_LEVEL}) dBi)?(?:, duty ({_SIZE})%(?: \(({_TIME}) s every ({_TIME}) s\))?)?, ({_SIZE}) cm"
    rf"(?:, ({_SIZE}) MHz wide( by name)?)?((?:; [^;=]* = [^;=]*)*)"
)
# A field strength stands as its EIRP.
_PREFIXES = {"eirp": "EIRP ", "field": "EIRP ", "erp": "ERP "}
_FORMS: dict[str | None, Form] = {None: "power", "EIRP ": "eirp", "ERP ": "erp"}
_ESCAPES = str.maketrans({char: f"%{ord(char):02X}" for char in "%;="})
_NO_PLACES: dict[str, Location] = {}


def _duty_text(source: Emission) -> str:
    """Return the part of a row that gives its duty, if it takes any credit, and the bursts that it follows from."""
    if not (timing := source.timing):
        return "" if source.duty == 1 else f", duty {scalars.number(100 * source.duty)}%"
    # Every digit is kept, because the part of a burst that fits into a window would magnify any rounding.
    airtime_s, every_s = (f"{Decimal(repr(time_s)).normalize():f}" for time_s in (timing.airtime_s, timing.every_s))
    return f", duty {scalars.number(100 * source.duty)}% ({airtime_s} s every {every_s} s)"


def write(source: Emission, headings: Collection[str]) -> str:
    """Return an emission's row. Of its labels, only those under these `headings` are written."""
    power, gain = source.power, source.gain
    row = f"{source.span}, {_PREFIXES.get(power.form, '')}{scalars.level(power.stated_dbm, 'dBm')}"
    if power.tolerance_db:
        row += f" +{scalars.level(power.tolerance_db, 'dB')}"
    if gain and power.form == "power_per_chain":
        row += f" on each of {len(gain.chains_dbi)} chain{'s' * (len(gain.chains_dbi) > 1)}"
    if gain:
        row += f", {scalars.level(gain.net_dbi, 'dBi')}"
    row += f"{_duty_text(source)}, {scalars.number(source.distance_cm)} cm"
    if source.bandwidth_mhz != DEFAULT_BANDWIDTH_MHZ:
        row += f", {scalars.number(source.bandwidth_mhz)} MHz wide{' by name' * (source.width.source == 'named')}"
    for heading, cell in sorted(power.labels):
        if heading in headings:
            row += f"; {heading.translate(_ESCAPES)} = {cell.translate(_ESCAPES)}"
    return scalars.line(row)


def _is_consistent(match: re.Match[str]) -> bool:
    """Return whether a row is a radiated power with no chains, or a conducted one with a gain and not too many."""
    radiated_prefix, chains, net_dbi = match[2], match[5], match[6]
    return not chains if radiated_prefix else bool(net_dbi) and int(chains or 1) <= MAX_CHAINS


def _labels(text: str) -> tuple[tuple[str, str], ...]:
    """Return the headings and cells of the end of a row, such as `; Region = FCC`."""
    pairs = (label.partition(" = ") for label in text.split("; ")[1:])
    return tuple((unquote(heading), unquote(cell)) for heading, _, cell in pairs)


def _timing(airtime_s: str, every_s: str) -> Timing:
    """Return the bursts that a row states. Raises InputError for a time of zero."""
    return Timing(AIRTIME.checked(float(airtime_s), airtime_s), EVERY.checked(float(every_s), every_s))


def read(
    text: str, at: Location, firmware: Firmware | None, origin: Origin | None, inputs: tuple[FirmwareInput, ...]
) -> Emission:
    """Return the emission that a row stands for. Raises InputError if the text is no such row."""
    match = _ROW.fullmatch(text)
    if not match or not _is_consistent(match):
        raise InputError(f"{quote(text)} is not a certified row; {RESTORE}", at)
    (span, prefix, stated_dbm, tolerance_db, chains, net_dbi,
     percent, airtime_s, every_s, distance_cm, width_mhz, by_name, label_text) = match.groups()  # fmt: skip
    labels = _labels(label_text) if label_text else ()
    form: Form = "power_per_chain" if chains else _FORMS[prefix]
    pending = PendingEmission(
        quantities.span(span),
        Power(form, float(stated_dbm), float(tolerance_db or 0), at, None, None, firmware, origin, labels),
        quantities.duty(f"{percent}%") if percent else 1.0,
        float(distance_cm),
        _NO_PLACES,
        Width(float(width_mhz), "named" if by_name else "stated") if width_mhz else DEFAULT_WIDTH,
        _timing(airtime_s, every_s) if every_s else None,
        inputs,
    )
    return make_emission(pending, net_gain(float(net_dbi), int(chains or 1), at) if net_dbi else None)


def net_gain(net_dbi: float, chains: int, at: Location) -> Gain:
    """Return a gain from which the loss has been taken already, as the record keeps it."""
    return Gain(net_dbi, 0.0, (net_dbi,) * chains, at)

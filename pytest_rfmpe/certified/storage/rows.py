"""Writes an emission as one line of the record, and reads it back.

    2412-2462 MHz, 17 dBm +1 dB on each of 2 chains, 4.5 dBi, duty 50%, 20 cm, 40 MHz wide; Region = FCC

One scalar a row keeps the largest record about as cheap to read as its manifest.
"""

import re
from collections.abc import Collection
from urllib.parse import unquote

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.certified.storage.nodes import RESTORE
from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.manifest.antennas import MAX_CHAINS
from pytest_rfmpe.manifest.assembly import Draft, emission
from pytest_rfmpe.model.combinations import DEFAULT_BANDWIDTH_MHZ, Emission, Form, Gain, Power
from pytest_rfmpe.model.firmware import Firmware
from pytest_rfmpe.model.origins import Origin

_SIZE = r"[0-9]{1,12}(?:\.[0-9]{1,40})?"
_LEVEL = r"-?[0-9]{1,3}(?:\.[0-9]{1,40})?"
_ROW = re.compile(
    rf"([0-9.-]+ MHz), (EIRP |ERP )?({_LEVEL}) dBm(?: \+({_SIZE}) dB)?(?: on each of ([1-9][0-9]{{0,3}}) chains?)?"
    rf"(?:, ({_LEVEL}) dBi)?(?:, duty ({_SIZE})%)?, ({_SIZE}) cm(?:, ({_SIZE}) MHz wide)?((?:; [^;=]* = [^;=]*)*)"
)
# A field strength stands as its EIRP.
_PREFIXES = {"eirp": "EIRP ", "field": "EIRP ", "erp": "ERP "}
_FORMS: dict[str | None, Form] = {None: "power", "EIRP ": "eirp", "ERP ": "erp"}
_ESCAPES = str.maketrans({char: f"%{ord(char):02X}" for char in "%;="})
_NO_PLACES: dict[str, Location] = {}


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
    if source.duty != 1:
        row += f", duty {scalars.number(100 * source.duty)}%"
    row += f", {scalars.number(source.distance_cm)} cm"
    if source.bandwidth_mhz != DEFAULT_BANDWIDTH_MHZ:
        row += f", {scalars.number(source.bandwidth_mhz)} MHz wide"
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


def read(text: str, at: Location, firmware: Firmware | None, origin: Origin | None) -> Emission:
    """Return the emission that a row stands for. Raises InputError if the text is no such row."""
    match = _ROW.fullmatch(text)
    if not match or not _is_consistent(match):
        raise InputError(f"{quote(text)} is not a certified row; {RESTORE}", at)
    span, prefix, stated_dbm, tolerance_db, chains, net_dbi, percent, distance_cm, bandwidth_mhz, label_text = (
        match.groups()
    )
    labels = _labels(label_text) if label_text else ()
    form: Form = "power_per_chain" if chains else _FORMS[prefix]
    power = Power(form, float(stated_dbm), float(tolerance_db or 0), at, None, None, firmware, origin, labels)
    draft = Draft(
        quantities.span(span),
        power,
        quantities.duty(f"{percent}%") if percent else 1.0,
        float(distance_cm),
        _NO_PLACES,
        float(bandwidth_mhz or DEFAULT_BANDWIDTH_MHZ),
    )
    return emission(draft, net_gain(float(net_dbi), int(chains or 1), at) if net_dbi else None)


def net_gain(net_dbi: float, chains: int, at: Location) -> Gain:
    """Return a gain from which the loss has been taken already, as the record keeps it."""
    return Gain(net_dbi, 0.0, (net_dbi,) * chains, at)

"""The power limits of NXP Wi-Fi modules: the `.conf` that people edit, and the `.bin` that the driver loads."""

import re
from collections.abc import Iterator

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.tables.format_api import TableFile, TableRow
from pytest_rfmpe.tables.formats.nxp import bin_file, conf_file
from pytest_rfmpe.tables.formats.nxp.commands import RU_WIDTHS_MHZ, PowerLimit, limits_in_use

_HEX_LINE = re.compile(r"^[ \t]*+(?:[0-9a-f]{2}[ \t]++){3}", re.IGNORECASE | re.MULTILINE)
_SIGNATURE = re.compile(
    r"^[ \t]*+(?:TLVPwr[ \t]*+[:=]|(?:fb 00|6d 02)(?: [0-9a-f]{2}){10}\s++(?:89 01|44 02) )",
    re.IGNORECASE | re.MULTILINE,
)


def recognises(data: bytes) -> bool:
    """Tell whether a file holds NXP's power limits, whatever its name."""
    return _SIGNATURE.search(decode_source(data)) is not None


def _limits(table: TableFile, text: str) -> list[PowerLimit]:
    """Return the limits in use, from the text of a `.conf` or a `.bin` file."""
    form = bin_file if _HEX_LINE.search(text) else conf_file
    return list(limits_in_use(table, form.read_limits(table, text.split("\n"))))


def read(table: TableFile) -> Iterator[TableRow]:
    """Yield a header, and then a row for each limit, with the line on which its power stands."""
    if table.sheet is not None:
        raise table.error(1, "a txpwrlimit file has no sheets; remove 'sheet' from the manifest")
    limits = _limits(table, table.text() if table.encoding else decode_source(table.data))
    if not limits:
        raise table.error(1, "this file sets no power limit, since no channel has a power other than 0; check its name")
    # The module aims at these powers, so they are targets and need a tolerance.
    headings = ["Mode", "Frequency (MHz)", "Target power (dBm)"]
    # An RU has a limit for each width of channel, and the variant keeps those apart in the record. The bandwidth is the
    # RU's own, which caps on power density need.
    if any(limit.mode in RU_WIDTHS_MHZ for limit in limits):
        headings += ["Variant", "Bandwidth (MHz)"]
    yield TableRow(1, headings)
    for mode, frequency_mhz, width_mhz, power in limits:
        cells = [mode, str(frequency_mhz), str(power.value), f"BW{width_mhz}", str(RU_WIDTHS_MHZ.get(mode, 20))]
        yield TableRow(power.line, cells[: len(headings)])


def mask_powers(text: str, mark: str) -> str:
    """Return the text with `mark` in place of each power that `read` gives, so that the watch lets it be lowered.

    Firmware often gives 0 and -1 a meaning of their own, so they stay. A damaged file is returned unchanged.
    """
    try:
        limits = _limits(TableFile("", b""), text)
    except InputError:
        return text
    lines = text.split("\n")
    for value, line, start, end in (limit.power for limit in reversed(limits)):
        if value != -1:
            lines[line - 1] = lines[line - 1][:start] + mark + lines[line - 1][end:]
    return "\n".join(lines)

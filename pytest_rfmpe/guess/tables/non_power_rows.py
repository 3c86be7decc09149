"""Finds the rows of a table that hold no transmit power, such as a sensitivity or a limit, and what they do say."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, pairwise, zip_longest

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.numerals import plain
from pytest_rfmpe.core.quantities import CENTIMETRES, GAIN_UNITS, MEGAHERTZ, POWER_UNITS
from pytest_rfmpe.guess.tables import stated_figures, vocabulary
from pytest_rfmpe.guess.tables.column_cells import continued
from pytest_rfmpe.guess.tables.plan import SideFacts
from pytest_rfmpe.guess.tables.power_candidates import WEAKEST_DBM
from pytest_rfmpe.guess.tables.segments import Segment
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import Heading, classify
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.options import RowFilter

_LONGEST_TEXT = 2000
_OTHER_FIGURES = vocabulary.NEVER_POWER | vocabulary.LIMIT | {"loss"}
_POWER_HEADINGS = {"power", "tuneup", "eirp", "erp", "output", "tx", "conducted"}
_POWER_LABELS = {"power", "output", "pout", "tx", "transmit", "target", "eirp", "erp"}
_SETTINGS = {"gain", "distance", "duty", "frequency", "freq"}
_OTHER_FREQUENCIES = vocabulary.NO_POWER | vocabulary.TOLERANCE | vocabulary.OTHER_FREQUENCY
_OTHER_UNIT = re.compile(r"(?i)[0-9] ?(?:[kmg]hz|db[icd]?\b|%|[mu]?[av]\b|ppm|[mk]bps|°|[cm]m\b)")
_FIELD_STRENGTH = re.compile(r"(?i)db[uµμ][av] ?/ ?m")


def _labels_power(text: str) -> bool:
    """Return whether a row's label speaks of power, or names a mode or a numbered band."""
    is_numbered_band = bands.well_known(text) and re.search("[0-9]", text)
    return vocabulary.speaks_of_power(classify(text)) or prose.is_mode(text) or bool(is_numbered_band)


def _labels_tolerance(label: Heading) -> bool:
    """Return whether a label is that of a tolerance, and not of a power that includes one."""
    has_power = label.has(vocabulary.DECLARED | {"incl", "including"})
    return label.role == "tolerance" or (label.has(vocabulary.TOLERANCE) and not has_power)


def _labels_something_else(text: str, heading_is_vague: bool) -> bool:
    """Return whether a row's label shows that its figure is not a transmit power, as `RX sensitivity` does."""
    # What follows a comma or stands in brackets is a condition or a remark.
    first = re.split(r"[,，(（@]", text)[0]
    has_number = re.search("[0-9]", first)
    label = classify(first if has_number or _labels_power(first) else text)
    if _labels_tolerance(label):
        return True
    # Under a heading that says it holds powers, a label with a number names a channel or a mode.
    if has_number and not heading_is_vague:
        return False
    if label.has({"tuneup", "upper"}) or bands.named(text) or (prose.is_mode(text[:12]) and not label.is_received):
        return False
    return _has_other_words(label, text, heading_is_vague)


def _has_other_words(label: Heading, text: str, heading_is_vague: bool) -> bool:
    """Return whether a label's words are those of a limit, a setting, a test condition or the receiver."""
    if label.has(_POWER_LABELS):
        return label.has(vocabulary.LIMIT) or vocabulary.denies_power(label)
    is_setting = label.has(_SETTINGS) and not re.search("[0-9]|low|mid|high", text.lower())
    return label.has(_OTHER_FIGURES) or is_setting or (heading_is_vague and label.has(vocabulary.CONDITIONS))


def _holds_labels(column: Column) -> bool:
    """Return whether a column left of the powers says what a row's figure is, and not only when it holds."""
    heading = column.heading
    is_condition = heading.has({"condition", "conditions"}) and column.position > 0
    return heading.role != "frequency" and not heading.is_remark and not is_condition


def _may_be_slip(cell: str) -> bool:
    """Return whether an unreadable cell may be meant for a power, and so must be left for the gate to report."""
    is_placeholder = cells.is_empty(cell) or cell.startswith("#") or cell.upper() in ("TBD", "TBC", "?")
    return is_placeholder or bool(cells.powers_in(cell)) or (cell[:1].isdigit() and not _OTHER_UNIT.search(cell))


def _has_other_cells(row: Row, powers: Sequence[Column], heading_is_vague: bool) -> bool:
    """Return whether a row has a receiver's figures in the columns of powers, or text that is plainly no power."""
    texts = [row.cell(column.position) for column in powers]
    parsed = (cells.parsed(cells.power, row.cell(column.position), column.heading.unit or "dbm") for column in powers)
    if figures_dbm := [power.stated_dbm for power in parsed if power]:
        return max(figures_dbm) < WEAKEST_DBM
    if any(map(_may_be_slip, texts)):
        return False
    is_field_strength = any(map(_FIELD_STRENGTH.search, texts))
    return heading_is_vague or is_field_strength or not any(map(vocabulary.names_transmitter, row.texts))


def _labels_by_row(segment: Segment, powers: Sequence[Column]) -> list[list[str]]:
    """Return each row's labels: its cells left of the powers, where a blank continues the one above."""
    leading = filter(_holds_labels, segment.columns[: min(column.position for column in powers)])
    columns = [continued(column.position, segment.rows) for column in leading]
    return [[texts[index] for texts in columns if texts[index]] for index in range(len(segment.rows))]


def _is_unmarked(row: Row, labels: Sequence[str], powers: Sequence[Column]) -> bool:
    """Return whether neither a row's labels nor a unit in its cells says that its figure is a power."""
    has_unit = any(cells.powers_in(row.cell(column.position)) for column in powers)
    return not has_unit and not any(map(_labels_power, labels))


def mark(segment: Segment, powers: Sequence[Column]) -> list[bool]:
    """Return for each of a segment's rows whether what stands in the columns of powers is something else."""
    rows, labels_by_row, unit_column = segment.rows, _labels_by_row(segment, powers), segment.unit_column
    units = continued(unit_column.position, rows) if unit_column else [""] * len(rows)
    # Under a heading such as `Value` or `Typ`, only its label or its unit makes a figure a power.
    is_vague = not any(column.heading.unit or column.heading.has(_POWER_HEADINGS) for column in powers)
    all_labels = map(classify, set().union(*labels_by_row))
    labels_mark_powers = is_vague and not unit_column and any(map(vocabulary.speaks_of_power, all_labels))
    return [
        (unit != "" and classify(unit).unit not in POWER_UNITS)
        or any(_labels_something_else(label, is_vague) for label in labels)
        or (labels_mark_powers and _is_unmarked(row, labels, powers))
        or _has_other_cells(row, powers, is_vague)
        for row, labels, unit in zip(rows, labels_by_row, units, strict=True)
    ]


def _cells_only_in(texts: Sequence[str], indices: Iterable[int], marks: Sequence[bool]) -> dict[int, str]:
    """Return the cells at these indices that are not figures, and that no row with a power has in this column."""
    not_of_powers = RowFilter("", [text for text, is_other in zip(texts, marks, strict=True) if not is_other], True)
    return {
        i: texts[i] for i in indices if texts[i] and not_of_powers.keeps(texts[i]) and not cells.is_figure(texts[i])
    }


def filters(segment: Segment, marks: Sequence[bool]) -> dict[str, RowFilter]:
    """Return `where` filters that leave out the marked rows. They use `not`, so that a row added later is read."""
    marked = compress(enumerate(segment.rows), marks)
    # The gate skips notes and totals on its own.
    remaining = [index for index, row in marked if not (prose.is_note(row.first) or prose.is_total(row.first))]
    result = {}
    # A unit says it in the fewest words.
    for column in sorted(segment.columns, key=lambda column: not column.heading.heads_units):
        if remaining and (telling := _cells_only_in(continued(column.position, segment.rows), remaining, marks)):
            result[column.name] = RowFilter(column.name, list(dict.fromkeys(telling.values())), is_negated=True)
            remaining = [index for index in remaining if index not in telling]
    return result


def with_labels(rows: Sequence[Row], marks: Sequence[bool]) -> Iterator[Row]:
    """Yield the marked rows, each starting with the label that it has or continues."""
    left = min(row.start for row in rows)
    for row, label in compress(zip(rows, continued(left, rows), strict=True), marks):
        yield row._replace(cells=[label, *row.cells[left + 1 :]])


def _setting_in(cell: str, labels: Sequence[Heading], unit: str | None) -> SideFacts:
    """Return a cell as the gain, the tolerance or the distance, if the labels before it say which it is."""
    words = {word for label in labels for word in label.words}
    if "gain" in words and not words & vocabulary.LIMIT and unit in (None, "db", *GAIN_UNITS):
        return SideFacts(gain_dbi=cells.parsed(quantities.gain_dbi, cell, unit if unit in GAIN_UNITS else "dbi"))
    if words & vocabulary.TOLERANCE and not words & vocabulary.FREQUENCY and unit in (None, "db", "dbm"):
        return SideFacts(tolerance_db=cells.parsed(cells.tolerance_db, cell, "db"))
    if any(label.role == "distance" for label in labels) and unit in CENTIMETRES:
        return SideFacts(distance_cm=cells.parsed(quantities.distance_cm, cell, unit))
    return SideFacts()


def _frequencies_in(texts: Sequence[str], unit: str | None) -> SideFacts:
    """Return the bands that some texts name, or else the frequencies that they state."""
    named = [band.span for text in texts for band in bands.named(text, "wifi") if not text.isdigit()]
    stated = filter(
        None, (cells.parsed(cells.span, text.strip(), unit if unit in MEGAHERTZ else None) for text in texts)
    )
    return SideFacts(spans=[span for span in named or stated if span.low_mhz > 0.1], band_hints=list(texts))


def facts_in(rows: Iterable[Row]) -> SideFacts:
    """Return what rows such as `Antenna gain (dBi), 3` and `Frequency: 868 MHz` say."""
    facts = SideFacts()
    for row in rows:
        texts = re.split("[:：=]", row.first, maxsplit=1) if row.has_one_text else row.texts
        labels = [classify(text) for text in texts[:-1] if not cells.is_figure(text)]
        unit = next(filter(None, (classify(text).unit for text in texts)), None)
        for text in texts[1:]:
            facts.add(_setting_in(text.strip(), labels, unit))
        if row.has_one_text:
            gains = stated_figures.gains_in(stated_figures.with_units_last(plain(row.first[:_LONGEST_TEXT])))
            facts.add(SideFacts(gain_dbi=max((gain.db for gain in gains), default=None)))
        words = {word for label in labels for word in label.words}
        if words & (vocabulary.FREQUENCY | {"band", "bands"}) and not words & _OTHER_FREQUENCIES:
            facts.add(_frequencies_in(texts[1:], unit))
    return facts


def facts_beside(rows: Sequence[Row], width: int) -> SideFacts:
    """Return what labels right of the tables say, as `Tolerance` does with `±2 dB` beside it or below it."""
    beside = [row.cells[width:] for row in rows]
    down = (pair for column in zip_longest(*beside, fillvalue="") for pair in pairwise(column))
    facts = facts_in(Row(rows[0].at, list(texts)) for texts in (*beside, *down) if any(texts))
    return SideFacts(facts.gain_dbi, facts.tolerance_db, facts.distance_cm)

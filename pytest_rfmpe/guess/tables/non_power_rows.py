"""Rows of a table that hold no transmit power, such as a sensitivity or a limit, and what they tell instead."""

import re
from collections.abc import Iterable, Iterator, Sequence

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.quantities import CENTIMETRES, GAIN_UNITS, MEGAHERTZ, POWER_UNITS
from pytest_rfmpe.guess.tables import words
from pytest_rfmpe.guess.tables.candidates import WEAKEST_DBM
from pytest_rfmpe.guess.tables.figures import continued, is_empty, parsed
from pytest_rfmpe.guess.tables.plan import Facts
from pytest_rfmpe.guess.tables.segments import Segment
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import classify
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.options import RowFilter

_OTHER_FIGURES = words.NEVER_POWER | words.LIMIT
_SENT = {"power", "tuneup", "eirp", "erp", "output", "tx", "conducted"}
_SETTINGS = {"gain", "distance", "duty", "frequency", "freq"}


def _is_other_label(text: str, is_generic: bool) -> bool:
    """`is_generic` is for a column such as `Value` or `Typ`, in which anything may stand."""
    # What follows a comma or stands in brackets is a condition or a remark.
    first = re.split(r"[,，(（@]", text)[0]
    heading = classify(first if _is_power_label(first) or re.search("[0-9]", first) else text)
    own = set(heading.words)
    if heading.role == "tolerance" or (own & words.TOLERANCE and not own & (words.STATED | {"incl", "including"})):
        return True
    # Under a heading that says it holds powers, a label with a number names a channel or a mode.
    if not is_generic and re.search("[0-9]", first):
        return False
    if own & {"tuneup", "upper"} or bands.named(text) or (prose.is_mode(text[:12]) and not heading.is_received):
        return False
    if own & {"power", "output", "pout", "tx", "transmit", "target", "eirp", "erp"}:
        return bool(own & words.LIMIT) or words.denies_power(heading)
    is_setting = own & _SETTINGS and not re.search("[0-9]|low|mid|high", text.lower())
    return bool(own & _OTHER_FIGURES or is_setting or (is_generic and own & words.CONDITIONS) or "loss" in own)


def _is_power_label(text: str) -> bool:
    return (
        words.speaks_of_power(classify(text))
        or prose.is_mode(text)
        or bool(bands.well_known(text) and re.search("[0-9]", text))
    )


def _names_transmitter(text: str) -> bool:
    return bool(bands.technology(text) or bands.named(text) or prose.is_mode(text))


def misfit_rows(segment: Segment, powers: Sequence[Column]) -> list[bool]:
    """For each row, whether what stands in its columns of powers is something else."""
    rows, places = segment.rows, [column.position for column in powers]
    leading = [column for column in segment.columns[: min(places)] if column.heading.role != "frequency"]
    labels = [continued(column.position, rows) for column in leading if not _is_condition(column)]
    units = [continued(one.position, rows) for one in segment.columns if one.heading.heads_units]
    # Under a heading such as `Value` or `Typ`, only its label or its unit makes a figure a power.
    is_told = [any(_is_power_label(label[index]) for label in labels) for index in range(len(rows))]
    is_generic = not any(column.heading.unit or _SENT & set(column.heading.words) for column in powers)
    is_mixed = (
        is_generic
        and not units
        and any(words.speaks_of_power(classify(text)) for label in labels for text in set(label))
    )
    found = []
    for index, row in enumerate(rows):
        own = [(row.cell(column.position), column.heading.unit or "dbm") for column in powers]
        figures = [power.stated_dbm for cell, unit in own if (power := parsed(cells.power, cell, unit))]
        has_other_unit = any(unit[index] and classify(unit[index]).unit not in POWER_UNITS for unit in units[:1])
        # A cell that only looks like a power may be a slip of the pen, which the reader must report.
        is_text = not figures and not any(is_empty(cell) or _may_be_power(cell) for cell, _ in own)
        is_field = any(re.search(r"(?i)db[uµμ][av] ?/ ?m", cell) for cell, _ in own)
        is_text = is_text and (is_generic or is_field or not any(map(_names_transmitter, row.texts)))
        is_other = any(_is_other_label(label[index], is_generic) for label in labels if label[index])
        is_other |= is_mixed and not is_told[index] and not any(cells.powers_in(cell) for cell, _ in own)
        found.append(has_other_unit or is_other or is_text or max(figures, default=0) < WEAKEST_DBM)
    return found


def _is_condition(column: Column) -> bool:
    return column.heading.is_remark or (
        bool({"condition", "conditions"} & set(column.heading.words)) and column.position > 0
    )


def _may_be_power(cell: str) -> bool:
    has_other_unit = re.search(r"(?i)[0-9] ?(?:[kmg]hz|db[icd]?\b|%|[mu]?[av]\b|ppm|[mk]bps|°|[cm]m\b)", cell)
    return (
        cell.startswith("#")
        or cell.upper() in ("TBD", "TBC", "?")
        or bool(cells.powers_in(cell))
        or (cell[:1].isdigit() and not has_other_unit)
    )


def filters(segment: Segment, misfits: Sequence[bool]) -> dict[str, RowFilter]:
    """Leaves out the misfit rows by cells that no other row has. A row that is added later is thus read."""
    rows = segment.rows
    left = {
        index
        for index, row in enumerate(rows)
        if misfits[index] and not (prose.is_note(row.texts[0]) or prose.is_total(row.texts[0]))
    }
    found = {}
    by_place = {column: continued(column.position, rows) for column in segment.columns if left}
    # A unit says it in the fewest words, and a figure would change.
    for column in sorted(by_place, key=lambda column: not column.heading.heads_units):
        texts = by_place[column]
        kept = RowFilter("", [text for text, is_misfit in zip(texts, misfits, strict=True) if not is_misfit], True)
        own = {
            index for index in left if texts[index] and kept.keeps(texts[index]) and not cells.is_figure(texts[index])
        }
        if own:
            found[column.name] = RowFilter(
                column.name, list(dict.fromkeys(texts[index] for index in sorted(own))), True
            )
            left -= own
    return found


def labelled(rows: Sequence[Row], misfits: Sequence[bool]) -> Iterator[Row]:
    """The misfit rows, each with the label that it continues."""
    left = min(row.start for row in rows)
    for row, label, is_misfit in zip(rows, continued(left, rows), misfits, strict=True):
        if is_misfit:
            yield row._replace(cells=[label, *row.cells[left + 1 :]])


def facts_in(rows: Iterable[Row]) -> Facts:
    """From rows such as `Antenna gain (dBi), 3`."""
    facts = Facts()
    for row in rows:
        texts = row.texts if len(row.texts) > 1 else re.split("[:：=]", row.texts[0], maxsplit=1)
        labels = [classify(text) for text in texts[:-1] if not cells.is_figure(text)]
        own = {word for label in labels for word in label.words}
        unit = next((found.unit for found in map(classify, texts) if found.unit), None)
        for cell in (text.strip() for text in texts[1:]):
            if own & {"gain"} and not own & words.LIMIT and unit in (None, "db", *GAIN_UNITS):
                facts.add(Facts(gain_dbi=parsed(quantities.gain_dbi, cell, unit if unit in GAIN_UNITS else "dbi")))
            elif own & words.TOLERANCE and not own & words.FREQUENCY and unit in (None, "db", "dbm"):
                facts.add(Facts(tolerance_db=parsed(cells.tolerance_db, cell, "db")))
            elif any(label.role == "distance" for label in labels) and unit in CENTIMETRES:
                facts.add(Facts(distance_cm=parsed(quantities.distance_cm, cell, unit)))
        if own & (words.FREQUENCY | {"band", "bands"}) and not own & (
            words.NO_POWER | words.TOLERANCE | words.OTHER_FREQUENCY
        ):
            spans = [
                span
                for cell in texts[1:]
                if (span := parsed(cells.span, cell.strip(), unit if unit in MEGAHERTZ else None))
            ]
            named = [band.span for cell in texts[1:] for band in bands.named(cell, "wifi") if not cell.isdigit()]
            facts.spans += [span for span in named or spans if span.low_mhz > 0.1]
            facts.about += texts[1:]
    return facts

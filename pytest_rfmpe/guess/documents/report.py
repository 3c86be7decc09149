"""Decides what a lab's exposure report evaluates, or refuses it with the lines that a person should type in."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, one_line
from pytest_rfmpe.guess.documents import lab_rows
from pytest_rfmpe.guess.documents.content import Document
from pytest_rfmpe.guess.documents.lab_rows import LabRow
from pytest_rfmpe.guess.documents.prose_rows import prose_rows
from pytest_rfmpe.guess.documents.results import LabTable, lab_tables
from pytest_rfmpe.guess.documents.statements import Statements
from pytest_rfmpe.guess.documents.sums import LabSum, lab_sums
from pytest_rfmpe.guess.documents.table_runs import tables_of
from pytest_rfmpe.guess.tables import radios, terms
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.grid import Row

ABOUT_EXPOSURE = re.compile(
    r"(?i)exposure|\bMPE\b|\bEMF\b|health|62311|62479|5066[35]|RSS.?102"
    r"|SAR (?:test )?(?:exclusion|exemption|evaluation)"
)

_TITLE_LINES = 40
_MAX_ROWS = 10_000
_MAX_HINTS = 20
_MEASURED_SAR = "it is a report of measured SAR; type its results under 'sar'"
_LONGEST_TITLE = 60
# Reports of other tests, by a sign that many of their lines have. Their powers are readings, or not sent at all.
_OTHER_TESTS = {
    r"(?i)phantom": _MEASURED_SAR,
    r"(?i)spurious|band.?edge": "it is a radio test report with no table of densities; give the exposure report",
}
_MANY_LINES = 6
# Documents that are mistaken for an exposure report, by a sign in their first lines, with what to do.
_OTHER_DOCUMENTS = {
    r"GRANT OF EQUIPMENT|(?i:^grant of equipment)": "it is an FCC grant; 'rfmpe grant' prints its terms",
    r"(?i)\bSAR (?:test |measurement )?report": _MEASURED_SAR,
    r"(?i)examination certificate|declaration of conformity|certificate of|user'?s? (?:manual|guide)|data ?sheet": (
        "it is not a lab's exposure report; give the one that has the powers, gains and results"
    ),
}
_HOLDS_FIGURE = re.compile(r"(?i)[0-9] ?(?:dB[mid]|[mu]?W\b|V/m)")


class Report(NamedTuple):
    """What a report evaluates."""

    statements: Statements
    rows: Sequence[LabRow]
    sums: Sequence[LabSum]
    # The indices of the first lines of tables that have powers or results, and were not read.
    unread_tables: Sequence[int]


def _refusal(statements: Statements, reason: str, indices: Sequence[int] = ()) -> InputError:
    """Return the error for a report that cannot be read, with the lines that seem to hold its figures."""
    texts, document = statements.texts, statements.document
    indices = indices or [index for index, text in enumerate(texts) if _HOLDS_FIGURE.search(text)]
    lines = [
        f"  {statements.where(index)}: {one_line(document.lines[index].text)[:160]}" for index in indices[:_MAX_HINTS]
    ]
    lines = ["These lines seem to hold its figures:", *lines] if lines else []
    if document.pages_without_text:
        lines.append(f"Pages with no text, which may be pictures: {', '.join(map(str, document.pages_without_text))}")
    advice = "Type the figures into a manifest, or into a CSV file for 'rfmpe init'."
    return InputError("\n".join([f"cannot take the powers from {clip(document.name)}: {reason}.", *lines, advice]))


def _refuse_other_document(statements: Statements, has_exposure: bool) -> None:
    """Raise InputError unless a document has a table of densities or fields, or starts as an exposure report does."""
    if has_exposure:
        return
    name, title = clip(statements.document.name), statements.texts[:_TITLE_LINES]
    for sign, reason in _OTHER_DOCUMENTS.items():
        if any(re.search(sign, text) for text in title if len(text) < _LONGEST_TITLE):
            raise InputError(f"cannot take the powers from {name}: {reason}")
    for sign, reason in _OTHER_TESTS.items():
        if sum(bool(re.search(sign, text)) for text in statements.texts) >= _MANY_LINES:
            raise InputError(f"cannot take the powers from {name}: {reason}")
    if not any(map(ABOUT_EXPOSURE.search, title)):
        raise _refusal(statements, "it has no table of densities or fields, and is not titled as an exposure report")


def _name_radios(rows: Sequence[LabRow]) -> None:
    """Give each row the name of its radio."""
    clues = [radios.RadioClues([row.band, row.mode, *row.labels], row.mode, row.spans, row.captions) for row in rows]
    for row, name in zip(rows, radios.radio_names(clues), strict=True):
        row.radio = name


def _is_covered(row: LabRow, others: Sequence[LabRow]) -> bool:
    """Return whether another row of the same radio lies in about the same band."""
    lows_mhz = {span.low_mhz for other in others if row.radio in (other.radio, radios.UNKNOWN) for span in other.spans}
    return all(any(0.8 < span.low_mhz / low_mhz < 1.25 for low_mhz in lows_mhz) for span in row.spans)


def _exempts_another(table: LabTable, evaluated: Sequence[LabRow]) -> bool:
    """Return whether a table holds powers against a threshold, and all are of transmitters with no other result."""
    return table.exempts and not any(_is_covered(row, evaluated) for row in table.rows)


def _tables_to_read(tables: Sequence[LabTable]) -> list[LabTable]:
    """Return the tables of results, and those that exempt another transmitter. Measured powers only feed them."""
    _name_radios([row for table in tables for row in table.rows])
    if evaluated := [row for table in tables if table.has_exposure for row in table.rows]:
        return [table for table in tables if table.has_exposure or _exempts_another(table, evaluated)]
    return [table for table in tables if table.has_limit] or list(tables)


def _fill_in_spans(statements: Statements, rows: Sequence[LabRow]) -> None:
    """Give a row that has no frequency that of the row just above, or else those that the report states elsewhere."""
    for above, row in zip((None, *rows), rows, strict=False):
        if row.spans:
            continue
        technology = lab_rows.technology_in([*row.labels, *row.captions])
        is_next = above and above.line == row.line - 1 and technology == lab_rows.technology_in(above.labels)
        row.spans = above.spans if above and is_next else lab_rows.spans_elsewhere(statements, technology)
        if not row.spans:
            raise _refusal(statements, f"the frequency of the power on {statements.where(row.line)} is not plain")
        row.doubts.append("its row states no frequency")


def _unread_results(tables: Sequence[list[Row]], rows: Sequence[LabRow], sums: Sequence[LabSum]) -> list[list[Row]]:
    """Return the tables from which nothing was read, though they have both a power and a density or a field."""
    read_lines = {row.line for row in rows} | {lab_sum.figures.line for lab_sum in sums}
    unread = (table for table in tables if read_lines.isdisjoint(row.at.line for row in table))

    def has_results(table: list[Row]) -> bool:
        """Return whether a table has those units, and a row of several figures."""
        text = " ".join(row.text for row in table[:5])
        has_figures = any(sum(map(cells.is_figure, row.cells)) > 2 for row in table)
        return bool(has_figures and terms.result_unit(text) and re.search(r"dBm|\(m?W\)", text))

    return list(filter(has_results, unread))


def read_report(document: Document) -> Report:
    """Return what a report evaluates. Raise InputError if it is no exposure report, or its figures are not plain."""
    statements, runs = Statements(document), tables_of(document)
    if sum(map(len, runs)) > _MAX_ROWS:
        raise InputError(f"{clip(document.name)} has over {_MAX_ROWS:,} rows of tables; give its part on exposure")
    try:
        tables = list(lab_tables(statements, runs))
    except InputError as error:
        raise _refusal(statements, str(error)) from None
    _refuse_other_document(statements, any(table.has_exposure for table in tables))
    chosen = _tables_to_read(tables)
    rows = [row for table in chosen for row in table.rows] or prose_rows(statements)
    if not rows:
        raise _refusal(statements, "it has no table of results that can be read, and its text is not plain enough")
    _fill_in_spans(statements, rows)
    _name_radios(rows)
    sums = lab_sums(statements, chosen, rows)
    if unread := _unread_results(runs, rows, sums):
        raise _refusal(statements, "a table of its results cannot be read", [row.at.line for row in unread[0]])
    return Report(statements, rows, sums, [table.segment.header.at.line for table in tables if table not in chosen])

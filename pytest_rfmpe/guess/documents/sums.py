"""Finds the sums in a report, and the rows that each adds up: those of the transmitters that are on air together."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, takewhile
from typing import NamedTuple

from pytest_rfmpe.guess.documents.lab_rows import LabRow
from pytest_rfmpe.guess.documents.results import LabTable
from pytest_rfmpe.guess.documents.statements import Statements
from pytest_rfmpe.guess.tables.figures import Printed, printed
from pytest_rfmpe.guess.tables.printed_sums import PrintedSum, total_rows
from pytest_rfmpe.tables import prose

_DECIMAL = re.compile(r"(?<![0-9.])[0-9]+\.[0-9]+(?:[Ee]-?[0-9]+)?(?![0-9.])")
_OVER_LIMIT = re.compile(r"[^/]*/ ?\(?([0-9]*\.?[0-9]+)")


class LabSum(NamedTuple):
    """A sum that a report prints, with the rows that it adds up."""

    rows: Sequence[LabRow]
    figures: PrintedSum


def _lab_sum(line: int, terms: Sequence[tuple[LabRow, Printed]], total: Printed) -> LabSum:
    """Return the sum of these rows, each with the share of its limit that the lab adds for it."""
    return LabSum([row for row, _ in terms], PrintedSum(line, [(row.comparison, share) for row, share in terms], total))


def _figures(text: str) -> list[Printed]:
    """Return the figures with decimals in a text."""
    return list(filter(None, map(printed, _DECIMAL.findall(text))))


def _is_term_of(figure: Printed, row: LabRow) -> bool:
    """Return whether a figure is a row's result, perhaps rounded, or a ratio that the row prints."""
    if not row.comparison or not row.comparison.theirs:
        return False
    is_result = abs(figure.value - row.comparison.theirs) <= figure.step / 2
    return is_result or (figure.value < 1 and figure.text in row.cells[-3:])


def _rows_of(figures: Sequence[Printed], rows: Sequence[LabRow]) -> list[tuple[LabRow, Printed]]:
    """Return each figure that is the term of a row, with that row. No row serves twice, and other radios come first."""
    terms: dict[LabRow, Printed] = {}
    for figure in figures:
        fitting = [row for row in rows if row not in terms and _is_term_of(figure, row)]
        taken = {(row.radio, *row.spans) for row in terms}
        if fitting:
            terms[min(fitting, key=lambda row: (row.radio, *row.spans) in taken)] = figure
    return list(terms.items())


def _as_share(term: str, figure: Printed) -> Printed:
    """Return a term such as `0.136 / 0.6` as a share of its limit."""
    limit = float(match[1]) if (match := _OVER_LIMIT.match(re.sub("(?i)[mu]?W ?/ ?c?m ?2?", "", term))) else 1.0
    return figure._replace(value=figure.value / limit, step=figure.step / limit) if limit else figure


def _equation(index: int, text: str, rows: Sequence[LabRow]) -> LabSum | None:
    """Return the sum in a line such as `0.136 / 1 + 0.030 / 1 = 0.166 < 1`, even if its total is wrong."""
    for side, after in pairwise(text.split("=")):
        parts = side.rpartition(":")[2].split("+")
        figures = [figure for part in parts for figure in _figures(part)[:1]]
        terms = _rows_of(figures, rows)
        if 1 < len(terms) == len(parts) and (totals := _figures(text.rpartition("=")[2]) or _figures(after)):
            shares = [(row, _as_share(part, figure)) for part, (row, figure) in zip(parts, terms, strict=True)]
            return _lab_sum(index, shares, totals[0])
    return None


def _listed(index: int, text: str, rows: Sequence[LabRow]) -> LabSum | None:
    """Return the sum in a line such as `WLAN + BT, 0.192, 0.003, 0.195`, where one figure adds up the others."""
    figures = _figures(text)
    for position, total in enumerate(figures[2:8], 2):
        terms = _rows_of(figures[:position], rows)
        if len(terms) > 1 and abs(sum(figure.value for _, figure in terms) - total.value) <= 1.5 * total.step:
            return _lab_sum(index, terms, total)
    return None


def _share_in(row: LabRow, position: int) -> Printed | None:
    """Return a row's figure in a column."""
    return printed(row.cells[position]) if position < len(row.cells) else None


def _total_rows(table: LabTable) -> Iterator[LabSum]:
    """Yield the sum in each row such as `Total, 0.195`."""
    by_line = {row.line: row for row in table.rows}
    for lines, figures in total_rows(table.segment.body, {row.line: row.comparison for row in table.rows}):
        yield LabSum([by_line[line] for line in lines], figures)


def _total_columns(table: LabTable) -> Iterator[LabSum]:
    """Yield the sum in each cell of a column such as `Sum of ratios` that spans rows. Its terms are to its left."""
    for column in table.segment.columns[1:]:
        if not prose.is_total(column.heading.text) or column.heading.unit:
            continue
        for total, spanned in groupby(table.rows, key=lambda row: _share_in(row, column.position)):
            terms = [(row, share) for row in spanned if (share := _share_in(row, column.position - 1))]
            if total and len(terms) > 1:
                yield _lab_sum(terms[0][0].line, terms, total)


def lab_sums(statements: Statements, tables: Sequence[LabTable], rows: Sequence[LabRow]) -> list[LabSum]:
    """Return every sum of a report, in the order of its lines."""
    sums = [lab_sum for table in tables for lab_sum in (*_total_rows(table), *_total_columns(table))]
    own_lines = {row.line for row in rows}
    for index, line in enumerate(statements.texts):
        # An equation may go on in lines that each start with its sign.
        rest = takewhile(lambda text: text.startswith("="), statements.texts[index + 1 : index + 4])
        text = " ".join((line, *rest)) if "+" in line and _DECIMAL.search(line) else line
        if index not in own_lines and len(_DECIMAL.findall(text)) > 2:
            sums += filter(None, [_equation(index, text, rows) or _listed(index, text, rows)])
    return sorted(sums, key=lambda lab_sum: lab_sum.figures.line)

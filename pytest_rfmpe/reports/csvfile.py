"""The results as CSV that Excel opens correctly."""

import csv
import io
from collections.abc import Sequence

from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import Result
from pytest_rfmpe.reports.figures import COLUMNS, IDENTITY, properties
from pytest_rfmpe.reports.tally import all_results

_TEXT_COLUMNS = frozenset((*IDENTITY, "terms", "notes"))
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(cell: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would otherwise run as a formula."""
    return f"'{cell}" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def cells(result: Result) -> dict[str, str]:
    """Return a result's cells by the names of their columns."""
    by_column = {name: str(value) for name in IDENTITY if (value := getattr(result, name)) is not None}
    by_column.update(properties(result))
    return {name: as_text(cell) if name in _TEXT_COLUMNS else cell for name, cell in by_column.items()}


def render(assessments: Sequence[Assessment]) -> str:
    """Return the CSV report, with a row for each result."""
    # Without the byte-order mark, Excel reads the file in the local code page.
    stream = io.StringIO("\ufeff", newline="")
    stream.seek(1)
    writer = csv.DictWriter(stream, COLUMNS)
    writer.writeheader()
    writer.writerows(map(cells, all_results(assessments)))
    return stream.getvalue()

"""The results as JSON, one to a line."""

import json
from collections.abc import Sequence

from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import Result
from pytest_rfmpe.reports.figures import FIGURES, IDENTITY, figures
from pytest_rfmpe.reports.tally import all_results, tally_of


def _entry(result: Result) -> str:
    """Return one result as a JSON object on one line. A figure that it lacks is null."""
    entry = {name: getattr(result, name) for name in IDENTITY} | dict.fromkeys(FIGURES)
    entry |= {name: text if name in ("method", "unit") else float(text) for name, text in figures(result)}
    entry |= {"terms": [str(term) for term in result.terms], "notes": result.notes}
    return json.dumps(entry, ensure_ascii=False, allow_nan=False)


def render(assessments: Sequence[Assessment]) -> str:
    """Return the JSON report."""
    tally = tally_of(assessments)
    not_run = tally.not_run
    # After the results, since the watch knows this report by how it starts.
    draft = ', "draft": true' if tally.draft_lines else ""
    partial = f'"not_run": {not_run}, ' if not_run else ""
    entries = ",\n".join(map(_entry, all_results(assessments)))
    return f'{{"format": 1, {partial}"results": [\n{entries}\n]{draft}}}\n'

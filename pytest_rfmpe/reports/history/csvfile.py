"""Every check at each commit: the commit's columns, then those of the CSV report."""

import csv
import io

from pytest_rfmpe.model.history import HistoryEvent
from pytest_rfmpe.reports.csvfile import as_text, cells
from pytest_rfmpe.reports.figures import COLUMNS

_COLUMNS = ("commit", "date", "author", "subject", *COLUMNS)
HEAD = f"\ufeff{','.join(_COLUMNS)}\r\n"


def rows(event: HistoryEvent) -> str:
    commit, _, (manifest, found, _) = event
    if not commit:
        return ""
    about = {"commit": commit.name, "date": commit.time.isoformat()}
    about |= {"author": as_text(commit.author), "subject": as_text(commit.subject)}
    removed = {"id": as_text(f"{manifest}::manifest"), "kind": "manifest", "outcome": "removed"}
    stream = io.StringIO(newline="")
    csv.DictWriter(stream, _COLUMNS).writerows(
        about | row for row in (map(cells, found.results) if found else [removed])
    )
    return stream.getvalue()

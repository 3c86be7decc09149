"""The history as one offline HTML file with no scripts."""

from pytest_rfmpe.core.text import count, decimal, listing, signed_db
from pytest_rfmpe.core.version import VERSION
from pytest_rfmpe.reports.history.chart import chart
from pytest_rfmpe.reports.history.trends import History
from pytest_rfmpe.reports.templates import environment

_TONES = {"PASS": "passed", "WAIVED": "waived", "DRAFT": "waived", "FAIL": "failed"}


def _tone(verdict: str) -> str:
    return _TONES.get(verdict, "gap")


def render(history: History) -> str:
    templates = environment(["history", "exhibit"], [chart, count, decimal, listing, signed_db, _tone])
    return templates.get_template("history.html").render(history=history, version=VERSION)

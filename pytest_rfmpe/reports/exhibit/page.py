"""The HTML exhibit: one offline file with no scripts."""

from collections.abc import Sequence
from typing import Any

from pytest_rfmpe.certified.change import certified_of
from pytest_rfmpe.checks.arithmetic.working import FORM_NAMES, cap_working
from pytest_rfmpe.checks.colocation import GENERAL_NOTE
from pytest_rfmpe.core.physics import linear
from pytest_rfmpe.core.text import count, decimal, fixed, rounded_down, signed_db
from pytest_rfmpe.core.version import VERSION
from pytest_rfmpe.model.device import Assessment, Device
from pytest_rfmpe.model.results import Result, check_name, headline, local_id
from pytest_rfmpe.reports import limits, templates
from pytest_rfmpe.reports.exhibit import charts, sections
from pytest_rfmpe.reports.exhibit.long_tables import power_rows
from pytest_rfmpe.reports.figures import failure_text
from pytest_rfmpe.reports.tally import (
    DRAFT_ADVICE,
    ONLY_WATCHES,
    all_results,
    caveats,
    margin_text,
    status,
    tally_of,
    unused_warnings,
    with_margins,
    worst_first,
)

_CHARTED_MARGINS = 8
_CHARTED_SUMS = 3


def _removed(device: Device, changes: Sequence[Result]) -> list[str]:
    """Return the certified combinations that have left the manifest.

    One that may still transmit is not listed, since it has a failing change check.
    """
    certified = baseline.record.combinations if (baseline := certified_of(device)) else {}
    gone = certified.keys() - {combination.name for combination in device.combinations}
    return sorted(gone - {check_name(result).removeprefix("change[")[:-1] for result in changes})


def _without_duplicate_sums(results: Sequence[Result]) -> list[Result]:
    """Keep one of each set of sums with the same terms.

    A group's sum always equals the sum with each member held to its worst band, and a chart need not show both.
    """
    distinct: dict[object, Result] = {}
    for result in results:
        distinct.setdefault((result.id.rpartition("::")[0], result.terms or result.id), result)
    return list(distinct.values())


def _lowered(device: Device) -> list[tuple[str, str]]:
    """Return each combination that radiates less than it was certified with, and the difference."""
    record = baseline.record if (baseline := certified_of(device)) else None
    lowered = []
    for combination in device.combinations:
        if record and (certified := record.combinations.get(combination.name)):
            present_dbm = max(emission.peak_eirp_dbm for emission in combination.emissions)
            if (change_db := present_dbm - max(row.peak_eirp_dbm for row in certified.emissions)) <= -0.005:
                lowered.append((combination.name, signed_db(change_db)))
    return lowered


def render(assessments: Sequence[Assessment]) -> str:
    """Return the exhibit for all the manifests of a run."""
    helpers: list[Any] = [
        cap_working, caveats, certified_of, check_name, count, decimal, failure_text, fixed, headline, linear,
        local_id, margin_text, power_rows, rounded_down, status, tally_of, worst_first, _lowered, _removed,
        limits.footnote, limits.graded, limits.limit_table, limits.named_cap_table,
        sections.ceiling_of, sections.duty_cap_of, sections.elements, sections.sections, sections.without_figure,
        unused_warnings, zip,
    ]  # fmt: skip
    environment = templates.environment(["exhibit"], helpers)
    environment.globals.update(
        FORM_NAMES=FORM_NAMES, GENERAL_NOTE=GENERAL_NOTE, ONLY_WATCHES=ONLY_WATCHES, DRAFT_ADVICE=DRAFT_ADVICE
    )
    environment.filters["squared"] = lambda text: text.replace("m2", "m²").replace("^2", "²")
    results = all_results(assessments)
    rated = sorted(with_margins(results), key=lambda result: result.margin_db or 0.0)
    charted = _without_duplicate_sums(rated)
    return environment.get_template("exhibit.html").render(
        assessments=assessments,
        tally=tally_of(assessments),
        unrated=[result for result in worst_first(results) if result.outcome != "passed" and result.margin_db is None],
        rated=rated,
        chart=charts.margin_chart(charted[:_CHARTED_MARGINS]),
        stacks=charts.stacks([result for result in charted if result.terms][:_CHARTED_SUMS]),
        version=VERSION,
    )

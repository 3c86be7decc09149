"""Describes limit tables and named caps in words, for the exhibit and for `rfmpe rules`."""

from collections.abc import Iterable

from pytest_rfmpe.core.physics import linear
from pytest_rfmpe.core.text import decimal, fixed
from pytest_rfmpe.rules.caps import NamedRow
from pytest_rfmpe.rules.caps.rows import FREE_GAIN_DBI, CapRow
from pytest_rfmpe.rules.ruleset import RuleSet, Tier

GRADES = {
    "text": "checked against the regulation's own text",
    "quoted": "taken from filed exhibits or other documents that restate it, not from the original",
    "recalled": "not checked against any document; confirm it before filing",
}


def limit_table(rule_set: RuleSet, tier: Tier) -> list[list[str]]:
    """Return a rule set's limits as cells: headings, then a row for each range. Empty columns are left out."""
    rows = [["Frequency", "E (V/m)", "H (A/m)", f"S ({rule_set.unit})", "Averaging (minutes)"]]
    for limit in rule_set.table(tier):
        laws = (limit.e_v_m, limit.h_a_m, limit.law, limit.averaging_min)
        rows.append([str(limit.span), *(str(law) if law else "-" for law in laws)])
    kept = [index for index in range(len(rows[0])) if index == 0 or any(row[index] != "-" for row in rows[1:])]
    return [[row[index] for index in kept] for row in rows]


def footnote(rule_set: RuleSet, tier: Tier) -> str:
    """Return the note that explains a limit table."""
    fields_only = any(limit.density is None for limit in rule_set.table(tier))
    derived = " Where a row gives only fields, S is the lower of E^2/377 and 377 H^2." if fields_only else ""
    return f"f is in MHz. A band takes the lowest limit anywhere in it.{derived}"


def _cap_text(row: CapRow) -> str:
    """Describe one row of a named cap, such as `30 dBm (1 W) conducted, less the gain over 6 dBi`."""
    power_mw = linear(row.power_dbm)
    watts = f"{decimal(power_mw / 1000, 3)} W" if round(power_mw) >= 1000 else f"{decimal(power_mw, 3)} mW"
    text = f"{fixed(row.power_dbm)} dBm ({watts}) {row.measure}"
    if row.density_dbm_mhz is not None:
        text += f", at most {fixed(row.density_dbm_mhz)} dBm/MHz"
    if row.gain_slope:
        share = "" if row.gain_slope == 1 else f"1/{decimal(1 / row.gain_slope)} of "
        text += f", less {share}the gain over {fixed(FREE_GAIN_DBI)} dBi"
    if row.max_duty:
        text += f", for at most {decimal(100 * row.max_duty)}% of any hour"
    return text


def named_cap_table(rows: Iterable[NamedRow]) -> list[list[str]]:
    """Return the rows of named caps as cells, under a row of headings."""
    cells = ([name, str(row.span), _cap_text(row), row.citation] for name, row in rows)
    return [["Named cap", "Frequency", "Limit", "Source"], *cells]


def graded(grade: str) -> str:
    """Explain a source's grade, such as `quoted`, to a reader who does not know the grades."""
    return GRADES.get(grade, grade)

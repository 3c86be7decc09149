"""`rfmpe rules`: the rule sets and named caps, the table of one, or the limits at a frequency."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence

from pytest_rfmpe.cli import BAD_INPUT, OK
from pytest_rfmpe.cli.plugins import load_registry
from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, UsageError
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.manifest.fields import one_of
from pytest_rfmpe.reports.limits import GRADES, footnote, graded, limit_table, named_cap_table
from pytest_rfmpe.rules.caps import NAMED_CAPS, NamedRow, caps_under, covers, rows_over
from pytest_rfmpe.rules.caps.rows import NamedCap
from pytest_rfmpe.rules.limits import lowest_limit, table_range
from pytest_rfmpe.rules.ruleset import TIERS, RuleSet, Tier


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Return rows of cells as lines, with the columns aligned."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def _describe_rule_set(rule_set: RuleSet) -> Iterator[str]:
    """Yield the lines that describe a rule set: its source, limits, routes and named caps."""
    yield f"{rule_set.name}: {rule_set.title or rule_set.citation}"
    yield f"{rule_set.citation} ({graded(rule_set.grade)})"
    yield from filter(None, [rule_set.remark])
    for tier in filter(rule_set.table, TIERS):
        yield f"\n{tier.capitalize()} exposure"
        yield from (f"  {line}" for line in (*_aligned(limit_table(rule_set, tier)), footnote(rule_set, tier)))
    if rule_set.routes:
        yield "\nRoutes under 20 cm"
        rows = [(route.method, route.citation, route.grade) for route in rule_set.routes]
        yield from (f"  {line}" for line in _aligned(rows))
    if caps := caps_under(rule_set.name):
        yield "\nNamed caps"
        yield from (f"  {line}" for line in _aligned([(cap.name, cap.title) for cap in caps]))


def _describe_cap(cap: NamedCap) -> Iterator[str]:
    """Yield the lines that describe a named cap: its source, rows and notes."""
    yield f"{cap.name}: {cap.title}"
    yield f"Under {' and '.join(cap.rule_sets)} ({graded(cap.grade)})"
    yield from filter(None, [cap.remark])
    yield ""
    table = named_cap_table(NamedRow(cap.name, row) for row in cap.rows)
    yield from (f"  {line}" for line in _aligned([cells[1:] for cells in table]))
    if notes := dict.fromkeys(row.note for row in cap.rows if row.note):
        yield from ("", *notes)


def _overview(rule_sets: Sequence[RuleSet]) -> Iterator[str]:
    """Yield the list of all rule sets and named caps, and what their grades mean."""
    rows = [[rule_set.name, rule_set.unit, rule_set.grade, rule_set.citation] for rule_set in rule_sets]
    yield from _aligned([["name", "unit", "source", "citation"], *rows])
    yield ""
    rows = [[cap.name, ", ".join(cap.rule_sets), cap.grade, cap.title] for cap in NAMED_CAPS.values()]
    yield from _aligned([["named cap", "under", "source", "for"], *rows])
    yield ""
    yield from (f"{grade}: {meaning}" for grade, meaning in GRADES.items())


def _limit_at(rule_set: RuleSet, tier: Tier, span: Span) -> str:
    """Describe a rule set's lowest limit in a range, and where it lies."""
    if (lowest := lowest_limit(rule_set.table(tier), span)) is None:
        return f"none: the table covers {table_range(rule_set.table(tier))}"
    where = f" at {decimal(lowest[1], 9)} MHz" if span.low_mhz < span.high_mhz else ""
    return f"{decimal(lowest[0])} {rule_set.unit}{where}"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments of `rfmpe rules`."""
    parser.add_argument("name", nargs="?", metavar="NAME", help="a rule set or a named cap, such as fcc or fcc-15.247")
    parser.add_argument("--at", metavar="FREQUENCY", help="show the limit at a frequency, or the lowest in a range")


def _print_at(rule_sets: Sequence[RuleSet], caps: Sequence[NamedCap], span: Span) -> int:
    """Print the limits and caps at a frequency, and return the exit code. It is an error if there are none."""
    tables = []
    if rule_sets:
        rows = [[rule_set.name, *(_limit_at(rule_set, tier, span) for tier in TIERS)] for rule_set in rule_sets]
        tables.append([[str(span), *TIERS], *rows])
    covering = [row for cap in caps if covers((cap.name,), span) for row in rows_over((cap.name,), span)]
    if covering:
        tables.append(named_cap_table(covering))
    elif not rule_sets:
        raise UsageError(f"{caps[0].name} has no rows for both ends of {span}; see 'rfmpe rules {caps[0].name}'")
    print("\n\n".join("\n".join(_aligned(table)) for table in tables))
    limited = any(lowest_limit(rule_set.table(tier), span) for rule_set in rule_sets for tier in TIERS)
    return OK if limited or covering else BAD_INPUT


def run(arguments: Namespace) -> int:
    """Print the overview, one rule set or cap, or the limits at a frequency. Return the exit code."""
    known = load_registry(arguments.plugins).rule_sets
    try:
        name = arguments.name and one_of("rule set or cap", [*known, *NAMED_CAPS])(arguments.name)
        span = None if arguments.at is None else quantities.span(arguments.at)
    except InputError as error:
        raise UsageError(str(error)) from None
    if not name:
        rule_sets, caps, lines = list(known.values()), list(NAMED_CAPS.values()), _overview(list(known.values()))
    elif name in known:
        rule_sets, caps, lines = [known[name]], caps_under(name), _describe_rule_set(known[name])
    else:
        rule_sets, caps, lines = [], [NAMED_CAPS[name]], _describe_cap(NAMED_CAPS[name])
    if span:
        return _print_at(rule_sets, caps, span)
    print("\n".join(lines))
    return OK

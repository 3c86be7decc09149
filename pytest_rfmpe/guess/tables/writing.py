"""Writes the manifest's text, from its antennas on. Each guess stands on a line of its own, marked CHANGE."""

import re
from collections.abc import Iterable, Iterator, Sequence

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.core.physics import SLACK_DB
from pytest_rfmpe.core.quantities import unit_symbol
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import clip, decimal, fixed
from pytest_rfmpe.guess.proposal import commented
from pytest_rfmpe.guess.tables import frequencies, settings, vocabulary
from pytest_rfmpe.guess.tables.plan import TablePlan
from pytest_rfmpe.guess.tables.radios import GuessedRadio
from pytest_rfmpe.rules.caps import likely_cap
from pytest_rfmpe.tables.rows import TableEntry

_USUAL_GAIN_DBI = 2.0
_USUAL_DISTANCE_CM = 20
_MAX_SAMPLED = 200
_ROLE_COMMENTS = {"duty": ": only a duty that the radio cannot exceed counts. Ignore any other"}
_PLAIN = re.compile(r"[^\W_][\w ()./%+±-]*")
_BLANKS = {"above": "a blank power continues the one above", "unused": "a blank or n/a means that nothing is sent"}


def _text(text: str) -> str:
    """Return a text as a YAML scalar on one line, in quotes only where it needs them."""
    text = " ".join(text.split())
    return text if _PLAIN.fullmatch(text) and text.lower() not in ("null", "not") else scalars.text(text)


def _key(text: str) -> str:
    """Return a YAML key. `tolerance` is quoted, so that a search for the setting does not find a column."""
    return f'"{text}"' if text == "tolerance" else _text(text)


def _list(texts: Iterable[str]) -> str:
    """Return texts as a YAML list on one line."""
    return f"[{', '.join(map(_text, texts))}]"


def _guess(line: str, rest_of_comment: str = "") -> str:
    """Return a line with a comment that starts with CHANGE."""
    return commented(line, f"CHANGE{rest_of_comment}")


def _source_lines(plan: TablePlan, file: str) -> Iterator[str]:
    """Yield the keys of `table` that say where its cells are."""
    yield f"file: {scalars.text(file)}"
    if plan.format:
        yield f"format: {plan.format}"
    if plan.sheet:
        yield _guess(f"sheet: {scalars.text(plan.sheet)}", ": this sheet has powers")
    if plan.area:
        yield _guess(f'range: "{plan.area}"', ": the rest is not read")
    if plan.transpose:
        yield _guess("transpose: true", ": its headings stand down the side")
    if plan.where:
        yield "where:"
    for key, wanted in plan.where.items():
        if wanted.is_negated:
            yield _guess(f"  {_text(key)}: {{not: {_list(wanted.values)}}}", ": all other rows are read")
        else:
            yield _guess(f"  {_text(key)}: {_list(wanted.values)}", ": this radio's rows")


def _column_lines(plan: TablePlan) -> Iterator[str]:
    """Yield the keys of `table` that say what each column is."""
    if plan.columns:
        yield "columns:"
    for role, name in plan.columns.items():
        comment = ": it must be the highest that is sent" if name in plan.powers else _ROLE_COMMENTS.get(role, "")
        yield _guess(f"  {_key(role)}: {_text(name)}", comment)
    if plan.lists_powers:
        yield "powers:"
        for name, keys in plan.powers.items():
            yield _guess(f"  {_text(name)}: {{{', '.join(f'{key}: {_text(text)}' for key, text in keys.items())}}}")
    if plan.units:
        yield "units:"
    for name, unit in plan.units.items():
        yield _guess(f"  {_key(name)}: {_text(unit_symbol(unit))}", ": its heading states none")


def _other_lines(plan: TablePlan) -> Iterator[str]:
    """Yield the keys `ignore`, `blank` and `per_chain`."""
    if plan.ignore:
        yield "ignore:"
    for name, reason in plan.ignore.items():
        yield _guess(f"  - {_text(name)}", f": {clip(reason)}" if reason else " if it bears on the power")
    if plan.blank:
        yield _guess(f"blank: {plan.blank}", f": {_BLANKS[plan.blank]}")
    if plan.per_chain:
        yield _guess("per_chain: true", " to false if the antennas are alternatives, and declare each")
    elif plan.per_chain is not None:
        yield _guess("per_chain: false", " to true if these are chains that send together")


def _table_lines(radio: GuessedRadio, file: str) -> Iterator[str]:
    """Yield a radio's `table` key, which is a list if it reads several."""
    yield "    table:"
    first_indent, indent = ("      ", "      ") if len(radio.tables) == 1 else ("      - ", "        ")
    for table in radio.tables:
        first, *rest = (*_source_lines(table.plan, file), *_column_lines(table.plan), *_other_lines(table.plan))
        yield first_indent + first
        yield from (indent + line for line in rest)


def _is_maximum(entry: TableEntry) -> bool:
    """Return whether an entry's column is headed as a maximum."""
    return entry.column.heading.has(vocabulary.MAXIMUM)


def _guessed_tolerance(entries: Sequence[TableEntry]) -> Iterator[str]:
    """Yield a placeholder tolerance, if any of these entries is a target, a typical or a measured figure."""
    targets = [entry for entry in entries if entry.column.heading.is_target or entry.power.is_target]
    if targets and all(map(_is_maximum, targets)):
        yield _guess("    tolerance: 0 dB", ": the target was taken to be the maximum")
    elif targets or any(entry.column.heading.has({"measured", "min"}) for entry in entries):
        yield _guess("    tolerance: 1 dB", ": how far above the table's figures the power may be")


def _tolerance_lines(radio: GuessedRadio, noted_db: float) -> Iterator[str]:
    """Yield a radio's `tolerance`, if it has rows that need one. `noted_db` is what the titles and notes add."""
    bare = [entry for entry in radio.entries if entry.power.tolerance_db is None]
    stated_db = radio.facts.tolerance_db
    if noted_db and any(not entry.column.heading.includes_tolerance for entry in bare):
        yield commented(f"    tolerance: {fixed(max(noted_db, stated_db or 0) + 0.004)} dB", "as the table's text says")
    elif stated_db is not None and any(not _is_maximum(entry) or "tolerance" in entry.layout.roles for entry in bare):
        yield commented(f"    tolerance: {fixed(stated_db)} dB", "the highest in the table, for rows that have none")
    else:
        yield from _guessed_tolerance(bare)


def _band_lines(radio: GuessedRadio, declared: dict[str, Span]) -> Iterator[str]:
    """Yield a radio's `bands`: those that need a frequency, and those with modes that get a duty."""
    duties = settings.gsm_duties(radio)
    if declared or duties:
        yield "    bands:"
    for name in dict.fromkeys((*declared, *duties)):
        yield f"      {_text(name)}:"
        if name in declared:
            yield _guess(f"        frequency: {declared[name]}", " to the radio's own range")
        if name in duties:
            yield "        modes:"
        for mode, duty in duties.get(name, {}).items():
            comment = ": its slots. Remove it if the power is a frame's average"
            yield _guess(f"          {_text(mode)}: {{duty: {duty}}}", comment)


def _cap_lines(radio: GuessedRadio, declared: dict[str, Span]) -> Iterator[str]:
    """Yield a radio's likely `caps` as a comment, if each of its ranges has one."""
    spans = {
        span for entry in radio.entries for span in frequencies.known_spans(entry, radio.name)
    } or declared.values()
    names = " ".join(dict.fromkeys((radio.name, *(entry.mode or "" for entry in radio.entries[:_MAX_SAMPLED]))))
    caps = dict.fromkeys(likely_cap("fcc", span, names) for span in sorted(spans)[:_MAX_SAMPLED])
    if caps and None not in caps:
        comment = ": the likely limits on power. Take the # away to check them"
        yield _guess(f"    # caps: {_list(filter(None, caps))}", comment)


def _antenna_line(name: str, chains: int, gain_dbi: float | None) -> str:
    """Return the line that declares an antenna, with the table's highest gain or else a usual one."""
    gain = f"{fixed(_USUAL_GAIN_DBI if gain_dbi is None else gain_dbi + SLACK_DB)} dBi"
    whose = " of each chain" if chains else ""
    source = "" if gain_dbi is None else "; this is the highest that the table gives"
    line = f"  {_text(name)}: {{gain: {_list([gain] * chains) if chains else gain}}}"
    return _guess(line, f": the peak gain{whose}{source}")


def _radio_lines(radio: GuessedRadio, antenna: str | None, file: str, noted_db: float) -> Iterator[str]:
    """Yield one radio. `antenna` is the one for the rows that name none."""
    facts = radio.facts
    yield f"  {radio.name}:"
    if antenna:
        yield f"    antennas: [{antenna}]"
    if facts.distance_cm is not None and facts.distance_cm != _USUAL_DISTANCE_CM:
        yield _guess(f"    distance: {decimal(facts.distance_cm)} cm", ": as the table says")
    declared = frequencies.bands_to_declare(radio.entries, radio.name, facts, file)
    yield from _tolerance_lines(radio, noted_db)
    yield from _cap_lines(radio, declared)
    yield from _table_lines(radio, file)
    yield from _band_lines(radio, declared)


def manifest_text(radios: Sequence[GuessedRadio], file: str, noted_db: float) -> str:
    """Return the antennas, the radios and their group. `noted_db` is what the table's titles and notes add."""
    antenna_lines: dict[str, str] = {}
    lines = ["\nradios:"]
    for radio in radios:
        default_name = "main" if len(radios) == 1 else radio.name
        antennas, has_default = settings.settle_antennas(radio, default_name)
        for name, chains in antennas.items():
            antenna_lines.setdefault(name, _antenna_line(name, chains, radio.facts.gain_dbi))
        lines += _radio_lines(radio, default_name if has_default else None, file, noted_db)
    group = ", ".join(radio.name for radio in radios)
    lines += [
        "\n# Each group lists what can be on air at once. For two bands of one radio, write [wifi:2.4g, wifi:5g].",
        "simultaneous:",
        _guess(f"  - [{group}]", ": this says that a radio uses one band at a time"),
    ]
    return "\n".join([*(["\nantennas:", *antenna_lines.values()] if antenna_lines else []), *lines, ""])

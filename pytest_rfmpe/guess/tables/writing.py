"""The manifest's text, from its antennas on. Each guess stands on a line of its own, marked CHANGE."""

import re
from collections.abc import Iterable, Iterator, Sequence

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.core.physics import SLACK_DB
from pytest_rfmpe.core.quantities import unit_symbol
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import clip, decimal, fixed, slug
from pytest_rfmpe.guess.tables import frequencies, radios, words
from pytest_rfmpe.guess.tables.plan import Plan
from pytest_rfmpe.guess.tables.radios import Radio
from pytest_rfmpe.rules.caps import likely_cap
from pytest_rfmpe.tables.rows import TableEntry

_USUAL_GAIN_DBI = 2.0
_USUAL_DISTANCE_CM = 20
_COMMENT_COLUMN = 28
_ROLES = {"duty": ": only a duty that the radio cannot exceed counts. Ignore any other"}
_PLAIN = re.compile(r"[^\W_][\w ()./%+±-]*")
_BLANKS = {"above": "a blank power continues the one above", "unused": "a blank or n/a means that nothing is sent"}


def _text(text: str) -> str:
    text = " ".join(text.split())
    return text if _PLAIN.fullmatch(text) and text.lower() not in ("null", "not") else scalars.text(text)


def _key(text: str) -> str:
    """A search for the lines that set `tolerance:` should not find the column of that name."""
    return f'"{text}"' if text == "tolerance" else _text(text)


def _list(texts: Iterable[str]) -> str:
    return f"[{', '.join(map(_text, texts))}]"


def _remarked(line: str, comment: str) -> str:
    return f"{line:{_COMMENT_COLUMN}} # {comment}"


def _guess(line: str, comment: str) -> str:
    return _remarked(line, f"CHANGE{comment}")


def _table(plan: Plan, file: str) -> Iterator[str]:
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
        values = f"{{not: {_list(wanted.values)}}}" if wanted.is_negated else _list(wanted.values)
        yield _guess(
            f"  {_text(key)}: {values}", ": all other rows are read" if wanted.is_negated else ": this radio's rows"
        )
    if plan.columns:
        yield "columns:"
    for role, name in plan.columns.items():
        yield _guess(
            f"  {_key(role)}: {_text(name)}",
            ": it must be the highest that is sent" if name in plan.powers else _ROLES.get(role, ""),
        )
    if plan.lists_powers:
        yield "powers:"
        for name, keys in plan.powers.items():
            yield _guess(f"  {_text(name)}: {{{', '.join(f'{key}: {_text(text)}' for key, text in keys.items())}}}", "")
    if plan.units:
        yield "units:"
    for name, unit in plan.units.items():
        yield _guess(f"  {_key(name)}: {_text(unit_symbol(unit))}", ": its heading states none")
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


def _antennas(radio: Radio, is_alone: bool) -> tuple[dict[str, int], str | None]:
    """The antennas to declare, each with its count of chains, and the one for rows that name none."""
    chains = max(map(radios.chains, radio.parts))
    is_mixed = len({entry.gain_dbi is None for entry in radio.entries if entry.form == "power"}) > 1
    found: dict[str, int] = {}
    own = None
    for part in radio.parts:
        plan = part.plan
        names = dict.fromkeys(slug(entry.antenna) for entry in part.entries if entry.antenna)
        if radios.chains(part):
            plan.per_chain = True
        elif len(names) > 1 or part.says_per_chain or any(entry.column.heading.is_per_chain for entry in part.entries):
            plan.per_chain = False
        has_gain = any(entry.gain_dbi is not None for entry in part.entries)
        if has_gain and (chains or is_mixed):
            for name in {entry.layout.roles["gain"].name for entry in part.entries if "gain" in entry.layout.roles}:
                plan.ignore[name] = "its highest figure is the antenna's gain, above"
            for decibel, linear in (pair for entry in part.entries[:1] for pair in entry.layout.unit_duplicates):
                plan.ignore |= {linear.name: ""} if decibel.name in plan.ignore else {}
            plan.columns.pop("gain", None)
        elif has_gain:
            continue
        if not plan.per_chain:
            singles = sum(not words.is_total(name) for name in names)
            found |= {name: max(singles, 2) if words.is_total(name) else 0 for name in names}
        needs_one = (entry.form == "power" and not entry.antenna for entry in part.entries)
        if plan.per_chain or any(needs_one) or not part.entries:
            own = "main" if is_alone else radio.name
            found[own] = chains
    return found, own


def _tolerance(radio: Radio, noted_db: float) -> Iterator[str]:
    bare = [entry for entry in radio.entries if entry.power.tolerance_db is None]
    targets = [entry for entry in bare if entry.column.heading.is_target or entry.power.is_target]
    stated_db = radio.facts.tolerance_db
    if noted_db and any(not entry.column.heading.includes_tolerance for entry in bare):
        yield _remarked(f"    tolerance: {fixed(max(noted_db, stated_db or 0) + 0.004)} dB", "as the table's text says")
    elif stated_db is not None and any(not _is_maximum(entry) or "tolerance" in entry.layout.roles for entry in bare):
        yield _remarked(f"    tolerance: {fixed(stated_db)} dB", "the highest in the table, for rows that have none")
    elif targets and all(map(_is_maximum, targets)):
        yield _guess("    tolerance: 0 dB", ": the target was taken to be the maximum")
    elif targets or any({"typ", "typical", "measured", "min"} & set(entry.column.heading.words) for entry in bare):
        yield _guess("    tolerance: 1 dB", ": how far above the table's figures the power may be")


def _is_maximum(entry: TableEntry) -> bool:
    return bool(words.MAXIMUM & set(entry.column.heading.words))


def _bands(radio: Radio, declared: dict[str, Span]) -> Iterator[str]:
    duties = radios.duties(radio)
    if declared or duties:
        yield "    bands:"
    for name in dict.fromkeys((*declared, *duties)):
        yield f"      {_text(name)}:"
        if name in declared:
            yield _guess(f"        frequency: {declared[name]}", " to the radio's own range")
        if name in duties:
            yield "        modes:"
        for mode, duty in duties.get(name, {}).items():
            yield _guess(
                f"          {_text(mode)}: {{duty: {duty}}}", ": its slots. Remove it if the power is a frame's average"
            )


def _caps(radio: Radio, declared: dict[str, Span]) -> Iterator[str]:
    spans = {span for entry in radio.entries for span in frequencies.spans_of(entry, radio.name)} or declared.values()
    text = " ".join(dict.fromkeys((radio.name, *(entry.mode or "" for entry in radio.entries[:200]))))
    found = dict.fromkeys(likely_cap("fcc", span, text) for span in sorted(spans)[:200])
    if found and None not in found:
        yield _guess(
            f"    # caps: {_list(filter(None, found))}", ": the likely limits on power. Take the # away to check them"
        )


def manifest(found: Sequence[Radio], file: str, noted_db: float) -> str:
    antennas: dict[str, str] = {}
    lines = ["\nradios:"]
    for radio in found:
        facts = radio.facts
        names, own = _antennas(radio, len(found) == 1)
        for name, chains in names.items():
            gain = f"{fixed(_USUAL_GAIN_DBI if facts.gain_dbi is None else facts.gain_dbi + SLACK_DB)} dBi"
            whose = " of each chain" if chains else ""
            source = "" if facts.gain_dbi is None else "; this is the highest that the table gives"
            line = f"  {_text(name)}: {{gain: {_list([gain] * chains) if chains else gain}}}"
            antennas.setdefault(name, _guess(line, f": the peak gain{whose}{source}"))
        lines.append(f"  {radio.name}:")
        lines += [f"    antennas: [{own}]"] if own else []
        if facts.distance_cm not in (None, _USUAL_DISTANCE_CM):
            lines.append(_guess(f"    distance: {decimal(facts.distance_cm or 0)} cm", ": as the table says"))
        declared = frequencies.declared(radio.entries, radio.name, facts, file)
        lines += [*_tolerance(radio, noted_db), *_caps(radio, declared), "    table:"]
        for part in radio.parts:
            first, *rest = _table(part.plan, file)
            indent = " " * (6 if len(radio.parts) == 1 else 8)
            lines += [
                f"{indent}{first}" if len(radio.parts) == 1 else f"      - {first}",
                *(indent + line for line in rest),
            ]
        lines += _bands(radio, declared)
    names_text = ", ".join(radio.name for radio in found)
    lines.append(
        "\n# Each group lists what can be on air at once. For two bands of one radio, write [wifi:2.4g, wifi:5g]."
    )
    lines += ["simultaneous:", _guess(f"  - [{names_text}]", ": this says that a radio uses one band at a time")]
    return "\n".join([*(["\nantennas:", *antennas.values()] if antennas else []), *lines, ""])

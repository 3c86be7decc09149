"""From a table's entries to radios, with the bands, antennas and settings that the table leaves open."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from functools import partial

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import slug
from pytest_rfmpe.guess.tables import frequencies, words
from pytest_rfmpe.guess.tables.plan import Facts, Plan
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables.options import RowFilter
from pytest_rfmpe.tables.rows import TableEntry

_UNKNOWN = "radio"
_NAMES = {"802.15.4": "zigbee"} | {str(name): "cellular" for name in bands.CELLULAR}
_BLUETOOTH_MODE = re.compile(r"(?i)gfsk|8-?dpsk|4[ -]?dqpsk|\b[123]-?dh[135]\b")
_SLOTS = re.compile(
    r"(?i)(?<![0-9.])([1-8])[ _-]?(?:(?:tx|ul|up(?:link)?)?[ _-]?(?:time)?[ _-]?slots?|tx|ts|up)\b|slots?[ :]*([1-8])\b"
)


@dataclass
class Part:
    plan: Plan
    entries: list[TableEntry]
    # Whether a title or a note says that the powers are those of single chains.
    says_per_chain: bool = False


@dataclass
class Radio:
    name: str
    parts: list[Part] = field(default_factory=list)

    @property
    def entries(self) -> list[TableEntry]:
        return [entry for part in self.parts for entry in part.entries]

    @property
    def facts(self) -> Facts:
        facts = Facts()
        for part in self.parts:
            facts.add(part.plan.facts)
        return facts


def _technology(entry: TableEntry, about: Sequence[str]) -> str | None:
    for text in (entry.band or "", entry.technology_hint(), entry.column.name):
        if found := bands.technology(text):
            return found
    spans = frequencies.spans_of(entry)
    if (spans and all(map(Span(2400, 2484).contains, spans))) or not spans:
        is_edge = any(span.low_mhz == 2402 or span.high_mhz == 2480 for span in spans)
        if is_edge or (_BLUETOOTH_MODE.search(entry.mode or "") and (spans or "dpsk" in (entry.mode or "").lower())):
            return "bluetooth"
    return next(filter(None, map(bands.technology, about)), None)


def _families(part: Part) -> list[str]:
    known = [_technology(entry, part.plan.facts.about) for entry in part.entries]
    names = [_NAMES.get(found, found) if found else _UNKNOWN for found in known]
    # A row that names no technology joins a radio that sends where it does.
    for name, whole in (("wifi", Span(2400, 7125)), ("cellular", Span(600, 2399)), ("bluetooth", Span(2400, 2484))):
        for index, entry in enumerate(part.entries) if name in set(names) else ():
            if names[index] == _UNKNOWN and all(map(whole.contains, frequencies.spans_of(entry))):
                names[index] = name
    if len(set(names)) > 1:
        for index, entry in enumerate(part.entries):
            if names[index] == _UNKNOWN and entry.span and Span(2412, 2472).contains(entry.span):
                names[index] = "wifi"
    return names


def _label(name: str, entry: TableEntry) -> str:
    return dict(entry.labels).get(name, "")


def _keys(part: Part) -> Iterator[tuple[str, Callable[[TableEntry], str]]]:
    """What `where` could pick rows by, each with the cell that an entry has for it."""
    roles = part.entries[0].layout.roles
    meanings = part.plan.powers.values() if part.plan.lists_powers else ()
    if not any("band" in keys for keys in meanings):
        yield roles["band"].name if "band" in roles else "band", lambda entry: entry.band or entry.section or ""
    if "mode" in roles:
        yield roles["mode"].name, lambda entry: entry.row_mode
    layout = part.entries[0].layout
    for column in (*layout.unread, *layout.ignored):
        yield column.name, partial(_label, column.name)
    yield "frequency", lambda entry: str(entry.span or "")


def _split(part: Part) -> dict[str, Part]:
    """The main radio takes every row that no other does, so that none which is added later goes unread."""
    families = _families(part)
    main = max(Counter(families).items(), key=lambda found: (found[0] != "bluetooth", found[1]))[0]
    if len(set(families)) == 1:
        return {main: part}
    best: tuple[int, str, dict[str, str], Callable[[TableEntry], str]] | None = None
    for key, cell in (*_keys(part), ("", lambda entry: entry.column.name)):
        seen: dict[str, set[str]] = {}
        for entry, family in zip(part.entries, families, strict=True):
            seen.setdefault(cell(entry), set()).add(family)
        owners = {text: own.pop() for text, own in seen.items() if len(own) == 1 and main not in own}
        moved = sum(cell(entry) in owners for entry in part.entries)
        if "" not in seen and moved > (best[0] if best else 0) and moved < len(part.entries):
            best = (moved, key, owners, cell)
    if not best:
        return {main: part}
    _, key, owners, cell = best
    parts = {}
    for family in dict.fromkeys((main, *owners.values())):
        plan = deepcopy(part.plan)
        texts = [text for text, owner in owners.items() if family in (owner, main)]
        if not key:
            for name in [name for name in plan.powers if owners.get(name, main) != family]:
                del plan.powers[name]
                plan.ignore[name] = "another radio reads it"
        else:
            texts += plan.where[key].values if family == main and key in plan.where else []
            spans = [quantities.span(text) for text in texts] if key == "frequency" else []
            plan.where[key] = RowFilter(key, texts, family == main, spans)
        parts[family] = Part(
            plan, [entry for entry in part.entries if owners.get(cell(entry), main) == family], part.says_per_chain
        )
    return parts


def radios_of(parts: Sequence[Part], split: bool) -> list[Radio]:
    radios: dict[str, Radio] = {}
    for part in parts:
        for name, own in (_split(part) if split and part.entries else {_UNKNOWN: part}).items():
            radios.setdefault(name, Radio(name)).parts.append(own)
    return list(radios.values())


def duties(radio: Radio) -> dict[str, dict[str, str]]:
    """By band and mode, the duty of GSM rows that name their slots."""
    found: dict[tuple[str, str], set[int]] = {}
    for entry in radio.entries:
        name = entry.band or entry.section or ""
        own = entry.bands_named(name, radio.name)
        slots = _SLOTS.search(f"{entry.mode or ''} {name} {entry.column.name}")
        is_gsm = bands.technology(name) == "gsm" or bands.technology(entry.technology_hint()) == "gsm"
        is_averaged = {"frame", "time"} & set(entry.column.heading.words) or entry.duty
        names = [slug(name)] if entry.span or not own else [band.name for band in own]
        for band in names if is_gsm and name else ():
            count = int(slots[1] or slots[2]) if slots and not is_averaged else 8
            found.setdefault((band, slug(entry.mode or "all")), set()).add(count)
    result: dict[str, dict[str, str]] = {}
    for (band, mode), counts in found.items():
        if max(counts) < 8:
            result.setdefault(band, {})[mode] = f"{max(counts)}/8"
    return result


def chains(part: Part) -> int:
    """How many chains send together, or 0. Several antennas with no total are taken for chains, which is stricter."""
    conducted = [entry for entry in part.entries if entry.form == "power"]
    names = {slug(entry.antenna) for entry in conducted if entry.antenna}
    texts = {text for entry in conducted for text in (entry.antenna or "", entry.mode or "", entry.column.name)}
    if len(conducted) < len(part.entries) or any(map(words.is_total, names)):
        return 0
    if len(names) > 1:
        together: dict[object, set[str | None]] = {}
        for entry in conducted:
            together.setdefault((entry.band, entry.section), set()).add(entry.antenna and slug(entry.antenna))
        most = max(len(own - {None}) for own in together.values())
        return 0 if most < 2 or any(re.search(r"(?i)siso|diversity|total", text) for text in texts) else most
    is_per_chain = part.says_per_chain or any(entry.column.heading.is_per_chain for entry in conducted)
    # `Chain 0`, read alone, is one of several only if the others are read too.
    is_settled = names or any(words.is_total(text) or words.antenna_in(text)[0] for text in texts)
    return 2 if is_per_chain and not is_settled else 0

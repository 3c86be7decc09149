"""Shares a table's entries among radios by their technology, so that the sum of the radios is checked."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.guess.tables import frequencies
from pytest_rfmpe.guess.tables.plan import SideFacts, TablePlan
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables.options import RowFilter
from pytest_rfmpe.tables.rows import TableEntry

UNKNOWN = "radio"
_RADIO_NAMES = {"802.15.4": "zigbee"} | {str(name): "cellular" for name in bands.CELLULAR}
_BLUETOOTH_MODE = re.compile(r"(?i)gfsk|8-?dpsk|4[ -]?dqpsk|\b[123]-?dh[135]\b")
_AT_2400_MHZ = Span(2400, 2484)
_WIFI_CHANNELS_MHZ = set(range(2412, 2473, 5)) - {2442}
_WIFI_ABOVE_5_GHZ = Span(5150, 7125)
_USUAL_RANGES = {"wifi": frequencies.ANY_WIFI, "cellular": Span(600, 2399), "bluetooth": _AT_2400_MHZ}


@dataclass
class RadioTable:
    """One `table` key of a radio, with the entries that it reads."""

    plan: TablePlan
    entries: list[TableEntry]
    # Whether a title or a note says that the powers are those of single chains.
    says_per_chain: bool = False


@dataclass
class GuessedRadio:
    """A radio of the manifest that `init` writes."""

    name: str
    tables: list[RadioTable] = field(default_factory=list)

    @property
    def entries(self) -> list[TableEntry]:
        """Return the entries of all its tables."""
        return [entry for table in self.tables for entry in table.entries]

    @property
    def facts(self) -> SideFacts:
        """Return what all its tables say outside their columns."""
        facts = SideFacts()
        for table in self.tables:
            facts.add(table.plan.facts)
        return facts


class RadioClues(NamedTuple):
    """What may tell which radio sends a power."""

    # The texts of its own row, the likeliest first.
    texts: Sequence[str]
    mode: str
    spans: Sequence[Span]
    # The texts around its table.
    hints: Sequence[str]


def _looks_like_bluetooth(clues: RadioClues) -> bool:
    """Return whether a power has Bluetooth's edge channels or modulations. GFSK alone is used below 1 GHz too."""
    spans, mode = clues.spans, clues.mode
    if not all(map(_AT_2400_MHZ.contains, spans)):
        return False
    has_edge = any(span.low_mhz == 2402 or span.high_mhz == 2480 for span in spans)
    return has_edge or bool(_BLUETOOTH_MODE.search(mode) and (spans or "dpsk" in mode.lower()))


def _radio_name(clues: RadioClues) -> str:
    """Return the name of the radio for the technology that a power's row, or else its sheet, speaks of."""
    technology = next(filter(None, map(bands.technology, clues.texts)), None)
    if not technology and _looks_like_bluetooth(clues):
        return "bluetooth"
    name = technology or next(filter(None, map(bands.technology, clues.hints)), None) or UNKNOWN
    return _RADIO_NAMES.get(name, name)


def _is_on_wifi_channels(span: Span) -> bool:
    """Return whether a range is Wi-Fi's, as 2412-2462 MHz is. 2440 and 2442 MHz are Bluetooth's middle channels."""
    return _WIFI_ABOVE_5_GHZ.contains(span) or all(edge_mhz in _WIFI_CHANNELS_MHZ for edge_mhz in span)


def radio_names(all_clues: Sequence[RadioClues]) -> list[str]:
    """Return the radio of each power. One that names no technology joins a radio that sends where it does."""
    names = [_radio_name(clues) for clues in all_clues]
    if set(names) == {UNKNOWN}:
        return names
    usual_ranges = {name: span for name, span in _USUAL_RANGES.items() if name in names}
    for index, spans in enumerate(clues.spans for clues in all_clues):
        if names[index] == UNKNOWN:
            holding = (name for name, span in usual_ranges.items() if all(map(span.contains, spans)))
            names[index] = "wifi" if spans and all(map(_is_on_wifi_channels, spans)) else next(holding, UNKNOWN)
    return names


def _clues(entry: TableEntry, band_hints: Sequence[str]) -> RadioClues:
    """Return what a table's entry tells of its radio."""
    texts = (entry.band or "", entry.technology_hint(), entry.column.name)
    return RadioClues(texts, entry.mode or "", frequencies.known_spans(entry), band_hints)


class _Divider(NamedTuple):
    """A way to tell one radio's entries from another's."""

    # The key under `where`, or None for entries that are told apart by their columns.
    key: str | None
    text_of: Callable[[TableEntry], str]


def _label(name: str, entry: TableEntry) -> str:
    """Return an entry's label in the column of this name, or ""."""
    return dict(entry.labels).get(name, "")


def _dividers(table: RadioTable) -> Iterator[_Divider]:
    """Yield each way to divide a table's entries, the most natural first."""
    layout = table.entries[0].layout
    if not (table.plan.lists_powers and any("band" in keys for keys in table.plan.powers.values())):
        band_key = layout.roles["band"].name if "band" in layout.roles else "band"
        yield _Divider(band_key, lambda entry: entry.band or entry.section or "")
    if "mode" in layout.roles:
        yield _Divider(layout.roles["mode"].name, lambda entry: entry.row_mode)
    for column in (*layout.unread, *layout.ignored):
        yield _Divider(column.name, partial(_label, column.name))
    spans = sorted({entry.span for entry in table.entries if entry.span})
    if "frequency" in layout.roles and any(low.overlaps(high) for low, high in pairwise(spans)):
        # A filter on 2402-2480 MHz keeps 2412-2462 MHz too, so only the text tells a grant's lines apart.
        frequency = layout.roles["frequency"]
        yield _Divider(frequency.name, lambda entry: entry.row.cell(frequency.position))
    yield _Divider("frequency", lambda entry: str(entry.span or ""))
    yield _Divider(None, lambda entry: entry.column.name)


def _owners(texts: Sequence[str], names: Sequence[str], main: str) -> dict[str, str]:
    """Return each text that only one radio other than the main has, with that radio. A blank spoils them all."""
    radios_by_text: dict[str, set[str]] = {}
    for text, name in zip(texts, names, strict=True):
        radios_by_text.setdefault(text, set()).add(name)
    if "" in radios_by_text:
        return {}
    return {text: radios.pop() for text, radios in radios_by_text.items() if len(radios) == 1 and main not in radios}


def _plan_of_radio(whole: TablePlan, key: str | None, owners: dict[str, str], radio: str, main: str) -> TablePlan:
    """Return the plan that reads one radio's share. The main radio takes every row that no other does."""
    plan = deepcopy(whole)
    if key is None:
        for name in [name for name in plan.powers if owners.get(name, main) != radio]:
            del plan.powers[name]
            plan.ignore[name] = "another radio reads it"
        return plan
    texts = [text for text, owner in owners.items() if radio in (owner, main)]
    if radio == main and key in plan.where:
        texts += plan.where[key].values
    spans = [quantities.span(text) for text in texts] if all(map(quantities.looks_like_span, texts)) else []
    plan.where[key] = RowFilter(key, texts, is_negated=radio == main, spans=spans)
    return plan


def _divided(table: RadioTable) -> dict[str, RadioTable]:
    """Return each radio's share of a table, by the divider that moves most entries away from the main radio."""
    names = radio_names([_clues(entry, table.plan.facts.band_hints) for entry in table.entries])
    counts = Counter(names)
    main = max(counts, key=lambda name: (name != "bluetooth", counts[name]))
    if len(counts) == 1:
        return {main: table}
    ways = []
    for key, text_of in _dividers(table):
        texts = [text_of(entry) for entry in table.entries]
        owners = _owners(texts, names, main)
        ways.append((key, owners, [owners.get(text, main) for text in texts]))
    key, owners, readers = min(ways, key=lambda way: way[2].count(main))
    if not owners:
        return {main: table}
    return {
        radio: RadioTable(
            _plan_of_radio(table.plan, key, owners, radio, main),
            [entry for entry, reader in zip(table.entries, readers, strict=True) if reader == radio],
            table.says_per_chain,
        )
        for radio in dict.fromkeys((main, *owners.values()))
    }


def radios_of(tables: Sequence[RadioTable], by_technology: bool) -> list[GuessedRadio]:
    """Return the radios that read these tables: one for each technology, or just one."""
    radios: dict[str, GuessedRadio] = {}
    for table in tables:
        for name, share in (_divided(table) if by_technology and table.entries else {UNKNOWN: table}).items():
            radios.setdefault(name, GuessedRadio(name)).tables.append(share)
    return list(radios.values())

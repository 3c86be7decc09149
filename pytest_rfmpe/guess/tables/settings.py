"""Guesses what a radio's tables leave open: its antennas and their chains, and the duty of GSM slots."""

import re
from collections.abc import Sequence

from pytest_rfmpe.core.text import slug
from pytest_rfmpe.guess.tables import vocabulary
from pytest_rfmpe.guess.tables.radios import GuessedRadio, RadioTable
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables.rows import TableEntry

_SLOTS = re.compile(
    r"(?i)(?<![0-9.])([1-8])[ _-]?(?:(?:tx|ul|up(?:link)?)?[ _-]?(?:time)?[ _-]?slots?|tx|ts|up)\b|slots?[ :]*([1-8])\b"
)
_ALL_SLOTS = 8


def _slot_count(entry: TableEntry, band: str) -> int:
    """Return how many of GSM's slots an entry sends in. A power that is already averaged counts for all."""
    match = _SLOTS.search(f"{entry.mode or ''} {band} {entry.column.name}")
    is_averaged = entry.column.heading.has(vocabulary.TIME_AVERAGED) or entry.duty
    return int(match[1] or match[2]) if match and not is_averaged else _ALL_SLOTS


def gsm_duties(radio: GuessedRadio) -> dict[str, dict[str, str]]:
    """Return, by band and mode, the duty of the GSM rows that name their slots."""
    most_slots: dict[tuple[str, str], int] = {}
    for entry in radio.entries:
        name = entry.band or entry.section
        if name and "gsm" in (bands.technology(name), bands.technology(entry.technology_hint())):
            named = () if entry.span else entry.bands_named(name, radio.name)
            for band in [part.name for part in named] or [slug(name)]:
                key = (band, slug(entry.mode or "all"))
                most_slots[key] = max(_slot_count(entry, name), most_slots.get(key, 0))
    duties: dict[str, dict[str, str]] = {}
    for (band, mode), slots in most_slots.items():
        if slots < _ALL_SLOTS:
            duties.setdefault(band, {})[mode] = f"{slots}/{_ALL_SLOTS}"
    return duties


def _antenna_names(entries: Sequence[TableEntry]) -> list[str]:
    """Return the ids of the antennas that these entries name."""
    return list(dict.fromkeys(slug(entry.antenna) for entry in entries if entry.antenna))


def _most_antennas_in_band(entries: Sequence[TableEntry]) -> int:
    """Return the largest number of antennas that the entries of one band name."""
    by_band: dict[object, list[TableEntry]] = {}
    for entry in entries:
        by_band.setdefault((entry.band, entry.section), []).append(entry)
    return max(len(_antenna_names(of_band)) for of_band in by_band.values())


def _says_per_chain(table: RadioTable) -> bool:
    """Return whether a title, a note or a heading says that the powers are those of single chains."""
    return table.says_per_chain or any(entry.column.heading.is_per_chain for entry in table.entries)


def _chain_count(table: RadioTable) -> int:
    """Return how many chains send together, or 0. Antennas with no total are taken for chains, which is stricter."""
    entries, names = table.entries, _antenna_names(table.entries)
    if any(entry.form != "power" for entry in entries) or any(map(vocabulary.names_all_chains, names)):
        return 0
    texts = set(filter(None, (text for entry in entries for text in (entry.antenna, entry.mode, entry.column.name))))
    if len(names) > 1:
        are_alternatives = any(re.search(r"(?i)siso|diversity|total", text) for text in texts)
        return 0 if are_alternatives or (most := _most_antennas_in_band(entries)) < 2 else most
    # `Chain 0`, read alone, is one of several only if the others are read too.
    names_antenna = names or any(vocabulary.split_antenna(text)[0] for text in texts)
    return 2 if _says_per_chain(table) and not names_antenna else 0


def _ignore_gains(table: RadioTable) -> None:
    """Stop reading a table's gain column, and any column that repeats it as a numeric gain."""
    plan = table.plan
    for name in dict.fromkeys(e.layout.roles["gain"].name for e in table.entries if "gain" in e.layout.roles):
        plan.ignore[name] = "its highest figure is the antenna's gain, above"
    for decibel, linear in table.entries[0].layout.unit_duplicates:
        if decibel.name in plan.ignore:
            plan.ignore[linear.name] = ""
    plan.columns.pop("gain", None)


def _antennas_of(table: RadioTable) -> dict[str, int]:
    """Return the antennas that a table names as alternatives, each with its count of chains, or 0 for a single one."""
    names = _antenna_names(table.entries)
    singles = sum(not vocabulary.names_all_chains(name) for name in names)
    return {name: max(singles, 2) if vocabulary.names_all_chains(name) else 0 for name in names}


def _per_chain(table: RadioTable) -> bool | None:
    """Return what to write for `per_chain`, or None if the gate will not ask."""
    if _chain_count(table):
        return True
    return False if len(_antenna_names(table.entries)) > 1 or _says_per_chain(table) else None


def _needs_radios_antenna(table: RadioTable) -> bool:
    """Return whether a table has conducted powers for which it names no antenna of their own."""
    has_unnamed = any(entry.form == "power" and not entry.antenna for entry in table.entries)
    return bool(table.plan.per_chain) or has_unnamed or not table.entries


def settle_antennas(radio: GuessedRadio, default_name: str) -> tuple[dict[str, int], bool]:
    """Set `per_chain` in a radio's plans, and return the antennas to declare, each with its count of chains.

    The second result says whether the radio lists an antenna of the default name, for the rows that name none.
    """
    chains = max(map(_chain_count, radio.tables))
    only_some_have_gain = len({entry.gain_dbi is None for entry in radio.entries if entry.form == "power"}) > 1
    antennas: dict[str, int] = {}
    has_default = False
    for table in radio.tables:
        table.plan.per_chain = _per_chain(table)
        if any(entry.gain_dbi is not None for entry in table.entries):
            if not chains and not only_some_have_gain:
                continue
            _ignore_gains(table)
        if not table.plan.per_chain:
            antennas |= _antennas_of(table)
        if _needs_radios_antenna(table):
            antennas[default_name], has_default = chains, True
    return antennas, has_default

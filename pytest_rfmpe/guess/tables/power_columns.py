"""Chooses which candidates to read as the powers, and says what each stands for: a band, a mode or an antenna."""

import math
from collections.abc import Collection, Sequence

from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI
from pytest_rfmpe.guess.tables import number_columns, vocabulary
from pytest_rfmpe.guess.tables.number_columns import ROUNDING_DB
from pytest_rfmpe.guess.tables.plan import TablePlan
from pytest_rfmpe.guess.tables.power_candidates import PowerCandidate, differences_db, highest_by_row
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import CHANNEL_COLUMN
from pytest_rfmpe.tables.grid import Row

# A gain is rounded too, so a figure that was worked out with one may be further off.
_GAIN_ROUNDING_DB = 0.1


def _is_never_above(
    candidate: PowerCandidate, top_dbm: Sequence[float], rows: Sequence[Row], extra_slack_db: float = 0.0
) -> bool:
    """Return whether a candidate is at most these figures in every row, apart from rounding."""
    for figure, top, row in zip(candidate.figures_dbm, top_dbm, rows, strict=True):
        if figure > top:
            cell = row.cell(candidate.column.position)
            slack_db = ROUNDING_DB + cells.rounding_db(cell, is_linear=True) if candidate.is_linear else 0.005
            if not math.isfinite(top) or figure - top > slack_db + extra_slack_db:
                return False
    return True


def _preference(candidate: PowerCandidate) -> tuple[bool, ...]:
    """Return a key that sorts a tune-up maximum in dBm first, so that it is the one read among equals."""
    heading = candidate.heading
    return (
        candidate.is_linear,
        not candidate.is_maximum,
        not heading.has({"tuneup"}),
        not heading.has(vocabulary.DECLARED),
    )


class PowerChoice:
    """The candidates that must be read, once those that repeat others or follow from them are dropped."""

    def __init__(
        self, candidates: Sequence[PowerCandidate], rows: Sequence[Row], gains_dbi: Sequence[float] | None
    ) -> None:
        """Make the choice. `gains_dbi` has the gain of each row, if the table gives any."""
        self.kept: list[PowerCandidate] = []
        # Why each other column is not read, by its name.
        self.reasons: dict[str, str] = {}
        # In a table that gives no gain, the one that an EIRP beside a conducted power implies.
        self.implied_gain_dbi: float | None = None
        self._rows = rows
        for candidate in sorted(candidates, key=_preference):
            self._add(candidate)
        self._drop_radiated(gains_dbi)
        self.kept.sort(key=lambda candidate: candidate.column.position)

    def _drop(self, candidate: PowerCandidate, reason: str) -> None:
        """Stop reading a column, and note why."""
        self.kept.remove(candidate)
        self.reasons[candidate.column.name] = reason

    def _covers(self, top: PowerCandidate, other: PowerCandidate) -> bool:
        """Return whether reading one column makes it needless to read another."""
        return top.stands_for(other) and _is_never_above(other, top.figures_dbm, self._rows)

    def _add(self, candidate: PowerCandidate) -> None:
        """Keep a candidate in place of those that it covers, unless one that is kept covers it."""
        if top := next((kept for kept in self.kept if self._covers(kept, candidate)), None):
            self.reasons[candidate.column.name] = f"never above {top.column.name}"
            return
        for lower in [kept for kept in self.kept if self._covers(candidate, kept)]:
            self._drop(lower, f"never above {candidate.column.name}")
        self.kept.append(candidate)

    def _drop_radiated(self, gains_dbi: Sequence[float] | None) -> None:
        """Drop each EIRP or ERP that the conducted power and the gain explain."""
        if not (conducted_dbm := highest_by_row([kept for kept in self.kept if kept.form == "power"])):
            return
        for radiated in [kept for kept in self.kept if kept.form != "power"]:
            dipole_db = DIPOLE_GAIN_DBI * (radiated.form == "erp" and "eirp" not in radiated.heading.words)
            if gains_dbi is None and (above_db := differences_db(radiated.figures_dbm, conducted_dbm)):
                self.implied_gain_dbi = max(round(max(above_db) + dipole_db, 2), self.implied_gain_dbi or -math.inf)
            gains_db = [gain - dipole_db for gain in gains_dbi or [self.implied_gain_dbi or 0.0] * len(self._rows)]
            if _is_never_above(radiated, number_columns.plus(conducted_dbm, gains_db), self._rows, _GAIN_ROUNDING_DB):
                self._drop(radiated, "follows from the power and the gain")


def _is_one_channel(candidate: PowerCandidate) -> bool:
    """Return whether a column is headed by a channel or a frequency, and not by a band such as `2.4 GHz`."""
    return bool(candidate.heading.channel) and not candidate.heading.names_band


def _band_in(variant: str) -> str | None:
    """Return the longest phrase of a variant that names a band."""
    for phrase in vocabulary.phrases(variant):
        is_mode = prose.is_mode(phrase) and not (phrase == variant and vocabulary.ROUND_FREQUENCY.search(phrase))
        if not (is_mode or phrase.isdigit()) and bands.named(phrase, "wifi"):
            return phrase
    return None


def _without(text: str, words: Collection[str]) -> str:
    """Return a text without these words."""
    return " ".join(word for word in text.split() if word not in words)


def _variant_keys(candidate: PowerCandidate, variants: Sequence[str], roles: Collection[str]) -> dict[str, str]:
    """Return the antenna, band or frequency in a column's heading, and the rest as its mode, which may be empty."""
    keys = {}
    text = _without(candidate.variant, set.intersection(*(set(variant.split()) for variant in variants)))
    antenna, rest = vocabulary.split_antenna(text)
    if antenna and "antenna" not in roles:
        keys["antenna"], text = antenna, rest
    if "band" not in roles and len(set(variants)) > 1 and all(map(_band_in, variants)):
        keys["band"] = _band_in(candidate.variant) or ""
        text = _without(text, keys["band"].split())
    elif vocabulary.WIFI_MHZ.fullmatch(text) and "frequency" not in roles:
        keys["frequency"], text = f"{text} MHz", ""
    return keys | {"mode": text}


def _meaning(candidate: PowerCandidate, kept: Sequence[PowerCandidate], roles: Collection[str]) -> dict[str, str]:
    """Return the keys under `powers` for one of several columns. `roles` are those that other columns have."""
    keys = {} if _is_one_channel(candidate) else _variant_keys(candidate, [other.variant for other in kept], roles)
    if candidate.form != "power" and any(other.form == "power" for other in kept):
        keys["mode"] = f"{keys.get('mode', '')} {candidate.form}".strip()
    return {key: text for key, text in keys.items() if text}


def _need_no_naming(plan: TablePlan, kept: Sequence[PowerCandidate], roles: Collection[str]) -> bool:
    """Return whether the columns are those of channels, which the gate reads without being told."""
    are_channels = all(
        c.heading.role == CHANNEL_COLUMN and c.form == "power" and not c.heading.names_band for c in kept
    )
    return are_channels and "frequency" not in roles and "channel" not in roles and not plan.ignore


def name_powers(plan: TablePlan, kept: Sequence[PowerCandidate], roles: Collection[str]) -> None:
    """Write the columns of powers into a plan: one under `columns`, or several under `powers`."""
    need_no_naming = _need_no_naming(plan, kept, roles)
    has_bare_target = "tolerance" not in roles and any(candidate.heading.is_target for candidate in kept)
    for candidate in kept:
        name = candidate.column.name
        plan.powers[name] = {} if len(kept) == 1 or need_no_naming else _meaning(candidate, kept, roles)
        if candidate.added_unit:
            plan.units[name] = candidate.added_unit
        # The tolerance that the radio gets for its targets is not added to a maximum.
        if candidate.is_maximum and has_bare_target:
            plan.powers[name]["tolerance"] = "0 dB"
    if len(kept) > 1 or _is_one_channel(kept[0]):
        plan.lists_powers = not need_no_naming
        return
    plan.columns[kept[0].form] = kept[0].column.name
    if kept[0].heading.channel:
        plan.facts.band_hints.insert(0, kept[0].variant)

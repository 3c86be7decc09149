"""The `antennas` key, and the gain that an antenna has for a given mode."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.physics import decibels, directional_gain_dbi
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import count, fixed, listing, quote, slug, suggest
from pytest_rfmpe.files.yamltree import List, Map, Node
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.shapes import either, map_of, one_or_list, quantity, with_keys
from pytest_rfmpe.model.combinations import RADIATED_FORMS, Form, Gain
from pytest_rfmpe.model.conditions import Conditions

_GAIN = one_or_list(quantity("Such as 2.3 dBi"), "One gain, or one for each chain")
ANTENNA_KEYS = {"gain": either(_GAIN, map_of(_GAIN)), "loss": quantity("Cable loss, such as 0.5 dB")}
ANTENNA = with_keys(ANTENNA_KEYS, "gain")
MAX_CHAINS = 4096


class StatedGain(NamedTuple):
    """A gain as the manifest states it: one figure, or a list with a figure for each chain."""

    chains_dbi: tuple[float, ...]
    is_list: bool
    at: Location


@dataclass
class Antenna:
    """A declared antenna. It has one gain `everywhere`, or gains by band and by frequency range."""

    name: str
    at: Location
    loss_db: float = 0.0
    everywhere: StatedGain | None = None
    by_band: dict[str, StatedGain] = field(default_factory=dict)
    by_range: dict[str, tuple[Span, StatedGain]] = field(default_factory=dict)
    _cache: dict[object, Gain] = field(default_factory=dict)

    def gain(self, band: str, span: Span, form: Form, conditions: Conditions) -> Gain:
        """Return the gain that gives a power the most exposure, among those stated for this band and range."""
        key = (None if self.everywhere else (band, span), form, conditions.correlated, conditions.min_streams)
        if key not in self._cache:
            gains = [self._directional(stated, form, conditions) for stated in self._stated_gains(band, span)]
            if form in RADIATED_FORMS:
                # The EIRP is given, so the gain only yields the conducted power. The lowest gain makes that highest.
                worst = min(gains)
            else:
                per_chain = form == "power_per_chain"
                worst = max(gains, key=lambda gain: gain.directional_dbi + per_chain * decibels(len(gain.chains_dbi)))
            peak = max((max(gain.chains_dbi), gain.at) for gain in gains)
            self._cache[key] = worst._replace(peak=peak) if peak[0] > max(worst.chains_dbi) else worst
        return self._cache[key]

    def _stated_gains(self, band: str, span: Span) -> list[StatedGain]:
        """Return every stated gain that applies here. Raise InputError if part of the range has none."""
        if self.everywhere:
            return [self.everywhere]
        touching = [(stated_span, gain) for stated_span, gain in self.by_range.values() if stated_span.touches(span)]
        by_range = [stated for _, stated in touching]
        if band in self.by_band:
            return [self.by_band[band], *by_range]
        if not span.covered_by([stated_span for stated_span, _ in touching]):
            raise InputError(
                f"antenna {quote(self.name)} has no gain for {'all of ' if touching else ''}{span}, in band "
                f"{quote(band)} (it has {listing(self.by_band)}); add a gain for the band, or a range that covers it",
                self.at,
            )
        return by_range

    def _directional(self, stated: StatedGain, form: Form, conditions: Conditions) -> Gain:
        """Combine the chains of a stated gain into one directional gain. Raise InputError if they do not fit."""
        chains_dbi = stated.chains_dbi
        if form == "power_per_chain" and not stated.is_list:
            example = f"{fixed(chains_dbi[0])} dBi"
            raise InputError(
                f"a power for each chain needs the count of chains, but antenna {quote(self.name)} has one gain "
                f"(line {stated.at.line}); write a list there: [{example}, {example}] for two chains, "
                f"[{example}] for one"
            )
        if (conditions.min_streams or 1) > len(chains_dbi):
            raise InputError(
                f"min_streams is {conditions.min_streams}, but antenna {quote(self.name)} has "
                f"{count(len(chains_dbi), 'chain')}; lower it, or list a gain for each chain"
            )
        gain_dbi = directional_gain_dbi(chains_dbi, conditions.correlated, conditions.min_streams)
        if form != "power_per_chain":
            # A total power could all go to the best chain.
            gain_dbi = max(gain_dbi, *chains_dbi)
        return Gain(gain_dbi, self.loss_db, chains_dbi, stated.at)


def _read_gain(fields: Fields, node: Node) -> StatedGain | None:
    """Read one gain, or a list with a gain for each chain."""
    chains_dbi = fields.values(node, "'gain'", quantities.gain_dbi, distinct=False)
    if chains_dbi and len(chains_dbi) > MAX_CHAINS:
        fields.complain(node, f"this is over the limit of {MAX_CHAINS} chains; state the array's directional gain")
    return StatedGain(chains_dbi, isinstance(node, List), fields.at(node)) if chains_dbi else None


def _read_gain_map(fields: Fields, node: Map, antenna: Antenna) -> None:
    """Read a mapping from bands or frequency ranges to gains, into the antenna."""
    for key, child, at in fields.named(node, "gain", "{2.4g: 3 dBi}"):
        if stated := _read_gain(fields, child):
            antenna.by_band[key] = stated._replace(at=at)
    # A key such as `900 MHz` serves both ways: as a frequency, and as the name of a band.
    for text in node.entries:
        if (stated := antenna.by_band.get(slug(text))) and quantities.looks_like_span(text):
            try:
                antenna.by_range[slug(text)] = (quantities.span(text), stated)
            except InputError as error:
                fields.problems.add_error(error, stated.at)


def read_antennas(fields: Fields, node: Node) -> dict[str, Antenna | None]:
    """Return the antennas by name. One with a mistake is None, so that using it causes no second error."""
    antennas: dict[str, Antenna | None] = {}
    for name, child, at in fields.named(node, "antennas", "{chip: {gain: 2 dBi}}"):
        errors_before, what = fields.problems.count, f"antenna {quote(name)}"
        antenna = Antenna(name, at)
        if body := fields.mapping(child, what, "{gain: 2 dBi}"):
            fields.keys(body, what, ANTENNA_KEYS)
            antenna.loss_db = fields.get(body, "loss", quantities.non_negative_db) or 0.0
            if fields.require(body, what, {"gain": "2 dBi"}):
                if isinstance(gain := body.entries["gain"], Map):
                    _read_gain_map(fields, gain, antenna)
                else:
                    antenna.everywhere = _read_gain(fields, gain)
        antennas[name] = antenna if fields.problems.count == errors_before else None
    return antennas


def refuse_unknown_gain_keys(fields: Fields, antenna: Antenna, bands: Collection[str]) -> None:
    """Report each key of a gain map that is neither a band nor a frequency range.

    If the map also has ranges, one of them would be used in place of the misspelt key, and nothing else would notice.
    """
    for key, stated in antenna.by_band.items():
        if antenna.by_range and key not in antenna.by_range and key not in bands:
            message = f"the gain's key {quote(key)} is neither a frequency range with a unit nor a band"
            fields.problems.add(stated.at, f"{message}; {suggest(key, bands)}")

"""A device as its manifest declares it, and the results that one run has for it."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.results import Result
from pytest_rfmpe.model.tables import TableUse
from pytest_rfmpe.model.watch import Glob
from pytest_rfmpe.rules.ruleset import RuleSet, Tier

MAX_CHECKS = 500_000
TOO_MANY_CHECKS = f"this is over the limit of {MAX_CHECKS:,} checks a device; split it"


class Band(NamedTuple):
    """One band of one radio. It prints as `wifi:2.4g`."""

    radio: str
    name: str

    def __str__(self) -> str:
        """Return the band as ids and groups name it."""
        return f"{self.radio}:{self.name}"


class Member(NamedTuple):
    """One transmitter of a group. It is on air in only one of its bands at a time."""

    label: str
    bands: tuple[Band, ...]


class Group(NamedTuple):
    """Transmitters that can be on air together, so that their ratios are summed."""

    members: tuple[Member, ...]
    at: Location


class Waiver(NamedTuple):
    """Permission for the checks that match the pattern `check` to fail until a date."""

    check: str
    reason: str
    until: datetime.date
    # The lowest margin that it covers.
    down_to_db: float | None
    at: Location
    # The largest raise of a change check that it covers.
    up_to_db: float | None = None


class DraftLine(NamedTuple):
    """A line of a manifest, or of one of its bases, whose comment starts with `CHANGE`."""

    at: Location
    text: str

    def __str__(self) -> str:
        """Return the line after its file and number."""
        return f"{self.at}: {self.text}"


class UnusedOverride(NamedTuple):
    """A variable or antenna that a manifest states over its bases, and that no check depends on."""

    kind: Literal["variable", "antenna"]
    name: str
    at: Location


class Baseline(Protocol):
    """A state that a person has accepted, such as the certified record, with which a device is compared."""

    def results(self, device: "Device") -> Iterable[Result]:
        """Return the results of comparing the device with this baseline."""


@dataclass(frozen=True, kw_only=True)
class Device:
    """All that a manifest and its files declare. The attributes down to `inputs` are public, as is `is_draft`."""

    name: str
    manifest: str
    ids: Mapping[str, str]
    rules: tuple[str, ...]
    exposure: Tier
    min_margin_db: float
    warn_margin_db: float | None
    # The SHA-256 of each file that was read, by its name.
    inputs: Mapping[str, str] = field(repr=False)

    rule_sets: tuple[RuleSet, ...] = field(repr=False)
    combinations: tuple[Combination, ...] = field(repr=False)
    groups: tuple[Group, ...] = field(repr=False)
    waivers: tuple[Waiver, ...] = field(repr=False)
    # The path of the record that the manifest names.
    certified: str | None = field(repr=False)
    # Where each top-level key stands.
    places: Mapping[str, Location] = field(repr=False)
    draft_lines: tuple[DraftLine, ...] = field(default=(), repr=False)
    unused_overrides: tuple[UnusedOverride, ...] = field(default=(), repr=False)
    # For each base, by its file, the radios that it knows of. An evaluation that it names can cover no others.
    radios_by_base: Mapping[str, frozenset[str]] = field(default_factory=dict, repr=False)
    watch: tuple[Glob, ...] = field(default=(), repr=False)
    # The cells of its tables, where a record needs them.
    table_uses: tuple[TableUse, ...] = field(default=(), repr=False)
    baselines: tuple[Baseline, ...] = field(default=(), repr=False)

    @property
    def is_draft(self) -> bool:
        """Tell whether the manifest, or one of its bases, still has a comment that starts with CHANGE."""
        return bool(self.draft_lines)

    @property
    def only_watches(self) -> bool:
        """Tell whether the manifest declares no transmitter. If so, a pass shows no compliance."""
        return not self.combinations


class Assessment(NamedTuple):
    """One manifest in a run: the results of the checks that ran, out of the `planned` number.

    `device` is None if the manifest is invalid or was left out, or if this stands for a stray record.
    """

    manifest: str
    device: Device | None
    results: Sequence[Result]
    planned: int

    @property
    def invalid(self) -> bool:
        """Tell whether the manifest could not be read, so that its only result lists the errors."""
        return bool(self.results) and self.results[0].kind == "manifest"

    @property
    def not_run(self) -> int:
        """Return how many checks were deselected or never reached."""
        return self.planned - len(self.results)

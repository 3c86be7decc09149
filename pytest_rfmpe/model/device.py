"""A manifest, read whole, and what a run makes of it."""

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
    radio: str
    name: str

    def __str__(self) -> str:
        return f"{self.radio}:{self.name}"


class Member(NamedTuple):
    """A transmitter in a group, on air in one of its bands at a time."""

    label: str
    bands: tuple[Band, ...]


class Group(NamedTuple):
    members: tuple[Member, ...]
    at: Location


class Waiver(NamedTuple):
    check: str
    reason: str
    until: datetime.date
    down_to_db: float | None
    at: Location
    # The largest raise of a change check that it covers.
    up_to_db: float | None = None


class DraftLine(NamedTuple):
    """A line of a manifest, or of one of its bases, whose comment starts with `CHANGE`."""

    at: Location
    text: str

    def __str__(self) -> str:
        return f"{self.at}: {self.text}"


class UnusedOverride(NamedTuple):
    """A variable or antenna that a manifest states over its bases, and that no check depends on."""

    kind: Literal["variable", "antenna"]
    name: str
    at: Location


class Baseline(Protocol):
    """A state that a person has accepted, such as the certified record, and against which a device is held."""

    def results(self, device: "Device") -> Iterable[Result]: ...


@dataclass(frozen=True, kw_only=True)
class Device:
    """A manifest, read whole. The attributes down to `inputs` are public."""

    name: str
    manifest: str
    ids: Mapping[str, str]
    rules: tuple[str, ...]
    exposure: Tier
    min_margin_db: float
    warn_margin_db: float | None
    inputs: Mapping[str, str] = field(repr=False)

    rule_sets: tuple[RuleSet, ...] = field(repr=False)
    combinations: tuple[Combination, ...] = field(repr=False)
    groups: tuple[Group, ...] = field(repr=False)
    waivers: tuple[Waiver, ...] = field(repr=False)
    # The path of the record that the manifest names.
    certified: str | None = field(repr=False)
    places: Mapping[str, Location] = field(repr=False)
    draft_lines: tuple[DraftLine, ...] = field(default=(), repr=False)
    unused_overrides: tuple[UnusedOverride, ...] = field(default=(), repr=False)
    watch: tuple[Glob, ...] = field(default=(), repr=False)
    # The cells of its tables, where a record needs them.
    table_uses: tuple[TableUse, ...] = field(default=(), repr=False)
    baselines: tuple[Baseline, ...] = field(default=(), repr=False)

    @property
    def is_draft(self) -> bool:
        """Tell whether the manifest, or one of its bases, still has a comment that starts with CHANGE. Public."""
        return bool(self.draft_lines)

    @property
    def only_watches(self) -> bool:
        """Such a manifest declares no transmitter, so its passing shows no compliance."""
        return not self.combinations


class Assessment(NamedTuple):
    """One manifest in a run: the results of the checks that ran, out of `planned`.

    It has no device if it is invalid or was left out, or if it stands for a record that no manifest names.
    """

    manifest: str
    device: Device | None
    results: Sequence[Result]
    planned: int

    @property
    def invalid(self) -> bool:
        return bool(self.results) and self.results[0].kind == "manifest"

    @property
    def not_run(self) -> int:
        return self.planned - len(self.results)

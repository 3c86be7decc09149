"""The result of a check. Every report is written from these."""

from dataclasses import dataclass, field
from typing import Literal

from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.model.combinations import Emission
from pytest_rfmpe.model.conditions import Conditions

# What stands in an id, in place of a rule set, for the change checks and for the watch.
CERTIFIED = "certified"
REVIEWED = "reviewed"
# The same for the checks of the manifest's own text.
MANIFEST = "manifest"

Kind = Literal["exposure", "colocation", "cap", "grant", "change", "watch", "manifest", "record", "draft", "unused"]
# The notes of these kinds are the findings themselves, which reports list in full.
MANIFEST_KINDS = ("manifest", "draft", "unused")
Outcome = Literal["passed", "failed", "waived"]


@dataclass(frozen=True, slots=True)
class Term:
    """One member's part in a sum: the name of its worst combination, and that combination's ratio if it has one."""

    combination: str
    ratio: float | None
    method: str

    def __str__(self) -> str:
        """Return the term as reports print it, such as `wifi:2.4g:11b:chip 0.012`."""
        if self.ratio is None:
            return f"{self.combination} has no ratio"
        return f"{self.combination} {decimal(self.ratio)}" + ("" if self.method == "mpe" else f" ({self.method})")


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """The outcome of one check, with its figures. The attributes down to `message` are public.

    A figure that has no meaning for the check is None.
    """

    id: str
    device: str | None
    rule: str | None
    kind: Kind
    radio: str | None = None
    band: str | None = None
    mode: str | None = None
    antenna: str | None = None
    outcome: Outcome
    file: str
    line: int
    margin_db: float | None = None
    ratio: float | None = None
    method: str | None = None
    value: float | None = None
    limit: float | None = None
    unit: str | None = None
    unrounded: float | None = None
    frequency_mhz: float | None = None
    distance_cm: float | None = None
    power_dbm: float | None = None
    gain_dbi: float | None = None
    duty: float | None = None
    eirp_dbm: float | None = None
    min_distance_cm: float | None = None
    max_power_dbm: float | None = None
    max_gain_dbi: float | None = None
    terms: tuple[Term, ...] = ()
    notes: tuple[str, ...] = ()
    warning: str | None = None
    message: str = ""

    # For the reports that show arithmetic: the worst emission, and how it was judged.
    emission: Emission | None = field(default=None, repr=False, compare=False)
    conditions: Conditions | None = field(default=None, repr=False, compare=False)
    # For waiving a change check: how far it raises exposure, or None if some part of the change has no figure.
    raise_db: float | None = field(default=None, repr=False, compare=False)
    # For waiving a grant check: whether it breaks a term that its margin does not measure, such as the distance.
    fails_beyond_margin: bool = field(default=False, repr=False, compare=False)
    # For selecting a sum: each radio in it, with its band where it has only one.
    members: tuple[tuple[str, str | None], ...] = field(default=(), repr=False, compare=False)


def check_name(result: Result) -> str:
    """Return the last part of a result's id, such as `exposure[wifi:2.4g:11b:chip]`."""
    return result.id.rpartition("::")[2]


def local_id(result: Result) -> str:
    """Return a result's id without its manifest, as a waiver names it: `fcc::exposure[wifi:2.4g:11b:chip]`."""
    return f"{result.rule}::{check_name(result)}" if result.rule else check_name(result)


def headline(result: Result) -> str:
    """Return the first line of a failure's message."""
    return result.message.partition("\n")[0]

"""The parts of a rule set: a limit table for each tier, and the routes by which a portable transmitter can pass."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple, final

from pytest_rfmpe.core.physics import REFLECTION_FACTORS, W_M2_PER_MW_CM2, Reflection
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules.limits import Limit as Limit

Tier = Literal["general", "occupational"]
Body = Literal["trunk", "limb"]
TIERS: tuple[Tier, ...] = ("general", "occupational")

# From this distance a device is mobile, and the far-field formula applies. Closer, it is portable
# (47 CFR 2.1091 and 2.1093).
MOBILE_CM = 20.0


class LabSar(NamedTuple):
    """A lab's SAR results by mass, with the time-averaged conducted power and the distance of the measurement."""

    w_kg: Mapping[str, float]
    at_dbm: float
    distance_cm: float


class Threshold(NamedTuple):
    """An exemption threshold that the manifest declares, and the closest distance at which it holds."""

    power_dbm: float
    distance_cm: float


class Transmitter(NamedTuple):
    """All that a route needs to know about a portable transmitter. Powers are time-averaged."""

    span: Span
    # None for a radiated power with no antenna to work it back through.
    conducted_mw: float | None
    eirp_mw: float
    distance_cm: float
    tier: Tier
    body: Body
    sar: LabSar | None
    threshold: Threshold | None
    reflection: Reflection


class Finding(NamedTuple):
    """The outcome of one method for one transmitter: a value, its limit, and the ratio between them."""

    method: str
    ratio: float
    value: float
    limit: float
    unit: str | None
    # The worst frequency in the band.
    frequency_mhz: float
    # How far the power may rise until the ratio is 1. It is negative if the power must fall.
    power_room_db: float
    # The same for the gain. It is infinite if any gain passes, and minus infinity if none does.
    gain_room_db: float
    # Where the value comes from, or why the method does not apply.
    explanation: str = ""
    # The figure of the FCC's older exclusion, before the rounding that the rule asks for.
    unrounded: float | None = None
    note: str | None = None
    # The part of the band that a route was tried on.
    span: Span | None = None

    @property
    def applies(self) -> bool:
        """Return whether the method gave a ratio. If it did not, `explanation` says why."""
        return math.isfinite(self.ratio)


class NotApplicable(Exception):
    """A route does not hold for a transmitter. The message says why, and follows the route's name in a sentence."""


class Route(NamedTuple):
    """A way for a portable transmitter to pass. `evaluate` raises NotApplicable where the route does not hold."""

    method: str
    citation: str
    grade: str
    evaluate: Callable[["RuleSet", Transmitter], Finding]


class SarLimit(NamedTuple):
    """A SAR limit for the general public, and the mass of tissue that it is averaged over: `1g` or `10g`."""

    mass: str
    w_kg: float


class PortableRules(NamedTuple):
    """A regulator's rules for devices closer than 20 cm."""

    # The routes that need no SAR measurement.
    routes: tuple[Route, ...]
    sar_route: Route
    sar_limits: Mapping[Body, SarLimit]
    # If any term of a sum has one of these methods, the whole sum uses the general limits, even for workers.
    general_tier_methods: tuple[str, ...] = ()

    def has(self, method: str) -> bool:
        """Return whether one of the routes that need no SAR measurement has this method."""
        return any(route.method == method for route in self.routes)


@final
@dataclass(frozen=True, kw_only=True)
class RuleSet:
    """A named table of power density limits, for a manifest's `rules`."""

    name: str
    citation: str
    unit: Literal["mW/cm2", "W/m2"]
    general: Sequence[Limit]
    occupational: Sequence[Limit] = ()
    title: str = ""
    grade: str = "supplied by a plugin"
    remark: str = ""
    portable: PortableRules | None = None
    # Below this frequency, `reflection: ground` takes the factor of `reflection: full`.
    ground_reflects_fully_below_mhz: float = 0

    def __post_init__(self) -> None:
        """Raise ValueError for a bad name, unit or table, and store each table as a tuple."""
        # The name is part of test ids, beside those of the certified record and of an invalid manifest.
        if not re.fullmatch(r"[a-z0-9][a-z0-9_-]*", self.name) or self.name in ("certified", "manifest"):
            raise ValueError(f"{self.name!r} cannot name a rule set; use lower-case letters, digits, - and _")
        if self.unit not in ("mW/cm2", "W/m2"):
            raise ValueError(f"the unit of {self.name} must be 'mW/cm2' or 'W/m2', not {self.unit!r}")
        for tier in TIERS:
            object.__setattr__(self, tier, self._validated_table(tier))
        if not self.general and not self.occupational:
            raise ValueError(f"{self.name} has no limits")

    def _validated_table(self, tier: Tier) -> tuple[Limit, ...]:
        """Check a tier's rows, and return them with the unit filled in where a row gives only field strengths."""
        rows = tuple(self.table(tier))
        if not all(type(row) is Limit for row in rows):
            raise ValueError(f"the rows of {self.name} must be Limit objects")
        if any(lower.high_mhz > upper.low_mhz for lower, upper in pairwise(rows)):
            raise ValueError(f"the {tier} rows of {self.name} must rise in frequency and not overlap")
        unit_w_m2 = W_M2_PER_MW_CM2 / self.per_mw_cm2
        return tuple(replace(row, unit_w_m2=unit_w_m2) if row.density is None else row for row in rows)

    @property
    def per_mw_cm2(self) -> float:
        """Return 1 mW/cm2 in this rule set's unit."""
        return W_M2_PER_MW_CM2 if self.unit == "W/m2" else 1.0

    def reflection_factor(self, reflection: Reflection, span: Span) -> float:
        """Return what a `reflection` setting multiplies the power density by in a band."""
        ground_reflects_fully = reflection == "ground" and span.low_mhz < self.ground_reflects_fully_below_mhz
        return REFLECTION_FACTORS["full" if ground_reflects_fully else reflection]

    def table(self, tier: Tier) -> Sequence[Limit]:
        """Return the limits for the general public or for workers."""
        return self.general if tier == "general" else self.occupational

    @property
    def routes(self) -> tuple[Route, ...]:
        """Return every route under 20 cm, with the route of a lab's SAR results last."""
        return (*self.portable.routes, self.portable.sar_route) if self.portable else ()

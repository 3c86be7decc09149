"""Decides from a ratio whether a check passes, warns or fails, and words the comparison."""

import math

from pytest_rfmpe.core.physics import SLACK, at_most, linear, margin_db
from pytest_rfmpe.core.text import decimal, fixed, signed_db
from pytest_rfmpe.model.device import Device

OCCUPATIONAL_NOTE = (
    "Occupational limits hold only for people who know of their exposure and can control it. "
    "Consumer and U-NII devices always take the general limits."
)


def finite_or_none(value: float) -> float | None:
    """Return a figure for a Result, which has None in place of infinity and NaN."""
    return value if math.isfinite(value) else None


def with_unit(value: float, unit: str | None, digits: int = 4) -> str:
    """Write a value to so many significant digits, followed by its unit if it has one."""
    return f"{decimal(value, digits)} {unit or ''}".rstrip()


def _digits_to_tell_apart(value: float, limit: float) -> int:
    """Return how many significant digits, from 4 to 10, it takes for a value and its limit to look different.

    A failing value that was printed as equal to its limit would seem to pass.
    """
    return next((digits for digits in range(4, 11) if decimal(value, digits) != decimal(limit, digits)), 4)


def value_against_limit(value: float, limit: float, unit: str | None) -> str:
    """Write a comparison such as `1.58 mW/cm2 against 1 mW/cm2`."""
    digits = _digits_to_tell_apart(value, limit)
    return f"{with_unit(value, unit, digits)} against {with_unit(limit, unit, digits)}"


class MarginPolicy:
    """The margin that a device requires of its exposure checks and sums, and the margin under which it warns."""

    def __init__(self, device: Device, strict: bool) -> None:
        """Read the device's margins. A strict run requires `warn_margin`, if that is the higher of the two."""
        self._places = device.places
        self._warn_db = device.warn_margin_db or 0.0
        if strict and self._warn_db > device.min_margin_db:
            self._required_key, self._required_db = "warn_margin", self._warn_db
        else:
            self._required_key, self._required_db = "min_margin", device.min_margin_db
        # The highest ratio that passes, and the highest that gets no warning.
        self.highest_ratio = linear(-self._required_db) * (1 + SLACK)
        self._highest_quiet_ratio = linear(-self._warn_db) * (1 + SLACK)
        # The notes that every exposure check and sum of the device carries.
        self.notes: tuple[str, ...] = (OCCUPATIONAL_NOTE,) if device.exposure == "occupational" else ()

    def warning(self, ratio: float) -> str | None:
        """Return the warning for a passing ratio whose margin is under `warn_margin`, or None."""
        if ratio <= self._highest_quiet_ratio:
            return None
        return f"the margin is {signed_db(margin_db(ratio))}, under the warn_margin of {fixed(self._warn_db)} dB"

    def headline(self, if_over_limit: str, comparison: str, ratio: float) -> str:
        """Return the first line of a failure.

        It starts with `if_over_limit` for a ratio above 1, and otherwise says that the margin is too small.
        """
        shown_ratio = decimal(ratio, _digits_to_tell_apart(ratio, 1))
        figures = f"{comparison} (ratio {shown_ratio}, margin {signed_db(margin_db(ratio))})"
        if at_most(ratio, 1):
            return f"Too little margin: {figures}, and {self._required_key} is {fixed(self._required_db)} dB"
        return f"{if_over_limit}: {figures}"

    def requirement_lines(self) -> list[str]:
        """Return a line for a failure that says what margin is required and where it is set, if any is required."""
        if not self._required_db:
            return []
        key = self._required_key
        when = ", which a strict run enforces" if key == "warn_margin" else ""
        return [f"  {key} is {fixed(self._required_db)} dB ({self._places[key]}){when}"]

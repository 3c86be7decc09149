"""The part of a cap check that judges duty, for the named caps that limit the share of an hour spent transmitting."""

from dataclasses import replace

from pytest_rfmpe.checks.arithmetic import remedies
from pytest_rfmpe.checks.arithmetic.applied_caps import AppliedDutyCap, tightest_duty_cap
from pytest_rfmpe.checks.arithmetic.timing import duty_remedies, duty_working, timing_notes
from pytest_rfmpe.checks.arithmetic.working import firmware_input_lines
from pytest_rfmpe.core.physics import at_most, margin_db
from pytest_rfmpe.core.text import signed_db
from pytest_rfmpe.core.timing import HOUR_S
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.conditions import Caps
from pytest_rfmpe.model.quantity import DUTY
from pytest_rfmpe.model.results import Result


def with_duty_judged(result: Result, combination: Combination, caps: Caps) -> Result:
    """Return the result of a cap check on power, with its duty judged too. The lesser margin gives the figures."""
    capped = [(emission, cap) for emission in combination.emissions if (cap := tightest_duty_cap(emission, caps))]
    if not capped or (power_ratio := result.ratio) is None:
        return result
    worst, cap = max(capped, key=lambda pair: pair[1].ratio)
    result = replace(result, notes=tuple(dict.fromkeys((*result.notes, *timing_notes(worst, HOUR_S)))))
    duty_message = "" if at_most(cap.ratio, 1) else "\n".join(_failure_lines(combination, caps, worst, cap))
    if cap.ratio <= power_ratio:
        return replace(result, message=_joined(result.message, duty_message))
    at = worst.place("duty")
    return replace(
        result,
        outcome="failed" if duty_message else result.outcome,
        file=at.file,
        line=at.line,
        margin_db=margin_db(cap.ratio),
        ratio=cap.ratio,
        value=100 * cap.duty,
        limit=100 * cap.max_duty,
        unit=DUTY.unit,
        frequency_mhz=max(worst.span.low_mhz, min(cap.source.row.span.low_mhz, worst.span.high_mhz)),
        power_dbm=worst.conducted_dbm,
        duty=worst.duty,
        eirp_dbm=worst.eirp_dbm,
        message=_joined(duty_message, result.message),
        emission=worst,
    )


def _joined(worse: str, other: str) -> str:
    """Return the failures of power and duty as one message. Either may be empty."""
    return f"{worse}\n\nThis must be mended too. {other}" if other else worse


def _duty_lines(emission: Emission) -> list[str]:
    """Show where a duty comes from: from bursts, from a stated share, or from none being stated."""
    if emission.timing:
        return [f"  {line}" for line in duty_working(emission.timing, HOUR_S)]
    if emission.duty == 1 and "duty" not in emission.places:
        return ["  The mode states no 'duty', so it counts as transmitting all the time"]
    return [f"  Duty = {DUTY.show(100 * emission.duty, 4)}, as stated at {emission.place('duty')}"]


def _failure_lines(combination: Combination, caps: Caps, worst: Emission, cap: AppliedDutyCap) -> list[str]:
    """Explain a duty that is over its cap: the comparison, the working, the limit and the remedies."""

    def passes_after(adjust: remedies.Adjustment) -> bool:
        """Return whether every emission is within its cap on duty after an adjustment."""
        applied = (tightest_duty_cap(adjust(emission), caps) for emission in combination.emissions)
        return all(at_most(other.ratio, 1) for other in applied if other)

    name, row = cap.source
    duty, limit = DUTY.show(100 * cap.duty, 4), DUTY.show(100 * cap.max_duty)
    return [
        f"Over the cap on duty of {row.citation}: {duty} against {limit} (margin {signed_db(margin_db(cap.ratio))})",
        "",
        *firmware_input_lines(worst),
        *_duty_lines(worst),
        f"  Cap = {limit} of any hour. It holds for {row.span}: {row.citation}, by {name} at {worst.place('caps')}",
        *remedies.paragraph(list(duty_remedies(passes_after, worst))),
    ]

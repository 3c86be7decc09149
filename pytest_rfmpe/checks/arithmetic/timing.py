"""Shows how a duty follows from bursts, and finds the interval, airtime or duty with which a check passes."""

import math
from collections.abc import Iterator

from pytest_rfmpe.checks.arithmetic.remedies import Adjustment, PassesAfter, least_passing_step
from pytest_rfmpe.core.text import count, decimal, round_significant
from pytest_rfmpe.core.timing import EXPOSURE_WINDOW_S, HOUR_S, LoraPacket, worst_window_duty
from pytest_rfmpe.model.combinations import Emission
from pytest_rfmpe.model.quantity import AIRTIME, DUTY, EVERY, Quantity
from pytest_rfmpe.model.timing import Timing

ENFORCED_NOTE = (
    "Only timing that the firmware enforces may be credited, and never a pattern of use. "
    "Count retries, joins and whatever else the mode sends."
)

_WINDOW_NAMES = {EXPOSURE_WINDOW_S: "six minutes", HOUR_S: "hour"}
# The searches go in steps of a microsecond, and of a millionth of a percent.
_STEPS = 10**6
_PRINTED_DIGITS = 4


def _airtime_working(packet: LoraPacket) -> str:
    """Show how a LoRa packet's bytes come to its airtime."""
    header, crc = ("a" if has_it else "no" for has_it in (packet.has_header, packet.has_crc))
    extras = f"a preamble of {packet.preamble_symbols}, {header} header and {crc} CRC"
    return (
        f"Airtime of {count(packet.payload_bytes, 'byte')} at SF{packet.spreading_factor}, "
        f"{decimal(packet.bandwidth_khz)} kHz and 4/{packet.coding_rate}, with {extras} = "
        f"{decimal(packet.symbols, 10)} symbols x {AIRTIME.show(packet.symbol_s, 6)} = "
        f"{AIRTIME.show(packet.airtime_s, 7)}"
    )


def duty_working(timing: Timing, window_s: float = EXPOSURE_WINDOW_S) -> list[str]:
    """Show the steps from a packet's bytes, or from a burst's airtime, to the duty of the worst window."""
    duty = worst_window_duty(timing.airtime_s, timing.every_s, window_s)
    bursts = f"{AIRTIME.show(timing.airtime_s, 7)} every {EVERY.show(timing.every_s, 7)}"
    share = f"{AIRTIME.show(duty * window_s, 5)} of the worst {_WINDOW_NAMES[window_s]}"
    lines = [_airtime_working(timing.lora)] if timing.lora else []
    return [*lines, f"Duty of {bursts} = {share} = {DUTY.show(100 * duty, 4)}"]


def is_timed(emission: Emission) -> bool:
    """Return whether an emission's duty follows from bursts, or is read from firmware."""
    return bool(emission.timing) or any(read.quantity is DUTY for read in emission.inputs)


def timing_notes(emission: Emission, window_s: float = EXPOSURE_WINDOW_S) -> list[str]:
    """Return the notes on a duty that is not simply typed: its working, and what may be credited."""
    working = duty_working(emission.timing, window_s) if emission.timing else []
    return [*(f"{line}." for line in working), ENFORCED_NOTE] if is_timed(emission) else []


def _retimed(every_s: float = 0, airtime_s: float = math.inf) -> Adjustment:
    """Return the adjustment that keeps bursts at least `every_s` apart, and at most `airtime_s` long."""

    def adjust(emission: Emission) -> Emission:
        """Return an emission with its new timing, if it has any."""
        if not (old := emission.timing):
            return emission
        new = old._replace(every_s=max(old.every_s, every_s), airtime_s=min(old.airtime_s, airtime_s))
        return emission._replace(timing=new, duty=new.duty)

    return adjust


def _with_duty_at_most(percent: float) -> Adjustment:
    """Return the adjustment that lowers a duty which is stated as a share."""
    return lambda emission: emission if emission.timing else emission._replace(duty=min(emission.duty, percent / 100))


def least_interval_s(passes_after: PassesAfter) -> float | None:
    """Return the least interval that passes, rounded up as it is printed, or None if even one burst is too much."""
    # From an hour on, no window holds more than one burst.
    steps = least_passing_step(lambda step: passes_after(_retimed(step / _STEPS)), 1, int(HOUR_S) * _STEPS, math.inf)
    return None if steps is None else round_significant(math.ceil, steps / _STEPS, _PRINTED_DIGITS)


def _highest_passing(passes_after: PassesAfter, quantity: Quantity, present: float) -> float | None:
    """Return the longest airtime or the highest duty that passes, rounded down as it is printed, or None."""

    def passes(negated_step: int) -> bool:
        """Return whether the check passes with this amount. The search wants higher steps to be safer."""
        amount = -negated_step / _STEPS
        return passes_after(_with_duty_at_most(amount) if quantity is DUTY else _retimed(airtime_s=amount))

    steps = least_passing_step(passes, -math.ceil(present * _STEPS), -1, math.inf)
    return None if steps is None else round_significant(math.floor, -steps / _STEPS, _PRINTED_DIGITS)


def _what_to_change(emission: Emission, quantity: Quantity, amount: float) -> str:
    """Return the end of a remedy, which names the number to change, in the firmware or in the manifest."""
    if read := next((read for read in emission.inputs if read.quantity is quantity), None):
        remedy = read.firmware.remedy(amount)
        return f": {remedy}" if remedy else ""
    places = emission.timing.places if emission.timing else emission.places
    return f", in the firmware and at {places[quantity.key]}" if quantity.key in places else ""


def interval_remedy(passes_after: PassesAfter, emission: Emission, whose: str = "") -> str | None:
    """Describe the least interval that passes, or return None if none does. `whose` names the sender in a sum."""
    if (every_s := least_interval_s(passes_after)) is None:
        return None
    return f"an interval of at least {EVERY.show(every_s)}{whose}{_what_to_change(emission, EVERY, every_s)}"


def duty_remedies(passes_after: PassesAfter, worst: Emission) -> Iterator[str]:
    """Yield the remedies that lower a duty: a longer interval and a shorter burst, or else a lower share."""
    if not worst.timing:
        if percent := _highest_passing(passes_after, DUTY, 100 * worst.duty):
            yield f"a duty of at most {DUTY.show(percent)}{_what_to_change(worst, DUTY, percent)}"
        return
    if remedy := interval_remedy(passes_after, worst):
        yield remedy
    if airtime_s := _highest_passing(passes_after, AIRTIME, worst.timing.airtime_s):
        by_lora = ", with a lower spreading factor or fewer bytes"
        how = by_lora if worst.timing.lora else _what_to_change(worst, AIRTIME, airtime_s)
        yield f"an airtime of at most {AIRTIME.show(airtime_s)}{how}"

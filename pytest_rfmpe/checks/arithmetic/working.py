"""Shows the working: the arithmetic of an emission in words, with the file and line of each input."""

from collections.abc import Iterator

from pytest_rfmpe.checks.arithmetic.applied_caps import AppliedCap
from pytest_rfmpe.checks.arithmetic.timing import duty_working
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI, decibels, directional_gain_dbi, linear
from pytest_rfmpe.core.text import clip, count, decimal, fixed, quote
from pytest_rfmpe.model.combinations import Emission, Gain
from pytest_rfmpe.model.conditions import Conditions
from pytest_rfmpe.model.firmware import Firmware
from pytest_rfmpe.rules.caps.rows import FREE_GAIN_DBI

FORM_NAMES = {
    "power": "conducted",
    "power_per_chain": "conducted, each chain",
    "eirp": "EIRP",
    "erp": "ERP",
    "field": "EIRP, from the field strength",
}
_WIDTH_SOURCES = {
    "default": "the default; state 'bandwidth' if it is another",
    "named": "from the mode's name; state 'bandwidth' if it is another",
}

_MOST_CHAINS = 16
_MOST_READINGS = 10
# By the way in which a quantity is worse: which of several matches counts, and what the later ones are.
_WHAT_COUNTS = {"higher": ("highest", "lower"), "lower": ("lowest", "higher"), "either": ("range", "higher")}

# A row of a failure's table of inputs: the input's name, its value, and where it is set.
_InputRow = tuple[str, str, Location | str]


def gain_working(gain: Gain, conditions: Conditions) -> str:
    """Show how the gains of several chains come to their directional gain."""
    chains = len(gain.chains_dbi)
    gains = ", ".join(map(fixed, gain.chains_dbi[:_MOST_CHAINS])) + (", ..." if chains > _MOST_CHAINS else "")
    if gain.directional_dbi > directional_gain_dbi(gain.chains_dbi, conditions.correlated, conditions.min_streams):
        formula = "max(G), since the whole power could go to one chain"
    elif not conditions.correlated:
        formula = f"uncorrelated: 10 log[(sum of 10^(G/10)) / {chains}]"
    elif gain.directional_dbi < directional_gain_dbi(gain.chains_dbi, True, None):
        formula = f"at least {conditions.min_streams} streams: max(G) + 10 log({chains}/{conditions.min_streams})"
    else:
        formula = f"correlated: 10 log[(sum of 10^(G/20))^2 / {chains}]"
    return f"G = {gains} dBi; {formula} = {fixed(gain.directional_dbi)} dBi"


def cap_working(emission: Emission, cap: AppliedCap) -> str:
    """Show how a cap comes to its limit for an emission's bandwidth and gain, or give only the limit if it is fixed."""
    limit = f"{fixed(cap.limit_dbm)} dBm {cap.measure}"
    if cap.source is None:
        return limit
    row = cap.source.row
    formula = stated = f"{fixed(row.power_dbm)} dBm"
    if row.density_dbm_mhz is not None:
        formula = f"min({stated}, {fixed(row.density_dbm_mhz)} dBm/MHz + 10 log {decimal(emission.bandwidth_mhz)} MHz)"
    if emission.gain and row.reduction_for_gain_db(emission.gain.net_dbi):
        divisor = "" if row.gain_slope == 1 else f" / {decimal(1 / row.gain_slope)}"
        formula += f" - ({fixed(emission.gain.net_dbi)} - {fixed(FREE_GAIN_DBI)} dBi){divisor}"
    return limit if formula == stated else f"{formula} = {limit}"


def default_note(firmware: Firmware | None) -> str | None:
    """Return a note if a firmware reference found nothing, so that the manifest's default was used."""
    if firmware is None or firmware.readings:
        return None
    noun = firmware.quantity.noun
    return f"{quote(firmware.key)} is not set in {firmware.file}, so the manifest's default {noun} is used."


def firmware_lines(firmware: Firmware, amount: float) -> list[str]:
    """Show where in the firmware an amount was read. If there were several matches, list the worst ten."""
    readings = firmware.readings
    if not readings:
        return [f"  {default_note(firmware)}"]
    worst, stated = readings[0], firmware.show(amount)
    meaning = firmware.meaning(worst)
    working = f"{meaning} is {stated}" if firmware.unit_text or firmware.values or firmware.offset else None
    working = working or f"that is the {firmware.quantity.noun}"
    lines = [f"  Firmware: {clip(worst.key)} is {clip(worst.raw)} at {worst.at}; {working}"]
    if len(readings) > 1:
        counted, others = _WHAT_COUNTS[firmware.quantity.worse]
        lines.append(f"  The {counted} of {len(readings)} matches counts:")
        lines += [f"    {shown.at}: {clip(shown.key)} is {clip(shown.raw)}" for shown in readings[:_MOST_READINGS]]
        if len(readings) > _MOST_READINGS:
            lines.append(f"    and {len(readings) - _MOST_READINGS} {others} ones")
        lines.append("  If the build uses only some of them, point the reference at the build's output.")
    return lines


def firmware_input_lines(emission: Emission) -> list[str]:
    """Show where in the firmware an emission's frequency, and the numbers behind its duty, were read."""
    return [line for read in emission.inputs for line in firmware_lines(read.firmware, read.amounts[0])]


def _power_and_gain_rows(emission: Emission) -> Iterator[_InputRow]:
    """Yield the inputs that every check of an emission has."""
    power, gain = emission.power, emission.gain
    yield "power", f"{fixed(power.stated_dbm)} dBm {FORM_NAMES[power.form]}", power.at
    yield (
        "tolerance",
        f"+{fixed(power.tolerance_db)} dB",
        power.tolerance_at or (power.at if power.tolerance_db else ""),
    )
    if power.measured_dbm is not None:
        yield "measured", f"{fixed(power.measured_dbm)} dBm", ""
    if gain:
        loss = f", less {fixed(gain.loss_db)} dB loss" if gain.loss_db else ""
        yield "gain", f"{fixed(gain.directional_dbi)} dBi{loss}", gain.at


def exposure_input_lines(emission: Emission, conditions: Conditions) -> list[str]:
    """Show the inputs of an exposure check in a table, and the time-averaged EIRP that follows from them."""
    rows = list(_power_and_gain_rows(emission))
    if emission.duty < 1 or emission.timing:
        rows.append(("duty", f"{decimal(100 * emission.duty, 4)}%", emission.place("duty")))
    rows.append(("frequency", str(emission.span), emission.place("frequency")))
    rows.append(("distance", f"{decimal(emission.distance_cm)} cm", emission.place("distance")))
    if conditions.reflection != "none":
        rows.append(("reflection", conditions.reflection, emission.place("reflection")))
    *inputs, eirp = _input_lines(rows, emission, conditions, decibels(emission.duty))
    timing = duty_working(emission.timing) if emission.timing else []
    return [*inputs, *firmware_input_lines(emission), *(f"  {line}" for line in timing), eirp]


def cap_input_lines(emission: Emission, conditions: Conditions) -> list[str]:
    """Show the inputs of a cap check in a table, and the EIRP while transmitting. Duty and distance play no part."""
    rows = [*_power_and_gain_rows(emission), ("frequency", str(emission.span), emission.place("frequency"))]
    if conditions.caps_density_at(emission.occupied):
        where = _WIDTH_SOURCES.get(emission.width.source) or emission.place("bandwidth")
        rows.append(("bandwidth", f"{decimal(emission.bandwidth_mhz)} MHz", where))
    return _input_lines(rows, emission, conditions, duty_db=0)


def _input_lines(rows: list[_InputRow], emission: Emission, conditions: Conditions, duty_db: float) -> list[str]:
    """Lay out a table of inputs. Below it, show the firmware's readings, the directional gain and the EIRP."""
    power, gain = emission.power, emission.gain
    width = max(len(value) for _, value, _ in rows)
    lines = [f"  {name:<10} {value:<{width}}  {where}".rstrip() for name, value, where in rows] + [""]
    if power.firmware:
        lines += firmware_lines(power.firmware, power.stated_dbm)
    if gain and len(gain.chains_dbi) > 1:
        lines.append(f"  {gain_working(gain, conditions)}")
    return [*lines, f"  {_eirp_working(emission, duty_db)}"]


def _eirp_working(emission: Emission, duty_db: float) -> str:
    """Show the sum in dB that leads from the stated power to the EIRP. Terms of 0 dB are left out."""
    power = emission.power
    terms = [(power.tolerance_db, "dB tolerance")]
    if power.form == "erp":
        terms.append((DIPOLE_GAIN_DBI, "dB from ERP"))
    if gain := emission.added_gain:
        if power.form == "power_per_chain":
            terms.append((decibels(len(gain.chains_dbi)), f"dB for {count(len(gain.chains_dbi), 'chain')}"))
        terms += [(gain.directional_dbi, "dBi"), (-gain.loss_db, "dB loss")]
    terms.append((duty_db, "dB duty"))
    added = "".join(f" {'+' if value > 0 else '-'} {fixed(abs(value))} {label}" for value, label in terms if value)
    eirp_dbm = emission.peak_eirp_dbm + duty_db
    total = f" = {fixed(eirp_dbm)} dBm" if added else ""
    return f"EIRP = {fixed(power.stated_dbm)} dBm{added}{total} = {decimal(linear(eirp_dbm), 5)} mW"

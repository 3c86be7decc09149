"""United States: 47 CFR 1.1310, the exemptions of 1.1307(b)(3), and the older exclusion of KDB 447498 D01 v06."""

import math
from dataclasses import replace

from pytest_rfmpe.core.physics import decibels, density_mw_cm2, erp_mw, reactive_range_cm, round_half_up
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.rules.limits import Limit, PowerLaw, lowest_limit, table_range
from pytest_rfmpe.rules.routes import (
    SAR_SPAN,
    compare_with_threshold,
    require_conducted_mw,
    require_span,
    room_for_ignored_gain_db,
    scale_lab_sar,
)
from pytest_rfmpe.rules.ruleset import (
    Body,
    Finding,
    NotApplicable,
    PortableRules,
    Route,
    RuleSet,
    SarLimit,
    Transmitter,
)

ONE_MW_METHOD = "exempt-1mw"
ONE_MW_SPAN = Span(0.1, 100_000)
SAR_LIMITS: dict[Body, SarLimit] = {"trunk": SarLimit("1g", 1.6), "limb": SarLimit("10g", 4.0)}

# A shorter distance counts as this one, in the SAR-based exemption and in the older exclusion.
_CLOSEST_CM = 0.5
_HALF_HOUR, _SIX_MINUTES = PowerLaw(30), PowerLaw(6)
# The exempt ERP in W at 1 m. It grows with the square of the distance.
_ERP_THRESHOLDS = (
    Limit(0.3, 1.34, 1920),
    Limit(1.34, 30, 3450, -2),
    Limit(30, 300, 3.83),
    Limit(300, 1500, 0.0128, 1),
    Limit(1500, 100_000, 19.2),
)
_EXCLUSION_THRESHOLDS: dict[Body, float] = {"trunk": 3.0, "limb": 7.5}
# Below this frequency the older exclusion has other formulas.
_LOW_FREQUENCY_MHZ = 100.0


def _exempt_1mw(_: RuleSet, transmitter: Transmitter) -> Finding:
    """Compare the conducted power with 1 mW, which is exempt at any distance."""
    require_span(transmitter, ONE_MW_SPAN)
    conducted_mw = require_conducted_mw(transmitter)
    return compare_with_threshold(ONE_MW_METHOD, 1.0, transmitter.span.low_mhz, conducted_mw=conducted_mw)


def _sar_threshold_mw(frequency_mhz: float, distance_cm: float) -> float:
    """Return P_th, the threshold of the SAR-based exemption in 47 CFR 1.1307(b)(3)(i)(B)."""
    frequency_ghz = frequency_mhz / 1000
    erp_20cm_mw = min(2040 * frequency_ghz, 3060)
    exponent = -math.log10(60 / (erp_20cm_mw * math.sqrt(frequency_ghz)))
    return erp_20cm_mw * math.pow(distance_cm / 20, exponent)


def _exempt_sar(_: RuleSet, transmitter: Transmitter) -> Finding:
    """Compare the higher of the conducted power and the ERP with the lowest P_th in the band."""
    require_span(transmitter, Span(300, 6000))
    conducted_mw = require_conducted_mw(transmitter)
    distance_cm = max(transmitter.distance_cm, _CLOSEST_CM)
    # The threshold is a power law in frequency up to 1.5 GHz and falls above it, so it is lowest at an edge.
    limit_mw, worst_mhz = min((_sar_threshold_mw(mhz, distance_cm), mhz) for mhz in transmitter.span)
    note = None
    if transmitter.distance_cm < _CLOSEST_CM:
        note = "A distance under 5 mm is judged as 5 mm. That follows filed practice; the rule itself starts at 5 mm."
    erp = ("ERP", erp_mw(transmitter.eirp_mw))
    return compare_with_threshold("exempt-sar", limit_mw, worst_mhz, conducted_mw=conducted_mw, radiated=erp, note=note)


def _exempt_erp(_: RuleSet, transmitter: Transmitter) -> Finding:
    """Compare the ERP with the table of 47 CFR 1.1307(b)(3)(i)(C), which holds from a wavelength over 2 pi."""
    lowest = lowest_limit(_ERP_THRESHOLDS, transmitter.span)
    if lowest is None:
        raise NotApplicable(f"holds for {table_range(_ERP_THRESHOLDS)} only")
    if transmitter.distance_cm < (closest_cm := reactive_range_cm(transmitter.span.low_mhz)):
        raise NotApplicable(f"holds from a wavelength over 2 pi, here {decimal(closest_cm, 4)} cm")
    at_1m_w, worst_mhz = lowest
    limit_mw = 1000 * at_1m_w * (transmitter.distance_cm / 100) ** 2
    return compare_with_threshold("exempt-erp", limit_mw, worst_mhz, radiated=("ERP", erp_mw(transmitter.eirp_mw)))


def _density_above_6ghz(rule_set: RuleSet, transmitter: Transmitter) -> Finding:
    """Compare the power density at the real distance with its limit, which takes the place of SAR above 6 GHz.

    The density is from the higher of the conducted power and the EIRP, so a gain below 0 dBi earns nothing.
    """
    lowest = lowest_limit(rule_set.table(transmitter.tier), transmitter.span)
    if transmitter.span.low_mhz <= SAR_SPAN.high_mhz or lowest is None:
        raise NotApplicable("holds under 20 cm only above 6000 MHz, up to 100000 MHz")
    if not transmitter.distance_cm:
        raise NotApplicable("needs a distance above 0")
    limit, worst_mhz = lowest
    reflection_factor = rule_set.reflection_factor(transmitter.reflection, transmitter.span)
    allowed_mw = limit / density_mw_cm2(reflection_factor, transmitter.distance_cm)
    finding = compare_with_threshold(
        "mpe", allowed_mw, worst_mhz, conducted_mw=transmitter.conducted_mw or 0, radiated=("EIRP", transmitter.eirp_mw)
    )
    explanation = f"{finding.explanation}, over 4 pi ({decimal(transmitter.distance_cm)} cm)^2"
    if reflection_factor > 1:
        explanation += f", times {decimal(reflection_factor)} for reflection"
    return finding._replace(value=finding.ratio * limit, limit=limit, unit=rule_set.unit, explanation=explanation)


def _sar_exclusion(_: RuleSet, transmitter: Transmitter) -> Finding:
    """Apply the SAR test exclusion of KDB 447498 D01 v06. A band that crosses 100 MHz must pass on both sides."""
    require_span(transmitter, SAR_SPAN)
    conducted_mw = require_conducted_mw(transmitter)
    (low_mhz, high_mhz), distance_mm = transmitter.span, 10 * max(transmitter.distance_cm, _CLOSEST_CM)
    parts = []
    if high_mhz >= _LOW_FREQUENCY_MHZ:
        upper = Span(max(low_mhz, _LOW_FREQUENCY_MHZ), high_mhz)
        parts.append(_exclusion_from_100mhz(conducted_mw, distance_mm, upper, _EXCLUSION_THRESHOLDS[transmitter.body]))
    if low_mhz < _LOW_FREQUENCY_MHZ:
        parts.append(_exclusion_below_100mhz(conducted_mw, distance_mm, min(high_mhz, _LOW_FREQUENCY_MHZ)))
    worse = max(parts, key=lambda part: part.ratio)
    return worse._replace(power_room_db=min(part.power_room_db for part in parts)) if len(parts) > 1 else worse


def _exclusion_below_100mhz(conducted_mw: float, distance_mm: float, frequency_mhz: float) -> Finding:
    """Compare the conducted power with the threshold of 4.3.1(c), which is the same for a limb as for the trunk.

    Up to 50 mm, some labs also multiply by the factor for frequency. This is the stricter reading, without it.
    """
    at_50mm_mw = 50 * _EXCLUSION_THRESHOLDS["trunk"] / math.sqrt(_LOW_FREQUENCY_MHZ / 1000)
    if distance_mm <= 50:
        limit_mw = at_50mm_mw / 2
    else:
        at_100mhz_mw = at_50mm_mw + (distance_mm - 50) * _LOW_FREQUENCY_MHZ / 150
        limit_mw = at_100mhz_mw * (1 + math.log10(_LOW_FREQUENCY_MHZ / frequency_mhz))
    return compare_with_threshold("sar-exclusion", limit_mw, frequency_mhz, conducted_mw=conducted_mw)


def _exclusion_from_100mhz(conducted_mw: float, distance_mm: float, span: Span, threshold: float) -> Finding:
    """Apply the exclusion from 100 MHz up, which has one formula up to 50 mm and another beyond."""
    if distance_mm <= 50:
        return _exclusion_to_50mm(conducted_mw, distance_mm, span.high_mhz, threshold)
    return _exclusion_beyond_50mm(conducted_mw, distance_mm, span, threshold)


def _exclusion_to_50mm(conducted_mw: float, distance_mm: float, frequency_mhz: float, threshold: float) -> Finding:
    """Compare (mW / mm) x sqrt(GHz) with the threshold, rounding each step as the KDB says."""
    root_ghz = math.sqrt(frequency_mhz / 1000)
    whole_mw, whole_mm = round_half_up(conducted_mw), round_half_up(distance_mm)
    unrounded = conducted_mw / distance_mm * root_ghz
    # A figure that rounds to 0 would have no margin in dB.
    value = round_half_up(whole_mw / whole_mm * root_ghz, 1) or unrounded
    # The figure moves in steps: it passes until the power rounds up to the first whole mW that fails.
    highest_whole_mw = math.floor((threshold + 0.05) * whole_mm / root_ghz)
    if round_half_up(highest_whole_mw / whole_mm * root_ghz, 1) > threshold:
        highest_whole_mw -= 1
    ratio = value / threshold
    return Finding(
        method="sar-exclusion",
        ratio=ratio,
        value=value,
        limit=threshold,
        unit=None,
        frequency_mhz=frequency_mhz,
        power_room_db=decibels((highest_whole_mw + 0.499) / conducted_mw),
        gain_room_db=room_for_ignored_gain_db(ratio),
        explanation=(
            f"({whole_mw:g} mW / {whole_mm:g} mm) x sqrt({decimal(frequency_mhz / 1000)} GHz), "
            f"rounded from {decimal(conducted_mw, 4)} mW; unrounded {decimal(unrounded, 4)}"
        ),
        unrounded=unrounded,
    )


def _exclusion_beyond_50mm(conducted_mw: float, distance_mm: float, span: Span, threshold: float) -> Finding:
    """Compare the conducted power with the band's lowest value of 50 T / sqrt(GHz) + (d - 50) min(MHz / 150, 10)."""
    # One term falls with frequency and the other rises, so the lowest point can lie inside the band.
    falling, rising = 50 * threshold * math.sqrt(1000), (distance_mm - 50) / 150
    trough_mhz = min(max(math.pow(falling / (2 * rising), 2 / 3), span.low_mhz), span.high_mhz)
    limit_mw, worst_mhz = min((falling / math.sqrt(mhz) + rising * min(mhz, 1500), mhz) for mhz in (*span, trough_mhz))
    return compare_with_threshold("sar-exclusion", limit_mw, worst_mhz, conducted_mw=conducted_mw)


_DENSITY_ROUTE = Route("mpe", "47 CFR 1.1310(d)(3)", "text", _density_above_6ghz)
_SAR_ROUTE = Route("sar", "47 CFR 1.1310(b) and (c)", "text", scale_lab_sar)

FCC = RuleSet(
    name="fcc",
    title="United States, FCC",
    citation="47 CFR 1.1310 Table 1",
    grade="text",
    unit="mW/cm2",
    general=(
        Limit(0.3, 1.34, 100, e_v_m=PowerLaw(614), h_a_m=PowerLaw(1.63), averaging_min=_HALF_HOUR),
        Limit(1.34, 30, 180, -2, e_v_m=PowerLaw(824, -1), h_a_m=PowerLaw(2.19, -1), averaging_min=_HALF_HOUR),
        Limit(30, 300, 0.2, e_v_m=PowerLaw(27.5), h_a_m=PowerLaw(0.073), averaging_min=_HALF_HOUR),
        Limit(300, 1500, 1 / 1500, 1, averaging_min=_HALF_HOUR),
        Limit(1500, 100_000, 1, averaging_min=_HALF_HOUR),
    ),
    occupational=(
        Limit(0.3, 3, 100, e_v_m=PowerLaw(614), h_a_m=PowerLaw(1.63), averaging_min=_SIX_MINUTES),
        Limit(3, 30, 900, -2, e_v_m=PowerLaw(1842, -1), h_a_m=PowerLaw(4.89, -1), averaging_min=_SIX_MINUTES),
        Limit(30, 300, 1, e_v_m=PowerLaw(61.4), h_a_m=PowerLaw(0.163), averaging_min=_SIX_MINUTES),
        Limit(300, 1500, 1 / 300, 1, averaging_min=_SIX_MINUTES),
        Limit(1500, 100_000, 5, averaging_min=_SIX_MINUTES),
    ),
    portable=PortableRules(
        routes=(
            Route(ONE_MW_METHOD, "47 CFR 1.1307(b)(3)(i)(A)", "text", _exempt_1mw),
            Route("exempt-sar", "47 CFR 1.1307(b)(3)(i)(B)", "quoted", _exempt_sar),
            Route("exempt-erp", "47 CFR 1.1307(b)(3)(i)(C)", "text", _exempt_erp),
            _DENSITY_ROUTE,
        ),
        sar_route=_SAR_ROUTE,
        sar_limits=SAR_LIMITS,
        # 47 CFR 1.1307(b)(3)(ii)(B)
        general_tier_methods=("exempt-sar", "exempt-erp"),
    ),
)

FCC_V06 = replace(
    FCC,
    name="fcc-v06",
    title="United States, FCC, with the SAR test exclusion of KDB 447498 D01 v06",
    remark="One filing may not mix this exclusion with the exemptions of 47 CFR 1.1307(b)(3).",
    portable=PortableRules(
        routes=(Route("sar-exclusion", "FCC KDB 447498 D01 v06, 4.3.1", "quoted", _sar_exclusion), _DENSITY_ROUTE),
        sar_route=_SAR_ROUTE,
        sar_limits=SAR_LIMITS,
    ),
)

"""ICNIRP's whole-body reference levels. Those of 1998 are also the EU's (Recommendation 1999/519/EC)."""

from collections.abc import Sequence
from functools import partial

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules.limits import Limit, PowerLaw
from pytest_rfmpe.rules.routes import compare_with_threshold, require_conducted_mw, require_span, scale_lab_sar
from pytest_rfmpe.rules.ruleset import Finding, PortableRules, Route, RuleSet, SarLimit, Transmitter

# Each step is a frequency in MHz, and the power in mW that is exempt above it.
_Steps = Sequence[tuple[float, float]]
_STEPS_1998: _Steps = ((0, 20.0),)
# A fifth of the 100, 40 and 20 mW that ARPANSA's note on RPS S-1 gives for workers.
_STEPS_2020: _Steps = ((0, 20.0), (6000, 8.0), (30_000, 4.0))


def _low_power(steps: _Steps, _: RuleSet, transmitter: Transmitter) -> Finding:
    """Compare the higher of the conducted power and the EIRP with the lowest step that the band reaches.

    Taking the higher of the two powers is the strict reading of EN 62479.
    """
    require_span(transmitter, Span(10, 300_000))
    low_mhz, high_mhz = transmitter.span
    step_mhz, limit_mw = max((mhz, mw) for mhz, mw in steps if mhz < high_mhz)
    whole_band_is_above_step = step_mhz < low_mhz
    return compare_with_threshold(
        "low-power",
        limit_mw,
        low_mhz if whole_band_is_above_step else high_mhz,
        conducted_mw=require_conducted_mw(transmitter),
        radiated=("EIRP", transmitter.eirp_mw),
    )


def _portable_rules(citation: str, steps: _Steps) -> PortableRules:
    """Return one edition's rules under 20 cm. The editions differ only in the powers that are exempt."""
    return PortableRules(
        routes=(Route("low-power", citation, "quoted", partial(_low_power, steps)),),
        sar_route=Route("sar", "ICNIRP basic restrictions for local SAR", "quoted", scale_lab_sar),
        sar_limits={"trunk": SarLimit("10g", 2.0), "limb": SarLimit("10g", 4.0)},
    )


# From 30 MHz the two editions agree.
_GENERAL = (Limit(30, 400, 2), Limit(400, 2000, 1 / 200, 1), Limit(2000, 300_000, 10))
_OCCUPATIONAL = (Limit(30, 400, 10), Limit(400, 2000, 1 / 40, 1), Limit(2000, 300_000, 50))

# Below 10 MHz, nerve-stimulation limits call for a measurement, so both tables start there.
EDITION_1998 = RuleSet(
    name="icnirp-1998",
    title="ICNIRP 1998, and the European Union",
    citation="ICNIRP 1998 reference levels (EU Recommendation 1999/519/EC)",
    grade="quoted",
    unit="W/m2",
    general=(Limit(10, 30, 2), *_GENERAL),
    occupational=(Limit(10, 30, 10), *_OCCUPATIONAL),
    portable=_portable_rules("EN 62479", _STEPS_1998),
)

EDITION_2020 = RuleSet(
    name="icnirp-2020",
    title="ICNIRP 2020",
    citation="ICNIRP 2020 whole-body reference levels",
    grade="quoted",
    remark="The local limits of 2020 are looser than these at every frequency.",
    unit="W/m2",
    general=(Limit(10, 30, None, e_v_m=PowerLaw(300, -0.7), h_a_m=PowerLaw(2.2, -1)), *_GENERAL),
    occupational=(Limit(10, 30, None, e_v_m=PowerLaw(660, -0.7), h_a_m=PowerLaw(4.9, -1)), *_OCCUPATIONAL),
    portable=_portable_rules("EN 62479; above 6 GHz, derived from ARPANSA's note on RPS S-1", _STEPS_2020),
)

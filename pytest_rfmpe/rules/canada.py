"""Canada: RSS-102 Issue 4, and Safety Code 6 (2015), which Issues 5 and 6 apply."""

from dataclasses import replace

from pytest_rfmpe.core.physics import linear
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.rules.fcc import SAR_LIMITS
from pytest_rfmpe.rules.limits import Limit, PowerLaw
from pytest_rfmpe.rules.routes import (
    compare_with_threshold,
    nerve_stimulation_note,
    require_conducted_mw,
    require_span,
    scale_lab_sar,
)
from pytest_rfmpe.rules.ruleset import Finding, NotApplicable, PortableRules, Route, RuleSet, Transmitter

# Averaging times, in minutes.
_SIX_MINUTES, _ABOVE_15_GHZ = PowerLaw(6), PowerLaw(616_000, -1.2)
_UNCHECKED_SUM = "That Canada adds ratios as the FCC does has not been checked against any document."


def _declared_threshold(rule_set: RuleSet, transmitter: Transmitter) -> Finding:
    """Compare the higher of the conducted power and the EIRP with the manifest's `exemption`.

    RSS-102's own exemption tables could not be confirmed, so the user's lab supplies the figure.
    """
    require_span(transmitter, Span(0.003, 300_000))
    if transmitter.threshold is None:
        raise NotApplicable(
            "needs your lab's threshold on the band or mode, since none is built in: "
            f"add 'exemption: {{{rule_set.name}: <threshold> mW @ {decimal(10 * transmitter.distance_cm)} mm}}'"
        )
    if transmitter.distance_cm < transmitter.threshold.distance_cm:
        raise NotApplicable(f"is declared for {decimal(transmitter.threshold.distance_cm)} cm, and holds no closer")
    return compare_with_threshold(
        "declared-threshold",
        linear(transmitter.threshold.power_dbm),
        transmitter.span.low_mhz,
        conducted_mw=require_conducted_mw(transmitter),
        radiated=("EIRP", transmitter.eirp_mw),
        note=nerve_stimulation_note(rule_set, transmitter),
    )


def _field_limits(low_mhz: float, high_mhz: float, e_v_m: PowerLaw, h_a_m: PowerLaw) -> Limit:
    """Return a row of Issue 4 that gives field strengths and no power density."""
    return Limit(low_mhz, high_mhz, None, e_v_m=e_v_m, h_a_m=h_a_m, averaging_min=_SIX_MINUTES)


_PORTABLE = PortableRules(
    routes=(Route("declared-threshold", "the manifest's 'exemption'", "from your lab", _declared_threshold),),
    sar_route=Route("sar", "RSS-102 SAR limits", "recalled", scale_lab_sar),
    sar_limits=SAR_LIMITS,
)

ISSUE_4 = RuleSet(
    name="rss102-4",
    title="Canada, RSS-102 Issue 4 (superseded)",
    citation="RSS-102 Issue 4",
    grade="quoted",
    remark="Superseded: only Issue 6 has been accepted since 2024-12-15. " + _UNCHECKED_SUM,
    unit="W/m2",
    general=(
        _field_limits(0.003, 1, PowerLaw(280), PowerLaw(2.19)),
        _field_limits(1, 10, PowerLaw(280, -1), PowerLaw(2.19, -1)),
        _field_limits(10, 30, PowerLaw(28), PowerLaw(2.19, -1)),
        _field_limits(30, 100, PowerLaw(28), PowerLaw(0.073)),
        Limit(100, 300, 2, averaging_min=_SIX_MINUTES),
        Limit(300, 1500, 1 / 150, 1, averaging_min=_SIX_MINUTES),
        Limit(1500, 15_000, 10, averaging_min=_SIX_MINUTES),
        Limit(15_000, 150_000, 10, averaging_min=_ABOVE_15_GHZ),
        Limit(150_000, 300_000, 6.67e-5, 1, averaging_min=_ABOVE_15_GHZ),
    ),
    occupational=(
        _field_limits(0.003, 1, PowerLaw(600), PowerLaw(4.9)),
        _field_limits(1, 10, PowerLaw(600, -1), PowerLaw(4.9, -1)),
        _field_limits(10, 30, PowerLaw(60), PowerLaw(4.9, -1)),
        _field_limits(30, 100, PowerLaw(60), PowerLaw(0.163)),
        Limit(100, 300, 10, averaging_min=_SIX_MINUTES),
        Limit(300, 1500, 1 / 30, 1, averaging_min=_SIX_MINUTES),
        Limit(1500, 15_000, 50, averaging_min=_SIX_MINUTES),
        Limit(15_000, 150_000, 50, averaging_min=_ABOVE_15_GHZ),
        Limit(150_000, 300_000, 3.33e-4, 1, averaging_min=_ABOVE_15_GHZ),
    ),
    portable=_PORTABLE,
)

# Below 10 MHz, nerve-stimulation limits call for a measurement, so these tables start there.
ISSUE_5 = RuleSet(
    name="rss102-5",
    title="Canada, RSS-102 Issue 5 (superseded)",
    citation="RSS-102 Issue 5, Safety Code 6 (2015)",
    grade="quoted",
    remark=ISSUE_4.remark,
    unit="W/m2",
    general=(
        Limit(10, 20, 2),
        Limit(20, 48, 8.944, -0.5),
        Limit(48, 300, 1.291),
        Limit(300, 6000, 0.02619, 0.6834),
        Limit(6000, 150_000, 10),
        Limit(150_000, 300_000, 6.67e-5, 1),
    ),
    occupational=(
        Limit(10, 20, 10),
        Limit(20, 48, 44.72, -0.5),
        Limit(48, 100, 6.455),
        Limit(100, 6000, 0.6455, 0.5),
        Limit(6000, 150_000, 50),
        Limit(150_000, 300_000, 3.33e-4, 1),
    ),
    portable=_PORTABLE,
)

ISSUE_6 = replace(
    ISSUE_5,
    name="rss102-6",
    title="Canada, RSS-102 Issue 6",
    citation="RSS-102 Issue 6, Safety Code 6 (2015)",
    remark="The levels are those of Safety Code 6 (2015), and have not been checked against Issue 6 itself. "
    + _UNCHECKED_SUM,
)

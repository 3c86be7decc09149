"""Japan: the radio protection guidelines' limits for the general environment."""

from pytest_rfmpe.rules.limits import Limit, PowerLaw
from pytest_rfmpe.rules.ruleset import RuleSet

_SIX_MINUTES = PowerLaw(6)

MIC = RuleSet(
    name="mic-japan",
    title="Japan, MIC",
    citation="MIC radio protection guidelines, general environment",
    grade="quoted",
    remark="The controlled environment and the routes under 20 cm could not be confirmed, so there are none.",
    unit="mW/cm2",
    general=(
        Limit(0.1, 3, None, e_v_m=PowerLaw(275), h_a_m=PowerLaw(2.18, -1), averaging_min=_SIX_MINUTES),
        Limit(3, 30, None, e_v_m=PowerLaw(824, -1), h_a_m=PowerLaw(2.18, -1), averaging_min=_SIX_MINUTES),
        Limit(30, 300, 0.2, averaging_min=_SIX_MINUTES),
        Limit(300, 1500, 1 / 1500, 1, averaging_min=_SIX_MINUTES),
        Limit(1500, 300_000, 1, averaging_min=_SIX_MINUTES),
    ),
    # MIC Notice 300
    ground_reflects_fully_below_mhz=76,
)

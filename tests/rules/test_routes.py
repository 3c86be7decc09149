"""Each route under 20 cm on its own, so that a better route cannot hide a slip in it."""

import math

import pytest
from pytest import approx
from support import db, mw

from pytest_rfmpe import rules
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules.routes import compare_with_threshold, lab_sar_decides
from pytest_rfmpe.rules.ruleset import LabSar, NotApplicable, Threshold, Transmitter

BUILT_IN = {rule_set.name: rule_set for rule_set in rules.pytest_rfmpe_rule_sets()}
MEASURED = LabSar({"1g": 1.2, "10g": 0.6}, at_dbm=10, distance_cm=0.5)
DECLARED = Threshold(power_dbm=13, distance_cm=0.5)


def transmitter(mhz=2450, **changes):
    """10 mW into a dipole at 1 cm, with a lab's SAR results and a declared threshold."""
    span = Span(*mhz) if isinstance(mhz, tuple) else Span(mhz, mhz)
    return Transmitter(span, 10, 10 * mw(2.15), 1, "general", "trunk", MEASURED, DECLARED, "none")._replace(**changes)


def finding(rule, method, mhz=2450, **changes):
    (route,) = (route for route in BUILT_IN[rule].routes if route.method == method)
    result = route.evaluate(BUILT_IN[rule], transmitter(mhz, **changes))
    assert result.method == method
    return result


def refusal(*arguments, **changes):
    with pytest.raises(NotApplicable) as caught:
        finding(*arguments, **changes)
    return str(caught.value)


FCC_EVALUATED = ["mpe, text: 47 CFR 1.1310(d)(3)", "sar, text: 47 CFR 1.1310(b) and (c)"]
CANADA = ["declared-threshold, from your lab: the manifest's 'exemption'", "sar, recalled: RSS-102 SAR limits"]
ICNIRP_SAR = "sar, quoted: ICNIRP basic restrictions for local SAR"
SOURCES = {
    "fcc": [
        "exempt-1mw, text: 47 CFR 1.1307(b)(3)(i)(A)",
        "exempt-sar, quoted: 47 CFR 1.1307(b)(3)(i)(B)",
        "exempt-erp, text: 47 CFR 1.1307(b)(3)(i)(C)",
        *FCC_EVALUATED,
    ],
    "fcc-v06": ["sar-exclusion, quoted: FCC KDB 447498 D01 v06, 4.3.1", *FCC_EVALUATED],
    "rss102-4": CANADA,
    "rss102-5": CANADA,
    "rss102-6": CANADA,
    "icnirp-1998": ["low-power, quoted: EN 62479", ICNIRP_SAR],
    "icnirp-2020": ["low-power, quoted: EN 62479; above 6 GHz, derived from ARPANSA's note on RPS S-1", ICNIRP_SAR],
    "mic-japan": [],
}


def test_each_route_has_its_source_and_grade():
    assert {
        name: [f"{route.method}, {route.grade}: {route.citation}" for route in rule_set.routes]
        for name, rule_set in BUILT_IN.items()
    } == SOURCES


@pytest.mark.parametrize(
    ("rule", "method", "low_mhz", "high_mhz"),
    [
        ("fcc", "exempt-1mw", 0.1, 100_000),
        ("fcc", "exempt-sar", 300, 6000),
        ("fcc", "exempt-erp", 0.3, 100_000),
        ("fcc", "sar", 0.1, 6000),
        ("fcc-v06", "sar-exclusion", 0.1, 6000),
        ("rss102-6", "declared-threshold", 0.003, 300_000),
        ("icnirp-1998", "low-power", 10, 300_000),
    ],
)
def test_a_route_holds_up_to_each_edge_of_its_range(rule, method, low_mhz, high_mhz):
    # A wavelength over 2 pi is 159 m at 0.3 MHz.
    assert finding(rule, method, (low_mhz, high_mhz), distance_cm=16_000).applies
    for span in ((low_mhz - 0.001, high_mhz), (low_mhz, high_mhz + 0.001)):
        assert refusal(rule, method, span, distance_cm=16_000) == f"holds for {low_mhz}-{high_mhz} MHz only"


@pytest.mark.parametrize(
    ("rule", "method"),
    [
        *(("fcc", method) for method in ("exempt-1mw", "exempt-sar", "sar")),
        ("fcc-v06", "sar-exclusion"),
        ("rss102-6", "declared-threshold"),
        ("icnirp-2020", "low-power"),
    ],
)
def test_the_routes_that_need_the_conducted_power(rule, method):
    assert refusal(rule, method, conducted_mw=None).startswith("needs the conducted power: name the antenna")


@pytest.mark.parametrize(
    ("powers", "value_mw", "gain_room_db", "explanation"),
    [
        ({"conducted_mw": 4}, 4, math.inf, "conducted 4 mW"),
        ({"conducted_mw": 4.0001}, 4.0001, -math.inf, "conducted 4 mW"),
        ({"radiated": ("ERP", 0.5)}, 0.5, db(8), "ERP 0.5 mW"),
        (
            {"conducted_mw": 1 / 3, "radiated": ("EIRP", 8)},
            8,
            -db(2),
            "the higher of conducted 0.3333 mW and EIRP 8 mW",
        ),
        ({"conducted_mw": 5, "radiated": ("ERP", 1)}, 5, -math.inf, "the higher of conducted 5 mW and ERP 1 mW"),
    ],
)
def test_the_higher_power_is_compared_with_a_threshold(powers, value_mw, gain_room_db, explanation):
    result = compare_with_threshold("m", 4, 900, **powers)
    assert (result.value, result.limit, result.unit, result.explanation) == (value_mw, 4, "mW", explanation)
    assert (result.ratio, result.power_room_db) == approx((value_mw / 4, db(4 / value_mw)))
    assert result.gain_room_db == approx(gain_room_db)


# 47 CFR 1.1307(b)(3)(i)(C), in W at 1 m. On a boundary the lower row counts.
@pytest.mark.parametrize(
    ("mhz", "at_1m_w"),
    [
        (0.3, 1920),
        (1.34, 1920),
        (1.35, 3450 / 1.35**2),
        (29.9, 3450 / 29.9**2),
        (30, 3.83),
        (300, 3.83),
        (300.1, 0.0128 * 300.1),
        (1499.9, 0.0128 * 1499.9),
        (1500.1, 19.2),
        (100_000, 19.2),
    ],
)
def test_each_row_of_the_erp_table(mhz, at_1m_w):
    result = finding("fcc", "exempt-erp", mhz, distance_cm=20_000)
    assert (result.limit, result.value, result.explanation) == (
        approx(1000 * at_1m_w * 200**2),
        approx(10),
        "ERP 10 mW",
    )


def test_the_erp_exemption_holds_from_exactly_a_wavelength_over_two_pi():
    assert finding("fcc", "exempt-erp", 300, distance_cm=29_979.2458 / 300 / (2 * math.pi)).applies
    assert refusal("fcc", "exempt-erp", 270, distance_cm=17.67) == "holds from a wavelength over 2 pi, here 17.67 cm"


@pytest.mark.parametrize(("mhz", "erp_20cm_mw"), [(300, 612), (1499, 2040 * 1.499), (1501, 3060), (6000, 3060)])
def test_the_sar_threshold_runs_from_60_over_root_f_at_2_cm_to_erp20_at_20_cm(mhz, erp_20cm_mw):
    at_2_cm, at_20_cm = (finding("fcc", "exempt-sar", mhz, distance_cm=cm) for cm in (2, 20))
    assert (at_2_cm.limit, at_20_cm.limit) == approx((60 / math.sqrt(mhz / 1000), erp_20cm_mw))
    assert at_2_cm.explanation == "the higher of conducted 10 mW and ERP 10 mW"


def test_the_density_above_6_ghz():
    result = finding("fcc", "mpe", (6000.001, 100_000), eirp_mw=20, distance_cm=2, reflection="ground")
    assert (result.value, result.limit, result.unit) == (approx(2.56 * 20 / (4 * math.pi * 4)), 1, "mW/cm2")
    assert result.explanation == (
        "the higher of conducted 10 mW and EIRP 20 mW, over 4 pi (2 cm)^2, times 2.56 for reflection"
    )
    assert finding("fcc", "mpe", 7000, conducted_mw=None, eirp_mw=0.5).explanation == "EIRP 0.5 mW, over 4 pi (1 cm)^2"
    assert refusal("fcc", "mpe", 7000, distance_cm=0) == "needs a distance above 0"
    for span in ((6000, 7000), (7000, 100_000.1)):
        assert refusal("fcc", "mpe", span) == "holds under 20 cm only above 6000 MHz, up to 100000 MHz"


def test_the_older_exclusion_shows_its_rounding():
    result = finding("fcc-v06", "sar-exclusion", (2402, 2480), conducted_mw=9.4321, distance_cm=0.54)
    # 9 / 5 x 1.5748 is 2.83, and 9.4321 / 5.4 x 1.5748 is 2.7507.
    assert (result.value, result.frequency_mhz, result.gain_room_db) == (2.8, 2480, math.inf)
    assert result.explanation == "(9 mW / 5 mm) x sqrt(2.48 GHz), rounded from 9.432 mW; unrounded 2.751"


@pytest.mark.parametrize(
    ("mhz", "distance_cm", "highest_mw"),
    [
        # 61 mW / 20 mm is 3.05, which rounds up and fails.
        (1000, 2, 60.499),
        # 152 mW / 50 mm is 3.04, which rounds down and passes.
        (1000, 5, 152.499),
    ],
)
def test_the_older_exclusion_leaves_room_up_to_its_next_step(mhz, distance_cm, highest_mw):
    result = finding("fcc-v06", "sar-exclusion", mhz, distance_cm=distance_cm)
    assert 10 * mw(result.power_room_db) == approx(highest_mw)


@pytest.mark.parametrize(
    ("span", "distance_mm", "body", "worst_mhz"),
    [
        ((1000, 1000), 50.1, "trunk", 1000),
        ((1000, 1000), 60, "limb", 1000),
        ((100, 200), 100, "trunk", 200),
        ((1000, 1400), 100, "trunk", 1000),
        ((1400, 6000), 100, "trunk", 6000),
        # The slope of 4743.4 / sqrt(f) + f / 3 is zero where f^1.5 is 7115.1.
        ((100, 900), 100, "trunk", 7115.125 ** (2 / 3)),
    ],
)
def test_the_older_exclusion_beyond_50_mm(span, distance_mm, body, worst_mhz):
    result = finding("fcc-v06", "sar-exclusion", span, distance_cm=distance_mm / 10, body=body)
    threshold = 7.5 if body == "limb" else 3
    limit_mw = 50 * threshold / math.sqrt(worst_mhz / 1000) + (distance_mm - 50) * min(worst_mhz / 150, 10)
    assert (result.limit, result.frequency_mhz, result.unit) == (approx(limit_mw), approx(worst_mhz), "mW")


@pytest.mark.parametrize(
    ("span", "limit_mw", "worst_mhz"),
    [((10, 6000), 20, 10), ((6000, 6000.1), 8, 6000.1), ((6000.1, 30_000), 8, 6000.1), ((10, 30_000.1), 4, 30_000.1)],
)
def test_icnirp_2020_reports_a_frequency_at_which_its_step_holds(span, limit_mw, worst_mhz):
    result = finding("icnirp-2020", "low-power", span, eirp_mw=5)
    assert (result.limit, result.frequency_mhz) == (limit_mw, worst_mhz)
    assert result.explanation == "the higher of conducted 10 mW and EIRP 5 mW"


def test_a_declared_threshold():
    result = finding("rss102-6", "declared-threshold", eirp_mw=15, distance_cm=0.5)
    assert (result.limit, result.explanation) == (approx(mw(13)), "the higher of conducted 10 mW and EIRP 15 mW")
    assert refusal("rss102-6", "declared-threshold", distance_cm=0.49) == "is declared for 0.5 cm, and holds no closer"
    assert refusal("rss102-6", "declared-threshold", threshold=None).endswith("{rss102-6: <threshold> mW @ 10 mm}'")


@pytest.mark.parametrize(
    ("rule", "body", "mass", "limit_w_kg"),
    [
        ("fcc", "trunk", "1g", 1.6),
        ("fcc", "limb", "10g", 4),
        ("rss102-6", "trunk", "1g", 1.6),
        ("rss102-6", "limb", "10g", 4),
        ("icnirp-2020", "trunk", "10g", 2),
        ("icnirp-2020", "limb", "10g", 4),
    ],
)
def test_sar_limits_and_their_masses(rule, body, mass, limit_w_kg):
    general, worker = (finding(rule, "sar", body=body, tier=tier) for tier in ("general", "occupational"))
    assert (general.value, general.limit, worker.limit) == (approx(MEASURED.w_kg[mass]), limit_w_kg, 5 * limit_w_kg)


def test_a_labs_sar_is_scaled_up_by_2_db_at_most_and_holds_no_closer():
    result = finding("fcc", "sar", conducted_mw=mw(12), distance_cm=0.5)
    assert (result.value, result.gain_room_db) == (approx(1.2 * mw(2)), -math.inf)
    assert result.explanation == "1g SAR 1.2 W/kg at 10 dBm, times 1.585"
    assert refusal("fcc", "sar", conducted_mw=mw(12.01)) == (
        "may be scaled up by at most 2 dB, and the power is 2.01 dB above the 10 dBm measured; "
        "a new measurement is needed"
    )
    assert refusal("fcc", "sar", distance_cm=0.49) == "was measured at 0.5 cm, and holds no closer; measure again"
    for sar in (None, LabSar({"10g": 1}, 10, 0)):
        assert refusal("fcc", "sar", sar=sar).startswith("needs a lab's 1g result on the mode, as in 'sar: {1g: ")


@pytest.mark.parametrize(
    ("rule", "changes", "decides"),
    [
        ("fcc", {}, True),
        ("mic-japan", {}, False),
        ("fcc", {"sar": None}, False),
        ("fcc", {"mhz": 6001}, False),
        ("fcc", {"sar": LabSar({"10g": 1}, 10, 0)}, False),
    ],
)
def test_when_a_labs_sar_decides_alone(rule, changes, decides):
    assert lab_sar_decides(BUILT_IN[rule], transmitter(**changes)) is decides


@pytest.mark.parametrize(
    ("span", "distance_mm", "body", "limit_mw", "worst_mhz"),
    [
        ((13.56, 13.56), 5, "trunk", 237.1708, 13.56),
        ((0.125, 0.134), 50, "limb", 237.1708, 0.134),
        ((13.56, 13.56), 51, "limb", (474.3416 + 100 / 150) * (1 + math.log10(100 / 13.56)), 13.56),
        ((1, 10), 140, "trunk", (474.3416 + 60) * 2, 10),
        # Across 100 MHz the worse side counts: the lower for a limb, and the upper for the trunk.
        ((88, 108), 50, "limb", 237.1708, 100),
        ((88, 108), 60, "limb", 474.3416 + 1000 / 150, 100),
        ((88, 108), 60, "trunk", 150 / 0.108**0.5 + 1080 / 150, 108),
    ],
)
def test_the_older_exclusion_below_100_mhz(span, distance_mm, body, limit_mw, worst_mhz):
    result = finding("fcc-v06", "sar-exclusion", span, distance_cm=distance_mm / 10, body=body, conducted_mw=100)
    assert (result.value, result.limit, result.frequency_mhz) == approx((100, limit_mw, worst_mhz))
    assert result.power_room_db == approx(10 * math.log10(limit_mw / 100))


def test_from_100_mhz_the_older_exclusion_rounds_and_a_band_across_it_takes_the_lesser_room():
    assert finding("fcc-v06", "sar-exclusion", (100, 100), distance_cm=5, conducted_mw=300).value == 1.9
    across = finding("fcc-v06", "sar-exclusion", (88, 108), distance_cm=0.5, conducted_mw=10)
    # 46 mW / 5 mm x sqrt(0.108 GHz) rounds to 3.0, and 47 mW to 3.1.
    assert (across.value, across.power_room_db) == approx((0.7, 10 * math.log10(4.6499)))

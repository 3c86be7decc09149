"""The routes under 20 cm, with the verdict on each side of every threshold and range."""

import math

import pytest
from pytest import approx
from support import db, mw, radios, simple

SAR = "sar: {1g: 1.2 W/kg, 10g: 0.6 W/kg, at: 14 dBm, distance: 5 mm}"
FCC_19_126_TABLE_1 = {300: (39, 65, 88, 110), 450: (22, 44, 67, 89), 835: (9.2, 25, 44, 66)}


@pytest.fixture
def close(bench):
    def close(rule, mode, mhz="2402-2480", distance="5 mm", gain="0 dBi", top=""):
        return bench.one(
            simple(mode, frequency=f"{mhz} MHz", distance=distance, gain=gain, top=f"rules: [{rule}]\n{top}")
        )

    return close


def p_th_mw(ghz, cm):
    erp = min(2040 * ghz, 3060)
    return erp * (cm / 20) ** math.log10(erp * ghz**0.5 / 60)


@pytest.mark.parametrize("mhz", FCC_19_126_TABLE_1)
def test_fcc_19_126_table_1(close, mhz):
    limits = [close("fcc", "5 mW", mhz, f"{cm} cm").limit for cm in (0.5, 1, 1.5, 2)]
    assert tuple(float(f"{limit:.2g}") for limit in limits) == FCC_19_126_TABLE_1[mhz]


@pytest.mark.parametrize(
    ("rule", "method", "mhz", "distance", "gain", "most_mw"),
    [
        ("fcc", "exempt-1mw", "13.56", "5 mm", "9 dBi", 1),
        ("fcc", "exempt-sar", "2402-2480", "5 mm", "-5 dBi", p_th_mw(2.48, 0.5)),
        ("fcc", "exempt-sar", "2402-2480", "5 mm", "3 dBd", p_th_mw(2.48, 0.5) / mw(3)),
        ("fcc", "exempt-sar", "1400-1600", "15 cm", "0 dBi", p_th_mw(1.4, 15)),
        ("fcc", "exempt-sar", "1400-1600", "1 cm", "0 dBi", p_th_mw(1.6, 1)),
        ("fcc", "exempt-sar", "1499", "10 cm", "0 dBi", p_th_mw(1.499, 10)),
        ("fcc", "exempt-erp", "270", "19 cm", "0 dBd", 3830 * 0.19**2),
        ("fcc", "exempt-erp", "900-950", "10 cm", "-27.85 dBi", 12.8 * 900 * 0.1**2 * 1000),
        ("fcc", "exempt-erp", "24000", "5 cm", "-7.85 dBi", 19_200 * 0.05**2 * 10),
        ("fcc", "mpe", "60000", "5 cm", "10 dBi", 4 * math.pi * 25 / 10),
        ("fcc-v06", "mpe", "60000", "5 cm", "-10 dBi", 4 * math.pi * 25),
        ("fcc-v06", "sar-exclusion", "2450", "10 cm", "20 dBi", 150 / 2.45**0.5 + 500),
        ("fcc-v06", "sar-exclusion", "900", "51 mm", "0 dBi", 150 / 0.9**0.5 + 6),
        (
            "fcc-v06",
            "sar-exclusion",
            "400-900",
            "10 cm",
            "0 dBi",
            min(150 / (f / 1e3) ** 0.5 + f / 3 for f in range(400, 901)),
        ),
        (
            "fcc-v06",
            "sar-exclusion",
            "100-900",
            "10 cm",
            "0 dBi",
            min(150 / (f / 1e5) ** 0.5 + f / 300 for f in range(10_000, 90_001)),
        ),
        ("icnirp-1998", "low-power", "868", "0 mm", "-3 dBi", 20),
        ("icnirp-2020", "low-power", "868", "19 cm", "10 dBi", 2),
    ],
)
def test_each_side_of_a_threshold(close, rule, method, mhz, distance, gain, most_mw):
    under, over = (close(rule, f"{most_mw * factor!r} mW", mhz, distance, gain) for factor in (0.99999, 1.00001))
    assert [(result.method, result.outcome) for result in (under, over)] == [(method, "passed"), (method, "failed")]
    assert over.max_power_dbm == approx(db(most_mw), abs=1e-4)


@pytest.mark.parametrize(
    ("rule", "method", "mode", "distance", "inside", "outside"),
    [
        ("fcc", "exempt-1mw", "0.5 mW", "0 mm", ["0.1", "100000"], ["0.099", "100001", "0.09-1"]),
        ("fcc", "exempt-sar", "1.1 mW", "5 mm", ["300", "6000"], ["299.9", "6000.1", "299-400"]),
        ("fcc", "mpe", "1.1 mW", "5 mm", ["6000.1", "100000"], ["6000", "100001"]),
        ("fcc-v06", "mpe", "1.1 mW", "5 mm", ["6000.1", "100000"], ["6000", "100001"]),
        ("fcc-v06", "sar-exclusion", "1 mW", "5 mm", ["0.1", "6000"], ["0.099", "6000.1"]),
        ("icnirp-2020", "low-power", "1 mW", "5 mm", ["10", "300000"], ["9.9", "300001"]),
        ("rss102-6", "sar", f"{{power: 14 dBm, {SAR}}}", "5 mm", ["0.1", "6000"], ["0.09", "6000.1", "5900-6100"]),
    ],
)
def test_each_side_of_a_frequency_range(close, rule, method, mode, distance, inside, outside):
    for mhz in inside:
        result = close(rule, mode, mhz, distance)
        assert (result.method, result.outcome) == (method, "passed")
    assert method not in [close(rule, mode, mhz, distance).method for mhz in outside]


def test_exempt_erp_starts_at_a_wavelength_over_two_pi_of_the_lowest_frequency(close):
    results = [close("fcc", "10 mW", "270-290", f"{cm} cm") for cm in (17.68, 17.67)]
    assert [(result.method, result.outcome) for result in results] == [
        ("exempt-erp", "passed"),
        ("exempt-1mw", "failed"),
    ]
    assert close("fcc", "{eirp: 1 mW}", "100001", "5 cm").method == "none"


@pytest.mark.parametrize(("distance", "method"), [("20 cm", "mpe"), ("0.2 m", "mpe"), ("199.99 mm", "none")])
def test_the_far_field_starts_at_20_cm(close, distance, method):
    assert close("rss102-6", "0 dBm", distance=distance).method == method


def test_no_density_at_zero_distance(close):
    assert close("fcc-v06", "0.001 mW", "60000", "0 mm").method == "none"


def test_under_5_mm_counts_as_5_mm_with_a_note(close):
    touching, at_5_mm = close("fcc", "2 mW", distance="0 mm"), close("fcc", "2 mW")
    assert touching.limit == at_5_mm.limit == approx(p_th_mw(2.48, 0.5))
    assert ("5 mm" in touching.notes[0], at_5_mm.notes) == (True, ())


def test_no_factor_for_limbs_or_workers_in_the_exemption(close):
    assert close("fcc", "2 mW", top="body: limb\nexposure: occupational").limit == approx(p_th_mw(2.48, 0.5))


def test_duty_counts_and_loss_does_not_lower_the_conducted_power(close):
    assert close("fcc", "{power: 10 mW, duty: 25%}", gain="0 dBi, loss: 10 dB").value == approx(2.5)


@pytest.mark.parametrize(
    ("power_mw", "distance", "top", "value", "outcome"),
    [
        (9.49, "5 mm", "", 2.8, "passed"),
        (9.5, "5 mm", "", 3.1, "failed"),
        (9.5, "0 mm", "", 3.1, "failed"),
        (11, "5.49 mm", "", 3.5, "failed"),
        (11, "5.5 mm", "", 2.9, "passed"),
        (96, "50 mm", "", 3.0, "passed"),
        (97, "50 mm", "", 3.1, "failed"),
        (23.49, "5 mm", "body: limb", 7.2, "passed"),
        (23.5, "5 mm", "body: limb", 7.6, "failed"),
        (0.4, "5 mm", "", 0.08 * 2.48**0.5, "passed"),
    ],
)
def test_v06_rounds_half_up(close, power_mw, distance, top, value, outcome):
    result = close("fcc-v06", f"{power_mw} mW", distance=distance, top=top)
    assert (result.value, result.limit, result.unit, result.outcome) == (
        approx(value),
        7.5 if top else 3,
        None,
        outcome,
    )
    assert result.unrounded == approx(power_mw / max(float(distance[:-3]), 5) * 2.48**0.5)


@pytest.mark.parametrize(
    ("mhz", "distance", "first_failing_mw"), [(2480, "5 mm", 9.5), (2480, "50 mm", 96.5), (1000, "20 mm", 60.5)]
)
def test_v06_highest_power_is_just_under_the_step(close, mhz, distance, first_failing_mw):
    assert first_failing_mw - 0.01 < mw(close("fcc-v06", "2 mW", mhz, distance).max_power_dbm) < first_failing_mw


def test_a_band_across_6_ghz_is_judged_in_two_parts(close):
    lower_decides = close("fcc", "1.2 mW", "5925-6425")
    assert (lower_decides.method, lower_decides.limit) == ("exempt-sar", approx(p_th_mw(6, 0.5)))
    upper_decides = close("fcc", f"{{power: 14 dBm, {SAR}}}", "6000-6425")
    assert (upper_decides.method, upper_decides.value) == ("mpe", approx(mw(14) / math.pi))
    assert (upper_decides.outcome, upper_decides.max_power_dbm) == ("failed", approx(db(math.pi)))


@pytest.mark.parametrize(
    ("rule", "top", "measured", "limit"),
    [
        ("fcc", "", 1.2, 1.6),
        ("fcc-v06", "body: limb", 0.6, 4),
        ("rss102-6", "", 1.2, 1.6),
        ("rss102-4", "exposure: occupational", 1.2, 8),
        ("icnirp-1998", "", 0.6, 2),
        ("icnirp-2020", "body: limb", 0.6, 4),
    ],
)
def test_lab_sar_scales_with_power(close, rule, top, measured, limit):
    result = close(rule, f"{{power: 17±1 dBm, duty: -3 dB, {SAR}}}", top=top)
    assert (result.method, result.value, result.limit, result.unit) == ("sar", approx(measured * mw(1)), limit, "W/kg")
    assert result.max_power_dbm == approx(17 + min(2, db(limit / measured)))


@pytest.mark.parametrize(
    ("rule", "power", "distance", "method", "outcome"),
    [
        ("fcc", "15.249 dBm", "5 mm", "sar", "passed"),
        ("fcc", "15.25 dBm", "5 mm", "sar", "failed"),
        ("icnirp-1998", "16 dBm", "5 mm", "sar", "passed"),
        ("icnirp-1998", "16.001 dBm", "5 mm", "none", "failed"),
        ("icnirp-1998", "0 dBm", "4.9 mm", "none", "failed"),
        ("fcc", "15.25 dBm", "19 cm", "sar", "failed"),
        ("fcc", "15.25 dBm", "20 cm", "mpe", "passed"),
    ],
)
def test_lab_sar_decides_alone_within_its_bounds(close, rule, power, distance, method, outcome):
    result = close(rule, f"{{power: {power}, {SAR}}}", distance=distance)
    assert (result.method, result.outcome) == (method, outcome)


def test_lab_sar_without_the_needed_mass_leaves_the_other_routes(close):
    assert close("icnirp-1998", "{power: 10 mW, sar: {1g: 1 W/kg, at: 10 mW, distance: 5 mm}}").method == "low-power"


@pytest.mark.parametrize(
    ("power", "gain", "distance", "outcome"),
    [
        ("3 mW", "-3 dBi", "5 mm", "passed"),
        ("3.01 mW", "-3 dBi", "5 mm", "failed"),
        ("2 mW", "2 dBi", "5 mm", "failed"),
        ("1 mW", "0 dBi", "4.9 mm", "failed"),
    ],
)
def test_a_labs_canadian_threshold(close, power, gain, distance, outcome):
    mode = f"{{power: {power}, exemption: {{rss102-6: 3 mW @ 5 mm}}}}"
    assert close("rss102-6", mode, distance=distance, gain=gain).outcome == outcome
    assert "'exemption: {rss102-5: <threshold> mW @" in close("rss102-5", mode).message


def test_a_labs_figures_below_10_mhz_carry_a_note_and_end_with_the_table(close):
    declared = "{power: 1 mW, exemption: {rss102-6: 3 mW @ 5 mm}}"
    for rule, mode in (("rss102-6", declared), ("icnirp-2020", f"{{power: 1 mW, {SAR}}}")):
        assert "nerve stimulation" in close(rule, mode, "9.9").notes[0]
        assert close(rule, mode, "10").notes == ()
    assert close("fcc", f"{{power: 1 mW, {SAR}}}", "9.9").notes == ()
    outcomes = [close("rss102-6", declared, mhz).outcome for mhz in ("0.0029", "0.003-300000", "300001")]
    assert outcomes == ["failed", "passed", "failed"]


def test_a_radiated_power_without_an_antenna_has_no_conducted_power(bench):
    bare = simple("{eirp: -10 dBm}", distance="5 mm", top="rules: [fcc, fcc-v06, icnirp-2020]").replace(
        "    antennas: [a]\n", ""
    )
    assert {(result.method, result.outcome) for result in bench.results(bare).values()} == {("none", "failed")}
    assert bench.results(bare.replace("5 mm", "5 cm"))["fcc::exposure[r:b:m]"].method == "exempt-erp"


def test_highest_gain_follows_the_route(close):
    assert close("fcc", "2 mW").max_gain_dbi == approx(2.15 + db(p_th_mw(2.48, 0.5) / 2))
    assert close("fcc", "3 mW").max_gain_dbi is None
    assert close("fcc", "0.9 mW").max_gain_dbi is None


def test_a_failure_lists_each_route(close):
    message = close("fcc", "10 mW").message
    assert message.startswith("Not exempt, so a SAR evaluation is needed: 10 mW against 2.717 mW by exempt-sar")
    assert "exempt-1mw (47 CFR 1.1307(b)(3)(i)(A)): 10 mW against 1 mW at 2402 MHz, margin -10.00 dB" in message
    assert "exempt-erp (47 CFR 1.1307(b)(3)(i)(C)): does not apply" in message
    assert "gain at most" not in message


def sum_of(bench, *transmitters, **options):
    results = bench.results(radios(*transmitters, **{"distance": "5 mm", **options}))
    return next(result for result in results.values() if result.kind == "colocation")


def test_a_sum_mixes_routes_and_distances(bench):
    result = sum_of(bench, ("2480 MHz", "2 mW"), ("900 MHz", "{power: 1 W, distance: 20 cm}"))
    assert result.ratio == approx(2 / p_th_mw(2.48, 0.5) + 1000 / (4 * math.pi * 400) / 0.6)
    assert (result.outcome, result.min_distance_cm) == ("failed", None)


def test_the_1_mw_exemption_has_no_term(bench):
    result = sum_of(bench, ("2480 MHz", "0.5 mW"), ("13.56 MHz", "0.5 mW"))
    assert (result.outcome, result.method, result.ratio) == ("failed", "none", None)
    assert "r1:b:m:a has only the 1 mW exemption" in result.message
    with_gain = radios(("2480 MHz", "0.9 mW"), ("2480 MHz", "0.9 mW"), distance="5 mm").replace("0 dBi", "10 dBd")
    assert bench.results(with_gain)["fcc::colocation[r0+r1]"].ratio == approx(18 / p_th_mw(2.48, 0.5))


def test_members_that_total_under_1_mw(bench):
    result = sum_of(bench, ("2480 MHz", "{power: 1 mW, duty: 50%}"), ("13.56 MHz", "0.49 mW"))
    assert (result.outcome, result.method, result.ratio) == ("passed", "sum", approx(0.99))
    assert sum_of(bench, ("2480 MHz", "0.4 mW"), ("2480 MHz", "0.4 mW")).ratio == approx(0.8 / p_th_mw(2.48, 0.5))


def test_the_1_mw_total_holds_only_under_fcc_with_a_portable_member_in_range(bench):
    pair = ("2480 MHz", "0.1 mW"), ("13.56 MHz", "0.1 mW")
    # 0.1 mW rounds to none, so the unrounded exclusion figure counts, and the limit below 100 MHz is 237.17 mW.
    by_ratios = 0.1 / 5 * 2.48**0.5 / 3 + 0.1 / 237.1708
    assert sum_of(bench, *pair, top="rules: [fcc-v06]").ratio == approx(by_ratios)
    assert sum_of(bench, pair[0], ("0.09 MHz", "0.1 mW"), top="rules: [fcc-v06]").outcome == "failed"
    assert sum_of(bench, pair[0], ("122 GHz", "0.1 mW")).outcome == "failed"
    mobile = radios(pair[0], pair[0]).replace("0 dBi", "45 dBi")
    assert bench.results(mobile)["fcc::colocation[r0+r1]"].outcome == "failed"


def test_the_1_mw_total_takes_each_members_highest_power(bench):
    manifest = radios(("2480 MHz", "0.1 mW, loud: 0.7 mW"), ("13.56 MHz", "0.4 mW"), distance="5 mm")
    assert bench.results(manifest)["fcc::colocation[r0+r1]"].method == "none"


def test_the_erp_table_has_no_gap_and_the_sar_threshold_bends_at_1500_mhz(close):
    assert close("fcc", "1 W", "290-1600", "19 cm", "-30 dBi").limit == approx(3830 * 0.19**2)
    assert close("fcc", "2 mW", "1510", "19 cm").limit == approx(p_th_mw(1.51, 19))


def test_a_band_that_ends_at_6_ghz_is_one_part(close):
    assert close("fcc", f"{{power: 14 dBm, {SAR}}}", "5925-6000").outcome == "passed"


def test_a_density_close_up_is_in_the_rules_own_terms(bench):
    manifest = simple(
        "{eirp: 0.5 mW}", frequency="60 GHz", distance="1 cm", top="rules: [fcc-v06]\nexposure: occupational"
    )
    result = bench.one(manifest.replace("    antennas: [a]\n", ""))
    assert (result.value, result.limit) == (approx(0.5 / (4 * math.pi)), 5)


def test_the_worse_part_of_a_band_bounds_its_gain_and_its_term(bench):
    results = bench.results(radios(("5925-6425 MHz", "1.2 mW"), ("2480 MHz", "1.2 mW"), distance="5 mm"))
    assert results["fcc::exposure[r0:b:m:a]"].max_gain_dbi == approx(2.15 + db(p_th_mw(6, 0.5) / 1.2))
    assert results["fcc::colocation[r0+r1]"].ratio == approx(1.2 / p_th_mw(6, 0.5) + 1.2 / p_th_mw(2.48, 0.5))


def test_a_term_takes_the_best_of_its_routes(bench):
    result = sum_of(bench, ("2480 MHz", "10 mW"), ("2480 MHz", "10 mW"), distance="5 cm")
    assert result.ratio == approx(20 / p_th_mw(2.48, 5))


def with_second_band(first, second, other):
    manifest = radios(("13.56 MHz", first), ("2480 MHz", other), distance="5 mm", top="simultaneous: [[r0, r1]]")
    return manifest.replace("bands: {b:", f"bands: {{c: {{frequency: 2480 MHz, modes: {{m: {second}}}}}, b:", 1)


def test_the_1_mw_total_looks_at_all_of_a_members_bands(bench):
    far = "{power: 0.2 mW, distance: 1 m}"
    assert bench.results(with_second_band("0.1 mW", "0.9 mW", "0.2 mW"))["fcc::colocation[r0+r1]"].method == "none"
    assert bench.results(with_second_band("0.1 mW", far, far))["fcc::colocation[r0+r1]"].ratio == approx(0.4)


def test_the_1_mw_total_needs_a_portable_member_even_when_a_term_is_missing(bench):
    results = bench.results(radios(("0.2 MHz", "0.1 mW"), ("2480 MHz", "0.1 mW")))
    assert results["fcc::colocation[r0+r1]"].method == "none"


@pytest.mark.parametrize(
    ("rule", "frequency", "limit_mw"),
    [
        ("icnirp-2020", "5925-6000", 20),
        ("icnirp-2020", "5925-6001", 8),
        ("icnirp-2020", "24000-30000", 8),
        ("icnirp-2020", "24000-30001", 4),
        ("icnirp-2020", "300000", 4),
        ("icnirp-1998", "60000", 20),
    ],
)
def test_icnirp_2020_exempts_less_above_6_ghz(bench, rule, frequency, limit_mw):
    for power_mw, outcome in ((limit_mw, "passed"), (limit_mw + 1e-6, "failed")):
        manifest = simple(f"{power_mw} mW", frequency=f"{frequency} MHz", distance="5 mm", top=f"rules: [{rule}]")
        result = bench.one(manifest)
        assert (result.outcome, result.method, result.limit) == (outcome, "low-power", limit_mw)
    assert limit_mw != 4 or result.frequency_mhz > 30_000


MEASURED = ("450 MHz", "{power: 2 W, sar: {1g: 0.8 W/kg, at: 2 W, distance: 5 mm}}")
FAR = ("2412 MHz", "{power: 1 W, distance: 20 cm}")
# P_th at 835 MHz and 5 mm is 9.2 mW (FCC 19-126 Table 1), so this is a ratio of 0.2.
EXEMPT = ("835 MHz", "1.84 mW")


@pytest.mark.parametrize(
    ("members", "rule", "ratio", "general"),
    [
        ((MEASURED, FAR), "fcc", 0.1 + 0.1989 / 5, False),
        ((MEASURED, FAR, EXEMPT), "fcc", 0.5 + 0.1989 + 0.2, True),
        ((FAR, ("6500 MHz", "{power: 1 mW, distance: 1 cm}")), "fcc", (0.1989 + 1 / (4 * math.pi)) / 5, False),
        ((MEASURED, (FAR[0], FAR[1] + ", low: 1 uW")), "fcc", 0.5 + 0.1989, True),
        ((MEASURED, ("2450 MHz", "3 mW")), "fcc-v06", 0.1 + 0.9 / 3, False),
    ],
    ids=["evaluated", "exempt", "density-close-up", "exempt-but-not-the-worst", "older-exclusion"],
)
def test_workers_lose_their_limits_in_a_sum_with_an_exemption(bench, members, rule, ratio, general):
    results = bench.results(radios(*members, distance="5 mm", top=f"exposure: occupational\nrules: [{rule}]"))
    (total,) = (result for result in results.values() if result.kind == "colocation")
    assert (total.ratio, sum(term.ratio for term in total.terms)) == approx((ratio, ratio), abs=0.002)
    assert any("general limits, even for workers" in note for note in total.notes) == general
    assert results[f"{rule}::exposure[r0:b:m:a]"].ratio <= 0.1 + 1e-9


def test_a_member_held_to_an_evaluated_band_keeps_the_workers_limits(bench):
    manifest = radios(MEASURED, FAR, distance="5 mm", top="exposure: occupational\nsimultaneous: [[r0, r1]]")
    results = bench.results(manifest.replace("20 cm}}}", "20 cm}}}, c: {frequency: 835 MHz, modes: {m: 1.84 mW}}"))
    ratios = [results[f"fcc::colocation[r0+{member}]"].ratio for member in ("r1", "r1:b", "r1:c")]
    assert ratios == approx([0.7, 0.1 + 0.1989 / 5, 0.7], abs=0.002)


def test_a_band_with_no_route_for_one_part_has_no_highest_power_or_gain(close):
    result = close("rss102-6", f"{{power: 14 dBm, {SAR}}}", "5925-6425")
    assert (result.method, result.max_power_dbm, result.max_gain_dbi) == ("none", None, None)

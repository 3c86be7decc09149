"""Remedies are the least change that passes. `test_properties.py` types them in."""

import math
import re

import pytest
from support import radios, simple

from pytest_rfmpe.checks.arithmetic.remedies import highest_passing_db, least_passing_step, with_gain


def remedies(result):
    return re.findall(r"^  - (.*)", result.message, re.MULTILINE)


def test_channels_that_fail_by_different_amounts(bench):
    # The limit at 20 cm is 37.01 dBm from 1500 MHz, and 33.70 dBm at 700 MHz.
    mode = "{channels: {700 MHz: 34 dBm, 1500 MHz: 38 dBm, 1600 MHz: 1 dBm}}"
    assert remedies(bench.one(simple(mode, frequency="700-1600 MHz")))[0] == (
        "lower the power by 0.99 dB on each of the 2 channels or rows that fail (d.rfmpe.yaml:12)"
    )
    assert remedies(bench.one(simple(mode.replace("34", "30"), frequency="700-1600 MHz")))[0] == (
        "lower the power by 0.99 dB at 1500 MHz: write 37.01 dBm at d.rfmpe.yaml:12"
    )


def test_a_gain_remedy_holds_for_a_row_that_is_not_the_worst(bench):
    manifest = simple(
        "{channels: {1500 MHz: 30 dBm, 2400 MHz: 36 dBm}}",
        frequency="1-3 GHz",
        gain="{1-2 GHz: 10 dBi, 2-3 GHz: 2 dBi}",
    )
    assert "gain at most 1.01 dBi" in remedies(bench.one(manifest))


def test_mimo_and_radiated_forms(bench):
    assert "gain at most 4 dBi on each of the 2 chains (7.01 dBi directional)" in remedies(
        bench.one(simple("30 dBm", gain="[9 dBi, 1 dBi]"))
    )
    assert [remedy.split()[0] for remedy in remedies(bench.one(simple("{eirp: 38 dBm}")))] == ["lower", "distance"]


@pytest.mark.parametrize(
    ("raw", "unit", "most"),
    [("160", "0.25 dBm", "148"), ("10.5", "dBW", "7.01"), ("100", "0.1 W", "50"), ("1", "10 W", None)],
)
def test_the_raw_value_to_put_in_firmware(bench, raw, unit, most):
    bench.write("sdkconfig", f"P={raw}")
    remedy = remedies(bench.one(simple(f"{{power: {{file: sdkconfig, key: P, unit: {unit}}}, tolerance: 0 dB}}")))[0]
    assert remedy.endswith(f": set P to {most} or less in sdkconfig" if most else " dB")


def test_a_cap_has_no_remedy_by_distance(bench):
    assert remedies(bench.results(simple("20 dBm", gain="3 dBi", radio="max_eirp: 22 dBm"))["fcc::cap[r:b:m:a]"]) == [
        "lower the power by 1 dB: write 19 dBm at d.rfmpe.yaml:13",
        "gain at most 2 dBi",
    ]


def test_portable_remedies(bench):
    # P_th at 2480 MHz is 2.717 mW at 5 mm, 9.96 mW at 9.89 mm, and 10.17 mW at 10 mm.
    assert remedies(bench.one(simple("10 mW", frequency="2480 MHz", distance="5 mm"))) == [
        "lower the power by 5.66 dB: write 4.34 dBm at d.rfmpe.yaml:12",
        "distance at least 1 cm",
    ]
    stepped = bench.one(simple("10 dBm", frequency="2480 MHz", distance="5 mm", top="rules: [fcc-v06]"))
    assert remedies(stepped)[0].startswith("lower the power by 0.23 dB")


def test_the_remedies_of_a_sum(bench):
    # The ratios are 0.7958 and 0.3979.
    manifest = radios(("2 GHz", "{power: 4 W, measured: 3.9 W}, low: 1 mW"), ("3 GHz", "2 W"))
    assert remedies(bench.results(manifest)["fcc::colocation[r0+r1]"]) == [
        "lower the power by 0.77 dB in all modes of every member; that is below the measured power, so measure again",
        "lower the power by 1.22 dB in all modes of r0:b; that is below the measured power, so measure again",
        "lower the power by 2.9 dB in all modes of r1:b",
        "distance at least 21.9 cm for every member",
    ]


def test_a_sum_can_be_mended_by_coming_under_1_mw(bench):
    result = bench.results(radios(("2480 MHz", "1 mW"), ("13.56 MHz", "1 mW"), distance="5 mm"))[
        "fcc::colocation[r0+r1]"
    ]
    assert remedies(result) == [
        "lower the power by 3.02 dB in all modes of every member",
        "distance at least 20 cm for every member",
    ]


@pytest.mark.parametrize("guess", [-5, 0, 3, 6.2, 7, 8, 20, 99, math.inf, math.nan])
def test_the_search_finds_the_least_step_whatever_the_guess(guess):
    answers = [least_passing_step(lambda step, first=first: step >= first, 0, 20, guess) for first in range(-1, 22)]
    assert answers == [0, *range(21), None]


@pytest.mark.parametrize(("guess", "tries"), [(6.2, [7, 6]), (7 + 1e-9, [7, 6]), (6, [6, 7]), (math.inf, [1000, 999])])
def test_a_good_guess_is_tried_first(guess, tries):
    tried = []
    least_passing_step(lambda step: tried.append(step) or step >= 7, 0, 1000, guess)
    assert tried[:2] == tries
    assert len(tried) <= (2 if guess < 8 else 12)


def test_the_smallest_remedies_are_one_step(bench):
    # The limit at 20 cm is 37.0127 dBm.
    assert remedies(bench.one(simple("37.02 dBm"))) == [
        "lower the power by 0.01 dB: write 37.01 dBm at d.rfmpe.yaml:12",
        "gain at most -0.01 dBi",
        "distance at least 20.1 cm",
    ]
    # The older exclusion gives 10 mW / 5 mm x 1.575 = 3.1, and 2.6 from 5.5 mm, which rounds to 6.
    stepped = bench.one(simple("10 mW", frequency="2480 MHz", distance="5 mm", top="rules: [fcc-v06]"))
    assert remedies(stepped)[-1] == "distance at least 0.6 cm"


def test_a_field_strength_is_lowered_where_it_stands(bench):
    result = bench.one(simple("{field: 144.771 dBuV/m @ 1 m}"))
    assert remedies(result)[0] == "lower the power by 2.99 dB, in the field strength at d.rfmpe.yaml:12"


def test_a_distance_that_passes_only_under_20_cm_says_so(bench):
    # At 300 MHz the far field allows 1005 mW at 20 cm, and full reflection quarters that.
    # P_th is 612 mW x (d / 20)^0.747.
    result = bench.one(simple("500 mW", frequency="300 MHz", distance="5 cm", top="reflection: full"))
    assert remedies(result)[-1] == "distance at least 15.3 cm, and under 20 cm"


def test_the_last_portable_distance_is_tried(bench):
    mode = "{power: 10 mW, sar: {1g: 1 W/kg, at: 10 mW, distance: 19.9 cm}}"
    assert remedies(bench.one(simple(mode, distance="5 mm"))) == ["distance at least 19.9 cm"]


def test_only_the_three_largest_members_get_a_remedy_of_their_own(bench):
    # The ratios are 0.2387, 0.2984, 0.2785 and 0.2586.
    results = bench.results(radios(*(("2 GHz", f"{watts} W") for watts in (1.2, 1.5, 1.4, 1.3))))
    whose = [remedy.partition("modes of ")[2] for remedy in remedies(results["fcc::colocation[r0+r1+r2+r3]"])]
    assert whose == ["every member", "r1:b", "r2:b", "r3:b", ""]


def test_a_member_with_several_bands_is_named_by_its_radios(bench):
    manifest = radios(("2 GHz", "4 W"), ("2 GHz", "1 W"), ("3 GHz", "2 W"), top="simultaneous: [[[r0, r1], r2]]")
    assert "lower the power by 1.22 dB in all modes of r0/r1" in remedies(
        bench.results(manifest)["fcc::colocation[r0/r1+r2]"]
    )


def test_a_sums_distance_holds_for_a_mode_that_is_not_the_worst_today(bench):
    # At 30 cm the two members have 8 W + 8 W over 4 pi d^2, which is 1 at 35.68 cm.
    manifest = radios(("2 GHz", "4 W, far: {power: 8 W, distance: 30 cm}"), ("3 GHz", "8 W"))
    assert (
        remedies(bench.results(manifest)["fcc::colocation[r0+r1]"])[-1] == "distance at least 35.7 cm for every member"
    )


def test_of_two_channels_the_remedy_names_the_one_that_fails(bench):
    mode = "{channels: {2412 MHz: 0 dBm, 2462 MHz: 38 dBm}}"
    assert remedies(bench.one(simple(mode)))[0].startswith("lower the power by 0.99 dB at 2462 MHz: write 37.01 dBm")


def test_another_gain_moves_a_conducted_powers_eirp_and_not_a_radiated_one(bench):
    for mode, eirp_dbm in (("{power: 20 dBm}", 20 + 1 - 0.5), ("{eirp: 20 dBm}", 20)):
        emission = bench.one(simple(mode, gain="6 dBi, loss: 0.5 dB")).emission
        assert with_gain(emission, 1).peak_eirp_dbm == eirp_dbm


def test_a_search_in_db_starts_at_its_guess():
    tried = []
    assert highest_passing_db(lambda value_db: tried.append(value_db) or value_db < 2.345, 2.345) == 2.34
    assert tried == [2.34, 2.35]


def test_a_remedy_down_to_exactly_the_measured_power_needs_no_new_measurement(bench):
    result = bench.results(simple("{power: 21 dBm, measured: 20 dBm, max_eirp: 20 dBm}"))["fcc::cap[r:b:m:a]"]
    assert remedies(result)[0] == "lower the power by 1 dB: write 20 dBm at d.rfmpe.yaml:12"


def test_a_sums_remedy_holds_for_a_portable_mode_that_is_not_the_worst_today(bench):
    # The measured mode adds 0.5 at any distance, so the other member needs a P_th of 100 mW.
    # At 1 GHz, P_th is 2040 mW x (d / 20)^1.5315, which is 100 mW at 2.79 cm.
    measured = "{power: 1 W, sar: {1g: 0.8 W/kg, at: 1 W, distance: 2 cm}}"
    manifest = radios(("1 GHz", f"35 mW, lab: {measured}"), ("1 GHz", "50 mW"), distance="2 cm")
    assert (
        remedies(bench.results(manifest)["fcc::colocation[r0+r1]"])[-1] == "distance at least 2.8 cm for every member"
    )


def test_a_workers_sum_keeps_the_general_limits_while_any_one_mode_is_exempt(bench):
    # Against the general limits the terms are 0.5 and 0.7958, which is 1.125 dB too much.
    measured = "{power: 1 W, distance: 2 cm, sar: {1g: 0.8 W/kg, at: 1 W, distance: 2 cm}}"
    modes = f"{{power: 6 mW, distance: 2 cm}}, lab: {measured}"
    results = bench.results(radios(("1 GHz", modes), ("2 GHz", "4 W"), top="exposure: occupational"))
    assert remedies(results["fcc::colocation[r0+r1]"])[0] == "lower the power by 1.13 dB in all modes of every member"


def test_five_of_the_rows_that_fail_are_named(bench):
    channels = "".join(f"\n              {2412 + 5 * index} MHz: 38 dBm" for index in range(6))
    remedy = remedies(bench.one(simple(f"\n            channels:{channels}")))[0]
    places = ", ".join(f"d.rfmpe.yaml:{line}" for line in range(14, 19))
    assert remedy.endswith(f"on each of the 6 channels or rows that fail ({places}, ...)")

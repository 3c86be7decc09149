import pytest
from pytest import approx
from support import density, radios

GATEWAY = """
device: Gateway
rules: [fcc, icnirp-1998]
distance: 20 cm
antennas: {low: {gain: 0 dBi}, high: {gain: 6 dBi}}
radios:
  cell:
    antennas: [high]
    bands:
      b13: {frequency: 777 MHz, rules: [fcc], modes: {max: 25 dBm, min: 0 dBm}}
      b20: {frequency: 832 MHz, rules: [icnirp-1998], modes: {max: 20 dBm}}
  wifi: {antennas: [low, high], bands: {2g: {frequency: 2412 MHz, modes: {max: 29 dBm}}}}
  lora: {antennas: [low], rules: [fcc], bands: {us: {frequency: 915 MHz, modes: {max: 20 dBm}}}}
simultaneous:
"""


def sums(bench, groups):
    return {name: result for name, result in bench.results(GATEWAY + groups).items() if result.kind == "colocation"}


def test_ids_follow_the_bands_of_each_market(bench):
    assert list(sums(bench, "  - [cell, wifi, lora]")) == [
        "fcc::colocation[cell+wifi+lora]",
        "fcc::colocation[cell:b13+wifi+lora]",
        "icnirp-1998::colocation[cell+wifi]",
        "icnirp-1998::colocation[cell:b20+wifi]",
    ]


def test_a_list_is_one_member_and_an_id_is_checked_once(bench):
    assert list(sums(bench, "  - [[cell:b13, LoRa], wifi]\n  - [cell:b13, wifi]\n  - [cell:b20]")) == [
        "fcc::colocation[cell:b13/lora+wifi]",
        "fcc::colocation[cell:b13+wifi]",
        "fcc::colocation[lora:us+wifi]",
    ]


def test_a_sum_fails_although_each_member_passes(bench):
    results = bench.results(GATEWAY + "  - [cell, wifi, lora]")
    assert all(result.outcome == "passed" for result in results.values() if result.kind == "exposure")
    result = results["fcc::colocation[cell+wifi+lora]"]
    terms = [density(35), density(31) / (777 / 1500), density(20) / (915 / 1500)]
    assert (result.outcome, result.ratio, result.value, result.limit) == (
        "failed",
        approx(sum(terms)),
        approx(sum(terms)),
        1,
    )
    assert [term.combination for term in result.terms] == ["wifi:2g:max:high", "cell:b13:max:high", "lora:us:max:low"]
    assert [term.ratio for term in result.terms] == approx(terms)
    assert result.message.index("wifi:2g") < result.message.index("cell:b13") < result.message.index("lora:us")
    assert result.line == 14


@pytest.mark.parametrize(("second_mw", "outcome"), [(2026.548, "passed"), (2026.549, "failed")])
def test_each_side_of_one(bench, second_mw, outcome):
    # 4 pi (20 cm)^2 is 5026.5482 cm2.
    manifest = radios(("2412 MHz", "3000 mW"), ("5180 MHz", f"{second_mw} mW"))
    assert bench.results(manifest)["fcc::colocation[r0+r1]"].outcome == outcome


def test_min_margin_and_warn_margin_hold_for_sums(bench):
    pair = ("2412 MHz", "1500 mW"), ("5180 MHz", "1500 mW")
    assert bench.results(radios(*pair, top="min_margin: 3 dB"))["fcc::colocation[r0+r1]"].outcome == "failed"
    assert "warn_margin" in bench.results(radios(*pair, top="warn_margin: 3 dB"))["fcc::colocation[r0+r1]"].warning


def test_the_distance_of_a_sum_counts_a_mode_that_is_further_away(bench):
    manifest = radios(("2412 MHz", "30 dBm, far: {power: 40 dBm, distance: 2 m}"), ("5180 MHz", "30 dBm"))
    result = bench.results(manifest)["fcc::colocation[r0+r1]"]
    assert result.ratio == approx(2 * density(30))
    assert result.min_distance_cm == approx(20 * (density(40) + density(30)) ** 0.5)


def test_the_distance_of_a_sum_takes_each_members_worst_band(bench):
    manifest = radios(("2412 MHz", "30 dBm"), ("5180 MHz", "30 dBm"), top="simultaneous: [[r0, r1]]")
    manifest = manifest.replace("bands: {b:", "bands: {c: {frequency: 5 GHz, modes: {m: 0 dBm}}, b:", 1)
    assert bench.results(manifest)["fcc::colocation[r0+r1]"].min_distance_cm == approx(20 * (2 * density(30)) ** 0.5)


def test_a_sums_remedy_holds_for_a_members_worst_mode_wherever_it_stands(bench):
    result = bench.results(radios(("2412 MHz", "0 dBm, loud: 36 dBm"), ("5180 MHz", "36 dBm")))[
        "fcc::colocation[r0+r1]"
    ]
    assert (result.ratio, "lower the power by 2 dB in all modes of every member" in result.message) == (
        approx(2 * density(36)),
        True,
    )


def test_a_member_outside_the_table_fails_the_sum(bench):
    result = bench.results(radios(("2412 MHz", "0 dBm"), ("122 GHz", "0 dBm")))["fcc::colocation[r0+r1]"]
    assert (result.outcome, result.method, result.margin_db, result.min_distance_cm) == ("failed", "none", None, None)
    assert "r1:b:m:a has no method that applies" in result.message


def test_a_sum_is_selected_by_its_radios_and_by_each_band_that_is_alone_in_its_member(bench):
    manifest = radios(*[("2412 MHz", "0 dBm")] * 3, top="simultaneous: [[r0, [r1, r2]]]")
    assert {name: result.members for name, result in bench.results(manifest).items() if result.members} == {
        "fcc::colocation[r0+r1/r2]": (("r0", "b"), ("r1", None), ("r2", None)),
        "fcc::colocation[r0+r1:b]": (("r0", "b"), ("r1", "b")),
        "fcc::colocation[r0+r2:b]": (("r0", "b"), ("r2", "b")),
    }


def test_of_equal_modes_the_first_is_the_term(bench):
    result = bench.results(radios(("2412 MHz", "1 W, same: 1 W"), ("5180 MHz", "2 W")))["fcc::colocation[r0+r1]"]
    assert [term.combination for term in result.terms] == ["r1:b:m:a", "r0:b:m:a"]


def test_a_total_under_1_mw_is_noted(bench):
    result = bench.results(radios(("2480 MHz", "0.12345678 mW"), ("13.56 MHz", "0.5 mW"), distance="5 mm"))
    (note,) = result["fcc::colocation[r0+r1]"].notes
    assert note.startswith("The members total 0.6235 mW, under 1 mW")


def test_a_member_with_no_conducted_power_keeps_a_sum_from_the_1_mw_total(bench):
    manifest = radios(("2480 MHz", "{eirp: 0.1 mW}"), ("13.56 MHz", "0.1 mW"), distance="5 mm")
    results = bench.results(manifest.replace("antennas: [a], ", "", 1))
    assert results["fcc::colocation[r0+r1]"].method == "none"

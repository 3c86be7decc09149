"""How far an antenna's gain may rise, alone and in sums."""

import math

import pytest
from pytest import approx
from support import db, density, radios, simple

from pytest_rfmpe.checks.arithmetic.headroom import gain_headrooms

INF = math.inf
# The FCC's SAR-based threshold at 1000 MHz and 2 cm is 60 mW, of conducted power or of ERP.
EXEMPT_AT_HALF = ("1000 MHz", "{power: 30 mW, distance: 2 cm}")
FAR = ("2412 MHz", "30 dBm")


@pytest.fixture
def headroom(bench):
    def headroom(manifest):
        device = bench.load(manifest)
        return {str(row.band): (row.alone_db, row.together_db) for row in gain_headrooms(device, device.rule_sets[0])}

    return headroom


def test_alone_the_worst_mode_or_a_cap_sets_it(headroom):
    manifest = simple("20 dBm\n          loud: 27 dBm", gain="3 dBi")
    assert headroom(manifest) == {"r:b": (approx(-db(density(30))), None)}
    assert headroom(manifest.replace("20 dBm", "{power: 20 dBm, max_eirp: 25 dBm}")) == {"r:b": (approx(2), None)}


def test_a_radiated_power_and_another_markets_band_have_none(headroom):
    other_market = ("868 MHz", "{power: 0 dBm, rules: [icnirp-1998]}")
    manifest = radios(("2412 MHz", "{eirp: 30 dBm}"), other_market, FAR, top="rules: [fcc, icnirp-1998]")
    assert list(headroom(manifest)) == ["r2:b"]


def test_in_a_sum_it_is_what_the_others_leave(headroom):
    rooms = headroom(radios(("2412 MHz", "20 dBm, loud: 30 dBm"), ("5180 MHz", "{power: 33 dBm, max_eirp: 34 dBm}")))
    assert rooms["r0:b"] == approx((-db(density(30)), db((1 - density(33)) / density(30))))
    assert rooms["r1:b"] == approx((1, 1))


def test_the_tightest_of_several_sums_counts(headroom):
    manifest = radios(FAR, ("5180 MHz", "33 dBm"), FAR, top="simultaneous: [[r0, r1], [r0, r2]]")
    assert headroom(manifest)["r0:b"][1] == approx(db((1 - density(33)) / density(30)))


def test_each_band_of_a_member_has_its_own(headroom):
    manifest = radios(FAR, FAR, top="simultaneous: [[r0, r1]]")
    rooms = headroom(manifest.replace("bands: {b:", "bands: {c: {frequency: 5 GHz, modes: {m: 20 dBm}}, b:", 1))
    left = 1 - density(30)
    assert [rooms[band][1] for band in ("r0:c", "r0:b")] == approx([db(left / density(20)), db(left / density(30))])


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (FAR, ("5180 MHz", "38 dBm")),
        (FAR, ("2412 MHz", "{power: 1 W, sar: {1g: 1.6 W/kg, at: 1 W, distance: 5 mm}, distance: 5 mm}")),
        (("122 GHz", "0 dBm"), FAR),
        (EXEMPT_AT_HALF, ("5180 MHz", "35 dBm")),
    ],
    ids=["others-over-1", "others-exactly-1", "no-method", "conducted-power-over-budget"],
)
def test_where_no_gain_will_do(headroom, first, second):
    assert headroom(radios(first, second))["r0:b"][1] == -INF


def test_under_20_cm_it_follows_the_route(headroom):
    alone_db, together_db = headroom(radios(EXEMPT_AT_HALF, FAR))["r0:b"]
    assert alone_db == approx(2.15 + db(2))
    assert together_db == math.floor(100 * (2.15 + db(2 * (1 - density(30))))) / 100
    measured = ("2412 MHz", "{power: 1 W, sar: {1g: 0.8 W/kg, at: 1 W, distance: 5 mm}, distance: 5 mm}")
    assert headroom(radios(measured, FAR))["r0:b"] == (INF, INF)


def test_a_sum_that_totals_under_1_mw_sets_no_bound(headroom):
    assert headroom(radios(("2480 MHz", "0.4 mW"), ("13.56 MHz", "0.4 mW"), distance="5 mm"))["r0:b"] == (INF, INF)


def test_workers_beside_an_exemption_are_held_to_the_general_limit(headroom):
    workers = "exposure: occupational"
    beside_exempt = headroom(radios(FAR, EXEMPT_AT_HALF, top=workers))["r0:b"]
    assert beside_exempt == approx((db(5 / density(30)), db(0.5 / density(30))))
    assert headroom(radios(FAR, FAR, top=workers))["r0:b"][1] == approx(db((5 - density(30)) / density(30)))

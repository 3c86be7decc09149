"""Each row of each named cap, with the verdict on both sides of its limit and of its edges."""

import math

import pytest
from pytest import approx
from support import db, simple

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules.caps import NAMED_CAPS, likely_cap
from pytest_rfmpe.rules.caps.rows import CapRow

# The highest conducted power in dBm, from the gain net of loss and the bandwidth in MHz.


def conducted(limit_mw, slope=1, dbm_per_mhz=99):
    return lambda gain, width: min(db(limit_mw), dbm_per_mhz + db(width)) - slope * max(gain - 6, 0)


def eirp(limit_dbm, dbm_per_mhz=99):
    return lambda gain, width: min(limit_dbm, dbm_per_mhz + db(width)) - gain


def erp(limit_mw):
    return eirp(db(limit_mw) + 2.15)


ANY_UNII_DEVICE = [
    (5250, 5350, conducted(250, dbm_per_mhz=11), "15.407(a)(2)"),
    (5470, 5725, conducted(250, dbm_per_mhz=11), "15.407(a)(2)"),
    (5725, 5850, conducted(1000), "15.407(a)(3)(i)"),
]
ROWS = {
    "fcc-15.247": [
        (902, 928, conducted(1000), "47 CFR 15.247(b)"),
        (2400, 2483.5, conducted(1000), "15.247(b)"),
        (5725, 5850, conducted(1000), "15.247(b)"),
    ],
    "fcc-15.247-few-hops": [
        (902, 928, conducted(250), "15.247(b)(2)"),
        (2400, 2483.5, conducted(125), "15.247(b)(1)"),
        (5725, 5850, conducted(1000), "15.247(b)(1)"),
    ],
    "fcc-15.247-p2p": [
        (902, 928, conducted(1000), "15.247(b)"),
        (2400, 2483.5, conducted(1000, 1 / 3), "15.247(c)(1)"),
        (5725, 5850, conducted(1000, 0), "15.247(c)(1)"),
    ],
    "fcc-15.407-ap": [
        (5150, 5250, conducted(1000, dbm_per_mhz=17), "15.407(a)(1)(i)"),
        *ANY_UNII_DEVICE,
        (5850, 5895, eirp(36, 20), "15.407(a)(3)(ii)"),
        (5925, 7125, eirp(30, 5), "15.407(a)(5)"),
    ],
    "fcc-15.407-client": [
        (5150, 5250, conducted(250, dbm_per_mhz=11), "15.407(a)(1)(iv)"),
        *ANY_UNII_DEVICE,
        (5850, 5895, eirp(30, 14), "15.407(a)(3)(iii)"),
        (5925, 7125, eirp(24, -1), "15.407(a)(8)"),
    ],
    "fcc-cellular": [
        (663, 716, erp(3000), "27.50(c)(10)"),
        (776, 798, erp(3000), "27.50(b)(10)"),
        (814, 824, conducted(100_000, 0), "90.635(b)"),
        (824, 849, erp(7000), "22.913(a)(5)"),
        (1695, 1780, eirp(30), "27.50(d)(4)"),
        (1850, 1915, eirp(db(2000)), "24.232(c)"),
        (2305, 2315, eirp(db(250)), "27.50(a)(3)"),
        (2496, 2690, lambda gain, _: db(2000) - max(gain, 0), "27.50(h)(2)"),
        (3450, 3550, eirp(30), "27.50(k)(3)"),
        (3550, 3700, eirp(23), "96.41(b)"),
        (3700, 3980, eirp(30), "27.50(j)(3)"),
    ],
    "eu-wlan": [
        (2400, 2483.5, eirp(20, 10), "EN 300 328"),
        (5150, 5250, eirp(23, 10), "EN 301 893"),
        (5250, 5350, eirp(23, 10), "EN 301 893"),
        (5470, 5725, eirp(30, 17), "EN 301 893"),
        (5725, 5875, eirp(db(25)), "2006/771"),
        (5945, 6425, eirp(23, 10), "EN 303 687"),
    ],
    "eu-hopping": [(2400, 2483.5, eirp(20), "EN 300 328")],
    "eu-srd-duty": [
        (433.05, 434.79, erp(10), "EN 300 220-2"),
        (863, 865, erp(25), "EN 300 220-2"),
        (865, 868.6, erp(25), "EN 300 220-2"),
        (868.7, 869.2, erp(25), "EN 300 220-2"),
        (869.4, 869.65, erp(500), "EN 300 220-2"),
        (869.7, 870, erp(25), "EN 300 220-2"),
    ],
    "eu-srd": [
        (433.05, 434.79, erp(10), "EN 300 220-2"),
        (863, 868.6, erp(25), "EN 300 220-2"),
        (868.7, 869.2, erp(25), "EN 300 220-2"),
        (869.4, 869.65, erp(500), "EN 300 220-2"),
        (869.7, 870, erp(25), "EN 300 220-2"),
    ],
}
EACH_ROW = pytest.mark.parametrize(
    ("name", "low", "high", "highest_dbm", "citation"),
    [pytest.param(name, *row, id=f"{name}-{row[0]}") for name, rows in ROWS.items() for row in rows],
)


def capped(bench, name, frequency, dbm, gain=0, width=None, rule=None):
    rule = rule or ("fcc" if name.startswith("fcc") else "icnirp-1998")
    manifest = simple(
        f"{{power: {dbm - 1!r}±1 dBm, duty: 0.0001%{f', bandwidth: {width} MHz' if width else ''}}}",
        frequency=f"{frequency} MHz",
        gain=f"{gain + 1} dBi, loss: 1 dB",
        distance="100 m",
        radio=f"caps: [{name}]",
        top=f"rules: [{rule}]",
    )
    return bench.results(manifest)[f"{rule}::cap[r:b:m:a]"]


def test_no_row_goes_untested():
    spans = {name: sorted({tuple(row.span) for row in cap.rows}) for name, cap in NAMED_CAPS.items()}
    assert spans == {name: [row[:2] for row in rows] for name, rows in ROWS.items()}


@EACH_ROW
def test_each_side_of_a_rows_limit(bench, name, low, high, highest_dbm, citation):
    for gain, width in ((-3, 320), (4, 20), (15, 5)):
        limit_dbm = highest_dbm(gain, width)
        at_limit = capped(bench, name, f"{low}-{high}", limit_dbm, gain, width)
        assert (at_limit.outcome, at_limit.margin_db, at_limit.max_power_dbm) == ("passed", 0, approx(limit_dbm))
        over = capped(bench, name, f"{low}-{high}", limit_dbm + 1e-6, gain, width)
        assert (over.outcome, citation in over.message.partition("\n")[0]) == ("failed", True)


@EACH_ROW
def test_a_hair_outside_a_row_is_another_row_or_none(bench, name, low, high, highest_dbm, citation):
    for mhz in (low - 0.001, high + 0.001):
        neighbours = [limit(0, 20) for start, end, limit, _ in ROWS[name] if start < mhz < end]
        result = capped(bench, name, round(mhz, 3), 0)
        expected = ("passed", "cap", approx(neighbours[0])) if neighbours else ("failed", "none", None)
        assert (result.outcome, result.method, result.margin_db) == expected


@pytest.mark.parametrize(("name", "rule", "margin_db"), [("fcc-15.247", "fcc-v06", 30), ("eu-wlan", "icnirp-2020", 20)])
def test_a_cap_holds_under_each_of_its_regulators_rule_sets(bench, name, rule, margin_db):
    assert capped(bench, name, 2412, 0, rule=rule).margin_db == approx(margin_db)


@pytest.mark.parametrize(
    ("name", "mhz", "says"),
    [
        ("fcc-15.247", 915, None),
        ("fcc-15.247-few-hops", 2440, "peak"),
        ("fcc-15.407-client", 5955, "indoor"),
        ("fcc-cellular", 700, "hand-held"),
        ("fcc-cellular", 2310, "27.50(a)(3) caps the power in any 5 MHz"),
        ("fcc-cellular", 3600, "96.41(b) caps the power in any 10 MHz"),
        ("eu-wlan", "5150-5250", None),
        ("eu-wlan", 5260, "power control"),
        ("eu-wlan", 5500, "power control"),
        ("eu-wlan", 5955, "indoor"),
        ("eu-srd", 868, "duty"),
        ("eu-srd-duty", 868, "add up their duties"),
    ],
)
def test_a_result_says_what_is_not_judged(bench, name, mhz, says):
    always, *others = capped(bench, name, mhz, 0).notes
    assert "necessary, not sufficient" in always
    assert [says in note for note in others] == [True] * bool(says)


def test_each_cap_names_its_rule_sets_and_its_grade():
    fcc, europe = (("fcc", "fcc-v06"), "text", True), (("icnirp-1998", "icnirp-2020"), "quoted", False)
    for name, cap in NAMED_CAPS.items():
        unchecked = "later amendments are mostly unchecked" in cap.remark
        assert (cap.rule_sets, cap.grade, unchecked) == (fcc if name.startswith("fcc") else europe)
        assert list(cap.rows) == sorted(cap.rows, key=lambda row: row.span)


@pytest.mark.parametrize(
    ("measure", "gain_slope", "highest_dbm"),
    [("EIRP", 0, 30), ("ERP", 0, 32.15), ("conducted", 1, 36), ("conducted", 1 / 3, math.inf)],
)
def test_the_highest_eirp_of_a_row(measure, gain_slope, highest_dbm):
    assert CapRow(Span(1, 2), measure, 30, "", gain_slope).highest_eirp_dbm == approx(highest_dbm)


@pytest.mark.parametrize(
    "laxer",
    [{"measure": "EIRP"}, {"power_dbm": 31}, {"gain_slope": 0}, {"density_dbm_mhz": 12}, {"density_dbm_mhz": None}],
    ids=str,
)
def test_a_row_that_is_laxer_in_any_way_cannot_stand_in_for_another(laxer):
    row = CapRow(Span(1, 2), "conducted", 30, "", gain_slope=1, density_dbm_mhz=11)
    other = row._replace(**laxer)
    assert (row.is_as_tight_as(row), other.is_as_tight_as(row)) == (True, False)
    assert row.is_as_tight_as(other) == ("measure" not in laxer)


@pytest.mark.parametrize(
    ("rule", "span", "technology", "name"),
    [
        ("fcc", (2402, 2480), "BLE 1M", "fcc-15.247"),
        ("fcc", (2402, 2480), "Bluetooth BR/EDR", "fcc-15.247-few-hops"),
        ("fcc-v06", (902, 928), "LoRa", "fcc-15.247"),
        ("fcc", (5180, 5825), "laptop wifi", "fcc-15.407-client"),
        ("fcc", (5745, 5825), "Access_Point", "fcc-15.407-ap"),
        ("fcc", (2412, 2462), "router", "fcc-15.247"),
        ("fcc", (777, 787), "", "fcc-cellular"),
        ("fcc", (3300, 4200), "n77", None),
        ("icnirp-2020", (2402, 2480), "BLE", "eu-wlan"),
        ("icnirp-2020", (2402, 2480), "Bluetooth EDR", "eu-hopping"),
        ("icnirp-1998", (863, 870), "LoRa", "eu-srd"),
        ("rss102-6", (2412, 2462), "wifi", None),
    ],
)
def test_the_likely_cap(rule, span, technology, name):
    assert likely_cap(rule, Span(*span), technology) == name


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ([], "eu-srd               icnirp-1998, icnirp-2020  quoted"),
        (["fcc"], "fcc-15.407-client"),
        (["FCC-15.247-p2p"], "30 dBm (1 W) conducted, less 1/3 of the gain over 6 dBi  47 CFR 15.247(c)(1)(i)"),
        (["fcc-15.407-client"], "23.98 dBm (250 mW) conducted, at most 11 dBm/MHz, less the gain over 6 dBi"),
        (["eu-srd"], "duty is not judged"),
        (["eu-srd"], "Short-range devices"),
        (["eu-wlan"], "Wi-Fi, and other wideband data"),
        (["fcc-15.247"], "hopping on 50 channels (75 at 2.4 GHz)"),
        (["fcc-15.247-few-hops"], "Hopping on fewer channels"),
        (["fcc-15.247-p2p"], "point-to-point"),
        (["fcc-15.407-ap"], "access points"),
        (["fcc-15.407-client"], "client devices"),
        (["fcc-cellular"], "user equipment"),
        (["--at", "782 MHz"], "fcc-cellular  776-798 MHz  34.77 dBm (3 W) ERP"),
        (["eu-wlan", "--at", "2.44 GHz"], "20 dBm (100 mW) EIRP"),
    ],
    ids=str,
)
def test_the_command_lists_caps(bench, arguments, says):
    done = bench.rfmpe("rules", *arguments)
    assert (done.status, says in done.out) == (0, True)


def test_the_command_keeps_to_the_caps_that_hold(bench):
    assert "eu-wlan" not in bench.rfmpe("rules", "fcc", "--at", "2440 MHz").out
    assert "fcc-cellular" not in bench.rfmpe("rules", "--at", "3300-4200 MHz").out
    done = bench.rfmpe("rules", "eu-srd", "--at", "915 MHz")
    assert (done.status, "no rows for both ends of 915 MHz" in done.err) == (2, True)

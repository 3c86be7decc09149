import pytest
from pytest import approx
from support import db, mw, simple


@pytest.mark.parametrize(
    ("cap", "outcome"),
    [
        ("max_eirp: 26 dBm", "passed"),
        ("max_eirp: 25.99 dBm", "failed"),
        ("max_erp: 23.85 dBm", "passed"),
        ("max_erp: 23.84 dBm", "failed"),
    ],
)
def test_a_cap_gives_no_credit_for_duty_and_needs_no_margin(bench, cap, outcome):
    manifest = simple("{power: 22±1 dBm, duty: 1/8}", gain="4 dBi, loss: 1 dB", radio=cap, top="min_margin: 3 dB")
    assert bench.results(manifest)["fcc::cap[r:b:m:a]"].outcome == outcome


def test_a_cap_bounds_power_and_gain_in_its_own_market(bench):
    caps = "max_eirp: {fcc: 30 dBm}\nmax_erp: {fcc: 25 dBm}"
    results = bench.results(
        simple(
            "{channels: {2412 MHz: 10 dBm, 2437 MHz: 20 dBm}}",
            gain="2 dBi",
            radio=caps,
            top="rules: [fcc, icnirp-2020]",
        )
    )
    cap, exposure = results["fcc::cap[r:b:m:a]"], results["fcc::exposure[r:b:m:a]"]
    assert (cap.method, cap.value, cap.limit, cap.unit) == ("cap", approx(mw(19.85)), approx(mw(25)), "mW")
    assert (cap.margin_db, cap.ratio) == approx((5.15, mw(-5.15)))
    for result in (cap, exposure):
        assert (result.max_power_dbm, result.max_gain_dbi) == approx((25.15, 7.15))
    assert results["icnirp-2020::exposure[r:b:m:a]"].max_power_dbm == approx(db(5026.548) - 2)
    assert len(results) == 3


def test_a_power_at_its_cap_has_a_margin_of_zero_and_a_radiated_one_no_highest_gain(bench):
    result = bench.results(simple("{erp: 17.85 dBm}", radio="max_eirp: 0.1 W"))["fcc::cap[r:b:m:a]"]
    assert (result.outcome, result.margin_db, result.max_gain_dbi) == ("passed", 0, None)


CAP, EXPOSURE = "fcc::cap[r:b:m:a]", "fcc::exposure[r:b:m:a]"
BOTH_MARKETS = "rules: [fcc, icnirp-1998]"


@pytest.fixture
def under(bench):
    def under(caps, mode="20 dBm", radio="", **keys):
        return bench.results(simple(mode, distance="100 m", radio=f"caps: [{caps}]\n{radio}", **keys))

    return under


@pytest.mark.parametrize(
    ("frequency", "limit_mw", "at_mhz"),
    [
        ("5150-5250", 1000, 5150),
        ("5150-5250.1", 250, 5250),
        ("5250", 250, 5250),
        ("5725", 250, 5725),
        ("5725-5850", 1000, 5725),
        ("5180-5825", 250, 5250),
        ("5300-5320", 250, 5300),
    ],
)
def test_a_range_takes_the_tightest_row_that_it_overlaps(under, frequency, limit_mw, at_mhz):
    result = under("fcc-15.407-ap", frequency=f"{frequency} MHz")[CAP]
    assert (result.value, result.limit, result.unit) == (approx(100), approx(limit_mw), "mW")
    assert (result.frequency_mhz, result.ratio) == (at_mhz, approx(100 / limit_mw))


@pytest.mark.parametrize("frequency", ["5140-5200", "5300-5400", "5350-5470", "5350-5500", "2412-5825", "5400"])
def test_both_ends_of_a_range_must_lie_in_rows(under, frequency):
    results = under("fcc-15.407-ap", frequency=f"{frequency} MHz", radio="max_eirp: 30 dBm")
    cap, exposure = results[CAP], results[EXPOSURE]
    assert (cap.outcome, cap.method, cap.notes, exposure.outcome) == ("failed", "none", (), "passed")
    figures = (cap.margin_db, cap.ratio, cap.value, cap.limit, cap.unit, cap.frequency_mhz, cap.max_gain_dbi)
    assert {*figures, cap.max_power_dbm, exposure.max_power_dbm, exposure.max_gain_dbi} == {None}
    assert "state the frequencies in use at d.rfmpe.yaml:12" in cap.message
    assert "5150-5350 MHz, 5470-5895 MHz, 5925-7125 MHz" in cap.message
    assert ("'caps' at d.rfmpe.yaml:8: fcc-15.247 or" in cap.message) == (frequency == "2412-5825")


def test_a_gap_inside_a_range_gets_a_note(under):
    assert "skip 5350-5470 MHz," in under("fcc-15.407-ap", frequency="5180-5825 MHz")[CAP].notes[-1]
    assert len(under("fcc-15.407-ap", frequency="5180-5320 MHz")[CAP].notes) == 1


def test_one_channel_outside_the_rows_fails_the_mode(under):
    mode = "{channels: {2412 MHz: 20 dBm, 2484 MHz: 0 dBm, 2437 MHz: 40 dBm}}"
    result = under("fcc-15.247", mode, frequency="2400-2500 MHz")[CAP]
    assert (result.method, "2484 MHz" in result.message) == ("none", True)


def test_each_channel_has_its_own_row(under):
    mode = "{channels: {5180 MHz: 27 dBm, 5500 MHz: 23 dBm, 5745 MHz: 28.5 dBm}}"
    results = under("fcc-15.407-ap", mode, frequency="5150-5850 MHz")
    assert (results[CAP].frequency_mhz, results[CAP].margin_db) == (5500, approx(db(250) - 23))
    assert [results[name].max_gain_dbi for name in (CAP, EXPOSURE)] == approx([db(250) - 17] * 2)


@pytest.mark.parametrize(("frequency", "limit_mw"), [("2412 MHz", 1000), ("5180 MHz", 250)])
def test_several_names_count_as_one_table(under, frequency, limit_mw):
    assert under("fcc-15.247, fcc-15.407-client", frequency=frequency)[CAP].limit == approx(limit_mw)


@pytest.mark.parametrize(
    ("caps", "radio", "margin_db", "cited"),
    [
        ("fcc-15.247", "max_eirp: 34 dBm", -2, "by fcc-15.247 at d.rfmpe.yaml:8"),
        ("fcc-15.247", "max_eirp: 33 dBm", -2, "by fcc-15.247"),
        ("fcc-15.247", "max_eirp: 30 dBm", -5, "max_eirp at d.rfmpe.yaml:9"),
        ("fcc-15.247", "max_erp: 30 dBm", -2.85, "ERP = EIRP - 2.15 dB = 32.85 dBm"),
        ("fcc-15.247, fcc-15.247-few-hops", "max_eirp: 30 dBm", db(125) - 32, "by fcc-15.247-few-hops"),
    ],
)
def test_the_tightest_counts_and_is_cited(under, caps, radio, margin_db, cited):
    result = under(caps, "32 dBm", radio, gain="3 dBi")[CAP]
    assert (result.margin_db, cited in result.message) == (approx(margin_db), True)


@pytest.mark.parametrize(
    ("caps", "frequency", "power_dbm", "radio", "max_power_dbm", "max_gain_dbi"),
    [
        ("fcc-15.247", 2412, 25, "", 30, 12),
        ("fcc-15.247", 2412, 30, "", 30, 7),
        ("fcc-15.247", 2412, 30.01, "", 30, None),
        ("fcc-15.247", 2412, 25, "max_eirp: 33 dBm", 30, 9),
        ("fcc-15.247-p2p", 2412, 25, "", 30, 22),
        ("fcc-15.247-p2p", 5800, 25, "", 30, None),
        ("fcc-cellular", 1750, 25, "", 28, 6),
        ("fcc-cellular", 2600, 34, "", db(2000) - 2, None),
    ],
)
def test_named_caps_bound_power_and_gain(under, caps, frequency, power_dbm, radio, max_power_dbm, max_gain_dbi):
    results = under(caps, f"{power_dbm} dBm", radio, frequency=f"{frequency} MHz", gain="3 dBi, loss: 1 dB")
    assert (results[CAP].max_power_dbm, results[CAP].max_gain_dbi) == approx((max_power_dbm, max_gain_dbi))
    assert results[EXPOSURE].max_power_dbm == approx(max_power_dbm)
    assert frequency == 5800 or results[EXPOSURE].max_gain_dbi == approx(max_gain_dbi)


@pytest.mark.parametrize(("erp_dbm", "margin_db"), [(27.8, 9.95), (27.9, 10)])
def test_of_max_eirp_and_max_erp_the_tighter_counts(bench, erp_dbm, margin_db):
    results = bench.results(simple("20 dBm", radio=f"max_eirp: 30 dBm\nmax_erp: {erp_dbm} dBm"))
    assert results[CAP].margin_db == approx(margin_db)


def test_a_remedy_meets_every_cap(under):
    message = under("fcc-15.247", "31 dBm", "max_eirp: 33 dBm", gain="5 dBi")[CAP].message
    assert message.endswith("these:\n  - lower the power by 3 dB: write 28 dBm at d.rfmpe.yaml:14")


@pytest.mark.parametrize(
    ("caps", "frequency", "counts"),
    [
        ("fcc-15.247", "2412 MHz", False),
        ("fcc-15.247, fcc-15.407-ap", "2412 MHz", False),
        ("fcc-15.407-ap", "5745 MHz", False),
        ("fcc-15.407-ap", "5180-5825 MHz", True),
    ],
)
def test_where_the_bandwidth_counts(under, caps, frequency, counts):
    result = under(caps, frequency=frequency)[CAP]
    assert result.conditions.caps_density_at(result.emission.span) == counts


def test_of_equal_channels_the_first_is_reported(under):
    assert under("fcc-15.247", "{channels: {2412 MHz: 20 dBm, 2462 MHz: 20 dBm}}")[CAP].frequency_mhz == 2412


def test_chains_add_their_power_and_their_gain(under):
    mode, gain = "{power_per_chain: 22 dBm}", "[4 dBi, 4 dBi, 4 dBi, 4 dBi]"
    assert under("fcc-15.247", mode, gain=gain)[CAP].margin_db == approx(30 - (4 + db(4) - 6) - (22 + db(4)))
    assert under("fcc-15.247", mode, "correlated: false", gain=gain)[CAP].margin_db == approx(30 - 22 - db(4))


def test_a_conducted_cap_works_a_radiated_power_back_through_its_antenna(bench, under):
    result = under("fcc-15.247", "{eirp: 30 dBm}", gain="-2 dBi")[CAP]
    assert (result.margin_db, result.max_power_dbm, result.max_gain_dbi) == (approx(-2), approx(28), None)
    bare = simple("{eirp: 0 dBm}", radio="caps: [fcc-15.247, eu-wlan]", top=BOTH_MARKETS).replace("antennas: [a]", "")
    results = bench.results(bare)
    result = results["fcc::cap[r:b:m]"]
    assert (result.outcome, result.method, "name the antenna" in result.message) == ("failed", "none", True)
    assert results["icnirp-1998::cap[r:b:m]"].margin_db == approx(20)


def test_a_failure_shows_its_arithmetic(under):
    message = under("fcc-15.407-client", "20±1 dBm", "bandwidth: 10 MHz", frequency="5180 MHz", gain="8 dBi")[
        CAP
    ].message
    assert message == (
        "Over the cap of 47 CFR 15.407(a)(1)(iv): 21 dBm conducted against 19 dBm "
        "(125.9 mW against 79.43 mW, margin -2.00 dB)\n"
        "\n"
        "  power      20 dBm conducted  d.rfmpe.yaml:14\n"
        "  tolerance  +1 dB             d.rfmpe.yaml:14\n"
        "  gain       8 dBi             d.rfmpe.yaml:4\n"
        "  frequency  5180 MHz          d.rfmpe.yaml:12\n"
        "  bandwidth  10 MHz            d.rfmpe.yaml:9\n"
        "\n"
        "  EIRP = 20 dBm + 1 dB tolerance + 8 dBi = 29 dBm = 794.33 mW\n"
        "  Conducted, over all chains = 21 dBm\n"
        "  Cap = min(23.98 dBm, 11 dBm/MHz + 10 log 10 MHz) - (8 - 6 dBi) = 19 dBm conducted while transmitting, "
        "with no credit for duty\n"
        "  It holds for 5150-5250 MHz: 47 CFR 15.407(a)(1)(iv), by fcc-15.407-client at d.rfmpe.yaml:8\n"
        "\n"
        "To pass, do one of these:\n"
        "  - lower the power by 2 dB: write 18 dBm at d.rfmpe.yaml:14, with a tolerance of 1 dB\n"
        "  - gain at most 6 dBi"
    )


@pytest.mark.parametrize(
    ("caps", "frequency", "says"),
    [
        ("fcc-15.247-p2p", "2412 MHz", "Cap = 30 dBm - (12 - 6 dBi) / 3 = 28 dBm conducted while"),
        ("fcc-cellular", "1750 MHz", "Cap = 30 dBm EIRP while"),
        ("fcc-15.407-ap", "5955 MHz", "20 MHz            the default; state 'bandwidth'"),
    ],
)
def test_the_arithmetic_has_only_the_terms_that_count(under, caps, frequency, says):
    message = under(caps, "29 dBm", frequency=frequency, gain="12 dBi")[CAP].message
    assert (says in message, "bandwidth" in message) == (True, "407" in caps)


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"radio": "caps: [fcc-15.274]"}, "8: unknown cap 'fcc-15.274'; did you mean 'fcc-15.247'?"),
        ({"radio": "caps: [fcc-15.247, eu-wlan]"}, "8: the cap 'eu-wlan' holds under icnirp-1998 or icnirp-2020"),
        ({"radio": "caps: [fcc-15.247, FCC-15.247]"}, "lists an item twice"),
        ({"radio": "caps: []"}, "an empty list"),
        ({"radio": "rules: [fcc]", "band": "caps: [eu-wlan]", "top": BOTH_MARKETS}, "12: none of these caps holds"),
        ({"radio": "bandwidth: 20"}, "8: '20' is not a bandwidth"),
        ({"radio": "bandwidth: 20-40 MHz"}, "not a bandwidth"),
        ({"radio": "bandwidth: 0 MHz"}, "d.rfmpe.yaml:8"),
        ({"radio": "reflection: true"}, "8: unknown reflection 'true'; write one of: none, ground, full"),
    ],
    ids=str,
)
def test_mistakes(bench, keys, says):
    assert says in bench.errors(simple(**keys))


def test_caps_may_stand_at_the_top_and_hold_only_in_their_own_market(bench):
    results = bench.results(simple(top="caps: FCC-15.247\nrules: [fcc, rss102-6]"))
    assert [name for name in results if "cap" in name] == [CAP]


@pytest.mark.parametrize(
    ("radio", "band", "mode", "dropped"),
    [
        ("max_eirp: 30 dBm", "max_eirp: {icnirp-1998: 20 dBm}", "", "30 dBm"),
        ("max_erp: {fcc: 1 W}", "max_erp: {icnirp-1998: 20 dBm}", ", body: limb", "30 dBm"),
        ("max_eirp: 30 dBm\ncaps: [fcc-15.247]", "max_eirp: {icnirp-1998: 20 dBm}", "", "30 dBm"),
        ("caps: [fcc-15.247, eu-wlan]", "caps: [eu-wlan]", "", "fcc-15.247"),
        ("max_eirp: 30 dBm", "max_eirp: {icnirp-1998: 20 dBm}", ", max_eirp: 33 dBm", None),
        ("max_eirp: {fcc: 30 dBm}", "max_eirp: 33 dBm", "", None),
        ("max_eirp: {fcc: 30 dBm}", "max_erp: {icnirp-1998: 20 dBm}", "", None),
        ("caps: [fcc-15.407-ap]", "caps: [fcc-15.247]", "", None),
    ],
)
def test_a_cap_that_an_inner_setting_drops_gets_a_note(bench, radio, band, mode, dropped):
    results = bench.results(simple(f"{{power: 0 dBm{mode}}}", radio=radio, band=band, top=BOTH_MARKETS))
    for result in results.values():
        notes = [note for note in result.notes if "replaces the one at d.rfmpe.yaml:8" in note]
        assert [f"under fcc ({dropped})" in note for note in notes] == [True] * (result.rule == "fcc" and bool(dropped))


def test_a_cap_gives_no_room_for_power_where_no_exposure_limit_applies(bench):
    exposure = bench.results(simple(frequency="122 GHz", radio="max_eirp: 30 dBm"))[EXPOSURE]
    assert (exposure.method, exposure.max_power_dbm, exposure.max_gain_dbi) == ("none", None, None)

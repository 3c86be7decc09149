"""Grant checks, and how a grant bounds the other checks' remedies."""

import pytest
from pytest import approx
from support import MANIFEST, db, simple

GRANT, EXPOSURE, ALONE = "fcc::grant[r:b:m:a]", "fcc::exposure[r:b:m:a]", "fcc::grant[r]"
WIFI = "{frequency: 2412-2462 MHz, power: 100 mW}"


def granted(terms, mode="18 dBm", **keys):
    """The gain is on line 4, the grant on line 8, the frequency on line 11 and the mode on line 13."""
    return simple(mode, radio=f"grant: {{fcc: {{id: 2X-M, {terms}}}}}", **keys)


def on_band(name, terms, **keys):
    return granted(terms, **keys).replace("      b:\n        frequency: 2412-2462 MHz", f"      {name}:")


def only_grant(bench, manifest, **options):
    (result,) = (result for result in bench.results(manifest, **options).values() if result.kind == "grant")
    return result


@pytest.mark.parametrize(
    ("lines", "mode", "gain", "margin_db"),
    [
        (WIFI, "20 dBm", "9 dBi", 0),
        (WIFI, "20.01 dBm", "0 dBi", -0.01),
        (WIFI, "20±1 dBm", "0 dBi", 1),
        (WIFI, "23±5 dBm", "0 dBi", -1),
        (WIFI, "{power: 21 dBm, duty: 10%}", "0 dBi", -1),
        (WIFI, "{power_per_chain: 18 dBm}", "[0 dBi, 0 dBi]", 2 - db(2)),
        (WIFI, "{eirp: 24 dBm}", "3 dBi", -1),
        (WIFI, "{channels: {ch1: 15 dBm, ch6: 22 dBm, ch11: 15 dBm}}", "0 dBi", -2),
        (WIFI.replace("power", "eirp"), "18 dBm", "3 dBi, loss: 0.5 dB", -0.5),
        (WIFI.replace("power", "erp"), "18 dBm", "3 dBi", 1.15),
        # At a frequency the highest line counts, whatever its measure.
        (WIFI + ", {frequency: 2402-2480 MHz, power: 1 mW}", "18 dBm", "0 dBi", 2),
        (WIFI + ", {frequency: 2402-2480 MHz, eirp: 25 dBm}", "18 dBm", "3 dBi", 4),
        # Over a range the lowest of those, even in the middle or at one frequency.
        ("{frequency: 2412 MHz, power: 1 W}, {frequency: 2437 MHz, power: 10 mW}, {frequency: 2462 MHz, power: 1 W}",
         "18 dBm", "0 dBi", -8),
        ("{frequency: 2412-2420 MHz, power: 1 W}, {frequency: 2450-2462 MHz, power: 1 W}, " + WIFI,
         "18 dBm", "0 dBi", 2),
        (WIFI + ", {frequency: 2402-2480 MHz}", "21 dBm", "0 dBi", -1),
    ],
)  # fmt: skip
def test_power(bench, lines, mode, gain, margin_db):
    result = bench.results(granted(f"outputs: [{lines}]", mode, gain=gain))[GRANT]
    assert (result.margin_db, result.unit, result.method) == (approx(margin_db), "mW", "grant")
    assert (result.outcome, result.line) == ("passed" if margin_db >= 0 else "failed", 13)
    assert result.value / result.limit == approx(result.ratio)


def test_a_power_failure_says_what_to_type(bench):
    message = bench.results(granted(f"outputs: {WIFI}", "23±1 dBm"))[GRANT].message
    assert message.startswith("Outside the grant 2X-M, by its 'outputs': 22 dBm conducted against 20 dBm conducted")
    assert "lower the power by 2 dB: write 21 dBm at d.rfmpe.yaml:13" in message
    assert "gain at most" not in message
    radiated = bench.results(granted(f"outputs: {WIFI.replace('power', 'eirp')}", gain="5 dBi"))[GRANT]
    assert ("gain at most 2 dBi" in radiated.message, radiated.max_gain_dbi) == (True, approx(2))


@pytest.mark.parametrize(("mode", "noted"), [("16±1 dBm", False), ("15.9±1 dBm", True)])
def test_a_grant_far_above_the_power_is_noted(bench, mode, noted):
    assert ("over 3 dB above" in " ".join(bench.results(granted(f"outputs: {WIFI}", mode))[GRANT].notes)) == noted


@pytest.mark.parametrize(
    ("band", "lines", "expected"),
    [
        ("LTE B13", "782 MHz", "passed"),
        ("LTE B13", "782.1-787 MHz", "warning"),
        ("LTE B5", "834-839 MHz", "warning"),
        ("LTE B5", "834.1-849 MHz", "failed"),
        ("LTE B13", "787-788 MHz", "failed"),
        ("LTE B2/B4", "1712.5-1752.5 MHz, 1852.5-1907.5 MHz", "passed"),
        ("LTE B2/B4", "1712.5-1752.5 MHz", "failed"),
        ("US915", "902.3-927.5 MHz", "passed"),
        ("Zigbee", "2405-2475 MHz", "failed"),
        ("Wi-Fi 2412-2472 MHz", "2412-2462 MHz", "failed"),
    ],
)
def test_only_a_well_known_band_reaches_beyond_its_lines(bench, band, lines, expected):
    outputs = ", ".join(f"{{frequency: {line}}}" for line in lines.split(", "))
    result = only_grant(bench, on_band(band, f"outputs: [{outputs}]"))
    assert ("warning" if result.warning else result.outcome, result.margin_db) == (expected, None)
    assert ("beyond the lines" in " ".join(result.notes)) == (expected == "warning")
    assert (only_grant(bench, None, strict=True).outcome == "passed") == (expected == "passed")


def test_a_stated_range_has_no_reach_and_may_skip_gaps(bench):
    result = bench.results(granted(f"outputs: {WIFI}", frequency="2412-2463 MHz"))[GRANT]
    assert (result.outcome, result.line, result.fails_beyond_margin) == ("failed", 11, True)
    assert "no line holds 2463 MHz" in result.message
    assert "within 2412-2462 MHz" in result.message
    lines = "outputs: [{frequency: 5180-5240 MHz}, {frequency: 5745-5825 MHz}]"
    assert bench.results(granted(lines, frequency="5180-5825 MHz"))[GRANT].outcome == "passed"


@pytest.mark.parametrize(
    ("terms", "gain", "mode", "margin_db"),
    [
        ("max_gain: 3 dBi", "3 dBi", "0 dBm", 0),
        ("max_gain: 3 dBi", "5 dBi, loss: 2 dB", "0 dBm", -2),
        ("max_gain: 3 dBi, with_loss: true", "5 dBi, loss: 1.5 dB", "0 dBm", -0.5),
        ("max_gain: 0 dBd", "2 dBi", "0 dBm", 0.15),
        ("max_gain: 3 dBi", "[1 dBi, 2.5 dBi]", "0 dBm", 0.5),
        ("max_gain: {B: 3 dBi, LTE B2: 1 dBi}", "2 dBi", "0 dBm", 1),
        ("max_gain: {b: 5 dBi, 2.4-2.5 GHz: 1 dBi}", "2 dBi", "0 dBm", -1),
        ("max_gain: {2400-2440 MHz: 4 dBi, 2440-2500 MHz: 3 dBi, 2300-2412 MHz: 0 dBi}", "2 dBi", "0 dBm", 1),
        # The gain that decides exposure is not always the highest of a single antenna.
        ("max_gain: 3 dBi", "{2400-2440 MHz: 1 dBi, 2440-2500 MHz: 5 dBi}", "{eirp: 0 dBm}", -2),
        ("max_gain: 3 dBi", "{2400-2440 MHz: [3 dBi, 3 dBi], 2440-2500 MHz: 4 dBi}", "0 dBm", -1),
        (f"max_gain: 3 dBi, outputs: {WIFI}", "2 dBi", "15 dBm", 1),
    ],
)
def test_gain(bench, terms, gain, mode, margin_db):
    result = bench.results(granted(terms, mode, gain=gain))[GRANT]
    assert (result.margin_db, result.unit) == (approx(margin_db), "dBi")
    assert (result.outcome, result.line) == (("passed", 13) if margin_db >= 0 else ("failed", 4))
    assert not result.fails_beyond_margin


def test_a_gain_failure_offers_loss_only_where_it_counts(bench):
    plain, net = (
        bench.results(granted(f"max_gain: 3 dBi, with_loss: {counts}", gain="5 dBi, loss: 0.5 dB"))[GRANT].message
        for counts in ("false", "true")
    )
    assert ("gain at most 3 dBi" in plain, "loss at least" in plain) == (True, False)
    assert ("gain at most 3.5 dBi" in net, "cable loss at least 2 dB" in net) == (True, True)


@pytest.mark.parametrize("gains", ["{other: 9 dBi}", "{2412-2440 MHz: 9 dBi}"])
def test_a_band_that_the_map_leaves_out_fails(bench, gains):
    result = bench.results(granted(f"max_gain: {gains}"))[GRANT]
    assert (result.outcome, result.margin_db, "no gain for band 'b'" in result.message) == ("failed", None, True)


@pytest.mark.parametrize(
    ("terms", "says"),
    [("max_gain: 9 dBi", "gain is not stated"), (f"outputs: {WIFI}", "its power is conducted"), ("alone: false", "")],
)
def test_a_radiated_power_needs_an_antenna_for_some_terms(bench, terms, says):
    result = only_grant(bench, granted(terms, "{eirp: 0 dBm}").replace("    antennas: [a]\n", ""))
    assert (result.outcome, says in result.message) == ("failed" if says else "passed", True)


def test_distance_and_several_terms_at_once(bench):
    assert bench.results(granted("distance: 0.2 m"))[GRANT].outcome == "passed"
    result = bench.results(granted("distance: 25 cm, max_gain: 1 dBi, evaluated: report 1"))[GRANT]
    assert (result.outcome, result.line, result.margin_db, result.fails_beyond_margin) == ("failed", 2, approx(1), True)
    assert "distance at least 25 cm" in result.message
    both = bench.results(granted("distance: 25 cm, max_gain: -1 dBi"))[GRANT].message
    assert ("and 1 more term" in both, "Also outside its 'distance'" in both) == (True, True)


def test_the_rule_sets_of_a_grant(bench):
    results = bench.results(granted("max_gain: 1 dBi", top="rules: [fcc, fcc-v06, rss102-6]"))
    assert [name for name in results if "grant" in name] == [GRANT, "fcc-v06::grant[r:b:m:a]"]


def host(other="", top="", terms="alone: true"):
    radio = f"  w: {{antennas: [a], {other} bands: {{b: {{frequency: 900 MHz, modes: {{m: 0 dBm}}}}}}}}"
    return granted(terms, top=f"{radio}\n{top}")


@pytest.mark.parametrize(
    ("manifest", "outcome"),
    [
        (granted("alone: true"), "passed"),
        (host(), "failed"),
        (host("grant: {fcc: {id: 2X-OTHER, evaluated: report 1}},"), "failed"),
        (host("grant: {fcc: {id: 2x-m}},"), "passed"),
        (host("grant: {rss102-6: {id: 2X-M}},"), "failed"),
        (host(top="simultaneous: [[r], [w]]"), "passed"),
        (host(top="simultaneous: [[[r, w]]]"), "passed"),
        (host(top="simultaneous: [[r], [w, r]]"), "failed"),
        (host("rules: [rss102-6],", "rules: [fcc, rss102-6]"), "passed"),
        (host(terms="alone: true, evaluated: report 1"), "passed"),
        (host("grant: {fcc: {id: 2X-M}},").replace("m: 0 dBm", "m: 0 dBm, n: {power: 0 dBm, grant: {fcc: {id: N1}}}"),
         "failed"),
    ],
    ids=range(11),
)  # fmt: skip
def test_alone(bench, manifest, outcome):
    results = bench.results(manifest)
    assert (results[ALONE].outcome, results[ALONE].margin_db, "fcc::grant[w]" in results) == (outcome, None, False)


def test_what_alone_says(bench):
    results = bench.results(host())
    assert (results[ALONE].line, results[GRANT].outcome) == (14, "passed")
    assert "needs an evaluation of its own" in results[ALONE].message
    assert "the calculation for it: fcc::colocation[r+w]" in results[ALONE].message
    assert bench.results(host(top="simultaneous: [[r, w]]"))[ALONE].line == 15
    notes = bench.results(host(terms="alone: true, evaluated: report 1"))[ALONE].notes
    assert notes == ("The host's evaluation 'report 1' is taken to cover r on air with w.",)
    assert ALONE not in bench.results(host(terms="alone: false"))


def test_a_grant_bounds_the_remedies_of_an_exposure_check(bench):
    # 40 dBm EIRP is 2.99 dB over the limit at 20 cm, and within it at 28.3 cm.
    terms = "max_gain: 3.9 dBi, distance: 40 cm"
    result = bench.results(granted(terms, "30 dBm", gain="10 dBi"))[EXPOSURE]
    assert ("gain at most 3.9 dBi" in result.message, "distance at least 40 cm" in result.message) == (True, True)
    assert result.max_gain_dbi == approx(3.9)
    result = bench.results(granted(f"outputs: {WIFI}", "30 dBm", gain="10 dBi"))[EXPOSURE]
    assert ("lower the power by 10 dB" in result.message, result.max_power_dbm) == (True, approx(20))


def test_a_grant_bounds_the_remedies_of_a_sum(bench):
    manifest = host(terms=f"distance: 50 cm, outputs: {WIFI}").replace("18 dBm", "38 dBm")
    message = bench.results(manifest)["fcc::colocation[r+w]"].message
    assert "lower the power by 18 dB in all modes of r:b" in message
    assert "distance at least 50 cm for every member" in message


def test_grant_checks_can_be_waived(bench):
    waiver = "waivers: [{check: '%s', reason: in test, until: 2999-01-01%s}]"
    top = waiver % (GRANT, ", down_to: -1 dB")
    outcomes = [bench.results(granted("max_gain: 0 dBi", gain=f"{dbi} dBi", top=top))[GRANT].outcome for dbi in (1, 2)]
    assert outcomes == ["waived", "failed"]
    assert bench.results(host(top=waiver % (ALONE, "")))[ALONE].outcome == "waived"


def test_a_waiver_of_a_margin_does_not_cover_the_distance(bench):
    waiver = f"waivers: [{{check: '{GRANT}', reason: in test, until: 2999-01-01%s}}]"
    terms = "max_gain: 0 dBi, distance: 25 cm"
    outcomes = [bench.results(granted(terms, top=waiver % bound))[GRANT].outcome for bound in (", down_to: -1 dB", "")]
    assert outcomes == ["failed", "waived"]


def test_grant_checks_are_pytest_items(bench):
    bench.write(MANIFEST, host(terms="alone: true, max_gain: 2 dBi"))
    done = bench.pytest("-m", 'rfmpe(kind="grant", radio="r")', "-k", ":grant:", "--junitxml=j.xml")
    assert "1 failed, 1 passed, 3 deselected" in done.out
    assert '<property name="margin_db" value="2" />' in bench.read("j.xml")


def test_a_grant_bounds_the_remedies_of_a_cap(bench):
    manifest = granted(f"max_gain: 3.9 dBi, outputs: {WIFI}", gain="10 dBi", band="max_eirp: 26 dBm")
    result = bench.results(manifest)["fcc::cap[r:b:m:a]"]
    assert ("gain at most 3.9 dBi" in result.message, result.max_gain_dbi) == (True, approx(3.9))
    assert bench.results(manifest.replace("26 dBm", "36 dBm"))["fcc::cap[r:b:m:a]"].max_power_dbm == approx(20)

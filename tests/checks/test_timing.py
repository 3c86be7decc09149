"""What a result shows of its timing, the remedies that lower a duty, and the caps on duty."""

import pytest
from pytest import approx
from support import db, radios, simple

EXPOSURE, CAP = "icnirp-1998::exposure[r:b:m:a]", "icnirp-1998::cap[r:b:m:a]"
LORA = "{lora: {sf: 12, bandwidth: 125 kHz, payload: 38}, every: %s}"
AIRTIME = (
    "Airtime of 38 bytes at SF12, 125 kHz and 4/5, with a preamble of 8, a header and a CRC = "
    "60.25 symbols x 32.768 ms = 1.974272 s"
)


def worn(bench, duty, power="100 mW"):
    """At 5 mm, ICNIRP exempts 20 mW: a fifth of 100 mW."""
    mode = f"{{power: {power}, duty: {duty}}}"
    return bench.one(simple(mode, frequency="869.5 MHz", distance="5 mm", top="rules: [icnirp-1998]"))


def capped(bench, mode, frequency="868.1 MHz", caps="eu-srd-duty"):
    manifest = simple(mode, frequency=f"{frequency}", radio=f"caps: [{caps}]", top="rules: [icnirp-1998]")
    return bench.results(manifest)[CAP]


def test_a_pass_shows_its_working_and_what_may_be_credited(bench):
    airtime, duty, enforced = worn(bench, LORA % "1 min").notes
    assert airtime == f"{AIRTIME}."
    assert duty == "Duty of 1.974272 s every 60 s = 11.846 s of the worst six minutes = 3.29%."
    assert enforced.startswith("Only timing that the firmware enforces may be credited")
    assert worn(bench, "10%").notes == ()


def test_a_failure_leads_from_bytes_to_duty_and_to_the_least_interval(bench):
    bench.write("node.h", "#ifdef TRIAL\n#define GAP_MS 5000\n#else\n#define GAP_MS 60000\n#endif\n")
    message = worn(bench, LORA % "{file: node.h, key: GAP_MS, unit: ms}").message
    assert "  Firmware: GAP_MS is 5000 at node.h:2; 5000 in units of ms is 5 s\n  The lowest of 2 matches" in message
    assert (
        f"  {AIRTIME}\n  Duty of 1.974272 s every 5 s = 142.15 s of the worst six minutes = 39.49%\n  EIRP" in message
    )
    # 72 s hold 36 bursts and 0.926 s of another, so 36 periods must take 359.074 s.
    assert "  - an interval of at least 9.975 s: set GAP_MS to 9975 or more in node.h\n" in message
    assert message.endswith("  - an airtime of at most 1 s, with a lower spreading factor or fewer bytes")
    assert [worn(bench, LORA % every).outcome for every in ("9.975 s", "9.974 s")] == ["passed", "failed"]


def test_no_interval_is_offered_where_one_burst_is_too_much(bench):
    message = worn(bench, "{airtime: 18 s, every: 1 h}", "500 mW").message
    assert "interval" not in message
    assert message.endswith("an airtime of at most 14.4 s, in the firmware and at d.rfmpe.yaml:12")


@pytest.mark.parametrize(
    ("duty", "remedy"),
    [
        ('{file: node.h, key: N, unit: "%"}', "a duty of at most 20%: set N to 20 or less in node.h"),
        ("{airtime: {file: node.h, key: N, unit: 10 ms}, every: 1 s}", "at most 200 ms: set N to 20 or less in node.h"),
        ("{airtime: 1 s, every: {file: node.h, key: N, values: {30: 1 s, 2: 9 s, 3: 6 s}}}", "5 s: set N to 3 in"),
        ("{airtime: 1 s, every: {file: node.h, key: N, unit: 0.1 s, values: {99: 1 s}}}", "50 or more, but not 99,"),
    ],
)
def test_a_remedy_names_the_number_to_write(bench, duty, remedy):
    bench.write("node.h", "#define N 30\n")
    assert remedy in worn(bench, duty).message


def test_a_sum_offers_the_interval_that_makes_room_for_the_others(bench):
    # At 20 cm and 1 mW/cm2, 5026.5 mW are a ratio of 1. The bursts take 0.5 of it, and may take 0.25.
    bursts = "{power: 5026.548 mW, duty: {airtime: 1 s, every: 2 s}}"
    manifest = radios(("2450 MHz", bursts), ("2450 MHz", "3769.911 mW"))
    message = bench.results(manifest)["fcc::colocation[r0+r1]"].message
    assert "Duty of 1 s every 2 s = 180 s of the worst six minutes = 50%" in message
    assert "an interval of at least 4 s in all timed modes of r0:b, in the firmware and at" in message
    untimed_mode = manifest.replace("{m: {power: 5026", "{other: 2000 mW, m: {power: 5026")
    assert "interval" not in bench.results(untimed_mode)["fcc::colocation[r0+r1]"].message


@pytest.mark.parametrize(
    ("frequency", "percent"),
    [
        ("433.92", 10),
        ("863-865", 0.1),
        ("865-868.6", 1),
        ("863-868", 0.1),
        ("868.95", 0.1),
        ("869.525", 10),
        ("869.85", 1),
    ],
)
def test_each_limit_on_duty(bench, frequency, percent):
    at_limit, over = (capped(bench, f"{{power: 0 dBm, duty: {percent * k}%}}", f"{frequency} MHz") for k in (1, 1.001))
    assert (at_limit.outcome, at_limit.margin_db, at_limit.limit, at_limit.unit) == ("passed", 0, approx(percent), "%")
    assert (over.outcome, over.value, over.margin_db) == ("failed", approx(1.001 * percent), approx(-db(1.001)))


def test_the_lesser_margin_counts_and_the_highest_power_ignores_duty(bench):
    by_duty, by_power = (capped(bench, f"{{erp: 10 dBm, duty: {duty}}}") for duty in ("0.5%", "0.1%"))
    assert (by_duty.margin_db, by_power.margin_db, by_power.unit) == (approx(db(2)), approx(db(2.5)), "mW")
    assert by_duty.max_power_dbm == by_power.max_power_dbm == approx(db(25) + 2.15)


def test_bursts_are_capped_over_their_worst_hour(bench):
    rare = capped(bench, "{power: 0 dBm, duty: {airtime: 18 s, every: 1 h}}")
    assert (rare.value, rare.duty) == approx((0.5, 0.05))
    assert "Duty of 18 s every 3600 s = 18 s of the worst hour = 0.5%." in rare.notes
    message = capped(bench, "{power: 0 dBm, duty: {airtime: 18 s, every: 15 min}}").message
    assert message.startswith("Over the cap on duty of EN 300 220-2: 2% against 1% (margin -3.01 dB)\n")
    assert "an interval of at least 1800 s" in message
    assert "an airtime of at most 9 s" in message


@pytest.mark.parametrize(("duty", "first", "second"), [("50%", "cap on duty", "cap of"), ("1.1%", "cap of", "cap on")])
def test_a_failure_of_power_and_duty_shows_both(bench, duty, first, second):
    message = capped(bench, f"{{erp: 17 dBm, duty: {duty}}}").message
    assert message.startswith(f"Over the {first}")
    assert f"This must be mended too. Over the {second}" in message
    assert "a duty of at most 1%" in message


def test_a_mode_with_no_duty_is_over_a_cap_on_duty_and_polite_access_is_not(bench):
    assert "states no 'duty', so it counts as transmitting all the time" in capped(bench, "0 dBm").message
    assert capped(bench, "0 dBm", caps="eu-srd").outcome == "passed"
    assert capped(bench, "0 dBm", "868.1-880 MHz").method == "none"


def test_a_failure_says_that_14_dbm_is_over_25_mw(bench):
    assert "The usual 14 dBm is 25 mW rounded up, and is 0.02 dB over it" in capped(bench, "{erp: 14 dBm}").message
    assert "usual" not in capped(bench, "{erp: 15 dBm}").message

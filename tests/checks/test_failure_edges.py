"""The whole text of failures of grants and of caps on duty, and the bounds of the searches behind their remedies."""

import math

import pytest
from pytest import approx
from support import MANIFEST, db, simple

from pytest_rfmpe.checks.arithmetic import remedies, timing
from pytest_rfmpe.checks.arithmetic.applied_grants import AppliedGrant, Overhang
from pytest_rfmpe.checks.arithmetic.shares import Share, as_summed, worst_of
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.model.combinations import Emission, Power
from pytest_rfmpe.model.device import Band
from pytest_rfmpe.model.timing import Timing

GRANT, ALONE = "fcc::grant[r:b:m:a]", "fcc::grant[r]"
WIFI = "outputs: {frequency: 2412-2462 MHz, power: 100 mW}"
TO_PASS = ["", "To pass, do one of these:"]
AT = Location("m", 1)
EMISSION = Emission(Span(900, 900), 10, 10, 1, 20, Power("power", 10, 0, AT), None, {})


def granted(terms, mode="18 dBm", **keys):
    """The gain is on line 4, the grant on line 8, the frequency on line 11 and the mode on line 13."""
    return simple(mode, radio=f"grant: {{fcc: {{id: 2X-M, {terms}}}}}", **keys)


def without_antenna(terms):
    return granted(terms, "{eirp: 0 dBm}").replace("antennas: [a]", "# No antenna.")


def grant_result(bench, manifest, **options):
    (result,) = (result for result in bench.results(manifest, **options).values() if result.kind == "grant")
    return result


def message_lines(result):
    return result.message.replace(f"{MANIFEST}:", "line ").splitlines()


def new_terms(term):
    return f"  - have the grant changed, through its holder or your certification body, then update '{term}'"


@pytest.mark.parametrize(
    ("manifest", "term", "summary", "details", "advice"),
    [
        (granted(WIFI, frequency="2411-2462.000001 MHz"), "outputs", "no line holds 2411 or 2462.000001 MHz",
         ["line 11: the radio sends on 2411-2462.000001 MHz", "line 8: the grant has lines for 2412-2462 MHz"],
         ["keep the radio's channels within 2412-2462 MHz, and state that 'frequency' at line 11"]),
        (granted(WIFI, frequency="900 MHz"), "outputs", "no line holds 900 MHz",
         ["line 11: the radio sends on 900 MHz", "line 8: the grant has lines for 2412-2462 MHz"],
         ["turn off 900 MHz in the radio, and remove it from the manifest or from this rule set"]),
        (without_antenna(WIFI), "outputs", "its power is conducted, and a radiated power with no antenna gives none",
         ["line 13: the power is radiated", "line 8: the grant has 2412-2462 MHz at 20 dBm conducted (0.1 W)"],
         ["name the antenna with 'antennas: [name]', so that the conducted power can be worked back"]),
        (granted("max_gain: {other: 9 dBi}"), "max_gain", "it has no gain for band 'b', 2412-2462 MHz",
         ["line 11: the radio sends on 2412-2462 MHz", "line 8: the grant has gains for other"],
         ["if the grant states a gain for it, add that under the key 'b'", "turn off the band"]),
        (without_antenna("max_gain: 9 dBi"), "max_gain", "the antenna's gain is not stated",
         ["line 13: the power is radiated, and has no antenna", "line 8: the grant allows 9 dBi"],
         ["name the antenna with 'antennas: [name]'"]),
        (granted("max_gain: 3 dBi", gain="5 dBi, loss: 1 dB"), "max_gain", "5 dBi against 3 dBi, margin -2.00 dB",
         ["line 4: the highest gain of a single antenna is 5 dBi",
          "line 8: the grant allows 3 dBi, before cable loss. Less power does not pay for gain"],
         ["gain at most 3 dBi for each antenna at line 4"]),
        (granted("max_gain: 3 dBi, with_loss: true", gain="5 dBi, loss: 0.5 dB"), "max_gain",
         "4.5 dBi against 3 dBi, margin -1.50 dB",
         ["line 4: the highest gain of a single antenna is 5 dBi, less 0.5 dB of loss",
          "line 8: the grant allows 3 dBi, net of cable loss. Less power does not pay for gain"],
         ["gain at most 3.5 dBi for each antenna at line 4", "cable loss at least 2 dB"]),
        (granted("distance: 20.00001 cm"), "distance", "20 cm against at least 20.00001 cm",
         ["line 2: the distance is 20 cm", "line 8: the grant requires 20.00001 cm",
          "A host that is closer needs an evaluation of its own (KDB 996369)."],
         ["distance at least 20.00001 cm"]),
    ],
    ids=range(8),
)  # fmt: skip
def test_a_broken_term_shows_both_sides_and_what_would_pass(bench, manifest, term, summary, details, advice):
    assert message_lines(grant_result(bench, manifest)) == [
        f"Outside the grant 2X-M, by its '{term}': {summary}",
        "",
        *(f"  {detail}" for detail in details),
        *TO_PASS,
        *(f"  - {remedy}" for remedy in advice),
        new_terms(term),
    ]


def test_a_power_over_its_line_shows_the_tolerance_that_counted(bench):
    result = grant_result(bench, granted(WIFI, "{power: 23±1 dBm, duty: 10%}", gain="3 dBi"))
    lines = message_lines(result)
    assert lines[0].endswith("22 dBm conducted against 20 dBm conducted (0.1 W), margin -2.00 dB")
    assert lines[-6:] == [
        "  Compared = 22 dBm conducted: the stated power over all chains, less 1 dB of tolerance (at most 2 dB counts)",
        "  line 8: the grant has 2412-2462 MHz at 20 dBm conducted (0.1 W)",
        *TO_PASS,
        "  - lower the power by 2 dB: write 21 dBm at line 13, with a tolerance of 1 dB",
        new_terms("outputs"),
    ]
    assert (result.limit, result.frequency_mhz, result.max_power_dbm) == approx((100, 2412, 22))
    assert (result.power_dbm, result.gain_dbi, result.eirp_dbm, result.distance_cm) == approx((24, 3, 17, 20))
    assert not result.fails_beyond_margin


def test_a_later_term_has_a_section_of_its_own(bench):
    result = grant_result(bench, granted("max_gain: 1 dBi, distance: 25 cm", gain="3 dBi"))
    lines = message_lines(result)
    assert lines[0].endswith("'max_gain': 3 dBi against 1 dBi, margin -2.00 dB, and 1 more term")
    assert lines[7:11] == [new_terms("max_gain"), "", "Also outside its 'distance': 20 cm against at least 25 cm", ""]
    assert (result.line, result.value, result.limit, result.max_gain_dbi) == approx((4, 3, 1, 1))


def test_a_far_reach_is_a_warning_that_a_strict_run_refuses(bench):
    manifest = granted("outputs: {frequency: 783-787 MHz}").replace("b:\n        frequency: 2412-2462 MHz", "LTE B13:")
    warning = (
        "the band's edge at 777 MHz is 6 MHz beyond the lines of the grant 2X-M; "
        "state the 'frequency' of the channels in use"
    )
    result = grant_result(bench, manifest)
    assert (result.warning, result.notes, result.message) == (warning, (f"Warning: {warning}.",), "")
    strict = grant_result(bench, manifest, strict=True)
    assert message_lines(strict)[0].endswith(f"by its 'outputs': a strict run takes no warning, and {warning}")


def test_a_grant_far_above_the_power_asks_for_the_real_maximum(bench):
    assert grant_result(bench, granted(WIFI, "16 dBm")).notes == (
        "The grant 2X-M is over 3 dB above the tune-up maximum. "
        "Make sure that the manifest states the most that the radio can send.",
    )


@pytest.mark.parametrize(("terms", "has"), [("", "no grant"), ("grant: {fcc: {id: 2X-W}},", "the id 2X-W")])
def test_a_radio_that_is_not_alone_names_its_neighbour(bench, terms, has):
    other = f"  w: {{antennas: [a], {terms} bands: {{b: {{frequency: 900 MHz, modes: {{m: 0 dBm}}}}}}}}"
    result = bench.results(granted("alone: true", top=other))[ALONE]
    assert (result.kind, result.method, result.radio, result.notes) == ("grant", "grant", "r", ())
    assert message_lines(result) == [
        "Outside the grant 2X-M, by its 'alone': r is on air with w",
        "",
        f"  line 14: on air with w:b, which has {has}",
        "  line 8: the grant allows no other transmitter",
        "",
        "The host needs an evaluation of its own (KDB 996369).",
        "The sum of ratios is the calculation for it: fcc::colocation[r+w]",
        *TO_PASS,
        "  - have the host evaluated, then name the report in the host's own manifest, among the terms of the grant: "
        "'evaluated: report 24-117'",
        "  - make the firmware keep r from sending with the others, and say so under 'simultaneous'",
    ]


def test_a_radio_that_is_alone_passes_at_that_term(bench):
    result = bench.results(granted("alone: true"))[ALONE]
    assert (result.outcome, result.line, result.message) == ("passed", 8, "")


def test_a_duty_over_its_cap_is_at_the_line_that_states_it(bench):
    mode = "\n            power: 0 dBm\n            duty: 12.3456%"
    manifest = simple(mode, frequency="868.1 MHz", band="caps: eu-srd-duty", top="rules: [icnirp-1998]")
    result = bench.results(manifest)["icnirp-1998::cap[r:b:m:a]"]
    lines = message_lines(result)
    assert lines[:3] == [
        "Over the cap on duty of EN 300 220-2: 12.35% against 1% (margin -10.92 dB)",
        "",
        "  Duty = 12.35%, as stated at line 15",
    ]
    assert lines[3] == "  Cap = 1% of any hour. It holds for 865-868.6 MHz: EN 300 220-2, by eu-srd-duty at line 11"
    assert lines[4:] == [*TO_PASS, "  - a duty of at most 1%, in the firmware and at line 15"]
    figures = result.line, result.value, result.limit, result.frequency_mhz, result.margin_db
    assert figures == approx((15, 12.3456, 1, 868.1, -db(12.3456)))


@pytest.mark.parametrize("guess", [-5, 3, 7, 50, math.inf, math.nan])
@pytest.mark.parametrize(("least", "expected"), [(0, 1), (1, 1), (7, 7), (10, 10), (11, None)])
def test_the_search_finds_the_least_step_whatever_the_guess(guess, least, expected):
    assert remedies.least_passing_step(lambda step: step >= least, 1, 10, guess) == expected


@pytest.mark.parametrize(("guess", "expected"), [(70, [70, 69]), (70 + 1e-9, [70, 69]), (69, [69, 70])])
def test_a_good_guess_settles_the_search_in_two_tries(guess, expected):
    tried = []
    remedies.least_passing_step(lambda step: tried.append(step) or step >= 70, 1, 1000, guess)
    assert tried == expected


def passes_if(condition, emission=EMISSION):
    return lambda adjust: condition(adjust(emission))


@pytest.mark.parametrize(("needed_db", "expected"), [(0, 0.01), (1.234, 1.24), (300, 300), (300.005, None)])
def test_a_drop_in_power_is_rounded_up_and_bounded(needed_db, expected):
    passes_after = passes_if(lambda emission: max(emission.conducted_dbm, emission.peak_eirp_dbm) <= 10 - needed_db)
    assert remedies.least_power_drop_db(passes_after, 1) == expected


@pytest.mark.parametrize(
    ("present_cm", "granted_cm", "passes", "expected"),
    [
        (1, 0, lambda cm: True, "1.1 cm"),
        (1, 5, lambda cm: True, "5 cm"),
        (1, 0, lambda cm: cm >= 19.9, "19.9 cm"),
        (1, 0, lambda cm: cm >= 20, "20 cm"),
        (1, 0, lambda cm: 3 <= cm < 20, "3 cm, and under 20 cm"),
        (30, 0, lambda cm: True, "30 cm"),
        (30, 0, lambda cm: cm >= 1234567.81, "1234567.9 cm"),
        (30, 0, lambda cm: cm > 10**8, None),
    ],
)
def test_a_distance_is_rounded_up_and_never_closer(present_cm, granted_cm, passes, expected):
    passes_after = passes_if(lambda emission: passes(emission.distance_cm), EMISSION._replace(distance_cm=present_cm))
    remedy = remedies.distance_remedy(passes_after, present_cm, 20, granted_cm)
    assert remedy == (expected and f"distance at least {expected}")


def test_many_failing_rows_are_counted_and_five_are_named():
    rows = [EMISSION._replace(power=Power("power", 10, 0, Location("t", row), measured_dbm=9)) for row in range(1, 7)]
    advice = remedies.for_combination(lambda row: row.conducted_dbm <= 8, rows[0], rows, None, 2, by_distance=False)
    assert advice == [
        "lower the power by 2 dB on each of the 6 channels or rows that fail (t:1, t:2, t:3, t:4, t:5, ...); "
        "that is below the measured power, so measure again"
    ]
    assert remedies.measure_again_clause(rows, 1) == ""


@pytest.mark.parametrize(
    ("bursts", "most_duty", "expected"),
    [
        (None, 0.1234567, ["a duty of at most 12.34%"]),
        (None, 1.5e-8, ["a duty of at most 0.000001%"]),
        (None, 0, []),
        (Timing(1, 2, places={"every": AT}), 0.10001,
         ["an interval of at least 10 s, in the firmware and at m:1", "an airtime of at most 200 ms"]),
        # One burst of 72 s is a fifth of six minutes, however rare it is.
        (Timing(72, 3600), 0.10001, ["an airtime of at most 36 s"]),
        (Timing(1, 2), 0, []),
    ],
)  # fmt: skip
def test_the_remedies_of_a_duty_are_rounded_the_safe_way(bursts, most_duty, expected):
    emission = EMISSION._replace(timing=bursts, duty=bursts.duty if bursts else 1)
    assert list(timing.duty_remedies(passes_if(lambda new: new.duty <= most_duty, emission), emission)) == expected


def test_bursts_are_noted_with_their_working_and_what_may_be_credited():
    assert timing.timing_notes(EMISSION) == []
    assert timing.timing_notes(EMISSION._replace(timing=Timing(1.2345678, 1234.5678))) == [
        "Duty of 1.234568 s every 1234.568 s = 1.2346 s of the worst six minutes = 0.3429%.",
        "Only timing that the firmware enforces may be credited, and never a pattern of use. "
        "Count retries, joins and whatever else the mode sends.",
    ]


def test_a_member_takes_the_worst_of_each_figure_from_any_of_its_bands():
    bands = Band("r", "a"), Band("r", "b")
    general = Share(3, None, EMISSION, 0, 0, False, bands[:1])
    weak = Share(0.1, None, EMISSION, 9, 8, True, bands[:1], True, general)
    strong = Share(0.5, None, EMISSION, 1, 2, False, bands[1:])
    member = worst_of([weak, strong])
    assert (member, member.radios) == (Share(0.5, None, EMISSION, 9, 8, True, bands, True, general), ["r"])
    assert as_summed([weak, strong]) == [general, strong]
    unexempt = [weak._replace(has_exempt_term=False), strong]
    assert as_summed(unexempt) == unexempt


@pytest.mark.parametrize(
    ("mode", "gain", "expected"),
    [
        ("19 dBm", "3 dBi", ["lower the power by 2 dB: write 17 dBm at line 13", "gain at most 1 dBi"]),
        # Two correlated chains add 3.01 dB.
        ("19 dBm", "[0 dBi, 0 dBi]", ["lower the power by 2.02 dB: write 16.98 dBm at line 13",
                                      "gain at most -2.02 dBi on each of the 2 chains (0.99 dBi directional)"]),
        ("{channels: {ch1: 0 dBm, ch6: 21 dBm}}", "0 dBi",
         ["lower the power by 1 dB at 2437 MHz: write 20 dBm at line 13", "gain at most -1 dBi"]),
        ("{eirp: 21 dBm}", "3 dBi", ["lower the power by 1 dB: write 20 dBm at line 13"]),
    ],
)  # fmt: skip
def test_an_eirp_over_its_line_is_mended_by_power_or_by_gain(bench, mode, gain, expected):
    lines = message_lines(grant_result(bench, granted(WIFI.replace("power", "eirp"), mode, gain=gain)))
    assert lines[lines.index(TO_PASS[1]) + 1 : -1] == [f"  - {remedy}" for remedy in expected]


def test_a_field_strength_is_not_restated_in_dbm():
    row = EMISSION._replace(power=Power("field", 10, 0, AT))
    advice = remedies.for_combination(lambda new: new.peak_eirp_dbm <= 8, row, [row], None, 2, by_distance=False)
    assert advice == ["lower the power by 2 dB, in the field strength at m:1"]


@pytest.mark.parametrize(("conducted", "highest_dbi"), [(["1 W", "1 mW"], None), (["1 mW"], 2), ([], 2)])
def test_a_radiated_line_bounds_the_gain_unless_a_conducted_one_holds(bench, conducted, highest_dbi):
    powers = ["eirp: 20 dBm", *(f"power: {power}" for power in conducted)]
    outputs = ", ".join(f"{{frequency: 2412-2462 MHz, {power}}}" for power in powers)
    assert grant_result(bench, granted(f"outputs: [{outputs}]")).max_gain_dbi == approx(highest_dbi)


@pytest.mark.parametrize(
    ("radio", "band", "low_mhz", "expected"),
    [("Wi-Fi", "b", 5150, True), ("r", "Wi-Fi", 5150, True), ("r", "b", 5150, False), ("Wi-Fi", "b", 5151, False)],
)
def test_the_edges_of_a_band_count_only_where_a_technology_is_named(radio, band, low_mhz, expected):
    assert AppliedGrant(None, radio, band).may_reach(Span(low_mhz, 5250), Overhang(5250, 10)) == expected

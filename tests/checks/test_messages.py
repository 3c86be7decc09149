"""The text of failures: each headline, the working, and the table of a sum."""

import pytest
from support import radios, simple

SUM = "fcc::colocation[r0+r1]"
SAR = "sar: {1g: 2 W/kg, at: 20 dBm, distance: 5 mm}"


@pytest.mark.parametrize(
    ("keys", "headline"),
    [
        (
            {"frequency": "122 GHz"},
            "No limit applies to 122000 MHz: 47 CFR 1.1310 Table 1 has general limits for 0.3-100000 MHz only",
        ),
        (
            {"top": "rules: [mic-japan]\nexposure: occupational"},
            "No limit applies to 2412-2462 MHz: MIC radio protection guidelines, general environment has no "
            "occupational limits",
        ),
        (
            {"frequency": "6000 MHz", "distance": "5 mm", "top": "rules: [rss102-6]"},
            "A SAR evaluation is needed: 0.5 cm is under 20 cm, and no route of rss102-6 applies",
        ),
        (
            {"frequency": "6001 MHz", "distance": "5 mm", "top": "rules: [rss102-6]"},
            "A lab's evaluation is needed: 0.5 cm is under 20 cm, and no route of rss102-6 applies",
        ),
        (
            {"mode": f"{{power: 20 dBm, {SAR}}}", "distance": "5 mm"},
            "Over the SAR limit, so a new SAR evaluation is needed: 2 W/kg against 1.6 W/kg "
            "(ratio 1.25, margin -0.97 dB)",
        ),
        (
            {"mode": "10 mW", "frequency": "4 GHz", "distance": "5 mm", "top": "rules: [fcc-v06]"},
            "Not exempt, so a SAR evaluation is needed: 4 against 3 by sar-exclusion (ratio 1.333, margin -1.25 dB)",
        ),
        (
            {"mode": "20 mW", "distance": "5 mm", "top": "rules: [icnirp-1998]\nmin_margin: 1 dB"},
            "Too little margin: 20 mW against 20 mW by low-power (ratio 1, margin +0.00 dB), and min_margin is 1 dB",
        ),
    ],
    ids=["outside-table", "no-tier", "sar-needed", "lab-needed", "over-sar", "not-exempt", "margin"],
)
def test_headlines(bench, keys, headline):
    assert bench.one(simple(**keys)).message.partition("\n")[0] == headline


def test_outside_the_table_there_is_no_density_and_no_remedy(bench):
    assert bench.one(simple("0 dBm", frequency="122 GHz")).message.endswith("\n\n  EIRP = 0 dBm = 1 mW")


@pytest.mark.parametrize(
    ("margins", "strict", "line"),
    [
        ("min_margin: 2 dB\nwarn_margin: 3 dB", False, "  min_margin is 2 dB (d.rfmpe.yaml:13)"),
        ("min_margin: 2 dB\nwarn_margin: 2 dB", True, "  min_margin is 2 dB (d.rfmpe.yaml:13)"),
        (
            "min_margin: 2 dB\nwarn_margin: 3 dB",
            True,
            "  warn_margin is 3 dB (d.rfmpe.yaml:14), which a strict run enforces",
        ),
    ],
)
def test_a_failure_says_what_margin_is_required(bench, margins, strict, line):
    assert line in bench.one(simple("36 dBm", top=margins), strict=strict).message.splitlines()


def test_a_warning_gives_both_margins_and_a_pass_has_no_message(bench):
    # The limit at 20 cm is 37.01 dBm.
    warned = bench.one(simple("36.5 dBm", top="warn_margin: 3 dB"))
    assert (warned.warning, warned.message) == ("the margin is +0.51 dB, under the warn_margin of 3 dB", "")
    results = bench.results(
        radios(("2412 MHz", "36.5 dBm"), ("2412 MHz", "{power: 0 dBm, max_eirp: 1 W}")), strict=True
    )
    assert {(result.outcome, result.warning, result.message) for result in results.values()} == {("passed", None, "")}


def test_every_input_and_every_term_of_the_eirp(bench):
    manifest = simple(
        "{power_per_chain: 38 dBm, measured: 37.5 dBm, duty: 1/3}",
        gain="[3 dBi, 3 dBi], loss: 1 dB",
        radio="tolerance: 1 dB\nreflection: full",
    )
    # 39 + 3.0103 + 6.0103 - 1 - 4.7712 is 42.2494 dBm, and 4 x 16786 / 5026.5 is 13.358.
    assert bench.one(manifest).message.splitlines()[2:15] == [
        "  power      38 dBm conducted, each chain  d.rfmpe.yaml:14",
        "  tolerance  +1 dB                         d.rfmpe.yaml:8",
        "  measured   37.5 dBm",
        "  gain       6.01 dBi, less 1 dB loss      d.rfmpe.yaml:4",
        "  duty       33.33%                        d.rfmpe.yaml:14",
        "  frequency  2412-2462 MHz                 d.rfmpe.yaml:12",
        "  distance   20 cm                         d.rfmpe.yaml:2",
        "  reflection full                          d.rfmpe.yaml:9",
        "",
        "  G = 3, 3 dBi; correlated: 10 log[(sum of 10^(G/20))^2 / 2] = 6.01 dBi",
        "  EIRP = 38 dBm + 1 dB tolerance + 3.01 dB for 2 chains + 6.01 dBi - 1 dB loss - 4.77 dB duty = 42.25 dBm "
        "= 16786 mW",
        "  S = 4 x 16786 mW / (4 pi x (20 cm)^2) = 13.36 mW/cm2",
        "  Limit = 1 mW/cm2 at 2412 MHz, general exposure: 47 CFR 1.1310 Table 1",
    ]


@pytest.mark.parametrize(
    ("mode", "power", "eirp"),
    [
        ("eirp: 40 dBm", "40 dBm EIRP", "40 dBm = 10000 mW"),
        ("erp: 37.85 dBm", "37.85 dBm ERP", "37.85 dBm + 2.15 dB from ERP = 40 dBm = 10000 mW"),
        ("field: 144.771 dBuV/m @ 1 m", "40 dBm EIRP, from the field strength", "40 dBm = 10000 mW"),
        ("power: 39.5 dBm", "39.5 dBm conducted", "39.5 dBm + 0.5 dBi = 40 dBm = 10000 mW"),
    ],
)
def test_only_a_conducted_power_has_the_gain_added(bench, mode, power, eirp):
    lines = bench.one(simple(f"{{{mode}}}", gain="0.5 dBi")).message.splitlines()
    assert " ".join(lines[2].split()) == f"power {power} d.rfmpe.yaml:12"
    assert lines[3] == "  tolerance  +0 dB"
    assert f"  EIRP = {eirp}" in lines


@pytest.mark.parametrize(
    ("gains", "settings", "working"),
    [
        ([9, -9], "", "9, -9 dBi; max(G), since the whole power could go to one chain = 9 dBi"),
        ([0, 0], "correlated: false", "0, 0 dBi; uncorrelated: 10 log[(sum of 10^(G/10)) / 2] = 0 dBi"),
        ([3] * 4, "min_streams: 2", "3, 3, 3, 3 dBi; at least 2 streams: max(G) + 10 log(4/2) = 6.01 dBi"),
        ([0] * 16, "", "0, " * 15 + "0 dBi; correlated: 10 log[(sum of 10^(G/20))^2 / 16] = 12.04 dBi"),
        ([0] * 17, "", "0, " * 16 + "... dBi; correlated: 10 log[(sum of 10^(G/20))^2 / 17] = 12.3 dBi"),
    ],
)
def test_the_formula_of_a_directional_gain(bench, gains, settings, working):
    manifest = simple("40 dBm", gain=f"[{', '.join(f'{gain} dBi' for gain in gains)}]", radio=settings)
    assert f"  G = {working}" in bench.one(manifest).message.splitlines()


@pytest.mark.parametrize("matches", [1, 2, 10, 12])
def test_the_ten_highest_firmware_readings_are_listed(bench, matches):
    bench.write("sdkconfig", "\n".join(f"P{index}={40 - index}" for index in range(matches)))
    message = bench.one(simple("{power: {file: sdkconfig, key: 'P*', unit: dBm}, tolerance: 0 dB}")).message
    first, *others = message.partition("\n\n  Firmware: ")[2].partition("\n  EIRP")[0].splitlines()
    assert first.startswith("P0 is 40 at sdkconfig:1; ")
    listed = [
        f"  The highest of {matches} matches counts:",
        *(f"    sdkconfig:{index + 1}: P{index} is {40 - index}" for index in range(min(matches, 10))),
        *["    and 2 lower ones"] * (matches == 12),
        "  If the build uses only some of them, point the reference at the build's output.",
    ]
    assert others == (listed if matches > 1 else [])


def test_a_default_power_is_noted_by_each_check(bench):
    bench.write("sdkconfig", "OTHER=1")
    mode = "{power: {file: sdkconfig, key: P, unit: dBm, default: 40 dBm}, tolerance: 0 dB, max_eirp: 1 W}"
    note = "'P' is not set in sdkconfig, so the manifest's default power is used."
    results = bench.results(simple(mode)).values()
    assert [(note in result.notes, f"\n  {note}\n" in result.message) for result in results] == [(True, True)] * 2


def test_the_near_field_note_gives_the_distance(bench):
    # 29979 / 100 / 6.2832 is 47.71 cm.
    (note,) = bench.one(simple(frequency="100 MHz")).notes
    assert note.startswith("Closer than a wavelength over 2 pi (47.7 cm here)")


def test_reflection_gets_no_note_where_no_route_applies(bench):
    assert bench.one(simple(distance="5 mm", top="reflection: full\nrules: [rss102-6]")).notes == ()


def test_a_band_across_6_ghz_lists_the_routes_of_each_part(bench):
    message = bench.one(simple("10 mW", frequency="5925-6425 MHz", distance="5 mm", top="rules: [icnirp-2020]")).message
    heading, *routes = message.split("\n\n")[3].splitlines()
    assert heading == "Under 20 cm the far-field formula may not be used. Routes tried:"
    powers = "from the higher of conducted 10 mW and EIRP 10 mW"
    assert [route.partition("), ")[2] for route in routes] == [
        f"for 5925-6000 MHz: 10 mW against 20 mW at 5925 MHz, margin +3.01 dB; {powers}",
        "for 5925-6000 MHz: does not apply; it needs a lab's 10g result on the mode, as in "
        "'sar: {10g: 0.8 W/kg, at: 14 dBm, distance: 5 mm}'",
        f"for 6000-6425 MHz: 10 mW against 8 mW at 6000 MHz, margin -0.97 dB; {powers}",
        "for 6000-6425 MHz: does not apply; it holds for 0.1-6000 MHz only",
    ]


def test_a_typed_cap_that_is_exceeded(bench):
    text = bench.results(simple("{power: 23 dBm, duty: 10%}", radio="max_eirp: 0.1 W"))["fcc::cap[r:b:m:a]"].message
    assert text.startswith("Over the cap: 23 dBm EIRP against 20 dBm (199.5 mW against 100 mW, margin -3.00 dB)\n")
    assert "\n  EIRP = 23 dBm = 199.53 mW\n  Cap = 20 dBm while transmitting, with no credit for duty: max_eirp" in text


def test_a_range_that_no_cap_covers(bench):
    result = bench.results(simple(frequency="3 GHz", radio="caps: [fcc-15.247]"))["fcc::cap[r:b:m:a]"]
    assert result.message.splitlines() == [
        "No cap applies to 3000 MHz: both its ends must lie in rows of fcc-15.247",
        "",
        "  fcc-15.247 has rows for 902-928 MHz, 2400-2483.5 MHz, 5725-5850 MHz",
        "",
        "To pass, do one of these:",
        "  - state the frequencies in use at d.rfmpe.yaml:11, with a band for each range",
    ]


def test_a_conducted_cap_with_no_antenna(bench):
    manifest = simple("{eirp: 0 dBm}", radio="caps: [fcc-15.247]").replace("antennas: [a]", "")
    lines = bench.results(manifest)["fcc::cap[r:b:m]"].message.splitlines()
    assert lines[0].startswith("The cap cannot be applied: fcc-15.247 limits the conducted power (47 CFR 15.247(b)")
    assert lines[-1] == "  - state the conducted 'power' at d.rfmpe.yaml:13, with its antenna"


def test_a_sum_over_the_limit(bench):
    # 2 W and 4 W over 5026.5 cm2 are 0.3979 and 0.7958.
    result = bench.results(radios(("2 GHz", "2 W"), ("3 GHz", "1 mW, loud: 4 W"), top="simultaneous: [[r0, r1]]"))[SUM]
    assert result.message.splitlines()[:6] == [
        "Over the limit together: the sum of ratios against 1 (ratio 1.194, margin -0.77 dB)",
        "",
        "On air together (d.rfmpe.yaml:7), each at its worst:",
        "    0.7958  r1:b:loud:a  mpe  d.rfmpe.yaml:6",
        "    0.3979  r0:b:m:a     mpe  d.rfmpe.yaml:5",
        "    1.1937  in all, each against its own limit: 47 CFR 1.1310 Table 1",
    ]


@pytest.mark.parametrize(
    ("mode", "headline", "limit"),
    [
        ("{power: 59 mW, distance: 2 cm}", "Not exempt together, so a SAR evaluation is needed:", "general limit"),
        ("{power: 1 W, sar: {1g: 7.9 W/kg, at: 1 W, distance: 5 mm}, distance: 2 cm}", "Over the limit", "own limit"),
    ],
)
def test_a_workers_sum_says_which_limits_it_uses(bench, mode, headline, limit):
    message = bench.results(radios(("1 GHz", mode), ("2 GHz", "1 W"), top="exposure: occupational"))[SUM].message
    assert (message.startswith(headline), f"{limit}: 47 CFR" in message) == (True, True)


@pytest.mark.parametrize(
    ("rule", "member", "reason"),
    [
        ("fcc", ("122 GHz", "0 dBm"), "has no method that applies: mpe has general limits for 0.3-100000 MHz only\n"),
        (
            "mic-japan",
            ("2 GHz", "{power: 0 dBm, distance: 5 mm}, far: 0 dBm"),
            "has no method that applies under 20 cm, so it needs a SAR evaluation: "
            "the rule set has no portable routes\n",
        ),
        (
            "fcc",
            ("13.56 MHz", "{power: 0 dBm, distance: 5 mm}"),
            "has only the 1 mW exemption, which gives no term in a sum unless all members total under 1 mW, so a SAR "
            "evaluation is needed: exempt-sar holds for 300-6000 MHz only; exempt-erp holds from",
        ),
    ],
    ids=["outside-table", "no-routes", "only-1-mw"],
)
def test_a_sum_says_why_a_term_is_missing(bench, rule, member, reason):
    results = bench.results(radios(("2412 MHz", "0 dBm"), member, top=f"rules: [{rule}]"))
    message = results[f"{rule}::colocation[r0+r1]"].message + "\n"
    assert message.startswith("The sum cannot be made: r1:b:m:a has no ratio\n")
    assert "\n  no ratio  r1:b:m:a  none  d.rfmpe.yaml:6\n" in message
    assert f"\n\n  r1:b:m:a {reason}" in message


def test_a_band_that_ends_at_6_ghz_lists_each_route_once(bench):
    message = bench.one(simple("10 mW", frequency="5925-6000 MHz", distance="5 mm")).message
    assert message.count("\n  exempt-sar (") == 1


def test_a_power_that_was_found_in_the_firmware_gets_no_note(bench):
    bench.write("sdkconfig", "P=10")
    mode = "{power: {file: sdkconfig, key: P, unit: dBm, default: 40 dBm}, tolerance: 0 dB}"
    assert bench.one(simple(mode)).notes == ()


def test_a_stated_bandwidth_of_20_mhz_is_not_called_the_default(bench):
    manifest = simple("30 dBm", frequency="5180 MHz", radio="caps: [fcc-15.407-client]\nbandwidth: 20 MHz")
    assert "  bandwidth  20 MHz            d.rfmpe.yaml:9\n" in bench.results(manifest)["fcc::cap[r:b:m:a]"].message

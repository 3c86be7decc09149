"""Drafts, overrides that nothing uses, and a SAR result that is stretched too far."""

import pytest
from support import MANIFEST, simple

WAIVER = "waivers:\n- check: '*'\n  until: 2999-01-01\n  down_to: -1 dB\n  reason: "


@pytest.mark.parametrize(
    ("more", "lines"),
    [
        ("# CHANGE", [13]),
        ("ids: {a: b} #CHANGE: the id\n  ## CHANGE", [13, 14]),
        ("ids: {a: 'µ # x'}  # CHANGE ME", [13]),
        ("ids: {a: b,  # CHANGEME\n  c: d}", [13]),
        (WAIVER + "|  # CHANGE\n    soon", [17]),
        (WAIVER + "|\n    soon\n# CHANGE", [19]),
        (WAIVER + "|\n    # CHANGE\n    soon # CHANGE", []),
        (WAIVER + '"soon\n    # CHANGE\n    then # CHANGE"', []),
        ('ids: {a: \'b # CHANGE\', c: "\\" # CHANGE"}\n', []),
        ("ids:\n  a: b#CHANGE", []),
        ("# CHANGELOG\n# CHANGED in rev B\n# change\n# no CHANGE\n#\n# caps: [x]  # CHANGE: uncomment", []),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_only_a_comment_that_starts_with_change_makes_a_draft(bench, more, lines, line_end):
    device = bench.load(simple(top=more).replace("\n", line_end).encode("utf-8-sig"))
    assert [line.at.line for line in device.draft_lines] == lines


def test_a_mark_in_a_base_counts(bench):
    bench.write("base.yaml", simple(top="# CHANGE the gain"))
    manifest = "extends: base.yaml\ndevice: Heron  # CHANGE"
    draft = bench.results(manifest, strict=True)["manifest::draft"]
    assert (draft.outcome, draft.file, draft.line) == ("failed", MANIFEST, 2)
    assert draft.notes[1:] == (f"{MANIFEST}:2: device: Heron # CHANGE", "base.yaml:13: # CHANGE the gain")
    assert bench.load().is_draft and bench.one().outcome == "passed"


def test_a_long_line_still_shows_its_mark(bench):
    (line,) = bench.load(simple(top=f"ids: {{a: {'x' * 999}}} # CHANGE: why")).draft_lines
    assert len(line.text) < 250 and line.text.endswith("... # CHANGE: why")


BASE = simple(gain="'${gain}'", top="vars: {gain: 0 dBi, spare: 1, other: 0 dBi}").replace(
    "radios:", "  b: {gain: '${other}'}\nradios:"
)


@pytest.mark.parametrize(
    ("more", "unused"),
    [
        ("", []),
        ("vars: {gain: 3 dBi}", []),
        ("vars: {gain: '${figure} dBi', figure: 3}", []),
        ("vars: {spare: null}\nantennas: {b: null, a: {loss: 1 dB}}", []),
        ("vars: {gian: 3 dBi}", ["variable:gian"]),
        ("vars: {x: '${y}', y: 1}", ["variable:x", "variable:y"]),
        ("vars: {x: 1}\ndevice: $${x}", ["variable:x"]),
        ("vars: {gain: 9 dBi}\nantennas: {a: {gain: 1 dBi}}", ["variable:gain"]),
        ("vars: {other: 9 dBi}", ["variable:other"]),
        ("antennas: {Main: {gain: 9 dBi}}", ["antenna:main"]),
        ("antennas: {b: {loss: 1 dB}}", ["antenna:b"]),
        ("antennas: {Main: {gain: 9 dBi}}\nradios: {r: {antennas: [main]}}", []),
    ],
)
def test_an_override_that_nothing_uses_warns_and_fails_strictly(bench, more, unused):
    bench.write("base.yaml", BASE)
    for strict, outcome in ((False, "passed"), (True, "failed")):
        results = bench.results(f"extends: base.yaml\n{more}", strict=strict)
        assert {name: (each.outcome, each.line) for name, each in results.items() if each.kind == "unused"} == {
            f"manifest::unused[{name}]": (outcome, 2) for name in unused
        }


def test_a_variable_may_only_choose_the_base(bench):
    bench.write("base.yaml", BASE)
    assert not bench.load("vars: {module: base}\nextends: ${module}.yaml").unused_overrides


def test_a_manifest_without_bases_may_keep_spares(bench):
    assert not bench.load(BASE).unused_overrides


SAR = "{1g: 1 W/kg, at: 14 dBm, distance: 5 mm}"
PORTABLE = (
    "device: T\ndistance: 5 mm\nantennas: {a: {gain: 0 dBi}}\nsimultaneous: [[r]]\nradios: {r: {antennas: [a], %s}}"
)


def two_bands(first_sar, second_sar):
    bands = [
        f"{name}: {{modes: {{m: {{power: 14 dBm, sar: {sar}}}}}}}"
        for name, sar in (("BLE", first_sar), ("U-NII-1", second_sar))
    ]
    return PORTABLE % f"bands: {{{', '.join(bands)}}}"


def test_one_sar_result_spans_a_factor_of_1_35_at_most(bench):
    mode = f"{{power: 14 dBm, sar: {SAR}}}"
    assert bench.one(simple(mode, frequency="1000-1350 MHz", distance="5 mm")).method == "sar"
    error = bench.errors(simple(mode, frequency="1000-1351 MHz", distance="5 mm"))
    assert error.startswith(f"{MANIFEST}:12: this 'sar' result serves 1000-1351 MHz, a factor of 1.351")


def test_a_sar_result_does_not_reach_far_through_channels_rows_or_an_alias(bench):
    channels = f"{{channels: {{2437 MHz: 9 dBm, 5500 MHz: 9 dBm}}, sar: {SAR}}}"
    assert "serves 2437-5500 MHz" in bench.errors(simple(channels, frequency="2400-5900 MHz", distance="5 mm"))
    assert "one result may span at most 1.35" in bench.errors(two_bands(f"&lab {SAR}", "*lab"))
    assert len(bench.results(two_bands(SAR, SAR))) == 2

    manifest = (
        PORTABLE % f"table: t.csv, bands: {{wifi: {{frequency: 2400-5900 MHz, modes: {{HT20: {{sar: {SAR}}}}}}}}}"
    )
    bench.write("t.csv", table := "Band,Mode,Frequency (MHz),Max power (dBm)\nwifi,HT20,2437,14\n")
    assert bench.one(manifest).method == "sar"
    bench.write("t.csv", table + "wifi,HT20,5500,14\n")
    assert bench.errors(manifest).startswith(f"{MANIFEST}:5: this 'sar' result serves 2437-5500 MHz")

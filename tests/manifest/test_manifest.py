"""What a manifest means, and what each mistake in one is told."""

import os

import pytest
from support import MANIFEST, posix_only, radios, simple

import pytest_rfmpe
from pytest_rfmpe.files import disk
from pytest_rfmpe.manifest import assembly

TWO_BANDS = simple(top="      c: {frequency: 5180 MHz, modes: {m: 1 dBm}}\n")
SAR = "sar: {1g: 1 W/kg, at: 1 mW, distance: 5 mm}"

# The manifest, the line of its one error, and words of the message.
MISTAKES = [
    (simple("18"), 12, "has no unit"),
    (simple(""), 12, "is empty"),
    (simple("[1 dBm]"), 12, "is a list"),
    (simple("{}"), 12, "has no power"),
    (simple("{power: 1 dBm, tolerence: 2 dB}"), 12, "did you mean 'tolerance'?"),
    (simple("{power: 1 dBm, eirp: 2 dBm}"), 12, "several forms"),
    (simple("{power: 17±1 dBm, measured: 18.4 dBm}"), 12, "18.4 dBm is above the tune-up maximum of 18"),
    (simple("{channels: {2412 MHz: 1 dBm, 2437 MHz: 2 dBm}, measured: 2.1 dBm}"), 12, "maximum of 2 dBm"),
    (simple("{power: 17±1 dBm, tolerance: 2 dB}"), 12, "keep one"),
    (simple("{channels: {2484 MHz: 1 dBm}}"), 12, "outside the 2412-2462 MHz"),
    (simple("{channels: {2412 MHz: 9 dBm, 2.412 GHz: 1 dBm}}"), 12, "repeated"),
    (simple("{channels: {6: 1 dBm}}"), 12, "no unit"),
    (simple("{channels: {ch0: 1 dBm}}", frequency="915-928 MHz"), 12, "write the frequency of 'ch0'"),
    (simple("{channels: {}}"), 12, "empty mapping"),
    (simple("{power_per_chain: 1 dBm}"), 12, "[0 dBi, 0 dBi]"),
    (simple("{power: 1 dBm, min_streams: 3}", gain="[0 dBi, 0 dBi]"), 12, "has 2 chains"),
    (simple("{power: 1 dBm, min_streams: 1}", radio="correlated: false"), 13, "keep one"),
    (simple("{power: 1 dBm, correlated: no}"), 12, "true or false"),
    (simple("{power: 1 dBm, rules: [rss102-6]}"), 12, "not among the device's 'rules'"),
    (simple("{power: 1 dBm, max_eirp: {rss102-6: 1 W}}"), 12, "write one of: fcc"),
    (simple("{power: 1 dBm, exemption: {fcc: 3 mW @ 5 mm}}"), 12, "rss102-6"),
    (simple("{power: 1 dBm, sar: {at: 1 mW, distance: 5 mm}}"), 12, "has no result"),
    (simple(f"{{eirp: 1 dBm, {SAR}}}").replace("    antennas: [a]\n", ""), 11, "one antenna"),
    (simple("!include power.yaml dBm").replace("power.yaml", "1"), 12, "tag"),
    (simple("*missing"), 12, "no complete anchor"),
    (simple("&self {power: *self}"), 12, "no complete anchor"),
    (simple("30 dBm\n          m: 10 dBm"), 13, "repeated from line 12"),
    (simple("30 dBm\n          M: 10 dBm"), 13, "are both 'm'"),
    (simple("30 dBm\n          '***': 10 dBm"), 13, "no letter or digit"),
    (simple(gain="3 dB"), 4, "dBi, dBd"),
    (simple(gain="[]"), 4, "empty list"),
    (simple(gain="1 dBi, loss: -1 dB"), 4, "negative"),
    (simple(gain="{2400-2430 MHz: 1 dBi, 2431-2500 MHz: 1 dBi}"), 4, "no gain for all of 2412-2462 MHz"),
    (simple(gain="{other: 1 dBi}"), 4, "no gain for"),
    (simple(gain="{2400-2500 MHz: 1 dBi, bb: 9 dBi}"), 4, "did you mean 'b'?"),
    (simple(radio="duty: 1/8"), 8, "only on a mode"),
    (simple(band=SAR), 11, "belong on the mode"),
    (simple().replace("[a]", "[aa]"), 7, "did you mean 'a'?"),
    (simple().replace("[a]", "[a, A]"), 7, "twice"),
    (simple().replace("    antennas: [a]\n", ""), 11, "needs an antenna"),
    (simple().replace("distance: 20 cm", "exposure: general"), 9, "'distance: 20 cm'"),
    (simple().replace("frequency: 2412-2462 MHz", "body: limb"), 9, "has no frequency"),
    (simple().replace("device: Sample", "format: 1"), 1, "has no 'device'"),
    (simple().replace("    bands:", "\tbands:"), 8, "tab"),
    (simple(top="rules: [ised]"), 13, "rss102-6"),
    (simple(top="rules: []"), 13, "empty list"),
    (
        simple(top="rules: [fcc, rss102-6]", radio="rules: [fcc]"),
        14,
        "no mode is enabled under the rule set 'rss102-6'",
    ),
    (simple(top="min_margin: -1 dB"), 13, "negative"),
    (simple(top="format: 2\nnew_key: 1"), 13, "upgrade"),
    (simple(top="requires: '>=99'\nnew_key: 1"), 13, ">=99"),
    (simple(top="requires: newest"), 13, "not a version specifier"),
    (simple(top="---\ndevice: Other"), 14, "second YAML document"),
    (simple(top="ids: {fcc: A\x07}"), 13, "control character"),
    (simple(top="certified: gone.yaml"), 13, "rfmpe lock"),
    (TWO_BANDS, 5, "'simultaneous: [[r]]' if each radio uses one band at a time, or 'simultaneous: [[r:b, r:c]]'"),
    (TWO_BANDS + "simultaneous: [[r:b]]", 13, "'r:c' is in no group"),
    (TWO_BANDS + "simultaneous: [[r, r:c]]", 14, "two members"),
    (TWO_BANDS + "simultaneous: [[r:b, r:cc]]", 14, "did you mean 'c'?"),
    (TWO_BANDS + "simultaneous: [[r, wifi]]", 14, "unknown radio"),
    (TWO_BANDS + "simultaneous: [r]", 14, "a group is a list"),
    (TWO_BANDS + "simultaneous: [[r: b, r:c]]", 14, "no space after the colon"),
    ("# nothing yet", 1, "empty"),
    ("- a list", 1, "is a list"),
    ("a: " + "[" * 32 + "]" * 32, 1, "32 levels"),
    ("a: " + "[" * 100_000, 1, "32 levels"),
    (f"a: &a {'[' * 20}{']' * 20}\nb: {'[' * 20}*a{']' * 20}", 2, "32 levels"),
    ("l0: &l0 [x]\n" + "".join(f"l{n + 1}: &l{n + 1} [{f'*l{n}, ' * 10}]\n" for n in range(9)), 7, "2 million"),
]


@pytest.mark.parametrize(("manifest", "line", "says"), MISTAKES, ids=[says for *_, says in MISTAKES])
def test_a_mistake_is_one_located_error(bench, manifest, line, says):
    (error,) = bench.errors(manifest).splitlines()
    assert error.startswith(f"{MANIFEST}:{line}: ")
    assert says in error


def test_a_decimal_comma_in_braces_is_explained(bench):
    assert "inside braces a comma ends the value" in bench.errors(simple(gain="2,5 dBi"))


def test_all_mistakes_are_listed_up_to_fifty(bench):
    with pytest.raises(pytest_rfmpe.ManifestError) as caught:
        bench.load(simple("18", gain="3 dB"))
    assert [(error.file, error.line) for error in caught.value.errors] == [(MANIFEST, 4), (MANIFEST, 12)]
    many = bench.errors(simple("1" + "".join(f"\n          m{n}: {n}" for n in range(99)))).splitlines()
    assert (len(many), many[-1]) == (51, "Reading stopped after 50 errors.")


def test_a_message_quotes_little(bench):
    assert "x" * 81 not in bench.errors(simple("x" * 5000, top="y" * 900 + ": 1"))


def test_too_large_a_file_or_device(bench, monkeypatch):
    monkeypatch.setattr(assembly, "MAX_CHECKS", 2)
    assert "500,000 checks" in bench.errors(radios(("1 GHz", "1 mW"), ("2 GHz", "1 mW")))
    with open(bench.folder / MANIFEST, "wb") as stream:
        stream.truncate(disk.MAX_FILE_BYTES + 1)
    assert "32 MiB" in bench.errors()


@posix_only
def test_a_pipe_is_refused_without_waiting(bench):
    os.mkfifo(bench.folder / MANIFEST)
    assert "not a regular file" in bench.errors()


@pytest.mark.parametrize(
    ("name", "in_id"),
    [
        ("802.11n HT20", "802.11n-ht20"),
        ("HSPA+", "hspaplus"),
        ("(a / b)", "a-b"),
        ("Gro\u0308ße", "größe"),
        *((name, name.lower()) for name in ("010", "1.10", "off", "NO", "null")),
    ],
)
def test_names_stay_text(bench, name, in_id):
    assert bench.one(simple().replace(" m:", f" {name}:")).id == f"{MANIFEST}::fcc::exposure[r:b:{in_id}:a]"


def test_the_innermost_setting_wins(bench):
    results = bench.results(
        simple(
            "10 dBm\n          own: {power: 10 dBm, tolerance: 3 dB, distance: 1 m}\n          typed: 10±0.5 dBm",
            radio="tolerance: 1 dB\ndistance: 30 cm",
            band="tolerance: 2 dB",
        )
    )
    assert [(result.power_dbm, result.distance_cm) for result in results.values()] == [(12, 30), (13, 100), (10.5, 30)]


def test_anchors_and_merges(bench):
    results = bench.results("""
        device: Sample
        distance: 20 cm
        antennas: {a: {gain: 0 dBi}}
        radios:
          r:
            antennas: a
            bands:
              one: &one {frequency: 1 GHz, modes: {m: &power 20 dBm}}
              two: &two {<<: *one, frequency: 2 GHz, tolerance: 1 dB}
              three: {<<: [*two, *one], modes: {n: *power}}
        simultaneous: [[r]]
    """)
    found = [(result.mode, result.frequency_mhz, result.power_dbm, result.line) for result in results.values()]
    assert found == [("m", 1000, 20, 8), ("m", 2000, 21, 8), ("n", 2000, 21, 8)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_as_editors_save_it(bench, encoding, line_end):
    result = bench.one(simple("17±1 dBm").replace("\n", line_end).encode(encoding))
    assert (result.power_dbm, result.line) == (18, 12)


def test_a_bad_byte_is_located_after_a_byte_order_mark(bench):
    assert bench.errors(b"\xef\xbb\xbfa: b\nc\xeb: d").startswith(
        f"{MANIFEST}:2: the file's encoding is not utf-8 (byte 0xeb)"
    )


@pytest.mark.parametrize(
    ("band", "low_mhz"),
    [
        ("LTE B13", 777),
        ("LTE Band 71", 663),
        ("n77", 3300),
        ("NR n5", 824),
        ("GSM850", 824),
        ("WCDMA IV", 1710),
        ("U-NII-2C", 5470),
        ("BLE", 2402),
    ],
)
def test_well_known_bands(bench, band, low_mhz):
    assert (
        bench.one(simple().replace("frequency: 2412-2462 MHz", "body: limb").replace(" b:", f" {band}:")).frequency_mhz
        == low_mhz
    )


@pytest.mark.parametrize("band", ["B1", "Band 1", "LTE B2-B5", "LTE B77", "5G"])
def test_an_ambiguous_band_needs_a_frequency(bench, band):
    assert "has no frequency" in bench.errors(
        simple().replace("frequency: 2412-2462 MHz", "body: limb").replace(" b:", f" {band}:")
    )


def test_the_public_api(bench):
    device = bench.load(simple(top="ids: {fcc: 2XXXX-A}\nformat: 1\nrequires: '>=0.1'"))
    assert (device.name, device.manifest, device.rules, dict(device.ids)) == (
        "Sample",
        MANIFEST,
        ("fcc",),
        {"fcc": "2XXXX-A"},
    )
    assert isinstance(device, pytest_rfmpe.Device)
    assert [type(result) for result in pytest_rfmpe.evaluate(device)] == [pytest_rfmpe.Result]
    assert all(getattr(pytest_rfmpe, name).__name__ == name for name in pytest_rfmpe.__all__)


def test_a_gain_key_may_be_any_band_name(bench):
    bench.write(MANIFEST, simple(gain="{command: 3 dBi}").replace("      b:", "      command:"))
    assert [result.gain_dbi for result in pytest_rfmpe.evaluate(pytest_rfmpe.load(MANIFEST))] == [3]


@pytest.mark.parametrize(
    ("key", "error"), [("2500-2400 MHz", "reversed"), ("2,450 MHz", "comma"), ("0 MHz", "no radio")]
)
def test_a_gain_key_with_a_unit_must_be_a_frequency(bench, key, error):
    assert error in bench.errors(simple(gain=f'{{b: 3 dBi, "{key}": 6 dBi}}'))


def test_a_mistake_in_a_setting_is_not_blamed_on_the_table(bench):
    bench.write("t.csv", "Band,Gain (dBi),Power (dBm)\nBLE,0,4")
    assert "\n" not in bench.errors("device: D\ndistance: far\nradios: {r: {table: t.csv}}")

"""The record guards a duty or a frequency from firmware as it does a power, and knows an emission's width."""

import pytest
from support import MANIFEST, simple

MODE, FILE = "r:b:m:a", "file:node.h"
HEADER = """\
#ifdef TRIAL
#define GAP_S 10
#define SF 9
#else
#define GAP_S 600
#define SF 7
#endif
#define BYTES 20
#define WIDTH 1
#define PERCENT 10
#define BURST_MS 400
#define SPARE_S 60
#ifdef REGION_US
static const uint32_t hops[] = {
    903900000,
    927500000};
#else
static const uint32_t hops[] = {868100000, 868500000};
#endif
"""
EVERY = "{file: node.h, key: GAP_S, unit: s}"
FREQUENCY = "{file: node.h, key: hops, unit: Hz}"
DEVICE = f"""\
device: Probe
distance: 20 cm
certified: d.lock.yaml
antennas: {{a: {{gain: 0 dBi}}}}
radios:
  r:
    antennas: [a]
    bands:
      b:
        frequency: {FREQUENCY}
        modes:
          m:
            power: 20 dBm
            duty:
              every: {EVERY}
              lora:
                sf: {{file: node.h, key: SF}}
                bandwidth: {{file: node.h, key: WIDTH, values: {{0: 125 kHz, 1: 250 kHz, 2: 500 kHz}}}}
                payload: {{file: node.h, key: BYTES, offset: 13}}
          plain: 10 dBm
  s:
    antennas: [a]
    frequency: 915 MHz
    bands:
      b:
        modes:
          share: {{power: 20 dBm, duty: {{file: node.h, key: PERCENT, unit: "%"}}}}
          burst:
            power: 20 dBm
            duty:
              airtime: {{file: node.h, key: BURST_MS, unit: ms}}
              every: {{file: node.h, key: SPARE_S, unit: s, default: 60 s}}
          rare: {{power: 20 dBm, duty: {{airtime: 18 s, every: 1 h}}}}
"""
ON_HOPS = [MODE, "r:b:plain:a"]


def failures(bench):
    results = bench.results().items()
    return {name[18:-1]: result for name, result in results if result.kind == "change" and result.outcome == "failed"}


def lock(bench, manifest):
    bench.write(MANIFEST, manifest)
    done = bench.rfmpe("lock", MANIFEST)
    assert done.status == 0, done
    return done.out


@pytest.fixture
def locked(bench):
    bench.write("node.h", HEADER)
    lock(bench, DEVICE)
    return bench


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("node.h", "GAP_S 10", "GAP_S (2 * 10) // slower"),
        ("node.h", "GAP_S 600", "GAP_S 3600"),
        ("node.h", "SF 9", "SF 8"),
        ("node.h", "BYTES 20", "BYTES 0x04"),
        ("node.h", "WIDTH 1", "WIDTH 2"),
        ("node.h", "PERCENT 10", "PERCENT 1"),
        ("node.h", "BURST_MS 400", "BURST_MS 399"),
        ("node.h", "#define SPARE_S 60\n", ""),
        ("node.h", "903900000", "904100000"),
        ("node.h", "868500000", "868300000"),
        ("node.h", "#define BYTES", "#define LED 4\n#define BYTES"),
        (MANIFEST, "key: GAP_S, unit: s", "key: GAP_S, unit: 1000 ms"),
        (MANIFEST, "key: GAP_S,", "key: GAP_*,"),
        (MANIFEST, "default: 60 s", "default: 1 min"),
        (MANIFEST, "          plain: 10 dBm\n", ""),
        (MANIFEST, "18 s, every: 1 h", "9 s, every: 30 min"),
        (MANIFEST, "frequency: 915 MHz", "frequency: {file: node.h, key: WIDTH, values: {1: 915 MHz}}"),
    ],
)
def test_a_safe_change_passes(locked, file, old, new):
    locked.edit(file, old, new)
    assert failures(locked) == {}


@pytest.mark.parametrize(
    ("file", "old", "new", "failing", "says"),
    [
        (
            "node.h",
            "GAP_S 10",
            "GAP_S 9",
            [MODE],
            "node.h:2: interval from GAP_S (value 1 of 2): certified 10 s, now 9",
        ),
        ("node.h", "GAP_S 600", "GAP_S 10", [MODE], "node.h:5: interval from GAP_S (value 2 of 2): certified 600 s"),
        ("node.h", "SF 7", "SF 9", [MODE], "spreading factor from SF (value 2 of 2) was 7 and is now 9"),
        ("node.h", "GAP_S 10\n#define SF 9", "GAP_S 9\n#define SF 7", [MODE], "interval from GAP_S"),
        ("node.h", "BYTES 20", "BYTES 21", [MODE], "payload from BYTES"),
        ("node.h", "WIDTH 1", "WIDTH 0", [MODE], "certified 250 kHz, now 125 kHz\n\n  Airtime of 33 bytes at SF9"),
        ("node.h", "PERCENT 10", "PERCENT 11", ["s:b:share:a"], "duty was 10% and is now 11%"),
        ("node.h", "BURST_MS 400", "BURST_MS 401", ["s:b:burst:a"], "certified 400 ms, now 401 ms"),
        ("node.h", "BYTES 20", "BYTES 0", [FILE], "may take for 'no limit'"),
        ("node.h", "BYTES 20", "BYTES -1", [FILE], "may take for 'no limit'"),
        ("node.h", "#ifdef TRIAL", "#ifndef TRIAL", [FILE], "#ifndef TRIAL"),
        ("node.h", "#ifdef REGION_US", "#ifndef REGION_US", [FILE], "#ifndef REGION_US"),
        ("node.h", "#define BYTES 20", "#ifdef A\n#define BYTES 20\n#endif", [MODE, FILE], "set only in some"),
        ("node.h", "927500000", "927700000", ON_HOPS, "node.h:16: frequency from hops: certified 903.9-927.5 MHz"),
        ("node.h", "868500000", "869525000", ON_HOPS, "certified 868.1-868.5 MHz, now 869.525 MHz"),
        ("node.h", "868500000", "868300000, 868500000", [FILE], "the length of an array"),
        (MANIFEST, EVERY, "10 s", [MODE], "the origin of the interval was node.h and is now the manifest itself"),
        (MANIFEST, FREQUENCY, "868.1-927.5 MHz", ON_HOPS, "the origin of the radio frequency was node.h"),
        (MANIFEST, "key: GAP_S, unit: s", "key: GAP_S, unit: min", [MODE], "unit of the interval was 1 s and is now"),
        (MANIFEST, "key: GAP_S, unit: s", "key: GAP_S, unit: s, offset: 1 s", [MODE], "offset of the interval"),
        (MANIFEST, "key: GAP_S, unit: s", "key: GAP_S, unit: s, default: 1 s", [MODE], "was not stated and is now 1 s"),
        (MANIFEST, "key: GAP_S,", "key: SPARE_S,", [MODE], "'key' for node.h was GAP_S and is now SPARE_S"),
        (MANIFEST, "default: 60 s", "default: 61 s", ["s:b:burst:a"], "default of the interval was 60 s"),
        (MANIFEST, "offset: 13", "offset: 12", [MODE], "offset of the payload was 13 bytes and is now 12 bytes"),
        (MANIFEST, "0: 125 kHz", "0: 250 kHz", [MODE], "the LoRa bandwidth for the value 0 was 125 kHz"),
        (MANIFEST, 'unit: "%"', "unit: 0.1%", ["s:b:share:a"], "unit of the duty"),
        (MANIFEST, "unit: Hz", "unit: Hz, values: {868100000: 868.3 MHz}", ON_HOPS, "for the value 868100000"),
        (
            MANIFEST,
            "          share: {",
            "          # {",
            ["s:b:share:a"],
            "the duty was read from node.h and is now not",
        ),
        (MANIFEST, "every: 1 h", "every: 10 min", ["s:b:rare:a"], "duty over an hour was 0.5% and is now 3%"),
        (
            MANIFEST,
            "{airtime: 18 s, every: 1 h}",
            "0.5%",
            ["s:b:rare:a"],
            "was bursts with an interval and is now a share",
        ),
    ],
)
def test_a_change_the_wrong_way_fails_once(locked, file, old, new, failing, says):
    locked.edit(file, old, new)
    failed = failures(locked)
    assert list(failed) == failing
    assert says in failed[failing[0]].message


def test_a_failure_points_at_the_line_in_the_firmware(locked):
    locked.edit("node.h", "GAP_S 10", "GAP_S 5")
    result = failures(locked)[MODE]
    assert (result.file, result.line, result.raise_db) == ("node.h", 2, None)


def test_a_stale_copy_fails_and_a_moved_file_passes(locked):
    locked.write("old/node.h", HEADER)
    locked.write(MANIFEST, DEVICE.replace(EVERY, EVERY.replace("node.h", "old/node.h")))
    assert "the file that is read was node.h (still there)" in failures(locked)[MODE].message
    locked.write(MANIFEST, DEVICE.replace("node.h", "old/node.h"))
    (locked.folder / "node.h").unlink()
    assert failures(locked) == {}


def test_a_copy_that_joins_the_list_cannot_stand_in_for_the_certified_file(locked):
    locked.write("copy.h", "#define PERCENT 10\n")
    locked.edit(MANIFEST, "file: node.h, key: PERCENT", "file: [node.h, copy.h], key: PERCENT")
    locked.edit("node.h", "#define PERCENT 10\n", "")
    assert "firmware key PERCENT was set and is now vanished" in failures(locked)["s:b:share:a"].message


def test_a_frequency_that_moves_far_away_is_not_reported_twice(bench):
    bench.write("node.h", "#define HZ 868100000\n")
    lock(bench, simple(frequency="{file: node.h, key: HZ, unit: Hz}", top="certified: d.lock.yaml"))
    bench.write("node.h", "#define HZ 915000000\n")
    assert [(name, result.file) for name, result in failures(bench).items()] == [(MODE, "node.h")]


def test_a_newly_read_number_is_noted_and_a_new_lock_lists_what_it_accepts(locked):
    locked.edit(MANIFEST, "airtime: 18 s", "airtime: {file: node.h, key: BURST_MS, unit: ms}")
    assert "Run 'rfmpe lock' again" in locked.results()[f"certified::change[{FILE}]"].notes[0]
    assert "It raises nothing." in locked.rfmpe("lock", MANIFEST).out
    locked.edit("node.h", "GAP_S 600", "GAP_S 60")
    assert f"{MODE}: interval from GAP_S (value 2 of 2) was 600 s and is now 60 s" in locked.rfmpe("lock", MANIFEST).out


@pytest.mark.parametrize(
    ("old", "new"),
    [("every: [10 s]", "every: [10 dBm]"), ("every: [10 s]", "power: [10 s]"), ("every 3600 s", "every 0 s")],
)
def test_a_damaged_record_is_an_error_at_its_line(locked, old, new):
    locked.edit("d.lock.yaml", old, new)
    assert locked.errors().startswith("d.lock.yaml:")


OLD_RECORD = """\
format: 2
device: Sample
exposure: general
min_margin: 0 dB
simultaneous: [[[r:b]]]
powers:
  - rules: [{rule}]
    caps: [{caps}]
    combinations:
      r:b:vht80:a: 5180-5240 MHz, 10 dBm, 0 dBi, 20 cm{wide}
"""


def wide_mode(rule, caps, radio=""):
    top = f"rules: [{rule}]\ncertified: d.lock.yaml"
    manifest = simple("10 dBm", frequency="5180-5240 MHz", radio=f"caps: [{caps}]\n{radio}", top=top)
    return manifest.replace(" m: ", " vht80: ")


@pytest.mark.parametrize(
    ("rule", "caps", "wide", "radio", "fails"),
    [
        ("fcc", "fcc-15.407-client", "", "", False),
        ("fcc", "fcc-15.407-client", ", 160 MHz wide", "", False),
        ("fcc", "fcc-15.407-client", ", 40 MHz wide", "", True),
        ("fcc", "fcc-15.407-client", "", "bandwidth: 80 MHz", True),
        ("icnirp-1998", "eu-wlan", "", "bandwidth: 80 MHz", False),
    ],
)
def test_an_older_record_keeps_its_verdicts_on_width(bench, rule, caps, wide, radio, fails):
    bench.write("d.lock.yaml", OLD_RECORD.format(rule=rule, caps=caps, wide=wide))
    bench.write(MANIFEST, wide_mode(rule, caps, radio))
    assert bool(failures(bench)) == fails
    assert ("It raises nothing." not in bench.rfmpe("lock", MANIFEST).out) == fails


def test_a_new_record_holds_a_width_under_any_cap_on_density(bench):
    lock(bench, wide_mode("icnirp-1998", "eu-wlan", "bandwidth: 20 MHz"))
    bench.write(MANIFEST, wide_mode("icnirp-1998", "eu-wlan"))
    assert "bandwidth was 20 MHz and is now 80 MHz" in failures(bench)["r:b:vht80:a"].message


def test_leaving_the_market_of_a_cap_on_density_is_no_change_of_width(bench):
    lock(bench, wide_mode("fcc, icnirp-1998", "eu-wlan"))
    bench.write(MANIFEST, wide_mode("fcc", "x").replace("caps: [x]", ""))
    assert failures(bench) == {}


@pytest.mark.parametrize(("old", "new", "fails"), [("eu-srd", "eu-srd-duty", False), ("eu-srd-duty", "eu-srd", True)])
def test_dropping_a_cap_on_duty_fails(bench, old, new, fails):
    top = "rules: [icnirp-1998]\ncertified: d.lock.yaml"
    lock(bench, simple("{power: 0 dBm, duty: 0.1%}", frequency="863-868 MHz", radio=f"caps: [{old}]", top=top))
    bench.edit(MANIFEST, f"[{old}]", f"[{new}]")
    assert bool(failures(bench)) == fails


@pytest.mark.parametrize(
    ("old", "new", "failing"),
    [
        ("868100000", "869525000", [MODE]),
        ("868100000", "915000000", [FILE]),
        ("902000000", "903000000", []),
        ("928000000", "927000000", []),
    ],
)
def test_a_frequency_may_not_move_towards_another_band_that_the_same_reference_reads(bench, old, new, failing):
    bench.write("node.h", "#define HZ_EU 868100000\n#define HZ_US_LOW 902000000\n#define HZ_US_HIGH 928000000\n")
    lock(bench, simple(frequency="{file: node.h, key: HZ_*, unit: Hz}", top="certified: d.lock.yaml"))
    bench.edit("node.h", old, new)
    assert list(failures(bench)) == failing

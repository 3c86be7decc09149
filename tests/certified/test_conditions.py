"""No setting may be forgotten in the record."""

import pytest
from support import MANIFEST, simple

from pytest_rfmpe.manifest.settings import SETTINGS

DEVICE = """
device: Sample
rules: [fcc, rss102-6]
distance: 20 cm
certified: d.lock.yaml
antennas: {pair: {gain: [0 dBi, 0 dBi]}, other: {gain: 0 dBi}}
radios:
  r:
    antennas: [pair]
    bands:
      ble: {modes: {m: {power: 1 mW, %s}, beside: 1 mW}}
"""
# For each setting, a value that was certified, and one that must then fail the change check.
LAXER = {
    "distance": ("30 cm", "25 cm"),
    "body": ("trunk", "limb"),
    "reflection": ("full", "ground"),
    "caps": ("[fcc-15.247]", "[fcc-15.247-p2p]"),
    "grant": ("{fcc: {id: X1, max_gain: 3 dBi}}", "{fcc: {id: X1, max_gain: 4 dBi}}"),
    "bandwidth": tuple(f"{mhz} MHz, caps: [fcc-15.407-ap], frequency: 5180 MHz" for mhz in (20, 40)),
    "antennas": ("[pair]", "[other]"),
    "frequency": ("2402 MHz", "2402-2480 MHz"),
    "tolerance": ("1 dB", "2 dB"),
    "correlated": ("true", "false"),
    "min_streams": ("1", "2"),
    "max_eirp": ("20 dBm", "21 dBm"),
    "max_erp": ("20 dBm", "21 dBm"),
    "rules": ("[fcc]", "[fcc, rss102-6]"),
    "exemption": ("{rss102-6: 3 mW @ 5 mm}", "{rss102-6: 4 mW @ 5 mm}"),
    "duty": ("50%", "60%"),
    "sar": ("{1g: 0.2 W/kg, at: 0 dBm, distance: 5 mm}", "{1g: 0.1 W/kg, at: 0 dBm, distance: 5 mm}"),
}


@pytest.mark.parametrize("key", SETTINGS)
def test_each_setting_is_held_against_the_record(bench, key):
    def failed(value):
        results = bench.results(DEVICE % f"{key}: {value}").values()
        return [result.mode for result in results if result.kind == "change" and result.outcome == "failed"]

    certified, laxer = LAXER[key]
    bench.write(MANIFEST, DEVICE % f"{key}: {certified}")
    assert bench.rfmpe("lock", MANIFEST).status == 0
    assert (failed(certified), failed(laxer)) == ([], ["m"])


@pytest.mark.parametrize(
    ("frequency", "certified", "present", "moved"),
    [
        ("2412 MHz", "caps: [fcc-15.247]", "", "named cap under fcc was fcc-15.247 and is now none"),
        ("2412 MHz", "caps: [fcc-15.247]", "max_eirp: 20 dBm", "named cap"),
        ("2412 MHz", "caps: [fcc-15.247]\nmax_eirp: 20 dBm", "max_eirp: 20 dBm", "named cap"),
        ("2412 MHz", "caps: [fcc-15.247]\nmax_eirp: {fcc: 35.9 dBm}", "caps: [fcc-15.247]", "35.9 dBm and is now none"),
        ("2412 MHz", "max_eirp: {fcc: 36 dBm}", "caps: [fcc-15.247-p2p]", "cap under fcc"),
        ("2412 MHz", "max_eirp: 36 dBm", "caps: [fcc-15.247]", "cap under icnirp-1998"),
        ("1880 MHz", "max_eirp: {fcc: 32.9 dBm}", "caps: [fcc-cellular]", "cap under fcc"),
        ("782 MHz", "max_eirp: {fcc: 3 W}", "caps: [fcc-cellular]", "cap under fcc"),
        ("2412 MHz", "max_eirp: {fcc: 36 dBm}", "caps: [fcc-15.247]", None),
        ("1880 MHz", "max_eirp: {fcc: 33 dBm}", "caps: [fcc-cellular]", None),
        ("782 MHz", "max_erp: {fcc: 3 W}", "caps: [fcc-cellular]", None),
        ("2412 MHz", "caps: [fcc-15.247-few-hops]", "caps: [fcc-15.247]", "named cap"),
        ("2412 MHz", "caps: [fcc-15.247, eu-wlan]", "caps: [fcc-15.247]", "named cap under icnirp-1998"),
        ("5180 MHz", "caps: [fcc-15.407-client]", "caps: [fcc-15.407-ap]", "named cap"),
        ("5955 MHz", "caps: [fcc-15.407-client]", "caps: [fcc-15.407-ap]", "named cap"),
        ("5700-5800 MHz", "caps: [fcc-15.407-ap]", "caps: [fcc-15.247]", "named cap"),
        ("2412 MHz", "reflection: ground", "", "reflection was ground and is now none"),
        ("2412 MHz", "caps: [fcc-15.247]", "caps: [fcc-15.247-few-hops]", None),
        ("2412 MHz", "caps: [fcc-15.247-p2p]", "caps: [fcc-15.247]", None),
        ("5180-5825 MHz", "caps: [fcc-15.407-ap]", "caps: [fcc-15.407-client]", None),
        ("2412 MHz", "caps: [fcc-15.247, fcc-15.407-ap]", "caps: [fcc-15.247]", None),
        ("2412 MHz", "caps: [fcc-15.247, eu-wlan]", "caps: [eu-wlan, fcc-15.247]", None),
        ("2412 MHz", "", "caps: [fcc-15.247]\nreflection: full", None),
        ("2412 MHz", "reflection: ground", "reflection: full", None),
    ],
)
def test_caps_and_reflection_may_only_tighten(bench, frequency, certified, present, moved):
    top = "rules: [fcc, icnirp-1998]\ncertified: d.lock.yaml"
    bench.write(MANIFEST, simple("0 dBm", frequency=frequency, radio=certified, top=top))
    assert bench.rfmpe("lock", MANIFEST).status == 0
    assert all((key in bench.read("d.lock.yaml")) == (key in certified) for key in ("caps:", "reflection:"))
    result = bench.results(simple("0 dBm", frequency=frequency, radio=present, top=top))["certified::change[r:b:m:a]"]
    assert (result.outcome, (moved or "") in result.message) == ("failed" if moved else "passed", True)


@pytest.mark.parametrize("certified", ["caps: [fcc-15.247, fcc-15.407-ap]", "max_eirp: 36 dBm"])
def test_a_cap_is_held_on_every_channel(bench, certified):
    mode, keys = (
        "{channels: {2412 MHz: 0 dBm, 5180 MHz: 0 dBm}}",
        {"frequency": "2-6 GHz", "top": "certified: d.lock.yaml"},
    )
    bench.write(MANIFEST, simple(mode, radio=certified, **keys))
    assert bench.rfmpe("lock", MANIFEST).status == 0
    assert (
        bench.results(simple(mode, radio="caps: [fcc-15.247]", **keys))["certified::change[r:b:m:a]"].outcome
        == "failed"
    )

"""What the commands print: each thing once, and within bounds."""

import re

from support import MANIFEST, many, simple

from pytest_rfmpe.reports import terminal

# Each radio's worst band is `hi`, so `p+q`, `p:hi+q` and `p+q:hi` are one sum.
TWO_RADIOS = """
device: Sample
distance: 20 cm
antennas: {a: {gain: 0 dBi}}
radios:
  p: &radio
    antennas: [a]
    bands:
      hi: {frequency: 2412 MHz, modes: {m: POWER dBm}}
      lo: {frequency: 5180 MHz, modes: {m: 20 dBm}}
  q: *radio
simultaneous: [[p, q]]
"""


def test_a_sum_is_listed_under_one_name(bench):
    bench.write(MANIFEST, TWO_RADIOS.replace("POWER", "30"))
    assert re.findall(r"colocation\[(.*)]", bench.rfmpe("check").out) == ["p+q", "p:lo+q", "p+q:lo"]
    assert len(re.findall(r"colocation\[", bench.rfmpe("check", "-v").out)) == 5


def test_a_failing_sum_is_explained_once(bench):
    bench.write(MANIFEST, TWO_RADIOS.replace("POWER", "35"))
    assert re.findall(r"(?m)^FAILED \S+\[(\S+)](.*)", bench.rfmpe("check").out) == [
        ("p+q", ""),
        ("p:hi+q", " - the same sum as colocation[p+q]"),
        ("p+q:hi", " - the same sum as colocation[p+q]"),
    ]


def test_what_devices_have_in_common_is_said_once(bench):
    for name in ("One", "Two"):
        manifest = simple("18 dBm  # CHANGE", band="caps: [fcc-15.247]").replace("Sample", name)
        bench.write(f"{name}.rfmpe.yaml", manifest)
    out = bench.rfmpe("check").out
    assert re.findall(r"(?m)^(.*): Passing a named cap", out) == ["Note on 2 devices (One, Two)"]
    assert (out.count("A draft shows no compliance"), out.count("m: 18 dBm")) == (1, 2)
    assert "  Note on 1 check: Passing a named cap" in bench.rfmpe("check", "One.rfmpe.yaml").out


def test_a_waiver_is_quoted_once_under_its_checks(bench):
    waiver = "waivers: [{check: 'fcc::*', reason: a trial, until: 2999-01-01, down_to: -4 dB}]"
    bench.write(MANIFEST, many(8) + waiver)
    out = bench.rfmpe("check").out
    assert (out.count("a trial"), out.count("dB  waived"), "3 more waived checks; -v shows all" in out) == (1, 5, True)
    assert bench.rfmpe("check", "-v").out.count("dB  waived") == 8


def test_long_lists_of_failures_and_differences_are_cut_and_counted(bench):
    bench.write(MANIFEST, many(130, "39 dBm"))
    bench.commit()
    bench.write(MANIFEST, many(130))
    for command, row, noun in ((["check"], "FAILED", "failures"), (["diff", "HEAD"], "-1.00 dB", "checks")):
        out = bench.rfmpe(*command).out
        assert (out.count(row), f"30 more {noun}; -v shows all" in out) == (100, True)
        assert bench.rfmpe(*command, "-v").out.count(row) == 130


def test_the_manifests_left_out_of_a_long_summary_are_those_that_pass(bench):
    for number in range(102):
        bench.write(f"d{number:03}.rfmpe.yaml", simple("40 dBm" if number == 101 else "18 dBm"))
    out = bench.rfmpe("check").out
    assert re.findall(r"(?m)^(PASS|FAIL)  ", out) == ["FAIL"] + ["PASS"] * 99
    assert out.endswith("2 more manifests; -v shows all\n\nFAIL: 1 failed, 101 passed\n")


def test_a_very_long_line_loses_its_middle():
    assert terminal.shortened("x" * 2000) == "x" * 2000
    cut = terminal.shortened("first\n" + "a" * 2500 + "z" * 2500 + "\nlast")
    assert cut == f"first\n{'a' * 800} [3,400 characters left out] {'z' * 800}\nlast"

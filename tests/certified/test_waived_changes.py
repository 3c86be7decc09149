"""`up_to` bounds the raise that a waiver of a change check covers."""

import pytest
from support import MANIFEST, simple

CHECK = "certified::change[r:b:m:a]"
POWER = "{power: {file: p.h, key: DBM, unit: dBm}, tolerance: 3 dB}"


def certify(bench, bounds, check="certified::*"):
    bench.write("p.h", "const float DBM[] = {14, 5};\n")
    waivers = f"waivers: [{{check: '{check}', reason: with the lab, until: 2999-01-01, {bounds}}}]"
    bench.write(MANIFEST, simple(POWER, top=f"certified: r.yaml\n{waivers}"))
    assert bench.rfmpe("lock", MANIFEST).status == 0


@pytest.mark.parametrize(
    ("values", "edit", "outcome", "note"),
    [
        ("14.5, 5", None, "waived", "Waived until 2999-01-01, up to 0.5 dB: with the lab"),
        ("14.51, 5", None, "failed", "covers a raise of up to 0.5 dB, and this is 0.51 dB."),
        ("14.5, 9", None, "failed", "and this is 4 dB."),
        ("17, 5", ("3 dB", "0.5 dB"), "failed", "and this is 3 dB."),
        ("14.2, 5", ("0 dBi", "0.3 dBi"), "waived", "up to 0.5 dB"),
        ("14.3, 5", ("0 dBi", "0.3 dBi"), "failed", "and this is 0.6 dB."),
        ("13, 5.4", ("3 dB", "3.4 dB"), "failed", "and this is 0.8 dB."),
        ("14.1, 5", ("20 cm", "19.9 cm"), "failed", "this change has no figure"),
        ("14, 5", ("2462", "2472"), "failed", "this change has no figure"),
    ],
)
def test_up_to_bounds_the_raise(bench, values, edit, outcome, note):
    certify(bench, "up_to: 0.5 dB")
    bench.edit("p.h", "14, 5", values)
    if edit:
        bench.edit(MANIFEST, *edit)
    result = bench.results()[CHECK]
    assert (result.outcome, [note in own for own in result.notes]) == (outcome, [True])


@pytest.mark.parametrize(("bounds", "outcome"), [("up_to: 9 dB", "failed"), ("", "waived")])
def test_a_change_of_text_has_no_figure(bench, bounds, outcome):
    certify(bench, bounds, "certified::change[file:p.h]")
    bench.edit("p.h", "14, 5", "14")
    assert bench.results()["certified::change[file:p.h]"].outcome == outcome


def test_without_up_to_a_note_says_that_any_change_is_waived(bench):
    certify(bench, "")
    bench.edit("p.h", "14", "27")
    result = bench.results()[CHECK]
    assert (result.outcome, "any change to this is waived" in result.notes[1]) == ("waived", True)


def test_one_waiver_may_bound_both_margins_and_raises(bench):
    certify(bench, "down_to: -1 dB, up_to: 1 dB", "*[r:*")
    bench.edit("p.h", "14", "15")
    assert bench.results()[CHECK].outcome == "waived"


@pytest.mark.parametrize(("new", "outcome"), [("18/14.5", "waived"), ("18/15", "failed")])
def test_a_lower_figure_of_a_cell_has_its_own_raise(bench, new, outcome):
    bench.write("t.csv", "Band,Mode,Max power (dBm)\nU-NII-1,HT20/HT40,18/14\n")
    top = "device: D\ndistance: 1 m\ncertified: r.yaml\nantennas: {a: {gain: 0 dBi}}\n"
    waivers = "waivers: [{check: 'certified::*', reason: trial, until: 2999-01-01, up_to: 0.5 dB}]"
    bench.write(MANIFEST, top + "radios: {r: {antennas: [a], table: t.csv}}\n" + waivers)
    assert bench.rfmpe("lock", MANIFEST).status == 0
    bench.edit("t.csv", "18/14", new)
    assert bench.results()["certified::change[file:t.csv]"].outcome == outcome

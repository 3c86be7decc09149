"""A grant's terms in the record, and in `rfmpe diff`."""

import pytest
from support import MANIFEST, NASTY, simple

LOW, HIGH = "{frequency: 2402-2480 MHz, power: 2 mW}", "{frequency: 5180-5240 MHz, eirp: 0.185 W}"
TERMS = f"""\
grant:
  fcc:
    id: 2X-M
    outputs: [{LOW}, {HIGH}, {{frequency: 13.56 MHz}}]
    max_gain: {{b: 3 dBi, 2400-2500 MHz: 4 dBi, LTE B2: 9 dBi}}
    distance: 20 cm
    alone: true"""
GAINS = "{b: 3 dBi, 2400-2500 MHz: 4 dBi, LTE B2: 9 dBi}"


def manifest(terms):
    return simple("0 dBm", radio=terms, top="rules: [fcc, fcc-v06]\ncertified: d.lock.yaml")


def change(bench, certified, present):
    bench.write(MANIFEST, manifest(certified))
    assert bench.rfmpe("lock", MANIFEST).status == 0
    return bench.results(manifest(present))["certified::change[r:b:m:a]"]


@pytest.mark.parametrize(
    ("old", "new", "term"),
    [
        (TERMS, "", "id"),
        ("  fcc:", "  fcc-v06:", "id"),
        ("2X-M", "2X-N", "id"),
        ("    outputs", "    # outputs", "outputs"),
        ("2 mW", "2.001 mW", "outputs"),
        ("2402-2480", "2402-2481", "outputs"),
        (", power: 2 mW", "", "outputs"),
        ("eirp: 0.185 W", "erp: 0.185 W", "outputs"),
        ("eirp: 0.185 W", "power: 0.1 W", "outputs"),
        (LOW, LOW + ", {frequency: 900 MHz, power: 1 uW}", "outputs"),
        (LOW, LOW + ", {frequency: 2440 MHz, power: 3 mW}", "outputs"),
        (HIGH + ", ", "", "outputs"),
        ("    max_gain", "    # max_gain", "max_gain"),
        ("b: 3 dBi", "b: 3.01 dBi", "max_gain"),
        ("b: 3 dBi, ", "", "max_gain"),
        ("b: 3 dBi", "b: 3 dBi, LTE B4: 0 dBi", "max_gain"),
        ("2400-2500", "2400-2600", "max_gain"),
        (GAINS, "3 dBi", "max_gain"),
        ("alone: true", "alone: true\n    with_loss: true", "with_loss"),
        ("20 cm", "19 cm", "distance"),
        ("    distance", "    # distance", "distance"),
        ("alone: true", "alone: false", "alone"),
        ("alone: true", "alone: true\n    evaluated: report 1", "evaluated"),
        ("", "", None),
        ("2X-M", "2x-m", None),
        (f"{LOW}, {HIGH}", f"{HIGH}, {LOW}", None),
        ("0.185 W", "185 mW", None),
        ("2 mW", "1 mW", None),
        ("eirp: 0.185 W", "erp: 0.1 W", None),
        (LOW, LOW + ", {frequency: 2440 MHz, power: 1 mW}", None),
        (", {frequency: 13.56 MHz}", "", None),
        ("13.56 MHz", "13.56 MHz, power: 1 W", None),
        ("b: 3 dBi", "B: 2 dBi", None),
        ("2400-2500 MHz", "2.4-2.5 GHz", None),
        (", LTE B2: 9 dBi", "", None),
        ("20 cm", "21 cm", None),
    ],
)
def test_a_looser_or_dropped_term_fails(bench, old, new, term):
    result = change(bench, TERMS, TERMS.replace(old, new))
    assert result.outcome == ("failed" if term else "passed"), result.message
    assert not term or f"the grant's '{term}' under fcc was" in result.message


@pytest.mark.parametrize(
    ("certified", "present", "outcome"),
    [
        ("alone: true, evaluated: report 1", "alone: true, evaluated: report 2", "failed"),
        ("alone: true, evaluated: report 1", "alone: true", "passed"),
        (f"alone: true, evaluated: '{NASTY}'", f"alone: true, evaluated: '{NASTY}'", "passed"),
        ("alone: false", f"alone: true, evaluated: R1, outputs: {LOW}, max_gain: 9 dBi, with_loss: true", "passed"),
        ("max_gain: 3 dBi, with_loss: true", "max_gain: 3 dBi", "passed"),
        ("max_gain: 3 dBi", "max_gain: {b: 3 dBi, other: 2 dBi}", "passed"),
        ("max_gain: 3 dBi", "max_gain: {b: 3 dBi, other: 4 dBi}", "failed"),
        ("max_gain: {b: 3 dBi, other: 2 dBi}", "max_gain: {b: 3 dBi}", "passed"),
        (f"outputs: {LOW}", f"outputs: {LOW.replace('2402', '2412')}", "passed"),
    ],
)  # fmt: skip
def test_other_pairs_of_terms(bench, certified, present, outcome):
    old, new = (f"grant: {{fcc: {{id: '010', {terms}}}}}" for terms in (certified, present))
    assert change(bench, old, new).outcome == outcome


def test_a_new_grant_passes_and_a_new_lock_says_what_it_accepts(bench):
    result = change(bench, "", TERMS)
    assert (result.outcome, "does not hold this grant" in result.notes[0]) == ("passed", True)
    bench.rfmpe("lock")
    assert not bench.results()["certified::change[r:b:m:a]"].notes
    bench.edit(MANIFEST, "b: 3 dBi", "b: 3.5 dBi")
    assert "'max_gain' under fcc was 3 dBi for b and is now 3.5 dBi for b" in bench.rfmpe("lock").out


def test_diff_and_history_follow_a_grant_with_no_record(bench):
    radio = "  %s: {antennas: [a], bands: {ble: {modes: {m: 0 dBm}}}}\n"
    terms = "grant: {fcc: {id: 2X-M, max_gain: 3 dBi, alone: true, evaluated: report 1}}"
    bench.write(MANIFEST, simple(radio=terms, top=radio % "w"))
    bench.commit()
    bench.write(MANIFEST, simple(radio=terms.replace("3 dBi", "5 dBi"), top=radio % "w" + radio % "x"))
    out = bench.rfmpe("diff", "HEAD").out
    assert "'max_gain' of the grant of r under fcc was 3 dBi and is now 5 dBi" in out
    assert "r is now on air with x:ble too, under the same evaluation 'report 1'" in out
    assert "with w:ble too" not in out
    assert "+3.00 dB   +5.00 dB   +2.00 dB" in out
    bench.commit()
    assert "fcc::grant[r:b:m:a]" in bench.rfmpe("history", "--html=h.html").out
    assert "fcc: r against its grant" in bench.read("h.html")
    bench.write(MANIFEST, simple(top=radio % "w").replace("m: 18", "renamed: 18"))
    assert "'id' of the grant of r under fcc was 2X-M and is now none" in bench.rfmpe("diff", "HEAD").out

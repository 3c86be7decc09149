"""Reading `grant`: its mistakes, and how it is inherited."""

import json

import jsonschema
import pytest
import yaml
from support import simple

BLOCK = """\
grant:
  fcc:
    id: 2X-M
    outputs:
      - {frequency: 2412-2462 MHz, power: 0.1 W}
    max_gain: {2400-2500 MHz: 3 dBi, b: 3 dBi}
    with_loss: true
    distance: 20 cm
    alone: true
    evaluated: report 1"""
MODULE = (
    "distance: 20 cm\nantennas: {a: {gain: 0 dBi}}\nradios: {r: {antennas: [a], bands: {ble: {modes: {m: 1 mW}}}}}\n"
)


@pytest.mark.parametrize(
    ("old", "new", "line", "says"),
    [
        ("fcc:", "ffc:", 9, "unknown rule set 'ffc' in 'grant'; did you mean 'fcc'"),
        ("  fcc:\n", "", 9, "stand under a rule set"),
        ("    id: 2X-M\n", "", 10, "has no 'id'"),
        ("2X-M", "", 10, "'id' is empty"),
        ("2X-M", "TBD", 10, "is no id"),
        ("2X-M", "[a, b]", 10, "write one value"),
        ("frequency: 2412-2462 MHz, ", "", 12, "has no 'frequency'"),
        ("2412-2462 MHz", "2412-2462", 12, "has no unit"),
        ("0.1 W", "0.1", 12, "has no unit"),
        ("0.1 W", "0 W", 12, "not above zero"),
        ("0.1 W", "20±1 dBm", 12, "has a tolerance"),
        ("0.1 W", "0,1 W", 12, "decimal point"),
        ("0.1 W", "0.1 W, erp: 1 W", 12, "several forms"),
        ("power:", "watts:", 12, "unknown key 'watts'"),
        ("{frequency: 2412-2462 MHz, power: 0.1 W}", "2412 MHz", 12, "write a mapping"),
        ("\n      - {frequency: 2412-2462 MHz, power: 0.1 W}", " []", 11, "empty list"),
        ("b: 3 dBi", "b: 3 dB", 13, "ambiguous unit"),
        ("b: 3 dBi", "b: [3 dBi, 3 dBi]", 13, "write one value"),
        ("b: 3 dBi", "bb: 1 dBi", 13, "did you mean 'b'"),
        ("b: 3 dBi", "BLE: 1 dBi", 13, "'BLE' of 'max_gain' is neither"),
        ("2400-2500", "2500-2400", 13, "reversed"),
        ("{2400-2500 MHz: 3 dBi, b: 3 dBi}", "{}", 13, "empty mapping"),
        ("max_gain", "gain", 13, "did you mean 'max_gain'"),
        ("with_loss: true", "with_loss: 2 dB", 14, "not a boolean"),
        ("20 cm", "20", 15, "has no unit"),
        ("alone: true", "alone: yes", 16, "not a boolean"),
        *(("report 1", word, 17, "names no evaluation") for word in ("false", "true", "~", "null", "TODO ask", "n/a")),
        ("report 1", "report 1\n  fcc-v06: {id: 2X-M}", 18, "hold under 'fcc-v06' too"),
    ],
)
def test_each_mistake_has_its_line(bench, old, new, line, says):
    errors = bench.errors(simple(radio=BLOCK.replace(old, new))).splitlines()
    assert any(error.startswith(f"d.rfmpe.yaml:{line}: ") and says in error for error in errors), errors


def test_a_map_may_name_bands_that_the_host_does_not_use(bench):
    results = bench.results(simple(radio=BLOCK.replace("b: 3 dBi", "LTE B13: -5 dBi")))
    assert {result.outcome for result in results.values()} == {"passed"}


def test_the_schema_knows_the_terms(bench):
    validator = jsonschema.Draft202012Validator(json.loads(bench.rfmpe("schema").out))
    edits = [("", ""), ("fcc", "ffc"), ("alone", "lone"), ("    id: 2X-M\n", ""), ("0.1 W", "0.1")]
    verdicts = [validator.is_valid(yaml.safe_load(simple(radio=BLOCK.replace(*edit)))) for edit in edits]
    assert verdicts == [True, False, False, False, False]


def test_a_top_level_grant_of_a_base_does_not_cover_the_hosts_radios(bench):
    bench.write("module.yaml", MODULE + "grant: {fcc: {id: 2X-M, alone: true}}")
    host = "extends: module.yaml\ndevice: Host\n"
    assert bench.results(host)["fcc::grant[r]"].outcome == "passed"
    host += "radios: {w: {antennas: [a], %s bands: {ble: {modes: {m: 1 mW}}}}}"
    assert bench.errors(host % "").startswith("module.yaml:4: this 'grant' would also cover the radio 'w'")
    assert bench.results(host % "grant: {fcc: {id: 2X-W}},")["fcc::grant[r]"].outcome == "failed"


@pytest.mark.parametrize(
    ("inner", "note"),
    [
        ("{fcc: {id: 2X-M}}", "drops the terms 'alone' under fcc"),
        ("{mic-japan: {id: 2X-M}}", "drops the grant 2X-M under fcc"),
        ("{fcc-v06: {id: 2X-M}}", "has terms under fcc-v06, and none under fcc"),
        ("{fcc: {id: 2X-M, alone: true, distance: 1 cm}}", ""),
        ("{fcc: {id: 2X-OTHER}}", ""),
    ],
)
def test_what_an_inner_grant_drops_is_noted(bench, inner, note):
    manifest = simple(
        "{power: 0 dBm, body: trunk}", radio="grant: {fcc: {id: 2X-M, alone: true}}", band=f"grant: {inner}"
    )
    notes = " ".join(bench.results(manifest)["fcc::exposure[r:b:m:a]"].notes)
    assert (note in notes, bool(notes)) == (True, bool(note))


def test_an_evaluation_in_a_base_covers_only_the_radios_of_that_base(bench):
    grant = "grant: {fcc: {id: 2X-M, alone: true, evaluated: report 1}}, antennas: [a]"
    radio = "%s: {antennas: [a], bands: {ble: {modes: {m: 1 mW}}}}"
    own = "r: {grant: {fcc: {evaluated: report 2}}}"
    bench.write("module.yaml", MODULE.replace("antennas: [a]", grant))
    bench.write("ble.yaml", f"radios: {{{radio % 'W 1'}}}")
    bench.write("family.yaml", f"extends: [ble.yaml, module.yaml]\nradios: {{{own}}}")

    def alone(rest):
        return bench.results(f"device: Host\nextends: {rest}")["fcc::grant[r]"]

    assert "module.yaml:3: this evaluation is a base's" in alone("[ble.yaml, module.yaml]").message
    assert alone("family.yaml").outcome == "passed"
    assert alone(f"family.yaml\nradios: {{{radio % 'x'}}}").message.partition("\n")[0].endswith("on air with x")
    assert alone(f"module.yaml\nradios: {{{radio % 'x'}, {own}}}").outcome == "passed"

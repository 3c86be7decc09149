import datetime

import pytest
from support import simple

TODAY = datetime.date.today()
# 38 dBm at 20 cm has a margin of -0.987 dB.
OVER = "38 dBm"


def waived(check="fcc::exposure[r:b:*]", until=TODAY, down_to=", down_to: -1 dB", mode=OVER, **options):
    return simple(
        mode, top=f"waivers: [{{check: '{check}', reason: new antenna due, until: {until}{down_to}}}]", **options
    )


@pytest.mark.parametrize(
    ("manifest", "outcome", "note"),
    [
        (waived(), "waived", f"Waived until {TODAY}, down to -1 dB: new antenna due"),
        (waived(until=TODAY - datetime.timedelta(days=1)), "failed", "expired"),
        (waived(down_to=", down_to: -0.98 dB"), "failed", "down to -0.98 dB only"),
        (waived(frequency="122 GHz", down_to=""), "waived", "new antenna due"),
        (waived(frequency="122 GHz"), "failed", "no margin"),
    ],
    ids=["today", "expired", "too far", "no margin", "lost its margin"],
)
def test_a_waiver_holds_only_so_long_and_so_far(bench, manifest, outcome, note):
    result = bench.one(manifest)
    assert result.outcome == outcome
    assert note in result.notes[0]
    assert bench.one(manifest, strict=True).outcome == "failed"


def test_a_waiver_leaves_other_checks_alone(bench):
    results = bench.results(waived("fcc::exposure[r:b:m:*]", mode=f"{OVER}\n          m2: {OVER}"))
    assert [result.outcome for result in results.values()] == ["waived", "failed"]
    assert bench.one(waived(mode="1 dBm")).outcome == "passed"


@pytest.mark.parametrize(
    ("manifest", "says"),
    [
        (waived("fcc::exposure[r:b:?:a]"), "matches no check; did you mean 'fcc::exposure[r:b:m:a]'?"),
        (waived("fcc::exposure[r:b"), "matches no check"),
        (waived(down_to=""), "'down_to: -1.5 dB'"),
        (waived(until="01/03/2027"), "not a date"),
        (waived().replace("reason: new antenna due, ", ""), "no 'reason'"),
        (waived("*", mode="38"), "has no unit"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_waiver_that_cannot_work_is_an_error(bench, manifest, says):
    assert says in bench.errors(manifest)


def test_a_waiver_holds_at_exactly_its_floor(bench):
    manifest = waived("fcc::cap[*]", mode="21 dBm", radio="max_eirp: 20 dBm")
    assert bench.results(manifest)["fcc::cap[r:b:m:a]"].outcome == "waived"


def test_a_waiver_for_the_watch_needs_a_watch(bench):
    waivers = "waivers: [{check: 'reviewed::watch[a.c]', reason: trial, until: 2999-01-01}]\n"
    assert "matches no check" in bench.errors(simple(top=waivers))
    bench.write("a.c", "int x;\n")
    bench.write("d.rfmpe.yaml", simple(top=waivers + "watch: [a.c]"))
    assert [bench.rfmpe(command).status for command in ("review", "check")] == [0, 0]

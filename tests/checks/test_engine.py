"""The order of a device's results, and the progress that is reported on the way."""

from support import many, radios

from pytest_rfmpe.checks.engine import run_checks


def test_each_rule_set_gives_its_exposures_then_its_sums_then_its_caps(bench):
    manifest = radios(
        ("2412 MHz", "{power: 0 dBm, max_eirp: 1 W}"), ("5180 MHz", "0 dBm"), top="rules: [fcc, rss102-6]"
    )
    checks = ["exposure[r0:b:m:a]", "exposure[r1:b:m:a]", "colocation[r0+r1]", "cap[r0:b:m:a]"]
    assert list(bench.results(manifest)) == [f"{rule}::{check}" for rule in ("fcc", "rss102-6") for check in checks]


def test_progress_is_reported_every_thousand_combinations(bench):
    fractions = []
    run_checks(bench.load(many(1250, "0 dBm") + "rules: [fcc, rss102-6]"), progress=fractions.append)
    assert fractions == [0, 0.4, 0.5, 0.9]


def test_a_run_is_not_strict_unless_asked(bench):
    device = bench.load(many(1, "36 dBm") + "warn_margin: 3 dB")
    assert [run_checks(device, **options)[0].outcome for options in ({}, {"strict": True})] == ["passed", "failed"]

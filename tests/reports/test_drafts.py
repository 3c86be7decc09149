"""A draft, and an override that nothing uses, show in every report and fail only a strict run."""

import json

import pytest
from support import MANIFEST, simple

DRAFT = simple(top="ids: {fcc: x}  # CHANGE: <b>yours</b>")
REPORTS = ("junit", "json", "csv", "markdown", "html", "codequality")


@pytest.mark.parametrize("kind", REPORTS)
def test_each_report_says_draft_with_the_line(report, kind):
    text = report(kind, DRAFT)
    assert "DRAFT" in text and f"{MANIFEST}:13" in text and "CHANGE: " in text
    assert "PASS" not in text
    assert kind in ("json", "csv", "codequality") or "<b>yours" not in text


def test_the_verdict_is_draft(report):
    assert report("markdown", DRAFT).startswith("## RF exposure: DRAFT\n\n1 passed, 1 line marked CHANGE.")
    assert "No distance can be stated: the manifest is a draft" in report("html", DRAFT)
    assert json.loads(report("json", DRAFT))["draft"] is True
    assert json.loads(report("codequality", DRAFT))[0]["location"]["lines"] == {"begin": 13}
    assert report("markdown", DRAFT.replace("18 dBm", "50 dBm")).startswith("## RF exposure: FAIL")


def test_only_a_strict_run_fails_a_draft(bench, monkeypatch):
    bench.write(MANIFEST, DRAFT)
    bench.write("e.rfmpe.yaml", simple())
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    for done in (bench.rfmpe("check"), bench.pytest("-W", "error")):
        assert done.status == 0 and f"DRAFT  Sample ({MANIFEST})" in done.out and "PASS  Sample (e." in done.out
        assert f"\n    {MANIFEST}:13: ids: {{fcc: x}} # CHANGE" in done.out
        assert f"::warning file={MANIFEST},line=13," in done.out
    assert "\nDRAFT: 2 passed" in bench.rfmpe("check").out
    for done in (bench.rfmpe("check", "--strict"), bench.pytest("--rfmpe-strict")):
        assert done.status == 1 and f"FAILED {MANIFEST}::manifest::draft" in done.out


def test_diff_and_history_say_draft(bench):
    bench.write(MANIFEST, DRAFT)
    bench.commit()
    for done in (bench.rfmpe("diff", "HEAD"), bench.rfmpe("history", "--html=h.html", "--csv=h.csv")):
        assert done.status == 0 and "DRAFT" in done.out and f"{MANIFEST}:13" in done.out
    assert "DRAFT" in bench.read("h.html") and "DRAFT" in bench.read("h.csv")


def test_an_unused_override_is_a_warning_everywhere(bench, report):
    bench.write("base.yaml", simple())
    manifest = "extends: base.yaml\nvars: {amplifier: 12 dB}"
    assert all("is stated here, but nothing uses it" in report(kind, manifest) for kind in REPORTS)
    done = bench.rfmpe("check")
    assert (
        done.status == 0 and "1 passed, 1 warning" in done.out and f"{MANIFEST}:2: the variable 'amplifier'" in done.out
    )
    assert bench.rfmpe("check", "--strict").status == 1
    assert "Unused override: the variable 'amplifier'" in bench.pytest("-W", "error").out

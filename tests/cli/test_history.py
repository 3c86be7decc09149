"""`rfmpe history`, in real git repositories. 30 dBm at 20 cm has a margin of 7.01 dB above 1500 MHz."""

import csv
import re
import shutil

import pytest
from support import MANIFEST, NASTY, Bench, db, density, posix_only, simple

from pytest_rfmpe.cli.revisions import timeline
from pytest_rfmpe.reports.history import formats

READS = simple("{power: {file: fw/a.conf, key: P, unit: dBm}, tolerance: 0 dB}")
CHECK = "fcc::exposure[r:b:m:a]"
BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def commit(bench, subject, files):
    for name, content in files.items():
        (bench.folder / name).unlink() if content is None else bench.write(name, content)
    bench.git("add", "-A")
    bench.git("commit", "-q", "--allow-empty", "-m", subject)


@pytest.fixture
def repo(bench):
    bench.git("init", "-q", "-b", "main")
    commit(bench, "start", {"readme": "x"})
    commit(bench, "declare", {MANIFEST: READS, "fw/a.conf": "P=30\n", "fw/b.conf": "P=10\n"})
    return bench


def steps(done):
    """The subject, verdict, tightest margin and change of each row."""
    rows = re.findall(r"(?m)^  \d{4}-\S+  \w{10}  (\w+\*?) +(\S+)(?: dB)? +(\S+)(?: dB)?  \S+ +(.*)$", done.out)
    return [(subject, *cells) for *cells, subject in rows]


def test_each_commit_that_changed_an_input_of_its_time(repo, monkeypatch):
    commit(repo, "raise", {"fw/a.conf": "P=31\n"})
    commit(repo, "not read yet", {"fw/b.conf": "P=20\n"})
    commit(repo, "spoil", {"fw/a.conf": "P=lots\n"})
    commit(repo, "too far", {"fw/a.conf": "P=38\n"})
    commit(repo, "move", {MANIFEST: READS.replace("a.conf", "b.conf")})
    commit(repo, "read no more", {"fw/a.conf": None})
    commit(repo, "lose", {"fw/b.conf": None})
    commit(repo, "restore", {"fw/b.conf": "P=21\n"})
    for number in range(5):
        commit(repo, "other work", {"readme": str(number)})
    repo.write("fw/b.conf", "P=50\n")
    before, calls, assess = repo.git("status", "--porcelain"), [], timeline.assess
    monkeypatch.setattr(timeline, "assess", lambda *given, **options: calls.append(1) or assess(*given, **options))
    done = repo.rfmpe("history")
    assert steps(done) == [
        ("declare", "PASS", "+7.01", "-"),
        ("raise", "PASS", "+6.01", "-1.00"),
        ("spoil", "INVALID", "-", "-"),
        ("too far", "FAIL", "-0.99", "-7.00"),
        ("move", "PASS", "+17.01", "+18.00"),
        ("lose", "INVALID", "-", "-"),
        ("restore", "PASS", "+16.01", "-1.00"),
    ]
    assert (done.status, done.err, len(calls) < 10) == (0, "", True)
    assert "there is no file fw/b.conf" in done.out
    assert "7 of 15 commits in HEAD changed an input." in done.out
    assert (repo.git("status", "--porcelain"), repo.read("fw/b.conf")) == (before, "P=50\n")


def test_ranges_and_paths(repo):
    repo.git("tag", "v1")
    commit(repo, "both", {"fw/a.conf": "P=31\n", f"old/{MANIFEST}": simple("20 dBm").replace("Sample", "Old")})
    commit(repo, "drop", {f"old/{MANIFEST}": None})
    (repo.folder / "old").rmdir()
    assert steps(repo.rfmpe("history", "v1..", MANIFEST)) == [("both", "PASS", "+6.01", "-1.00")]
    assert [row[0] for row in steps(repo.rfmpe("history", "v1"))] == ["declare"]
    assert [row[:2] for row in steps(repo.rfmpe("history", "old"))] == [("both", "PASS"), ("drop", "REMOVED")]
    assert f"Unchanged: PASS; +6.01 dB in {CHECK}" in repo.rfmpe("history", "HEAD~1..HEAD").out
    done = repo.rfmpe("history", "HEAD..v1")
    assert (done.status, "the range is empty" in done.out) == (0, True)
    repo.git("branch", "fw")
    for arguments, says in {
        ("v2..HEAD",): "unknown revision 'v2..HEAD'",
        ("v1", "nowhere"): "there is no file or folder nowhere",
        ("fw",): "both a revision and a path",
        ("./fw",): "no manifest was found",
        ("--", "--output=x"): "unknown revision",
    }.items():
        done = repo.rfmpe("history", *arguments)
        assert (done.status, says in done.err) == (2, True), done


def test_outside_a_repository_and_in_an_empty_one(bench):
    bench.write(MANIFEST, simple())
    assert "not in a git repository" in bench.rfmpe("history").err
    bench.git("init", "-q")
    assert "no commit yet" in bench.rfmpe("history").err


def test_a_merge_stands_for_its_branch(repo):
    repo.git("switch", "-qc", "side")
    commit(repo, "try", {"fw/a.conf": "P=40\n"})
    commit(repo, "settle", {"fw/a.conf": "P=32\n"})
    repo.git("switch", "-q", "main")
    commit(repo, "gain", {MANIFEST: READS.replace("0 dBi", "1 dBi")})
    assert sorted(steps(repo.rfmpe("history", "main...side"))) == [
        ("gain", "PASS", "+6.01", "-1.00"),
        ("settle", "PASS", "+5.01", "+8.00"),
        ("try", "FAIL", "-2.99", "-10.00"),
    ]
    repo.git("merge", "-q", "side", "-m", "merge")
    assert steps(repo.rfmpe("history"))[1:] == [("gain", "PASS", "+6.01", "-1.00"), ("merge", "PASS", "+4.01", "-2.00")]


def test_a_raise_is_told_even_where_another_check_stays_the_tightest(repo):
    for subject, power_dbm in {"add": 10, "raise": 12, "lower": 11}.items():
        commit(repo, subject, {MANIFEST: READS + f"          low: {power_dbm} dBm"})
    done = repo.rfmpe("history")
    assert {row[2:] for row in steps(done)[1:]} == {("+7.01", "+0.00")}
    assert re.findall(r"(?m)^ {20,}(.*)", done.out) == [
        *("1 new", "1 worse; most: -2.00 dB in fcc::exposure[r:b:low:a]", "1 better")
    ]


def test_a_named_manifest_that_is_gone_and_a_file_outside_the_repository(repo, tmp_path_factory):
    outside = Bench(tmp_path_factory.mktemp("sdk")).write("a.conf", "P=20\n")
    commit(repo, "add", {"odd.yaml": READS.replace("fw/a.conf", f"'{outside.as_posix()}'")})
    commit(repo, "drop", {"odd.yaml": None})
    done = repo.rfmpe("history", "odd.yaml")
    assert steps(done) == [("add", "PASS", "+17.01", "-"), ("drop", "REMOVED", "-", "-")]
    assert "git does not track ../" in done.out


def test_a_base_is_an_input(repo):
    commit(repo, "share", {"base.yaml": READS, MANIFEST: "extends: base.yaml"})
    commit(repo, "gain", {"base.yaml": READS.replace("0 dBi", "2 dBi")})
    assert steps(repo.rfmpe("history"))[1:] == [("share", "PASS", "+7.01", "+0.00"), ("gain", "PASS", "+5.01", "-2.00")]


@posix_only
def test_a_path_through_a_link_within_the_repository_or_into_it(repo, tmp_path_factory):
    commit(repo, "deep", {f"a/b/{MANIFEST}": simple("30 dBm")})
    repo.write(f"a/b/{MANIFEST}", simple("31 dBm"))
    for link in (repo.folder / "link", tmp_path_factory.mktemp("outside") / "link"):
        link.symlink_to(repo.folder / "a" / "b")
    repo.git("add", "link")
    repo.git("commit", "-qm", "link")
    for path in ("link", str(link)):
        assert "+7.01" in repo.rfmpe("history", path).out
        assert "+6.01 dB   -1.00 dB" in repo.rfmpe("diff", "HEAD", path).out


def test_a_renamed_manifest_keeps_its_trend(repo):
    commit(repo, "rename", {MANIFEST: None, "new.rfmpe.yaml": READS, "fw/a.conf": "P=32\n"})
    assert steps(repo.rfmpe("history")) == [("declare", "PASS", "+7.01", "-"), ("rename", "PASS", "+5.01", "-2.00")]


def test_a_manifest_that_is_not_committed_reads_the_past(repo):
    commit(repo, "lower", {"fw/b.conf": "P=5\n"})
    repo.write("mine.rfmpe.yaml", READS.replace("a.conf", "b.conf"))
    done = repo.rfmpe("history", "mine.rfmpe.yaml")
    assert steps(done) == [("declare", "PASS*", "+27.01", "-"), ("lower", "PASS*", "+32.01", "+5.00")]
    assert "git does not track mine.rfmpe.yaml" in done.out
    assert "* The manifest is not committed" in done.out


@pytest.fixture
def past(bench):
    """Firmware with a history of its own, and no manifest yet."""
    bench.git("init", "-q", "-b", "main")
    commit(bench, "start", {"readme": "x"})
    commit(bench, "no power yet", {"fw/a.conf": "Q=1\n"})
    commit(bench, "first power", {"fw/a.conf": "P=30\n"})
    commit(bench, "too far", {"fw/a.conf": "P=38\n"})
    commit(bench, "back", {"fw/a.conf": "P=31\n"})
    return bench


EARLY = [
    ("first power", "PASS*", "+7.01", "-"),
    ("too far", "FAIL*", "-0.99", "-8.00"),
    ("back", "PASS*", "+6.01", "+7.00"),
]


def test_commits_before_the_manifest_are_judged_with_its_first_version_and_marked(past):
    commit(past, "adopt", {MANIFEST: READS})
    first = past.git("rev-parse", "HEAD").strip()
    commit(past, "gain", {MANIFEST: READS.replace("0 dBi", "2 dBi")})
    done = past.rfmpe("history", "--csv=h.csv", "--html=h.html")
    assert steps(done) == [*EARLY, ("adopt", "PASS", "+6.01", "+0.00"), ("gain", "PASS", "+4.01", "-2.00")]
    assert f"* From before the manifest: judged with that of {first[:10]}" in done.out
    assert f"the first {MANIFEST} does not fit older commits, which are left out: {MANIFEST}:12" in done.out
    rows = csv.DictReader(past.read("h.csv").removeprefix("\ufeff").splitlines())
    assert [row["manifest_from"] for row in rows] == [first, first, first, "", ""]
    html = past.read("h.html")
    assert re.findall(r'<td class="is-\w+">(\S+?)<', html) == ["PASS", "PASS", "PASS*", "FAIL*", "PASS*"]
    assert ('<rect class="early" x="0.0%" width="60.0%"' in html, f"that of {first[:10]}" in html) == (True, True)


def test_a_range_that_starts_or_ends_before_the_manifest(past):
    commit(past, "adopt", {MANIFEST: READS})
    assert steps(past.rfmpe("history", "HEAD~2")) == EARLY[:2]
    assert steps(past.rfmpe("history", "HEAD~3..HEAD~1")) == EARLY[1:]


def test_the_first_manifest_brings_its_base_but_not_its_record(past):
    commit(past, "lower", {"fw/a.conf": "P=20\n"})
    past.write("base.yaml", READS)
    past.write(MANIFEST, "extends: base.yaml\ncertified: d.lock.yaml")
    assert past.rfmpe("lock", MANIFEST).status == 0
    commit(past, "adopt", {})
    done = past.rfmpe("history")
    assert steps(done)[:3] == EARLY
    assert "files that came with it too: base.yaml\n" in done.out


@pytest.mark.parametrize("draft", ["watch: [fw/**]", "device: ["])
def test_the_first_manifest_is_the_first_that_has_margins(past, draft):
    commit(past, "try", {MANIFEST: draft})
    commit(past, "adopt", {MANIFEST: READS})
    assert steps(past.rfmpe("history"))[:3] == EARLY


def test_the_past_is_told_once_for_a_manifest_that_was_renamed_or_put_back(past):
    commit(past, "adopt", {MANIFEST: READS})
    commit(past, "rename", {MANIFEST: None, "new.rfmpe.yaml": READS})
    commit(past, "drop", {"new.rfmpe.yaml": None})
    commit(past, "unguarded", {"fw/a.conf": "P=32\n"})
    commit(past, "again", {"new.rfmpe.yaml": READS})
    subjects = [row[0] for row in steps(past.rfmpe("history"))]
    assert subjects == ["first power", "too far", "back", "adopt", "rename", "drop", "again"]


def test_a_device_that_came_with_all_its_files_has_no_past(repo):
    done = repo.rfmpe("history")
    assert (steps(done), "Note" in done.out) == ([("declare", "PASS", "+7.01", "-")], False)


def test_a_long_table_keeps_the_latest_commits_and_counts_the_verdicts_of_the_others(past, monkeypatch):
    monkeypatch.setattr(formats, "MAX_LISTED", 2)
    commit(past, "adopt", {MANIFEST: READS})
    done = past.rfmpe("history")
    assert [row[0] for row in steps(done)] == ["back", "adopt"]
    assert "2 earlier commits (1 PASS*, 1 FAIL*); -v shows all" in done.out
    assert len(steps(past.rfmpe("history", "-v"))) == 4


def test_a_record_and_a_waiver_count_as_they_did_then(repo, monkeypatch):
    monkeypatch.setenv("GIT_COMMITTER_DATE", "2020-01-01T12:00:00Z")
    repo.write(MANIFEST, READS + "certified: d.lock.yaml\n")
    repo.rfmpe("lock", MANIFEST)
    commit(repo, "certify", {})
    commit(repo, "raise", {"fw/a.conf": "P=31\n"})
    waiver = "waivers: [{check: 'certified::*', reason: trial, until: 2020-01-31}]"
    commit(repo, "waive", {MANIFEST: repo.read(MANIFEST) + waiver})
    monkeypatch.setenv("GIT_COMMITTER_DATE", "2020-02-01T12:00:00Z")
    commit(repo, "late", {"fw/a.conf": "P=31\n\n"})
    repo.rfmpe("lock", MANIFEST)
    commit(repo, "record", {})
    done = repo.rfmpe("history")
    assert [row[1] for row in steps(done)] == ["PASS", "PASS", "FAIL", "WAIVED", "FAIL", "PASS"]
    assert "1 waived, 3 passed; among them certified::change[r:b:m:a]" in done.out


@posix_only
def test_firmware_behind_a_link_in_a_submodule(repo, tmp_path_factory):
    vendor = Bench(tmp_path_factory.mktemp("vendor"))
    vendor.write("a.conf", "P=31\n")
    vendor.commit()
    repo.git("rm", "-rq", "fw")
    repo.git("submodule", "add", "-q", str(vendor.folder), "sdk")
    (repo.folder / "fw").symlink_to("sdk")
    commit(repo, "link", {})
    for subject, files in {"docs": {"readme": "x"}, "bump": {"a.conf": "P=33\n"}}.items():
        commit(Bench(repo.folder / "sdk"), subject, files)
        commit(repo, subject, {})
    assert steps(repo.rfmpe("history"))[1:] == [("link", "PASS", "+6.01", "-1.00"), ("bump", "PASS", "+4.01", "-2.00")]


def test_the_csv_has_every_check_and_keeps_text_text(repo):
    commit(repo, NASTY, {MANIFEST: READS.replace("tolerance: 0 dB}", "tolerance: 0 dB}\n          low: 3 dBm")})
    commit(repo, "spoil", {"fw/a.conf": ""})
    commit(repo, "drop", {MANIFEST: None})
    assert repo.rfmpe("history", "--csv=out/h.csv").status == 0
    rows = list(csv.DictReader(repo.read("out/h.csv").removeprefix("\ufeff").splitlines()))
    assert [(row["subject"], row["mode"], row["outcome"]) for row in rows] == [
        ("declare", "m", "passed"),
        (f"'{NASTY}", "m", "passed"),
        (f"'{NASTY}", "low", "passed"),
        ("spoil", "", "failed"),
        ("drop", "", "removed"),
    ]
    assert float(rows[2]["margin_db"]) == pytest.approx(-db(density(3)), abs=1e-4)
    assert rows[-1]["commit"] == repo.git("rev-parse", "HEAD").strip()


def test_a_report_never_overwrites_an_input(repo):
    done = repo.rfmpe("history", "--csv=fw/a.conf")
    assert (done.status, "it is an input" in done.err, repo.read("fw/a.conf")) == (2, True, "P=30\n")


@pytest.fixture
def charted(repo):
    for subject, power in {NASTY: 33, "spoil": "lots", "too far": 38, "back": 30}.items():
        commit(repo, subject, {"fw/a.conf": f"P={power}\n"})
    repo.rfmpe("history", "--html=h.html")
    return repo


def test_the_chart_draws_the_margins_and_names_the_commits_that_moved_them(charted):
    html = charted.read("h.html")
    ticks = {float(value): float(y) for y, value in re.findall(r'y="([\d.]+)%"[^>]*>(-?[\d.]+) dB', html)}
    (path,) = re.findall(r'line1" d="(M0.0[^"]+)"', html)
    per_db = (ticks[2] - ticks[0]) / 2
    drawn_db = [(float(y) - ticks[0]) / per_db for y in re.findall(r"[ V]([\d.]+)", path)]
    assert drawn_db == pytest.approx([7.01, 4.01, -0.99, 7.01], abs=0.01)
    assert re.findall(r"M([\d.]+) ", path) == ["0.0", "60.0"], "the invalid commit leaves a gap"
    assert re.findall(r'<li><b class="[^"]*">(\S+) dB', html) == ["-3.00", "-5.00", "+8.00"]
    assert not re.search(r"<script|<link|src=|href=\"[^#]", html)


@pytest.mark.skipif(not BROWSER, reason="no Chromium or Chrome on PATH")
def test_the_chart_in_a_browser(charted):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=["--disable-quic"])
        for width in (1280, 390):
            page = browser.new_page(viewport={"width": width, "height": 800})
            page.goto((charted.folder / "h.html").as_uri())
            box = page.locator(".plot").bounding_box()
            assert (box["y"] + box["height"] < 800, box["width"] > 0.9 * width) == (True, True)
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert NASTY in page.inner_text(".pins")
        browser.close()

"""Topics in the manifest, editions, moved files, submodules' versions, and the sample of the reviewed file."""

import shutil

import pytest
import yaml
from support import MANIFEST, REPO, simple

from pytest_rfmpe.watch.vocabulary import NEWEST_EDITION

REVIEWED = "d.reviewed.yaml"
CONFIG = "#define TX_POWER 20\n#define LORA_FREQUENCY 915\n#define TX_DUTY_CYCLE 1\n"
FORMAT_1 = "format: 1\nfiles:\n  a.h:\n    - '#define TX_POWER 20'\n"
EVERY_TOPIC = ["power", "duty", "frequency", "country", "antenna", "radios", "dependency"]


def review(bench, manifest):
    bench.write(MANIFEST, manifest)
    done = bench.rfmpe("review")
    assert done.status == 0, done.out
    return yaml.safe_load(bench.read(REVIEWED))


def failures(bench, manifest=None):
    results = bench.results(manifest).items()
    return {name.partition("::")[2]: result.message for name, result in results if result.outcome == "failed"}


def test_the_reviewed_file_lists_its_edition_and_topics_and_each_statement_under_its_topic(bench):
    bench.write("a.h", CONFIG)
    statements = {
        "power": ["#define TX_POWER 20"],
        "duty": ["#define TX_DUTY_CYCLE 1"],
        "frequency": ["#define LORA_FREQUENCY 915"],
    }
    assert review(bench, "watch: a.h") == {
        "format": 2,
        "edition": NEWEST_EDITION,
        "topics": EVERY_TOPIC,
        "files": {"a.h": statements},
    }


@pytest.mark.parametrize(
    ("mode", "watch", "has_duty"),
    [
        ("20 dBm", "a.h", False),
        ("{power: 20 dBm, duty: 10%}", "a.h", True),
        ("20 dBm", "{files: a.h, topics: duty}", True),
    ],
)
def test_duty_is_watched_where_it_can_matter_or_is_asked_for(bench, mode, watch, has_duty):
    bench.write("a.h", CONFIG)
    written = review(bench, simple(mode, top=f"watch: {watch}"))
    assert ("duty" in written["topics"], "duty" in written["files"]["a.h"]) == (has_duty, has_duty)


def test_each_glob_has_its_own_topics(bench):
    for name in ("a.h", "b.h", "c.h"):
        bench.write(name, CONFIG)
    written = review(bench, "watch: [{files: '[ab].h', topics: [frequency]}, {files: '[bc].h', topics: [duty]}]")
    assert {name: list(topics) for name, topics in written["files"].items()} == {
        "a.h": ["frequency"],
        "b.h": ["duty", "frequency"],
        "c.h": ["duty"],
    }
    assert "did you mean 'antenna'" in bench.errors("watch: {files: a.h, topics: [antena]}")


def test_names_count_without_the_topic_power(bench):
    bench.write("a.h", CONFIG + "#define ZONE 1\n")
    written = review(bench, "watch: {files: a.h, topics: duty, names: ZONE}")
    assert written["files"]["a.h"]["power"] == ["#define ZONE 1"]


def test_a_failure_names_its_topic(bench):
    bench.write("a.h", CONFIG)
    review(bench, "watch: a.h")
    bench.edit("a.h", "915", "433")
    lines = failures(bench)["watch[a.h]"].splitlines()
    assert lines[0] == "Not reviewed: a statement about frequency in a.h was changed: #define LORA_FREQUENCY 433"
    assert "  a.h:2: changed (frequency)" in lines
    assert "The gate does not know what this does to the frequencies on air, so a person must judge it." in lines
    bench.edit("a.h", "20", "22")
    assert "2 statements about power and frequency in a.h" in failures(bench)["watch[a.h]"]
    assert "what this does to the exposure" in failures(bench)["watch[a.h]"]


def test_a_topic_that_is_gained_or_dropped_fails_once_until_a_review(bench):
    bench.write("a.h", CONFIG)
    review(bench, "watch: {files: a.h, topics: [power, duty]}")
    ((name, message),) = failures(bench, "watch: {files: a.h, topics: [power, frequency]}").items()
    assert name == "watch[*]"
    assert message.startswith("Not reviewed: the watch has gained frequency and has dropped duty\n")
    bench.commit()
    assert "Note: The watch has gained frequency and has dropped duty." in bench.rfmpe("review").out
    assert not failures(bench)
    assert "has gained frequency and has dropped duty among its topics" in bench.rfmpe("diff", "HEAD").out


def test_dropping_power_does_not_hide_a_change_to_further_names(bench):
    bench.write("a.h", CONFIG + "#define ZONE 1\n")
    review(bench, "watch: {files: a.h, topics: duty, names: ZONE}")
    bench.edit("a.h", "ZONE 1", "ZONE 2")
    assert list(failures(bench)) == ["watch[a.h]"]


def test_format_1_is_power_in_the_first_edition(bench):
    bench.write("a.h", CONFIG)
    # Only later editions look into these.
    bench.write("release_defconfig", "CONFIG_TX_POWER=1")
    bench.write("node.conf", "#define TX_POWER 1")
    bench.write(REVIEWED, FORMAT_1)
    result = bench.one("watch: '**'")
    assert result.outcome == "passed"
    assert result.notes == (
        "The reviewed file covers only power in edition 1 of the vocabulary; 'rfmpe review' guards more.",
    )
    assert list(failures(bench, "watch: {files: '**', topics: [power, duty]}")) == ["watch[*]"]
    assert list(review(bench, "watch: '**'")["files"]) == ["a.h", "node.conf", "release_defconfig"]
    assert not any(result.notes for result in bench.results().values())


def test_a_review_brings_the_newest_edition_even_if_no_statement_differs(bench):
    bench.write("a.h", "#define TX_POWER 20")
    bench.write(REVIEWED, FORMAT_1)
    assert review(bench, "watch: {files: a.h, topics: power}")["edition"] == NEWEST_EDITION


@pytest.mark.parametrize("name", ["README", "release-notes.txt", "history", "CHANGELOG_old.txt"])
def test_prose_is_still_skipped(bench, name):
    bench.write("a.h", CONFIG)
    bench.write(name, "tx_power=1")
    assert list(review(bench, "watch: '*'")["files"]) == ["a.h"]


def test_a_moved_file_passes_with_a_note_until_a_review_records_it(bench):
    bench.write("src/a.h", CONFIG)
    review(bench, "watch: '**'")
    (bench.folder / "src").rename(bench.folder / "lib")
    result = bench.one()
    assert (result.outcome, result.notes) == (
        "passed",
        ("lib/a.h has moved from src/a.h; 'rfmpe review' records that.",),
    )
    assert list(review(bench, "watch: '**'")["files"]) == ["lib/a.h"]


def test_a_copy_is_no_move(bench):
    bench.write("src/a.h", CONFIG)
    review(bench, "watch: src")
    bench.write("lib/a.h", CONFIG)
    assert list(failures(bench, "watch: lib")) == ["watch[lib/a.h]", "watch[src/a.h]"]


@pytest.mark.parametrize("watch", ["[src, lib]", "['**', '!lib']"])
def test_the_commit_of_a_radios_submodule_is_watched(bench, watch):
    for name in ("lib/RadioLib", "lib/json"):
        bench.write(f"{name}/a.c", "int a;")
        for arguments in (["init", "-q"], ["add", "-A"], ["commit", "-qm", "first"]):
            bench.git("-C", name, *arguments)
    bench.write(".gitmodules", "[submodule]\n\tpath = lib/RadioLib\n")
    bench.write("src/a.c", "int a;")
    bench.commit()
    commit = bench.git("-C", "lib/RadioLib", "rev-parse", "HEAD").strip()
    assert review(bench, f"watch: {watch}")["files"] == {"lib/RadioLib": {"dependency": [f"submodule at {commit}"]}}
    for name in ("lib/RadioLib", "lib/json"):
        bench.git("-C", name, "commit", "-q", "--allow-empty", "-m", "second")
    assert list(failures(bench)) == ["watch[lib/RadioLib]"]
    # An archive does not tell the commit.
    for name in (".git", "lib/RadioLib/.git"):
        (bench.folder / name).rename(bench.folder.with_name(f"{bench.folder.name}-{len(name)}"))
    assert not failures(bench)


def test_a_duty_that_is_read_is_left_to_the_record(bench):
    bench.write("n.h", "#define TX_INTERVAL_S 600\n")
    mode = "{power: 20 dBm, duty: {airtime: 1 s, every: {file: n.h, key: TX_INTERVAL_S, unit: s}}}"
    review(bench, simple(mode, top="watch: n.h\ncertified: d.lock.yaml"))
    assert bench.rfmpe("lock", MANIFEST).status == 0
    bench.edit("n.h", "600", "900")
    assert not failures(bench)
    bench.edit("n.h", "900", "5")
    assert list(failures(bench)) == ["change[r:b:m:a]"]


@pytest.mark.parametrize(
    ("old", "new", "topic"),
    [
        ("", "", None),
        ("up(14)", "up(20)", "power"),
        ("far_away = false", "far_away = true", "power"),
        ("PERCENT 1", "PERCENT 9", "duty"),
        ("868100000", "869525000", "frequency"),
        ('"DE"', '"BO"', "country"),
        ("ANTENNA 0", "ANTENNA 1", "antenna"),
        ("ble_start();", "", "radios"),
    ],
)
def test_the_sample_of_format_2(bench, old, new, topic):
    for path in (REPO / "tests/formats/3").glob("node*"):
        shutil.copy(path, bench.folder)
    bench.edit("node.c", old, new)
    done = bench.rfmpe("check", "node.rfmpe.yaml")
    assert (done.status, f"about {topic} in node.c" in done.out) == (int(bool(topic)), bool(topic))

"""The whole text of the watch's failures and notes, and of the reviewed file."""

import pytest
from support import MANIFEST

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.watch.notes import topic_changes
from pytest_rfmpe.watch.reviewed import Reviewed, parse, render
from pytest_rfmpe.watch.statements import WatchedStatement

REVIEWED = "d.reviewed.yaml"
POWER = "#define TX_POWER 10\n"
ACCEPT = [f"To accept it, run this and commit {REVIEWED}:", f"  rfmpe review {MANIFEST}"]
ADVICE = "restore the file, or run 'rfmpe review' to write it again"
UNKNOWN = "of the reviewed file is not known here; upgrade pytest-rfmpe"
START = "format: 2\nedition: 2\ntopics: [power]\n"


def review(bench, text=POWER, watch="['*.h']"):
    bench.write("a.h", text)
    bench.write(MANIFEST, f"watch: {watch}\n")
    done = bench.rfmpe("review")
    assert done.status == 0, done
    return done.out + done.err


def test_a_failure_says_what_changed_where_and_how_to_accept_it(bench):
    review(bench, "int x;\nint y;\n" + POWER)
    passed = bench.one()
    assert (passed.outcome, passed.file, passed.line, passed.message, passed.notes) == ("passed", "a.h", 3, "", ())
    bench.write("a.h", "int x;\n#define TX_POWER 11\n")
    result = bench.one()
    assert (result.id, result.kind, result.method) == (f"{MANIFEST}::reviewed::watch[a.h]", "watch", "watch")
    assert (result.outcome, result.line) == ("failed", 2)
    assert result.message.splitlines() == [
        "Not reviewed: a statement about power in a.h was changed: #define TX_POWER 11",
        "",
        "  a.h:2: changed (power)",
        "    was: #define TX_POWER 10",
        "    now: #define TX_POWER 11",
        "",
        "The gate does not know what this does to the transmit power, so a person must judge it.",
        *ACCEPT,
    ]


@pytest.mark.parametrize(("added", "last"), [(19, "    now: #define TX_POWER_18 1"), (20, "  and 1 more")])
def test_a_failure_counts_all_changes_and_lists_twenty(bench, added, last):
    review(bench)
    bench.write("a.h", "#define TX_POWER 11\n" + "".join(f"#define TX_POWER_{n} 1\n" for n in range(added)))
    lines = bench.one().message.splitlines()
    assert lines[0] == f"Not reviewed: {added + 1} statements about power in a.h ({added} added, 1 changed)"
    assert lines[-5] == last
    assert sum("now:" in line for line in lines) == 20


def test_a_file_that_is_gone_or_unwatched_fails_at_the_manifest(bench):
    bench.write("b.h", "int x;")
    review(bench)
    bench.write(MANIFEST, "\n# Only one.\nwatch: [b.h]\n")
    result = bench.one()
    assert (result.file, result.line) == (MANIFEST, 2)
    assert result.message.splitlines()[:4] == [
        "Not reviewed: a statement about power in a.h was removed: #define TX_POWER 10",
        "",
        "The file is no longer watched.",
        "",
    ]
    (bench.folder / "a.h").unlink()
    assert bench.one().message.splitlines()[2] == "The file is gone."


def test_a_moved_file_passes_with_a_note_until_a_review_records_it(bench):
    review(bench)
    (bench.folder / "a.h").rename(bench.folder / "b.h")
    assert bench.one().notes == ("b.h has moved from a.h; 'rfmpe review' records that.",)
    assert "b.h has moved from a.h." in bench.rfmpe("review").out
    assert bench.one().notes == ()


def test_only_the_first_result_has_the_notes_on_the_tree(bench):
    bench.write("b.h", POWER)
    for name in "cdef":
        bench.write(f"{name}.bin", b"\0\1\2")
    review(bench, watch="[{files: '*.{h,bin}', names: [TX_*, nothing]}]")
    assert [result.notes for result in bench.results().values()] == [
        (
            "Not watched, being binary: 4 files (c.bin, d.bin, e.bin, ...). 'all: true' watches a file's digest.",
            f"No statement has the name 'nothing', which {MANIFEST}:1 asks for.",
        ),
        (),
    ]


def test_a_review_keeps_the_layout_of_a_file_without_changes(bench):
    review(bench, "int tx_power = 1;")
    bench.write("b.h", POWER)
    review(bench, "int tx_power=1;")
    files = parse(bench.read(REVIEWED).encode(), REVIEWED).files
    assert [line.text for lines in files.values() for line in lines] == ["int tx_power = 1", POWER.strip()]


def test_an_old_or_broken_reviewed_file_is_pointed_out(bench):
    bench.write(REVIEWED, "[")
    assert f"The old {REVIEWED} cannot be read, so every statement is listed as added." in review(bench)
    bench.write(REVIEWED, "format: 1\nfiles: {a.h: ['#define TX_POWER 10']}")
    note = "The reviewed file covers only power in edition 1 of the vocabulary; 'rfmpe review' guards more."
    assert bench.one().notes == (note,)
    output = review(bench)
    assert "The vocabulary goes from edition 1 to 2, so the list also has statements that have not changed." in output
    assert "The watch has gained duty, " in output


def test_gained_and_dropped_topics_are_named_in_order():
    assert topic_changes(["antenna"], ["duty", "power"]) == "has gained power, duty and has dropped antenna"
    assert topic_changes(["duty"], ["duty"]) == ""


def test_the_reviewed_file_is_laid_out_by_file_topic_and_context():
    parts = [("power", "", "a"), ("power", "f", "'é'"), ("power", "f", "b"), ("duty", "k" * 998, "c")]
    files = {"b": [WatchedStatement(*part) for part in parts], "a.h": [WatchedStatement("all", "k" * 999, "d")]}
    accepted = Reviewed(2, ("power", "duty"), files)
    assert render(accepted).splitlines()[2:] == [
        "format: 2",
        "edition: 2",
        "topics: [power, duty]",
        "files:",
        "  a.h:",
        "    all:",
        f"      - ? '{'k' * 999}'",
        "        :",
        "          - 'd'",
        "  'b':",
        "    power:",
        "      - 'a'",
        "      - 'f':",
        "          - \"'é'\"",
        "          - 'b'",
        "    duty:",
        f"      - '{'k' * 998}':",
        "          - 'c'",
    ]
    assert parse(render(accepted).encode(), "r") == accepted
    assert parse(render(Reviewed(1, (), {})).encode(), "r") == (1, (), {})


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("format: 3", 1, f"format '3' {UNKNOWN}"),
        ("format: 2\nedition: 0", 2, f"edition '0' {UNKNOWN}"),
        ("format: 2\nedition: 2\ntopics: [all]", 3, f"topic 'all' {UNKNOWN}"),
        (START + "files: {a: {heat: []}}", 4, f"topic 'heat' {UNKNOWN}"),
        ("format: 2\nfiles: {}", 2, f"the reviewed file has no 'edition' here; {ADVICE}"),
        (START + "files: {a: {}, a: {}}", 4, f"a is listed twice; {ADVICE}"),
        (START + "files: {}\nmore: 1", 5, f"this is not laid out as a reviewed file is; {ADVICE}"),
        (START + "files: @", 4, f"the reviewed file is not valid YAML, as after a merge conflict; {ADVICE}"),
        ("\x01", 1, f"the reviewed file is not valid YAML, as after a merge conflict; {ADVICE}"),
    ],
)
def test_a_mistake_in_the_reviewed_file_is_reported_at_its_line(text, line, message):
    with pytest.raises(InputError) as caught:
        parse(text.encode(), "r")
    assert (str(caught.value), str(caught.value.at)) == (message, f"r:{line}")


def test_changes_to_two_topics_name_both(bench):
    review(bench, POWER + "#define LORA_FREQUENCY 915\n")
    bench.write("a.h", "#define TX_POWER 11\n#define LORA_FREQUENCY 868\n")
    lines = bench.one().message.splitlines()
    assert lines[0] == "Not reviewed: 2 statements about power and frequency in a.h (2 changed)"
    assert lines[-3] == "The gate does not know what this does to the exposure, so a person must judge it."


def test_a_file_that_is_watched_whole_has_no_topic_in_its_headline(bench):
    review(bench, "int x = 1;", "[{files: a.h, all: true}]")
    bench.write("a.h", "int x = 2;")
    assert bench.one().message.splitlines()[0] == "Not reviewed: a statement in a.h was changed: int x = 2"


def test_a_dropped_topic_fails_once_and_not_in_each_file(bench):
    review(bench, POWER + "#define LORA_FREQUENCY 915\n", "[{files: a.h, topics: [power, frequency]}]")
    results = bench.results("watch: [{files: a.h, topics: [power]}]")
    assert {name: result.message.splitlines() for name, result in results.items()} == {
        "reviewed::watch[*]": ["Not reviewed: the watch has dropped frequency", "", *ACCEPT],
        "reviewed::watch[a.h]": [],
    }


def test_a_watch_that_finds_nothing_passes_and_says_so(bench):
    review(bench, "int x;", "[{files: '*.h', topics: [power, duty]}]")
    result = bench.results()["reviewed::watch[*]"]
    assert (result.outcome, result.notes) == ("passed", ("No watched file has a statement about power or duty.",))

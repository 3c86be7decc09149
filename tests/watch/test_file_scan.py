"""What kind of file some bytes are, what is left out in parsing it, and how it is then watched."""

import hashlib
import json
from types import SimpleNamespace

import pytest
from support import posix_only

from pytest_rfmpe.core import memory
from pytest_rfmpe.watch import file_kinds, file_scan, jobs, targets, tree_scan
from pytest_rfmpe.watch.file_scan import FileScan
from pytest_rfmpe.watch.links import CONSTANT, Link
from pytest_rfmpe.watch.names import edition_of
from pytest_rfmpe.watch.parsing import parse
from pytest_rfmpe.watch.read_values import ReadFile
from pytest_rfmpe.watch.statements import WatchedStatement
from pytest_rfmpe.watch.targets import ScanOptions

POWER = b"#define TX_POWER 10\n"
POINTER = b"version https://git-lfs.github.com/spec/v1\noid sha256:" + b"a" * 64 + b"\n"
LEVEL = Link("power", CONSTANT, "LEVEL")
MIB = 2**20


@pytest.fixture
def job(tmp_path):
    def make(name, data, links=(), **options):
        (tmp_path / "file").write_bytes(data)
        return jobs.Job(str(tmp_path / "file"), name, ScanOptions(**options), links, "")

    return make


def scanned(job):
    value = json.loads(json.dumps(jobs.scan(job)[1]))
    return jobs.scan_from(value) if value else FileScan()


def texts(job):
    return [statement.text for statement in scanned(job).statements]


def digest(data):
    return f"sha256 {hashlib.sha256(data).hexdigest()}"


def lines_kept(text, name, edition=2, keeps_all=False, keeps_prose=False):
    source, caveat = parse(text, name, edition_of(edition), keeps_all=keeps_all, keeps_prose=keeps_prose)
    assert caveat is None
    return sorted({text.count("\n", 0, statement.tokens[0].start) + 1 for statement in source.statements})


@pytest.mark.parametrize(
    ("data", "name", "is_binary"),
    [
        (POINTER, "a.c", True),
        (b"\xff\xfea\0\x01\0", "a", False),
        (b"\xfe\xff\0a\0\x01", "a", False),
        (b"\0\x01\xff", "a.c", True),
        (b"\x01\xff", "a.c", False),
        (b"\0\xff", "a.c", False),
        (b"\0\x01", "a.c", False),
        (b"a=1\0b=2\0", "a", False),
        (b"a=\xff\0", "a", True),
        (b"a\0", "a", True),
        (b"a" * 7999 + b"\x01", "a", True),
        (b"a" * 8000 + b"\x01", "a", False),
    ],
    ids=range(12),
)
def test_source_needs_more_signs_than_other_files_to_be_binary(data, name, is_binary):
    assert file_kinds.is_binary(data, name) == is_binary


@pytest.mark.parametrize(
    ("data", "name", "may_hide"),
    [
        (b"text", "A.BIN", True),
        (b"\x01", "a", True),
        (b"\x01", "a.c", False),
        (b"\xff\xfe\x01\0", "a", False),
        (b"a" * 9 + b"\xff", "a", False),
        (b"a" * 8 + b"\xff", "a", True),
        (b"a" * 18 + b"\xff\xff", "a", False),
    ],
)
def test_text_may_hide_bytes_if_over_a_tenth_cannot_be_decoded(data, name, may_hide):
    assert file_kinds.may_hide_bytes(data, name) == may_hide


@pytest.mark.parametrize(
    ("text", "name", "edition", "language"),
    [
        ("#!/bin/sh\n", "configure", 2, "shell"),
        ("#!/bin/sh\n", "a.py", 2, "python"),
        ("#!/usr/bin/env python3\n", "tool", 2, "python"),
        (' {"a": 1}', "settings", 2, "json"),
        ("#define A 1", "node.conf", 2, "c"),
        ("#define A 1", "node", 2, "c"),
        ("#define A 1", "node.conf", 1, "ini"),
        ("#define A 1", "a.py", 2, "python"),
        ("# define the level", "node.conf", 2, "ini"),
    ],
)
def test_the_text_tells_the_language_where_the_name_does_not(text, name, edition, language):
    assert file_kinds.language_in(text, name, edition_of(edition)) == language


@pytest.mark.parametrize(
    ("data", "name", "is_irrelevant"),
    [
        (b"", "fixtures/a.c", True),
        (b"", "a/fixtures", False),
        (b"", "A.IPYNB", True),
        (b"import pytest", "Tests/a.py", True),
        (b"import pytest", "a.py", False),
        (b"import os", "test_a.py", False),
        (b"import matplotlib", "a.py", True),
        (b"import matplotlib\nset_tx_power(3)", "a.py", False),
    ],
)
def test_samples_unit_tests_and_plots_set_nothing(data, name, is_irrelevant):
    assert file_kinds.is_irrelevant(data, name, edition_of(2)) == is_irrelevant


@pytest.mark.parametrize(("name", "shows"), [("a/ui.c", True), ("ui/a.c", False), ("ui.yaml", False)])
def test_only_code_that_is_named_for_a_screen_only_shows(name, shows):
    assert file_kinds.only_shows(name, edition_of(2)) == shows


@pytest.mark.parametrize(
    ("data", "name", "is_about"),
    [
        (b"", "a/NVRAM.txt", True),
        (b"", "nvram.c", False),
        (b"", "tx_power.h", True),
        (b"", "radio/power.h", False),
        (b"boardflags=1", "a", True),
        (b"boardflags=1", "a.conf", True),
        (b"boardflags=1", "a.py", False),
    ],
)
def test_a_name_or_a_telling_line_makes_a_whole_file_about_power(data, name, is_about):
    assert file_kinds.is_wholly_about(edition_of(2).scorers["power"], data, name) == is_about


@pytest.mark.parametrize("name", ["a.sh", "Makefile"])
@pytest.mark.parametrize(("edition", "lines"), [(1, []), (2, [1])])
def test_a_define_in_a_script_is_a_comment_only_to_the_first_edition(name, edition, lines):
    assert lines_kept("#define TX_POWER 10\n", name, edition) == lines


@pytest.mark.parametrize(
    ("line", "name", "options", "is_kept"),
    [
        ("Raise the power now.", "a.TXT", {}, False),
        ("Raise the power", "a.txt", {}, True),
        ("Raise the power now", "a", {}, True),
        ("Raise the power now", "a.txt", {"keeps_all": True}, True),
        ("Raise the power now", "a.txt", {"keeps_prose": True}, True),
        ("the power of it = high", "a.txt", {}, True),
        ("the power of it is high 1 2 3 4", "a.txt", {}, False),
        ("the power of it is high 1 2 3 4 5", "a.txt", {}, True),
        ("iw dev w set txpower 9", "a.txt", {}, True),
        ("iw dev w set txpower 9", "a.txt", {"edition": 1}, False),
    ],
)
def test_a_sentence_in_a_text_file_is_left_out(line, name, options, is_kept):
    assert bool(lines_kept(line, name, **options)) == is_kept


SDKCONFIG = """CONFIG_A=1
CONFIG_SOC_WIFI=y
CONFIG_A_EFF=1
# Deprecated options for backward compatibility
CONFIG_OLD=1
# End of deprecated options
CONFIG_B=1
"""


@pytest.mark.parametrize(
    ("text", "name", "options", "lines"),
    [
        (SDKCONFIG, "a/sdkconfig", {}, [1, 7]),
        (SDKCONFIG, "prj.conf", {}, [1, 2, 3, 5, 7]),
        (SDKCONFIG, "sdkconfig.sh", {}, [1, 2, 3, 5, 7]),
        (SDKCONFIG, "sdkconfig", {"keeps_all": True}, [1, 2, 3, 5, 7]),
        (SDKCONFIG, "sdkconfig", {"edition": 1}, [1, 2, 3, 5, 7]),
        ("int a;\n#if 0\nint b;\n#endif\nint c;", "a.c", {}, [1, 5]),
        ("const A: u8 = 1;\n#[cfg(test)]\nmod t {\nconst B: u8 = 2;\n}", "a.rs", {}, [1]),
    ],
)
def test_what_no_build_uses_is_left_out(text, name, options, lines):
    assert lines_kept(text, name, **options) == lines


@pytest.mark.parametrize(
    ("name", "data", "options", "expected"),
    [
        ("a.bin", b"tx_power=1\r\n", {}, ["tx_power=1"]),
        ("a.bin", b"tx_power=1\r\n", {"whole": True}, [digest(b"tx_power=1\r\n")]),
        ("a.bin", b"tx_power=1\r\n", {"whole": True, "read": ReadFile(is_firmware=True)}, ["tx_power=1"]),
        ("a.dat", b"\x01", {"named_explicitly": True}, [digest(b"\x01")]),
        ("a.c", POINTER, {}, ["sha256 " + "a" * 64]),
        ("a.map", b"tx_power=1", {}, []),
        ("fixtures/a.h", POWER, {}, []),
        ("fixtures/a.h", POWER, {"named_explicitly": True}, ["#define TX_POWER 10"]),
        ("fixtures/a.h", b"#define A 1", {"whole": True}, ["#define A 1"]),
        ("fixtures/a.h", b"#define A 1\n" + POWER, {"names": ("A",), "topics": ()}, ["#define A 1"]),
        ("a.txt", b"# Written by 'rfmpe lock'\ntx_power=1", {"whole": True}, []),
        ("a.h", b"#define LEVEL 1\n#define B 2", {"links": (LEVEL,)}, ["#define LEVEL 1"]),
    ],
)
def test_the_options_decide_how_a_file_is_watched(job, name, data, options, expected):
    assert texts(job(name, data, **options)) == expected


def test_a_binary_file_that_nothing_asks_for_gets_only_a_caveat(job):
    assert scanned(job("a.dat", b"\x01"))[:2] == ([], "is binary")


def test_a_large_file_is_watched_by_a_digest_that_ignores_line_ends(job):
    data = POWER.ljust(MIB)
    assert texts(job("a.h", data)) == ["#define TX_POWER 10"]
    statements = [WatchedStatement("all", "", digest(data), 1)]
    assert scanned(job("a.h", data + b"\r"))[:2] == (statements, "is over 1 MiB, so its digest is watched")


@pytest.mark.parametrize(
    ("link", "is_watched"), [(LEVEL, True), (LEVEL._replace(topic="duty"), False), (LEVEL._replace(kind="call"), False)]
)
def test_only_a_constant_of_power_earns_a_large_file_a_digest(job, link, is_watched):
    data = b"#define LEVEL 1".ljust(MIB + 1)
    assert texts(job("a.h", data, (link,), topics=("power", "duty"))) == [digest(data)] * is_watched


@pytest.mark.parametrize(
    ("name", "options", "links"),
    [
        ("a.h", {}, [LEVEL]),
        ("a.h", {"topics": ("duty",)}, []),
        ("a.lst", {}, []),
        ("a.lst", {"named_explicitly": True}, [LEVEL]),
        ("fixtures/a.h", {}, []),
    ],
)
def test_no_link_leads_into_a_file_that_a_wildcard_skips(job, name, options, links):
    assert jobs.search(job(name, b"#define LEVEL 1\n", (LEVEL,), **options))[1] == links


@pytest.mark.parametrize("task", [jobs.scan, jobs.search])
def test_a_job_hands_back_why_it_cannot_read_a_file(tmp_path, task):
    error = task(jobs.Job(str(tmp_path), "a", ScanOptions(named_explicitly=True), (), ""))
    assert (type(error), str(error)) == (OSError, "it is not a regular file")


def test_a_fingerprint_depends_on_content_name_and_options(job):
    cases = [("a", b"1", False), ("b", b"1", False), ("a", b"2", False), ("a", b"1", True)]
    assert len({jobs.fingerprint(*job(name, data, whole=whole)[:3])[2] for name, data, whole in cases}) == 4


@posix_only
@pytest.mark.parametrize(
    ("target", "text", "watched"),
    [("file", digest(b"a\n"), "its digest"), ("x/gone", "link to x/gone", "only its target's name")],
)
def test_a_link_that_is_not_followed_shows_nothing_of_its_content(tmp_path, target, text, watched):
    (tmp_path / "file").write_bytes(b"a\r\n")
    (tmp_path / "link").symlink_to(target)
    expected = FileScan([WatchedStatement("all", "", text, 1)], f"is odd, so {watched} is watched")
    assert file_scan.scan_symlink(str(tmp_path / "link"), "is odd", ScanOptions()) == expected


def test_a_file_that_two_globs_take_gets_what_either_asks():
    first, second = ScanOptions(1, ("duty",), ("A",), True, False), ScanOptions(1, ("power",), ("B",), False, True)
    assert first.joined(second) == ScanOptions(1, ("power", "duty"), ("A", "B"), True, True)
    assert second.joined(first) == ScanOptions(1, ("power", "duty"), ("B", "A"), True, True)


@pytest.mark.parametrize(("with_masks", "masked"), [(True, "a = ?"), (False, None)])
def test_masks_are_kept_only_on_request(with_masks, masked):
    line = WatchedStatement("power", "", "a = 1", masked="a = ?")
    scans = {"a": FileScan([line]), "b": FileScan(caveat="is binary")}
    assert tree_scan.statements_of(scans, with_masks=with_masks) == {"a": [line._replace(masked=masked)]}


@pytest.mark.parametrize(("was_enabled", "after"), [(True, ["enable"]), (False, [])])
def test_the_collector_is_left_as_it_was_found(monkeypatch, was_enabled, after):
    calls = []
    switches = {name: lambda name=name: calls.append(name) for name in ("enable", "disable")}
    monkeypatch.setattr(memory, "gc", SimpleNamespace(isenabled=lambda: was_enabled, **switches))
    with memory.without_garbage_collection():
        assert calls == ["disable"]
    assert calls[1:] == after


def test_a_file_that_cannot_be_parsed_is_watched_line_by_line_if_it_has_a_power(job):
    statements, caveat = scanned(job("a.cmake", b"set(A 1)\nset(B\nset(TX_POWER 1)\n"))[:2]
    assert [statement.line for statement in statements] == [1, 2, 3]
    assert caveat == "cannot be parsed (line 2: the ( here is never closed), so each of its lines is watched"
    assert file_scan.scan_text("set(A 1)\nset(B\n", "a.cmake", ScanOptions())[:2] == ([], None)


@pytest.mark.parametrize(("header", "added"), [("levels.h", ['#include "inc/levels.h"']), ("other.h", [])])
def test_an_include_is_watched_if_it_brings_in_a_watched_constant(job, header, added):
    user = scanned(job("a.c", b'#include "inc/levels.h"\n#include <stdio.h>\nint tx_power = LEVEL;\n'))
    scans = {"/a.c": user, f"/inc/{header}": FileScan(defined={"power": ["LEVEL"]})}
    statements = dict(tree_scan._with_includes(scans))["/a.c"].statements
    assert [statement.text for statement in statements if statement not in user.statements] == added


@pytest.mark.parametrize(
    ("only_watches", "duties", "has_duty"), [(True, [], True), (False, [1, 0.99], True), (False, [1], False)]
)
def test_duty_is_watched_unless_every_emission_is_taken_as_always_on(only_watches, duties, has_duty):
    combination = SimpleNamespace(emissions=[SimpleNamespace(duty=duty) for duty in duties])
    device = SimpleNamespace(only_watches=only_watches, combinations=[combination])
    topics = targets._topics_of(SimpleNamespace(topics=None), device, edition_of(2))
    assert ("power" in topics, "duty" in topics) == (True, has_duty)

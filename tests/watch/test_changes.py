"""Comparing statements with the reviewed ones: in one file, across moved files, and after a merge."""

import pytest

from pytest_rfmpe.watch.changes import Change, compare, describe
from pytest_rfmpe.watch.conflicts import sides_of, split_common
from pytest_rfmpe.watch.moves import compare_files
from pytest_rfmpe.watch.statements import MASK, WatchedStatement


def lines(text, topic="power", **fields):
    """Statements from `context > text; ...`, one to a line."""
    parts = (part.rpartition(" > ") for part in text.split("; ") if part)
    return [WatchedStatement(topic, part[0], part[2], line, **fields) for line, part in enumerate(parts, 1)]


def shown(changes):
    return [" ".join([change.verb, *(side.text for side in change[:2] if side)]) for change in changes]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("a=1", "a = 1", []),
        ("a=1", "b=1", ["added b=1", "removed a=1"]),
        ("a=1; b=1", "b=2; a=2", ["changed b=1 b=2", "changed a=1 a=2"]),
        ("int a=1; int b=1", "int b=2", ["changed int b=1 int b=2", "removed int a=1"]),
        ("f > a", "g > a", ["changed a a"]),
        ("f > a", "f > b", ["changed a b"]),
        ("f > a=1", "g > a=2", ["added a=2", "removed a=1"]),
        ("a; b; c; d", "d; a; b; c", ["moved d d"]),
        ("a; b; c; d", "b; c; d; a", ["moved a a"]),
        ("a", "a; a; a", ["added a", "added a"]),
        ("a; a", "", ["removed a", "removed a"]),
    ],
)
def test_each_difference_is_paired_with_its_likeliest_partner(old, new, expected):
    assert shown(compare(lines(old), lines(new), "a.txt")) == expected


def test_order_counts_only_within_a_group():
    a, b = lines("a", group="f"), lines("b", group="g")
    assert compare(a + b, b + a, "a.c") == []


def test_a_change_under_two_topics_is_listed_once_and_in_the_order_of_lines():
    changes = compare(lines("c"), lines("a; b")[1:] + lines("a; b", "duty"), "a.c")
    assert shown(changes) == ["added a", "added b", "removed c"]
    assert [change.topics for change in changes] == [("duty",), ("power", "duty"), ("power",)]


@pytest.mark.parametrize(
    ("old", "is_same"), [("a = -4", True), ("a = 14.5", True), ("a = 1 + 2", False), ("b = 9", False)]
)
def test_a_held_value_may_differ_but_nothing_else(old, is_same):
    assert (compare(lines(old), lines("a = 9", masked=f"a = {MASK}"), "a.c") == []) == is_same


def test_a_reviewed_statement_excuses_only_one_with_a_held_value():
    assert shown(compare(lines("a=1"), lines("a=2; a=3", masked=f"a={MASK}"), "a.c")) == ["added a=3"]
    assert compare(lines("a = 1+2"), lines("a=1+2", masked=f"a={MASK}"), "a.c") == []


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("e > a; f > b; f > c; f > d", "e > a; f > b; f > d", 2),
        ("e > a; f > g > b; f > c", "e > a; f > c", 2),
        ("e > a; f > b; f > g > c", "e > a; f > b", 2),
        ("f > a; e > b; f > c; g > d; f > e", "f > a; e > b; g > d; f > e", 1),
        ("f > a; f > b; f > c", "f > b; f > c", 1),
        ("a", "", 1),
    ],
)
def test_a_removed_statement_is_shown_at_a_neighbour_in_its_block(old, new, line):
    assert [change.line for change in compare(lines(old), lines(new), "a.txt")] == [line]


def test_spellings_are_forgiven_only_in_the_files_that_they_belong_to():
    number = lines("if (0xA) > a = 0xA"), lines("if (10) > a = 10")
    option = lines("CONFIG_ESP32_PHY_A=1"), lines("CONFIG_ESP_PHY_A=1")
    names = ("a.c", "x/y/sdkconfig", "sdkconfig.defaults")
    assert [bool(compare(*number, name)) for name in names] == [False, True, True]
    assert [bool(compare(*option, name)) for name in names] == [True, False, True]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("f > a", "f > b", ["  x:1: changed (power, duty)", "     in: f", "    was: a", "    now: b"]),
        ("f > a", "g > a", ["  x:1: changed (power, duty)", "    was: f > a", "    now: g > a"]),
        ("a", "a", ["  x:1: moved (power, duty)", "    now: a"]),
        ("a", "", ["  x:7: removed (power, duty)", "    was: a"]),
        ("", "##vso[a]", ["  x:1: added (power, duty)", "    now: ## vso[a]"]),
    ],
)
def test_a_change_is_described_with_a_shared_context_once(old, new, expected):
    sides = (next(iter(lines(side)), None) for side in (old, new))
    assert describe(Change(*sides, 7, ("power", "duty")), "x") == expected


@pytest.mark.parametrize(
    ("old", "new", "excerpt"),
    [
        ("a" * 399 + "b", "a" * 400, "a" * 400),
        ("b", "a" * 401, "a" * 400 + "..."),
        ("a" * 500, "a" * 500, "a" * 400 + "..."),
        ("a" * 500, "a" * 500 + "b" * 300, "..." + "a" * 100 + "b" * 300),
        ("a" * 900, "a" * 500 + "b" * 301, "..." + "a" * 100 + "b" * 300 + "..."),
    ],
    ids=["fits", "start", "same", "end", "middle"],
)
def test_of_a_long_statement_400_characters_around_the_difference_are_shown(old, new, excerpt):
    assert describe(Change(*lines(old), *lines(new)), "x")[-1] == f"    now: {excerpt}"


@pytest.mark.parametrize(
    ("old", "new", "is_move"),
    [
        *((f"a.{end}", f"x/b.{end}", True) for end in ("c", "rs", "go", "py")),
        ("a.c", "a.py", False),
        ("a.conf", "b.conf", False),
        ("x/a.conf", "y/a.conf", True),
        ("a.conf", "boards/a.conf", False),
        ("a.conf", "socs/a.conf", False),
    ],
)
def test_a_file_may_move_only_where_a_build_treats_it_alike(old, new, is_move):
    comparison = compare_files({old: lines("a")}, {new: lines("a")})
    assert comparison.moved_from == ({new: old} if is_move else {})
    assert set(comparison.changes) == (set() if is_move else {old, new})


def test_a_move_needs_a_file_that_is_gone_and_had_the_same_statements():
    same = lines("a")
    assert compare_files({"a.c": same}, {"b.c": same}, lambda name: True).moved_from == {}
    assert compare_files({"a.c": same}, {"b.c": lines("b")}).moved_from == {}
    assert compare_files({"a.c": same}, {"b.c": same, "c.c": same}).moved_from == {"b.c": "a.c"}
    assert compare_files({"x/a.c": same, "x/b.c": same}, {"y/b.c": same}).moved_from == {"y/b.c": "x/b.c"}


@pytest.mark.parametrize(
    ("old", "new", "is_same"),
    [
        ("s/x/a.c", "s/y/b.c", True),
        ("x/a.c", "y/b.c", True),
        ("a.c", "b.c", False),
        ("x/a.cc", "y/b.cc", False),
    ],
)
def test_a_build_file_may_follow_a_moved_file(old, new, is_same):
    before, after = {"s/x/a.c": lines("a"), "a.mk": lines(old)}, {"s/y/b.c": lines("a"), "a.mk": lines(new)}
    assert (compare_files(before, after).changes == {}) == is_same


def test_each_side_of_a_conflict_has_the_shared_lines_and_none_of_the_ancestor():
    data = b"a\n<<<<<<< us\nb\n||||||| base\n=========\nc\n=======\nd\n>>>>>>> th\xffem\ne\n"
    assert sides_of(data) == [("us", b"a\nb\ne\n"), ("th\ufffdem", b"a\nd\ne\n")]
    assert sides_of(b"<<<<<<<< us\n=======\n========\n>>>>>>>>\n") == [("us", b"=======\n"), ("", b"")]
    assert sides_of(b"<<<<<<< us\na\n=======\n") == sides_of(b"a\n") == []


def test_a_change_is_common_to_both_sides_only_as_often_as_both_have_it():
    first, second = (Change(None, statement) for statement in lines("a; a"))
    gone, other = (Change(statement, None) for statement in lines("b; c"))
    ours = {"x": [first, second, other, gone, gone], "y": [first]}
    assert split_common(ours, {"x": [second, gone]}) == (
        {"x": [second, gone]},
        {"x": [first, other, gone], "y": [first]},
    )


def test_a_statement_with_a_held_value_does_not_take_the_partner_of_one_without():
    new = lines("a=1", masked=f"a={MASK}", group="f") + lines("a=1", group="g")
    assert compare(lines("a=1; a=2"), new, "a.c") == []

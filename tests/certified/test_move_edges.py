"""The bounds and the words of moves, each tried on the smallest input that shows it."""

from types import SimpleNamespace

import pytest
from support import MANIFEST, simple

from pytest_rfmpe.certified import firmware, messages
from pytest_rfmpe.certified.emissions import CombinationComparison
from pytest_rfmpe.certified.grants import looser_terms
from pytest_rfmpe.certified.inputs import counterpart
from pytest_rfmpe.certified.moves import Move
from pytest_rfmpe.certified.origins import OriginComparison
from pytest_rfmpe.certified.record import Record
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.model.differences import Difference
from pytest_rfmpe.model.firmware import Assignment, Firmware, FirmwareInput, Level, Reading
from pytest_rfmpe.model.grants import GainLimit, Grant, GrantedPower, Output
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.model.quantity import AIRTIME, DUTY, FREQUENCY, POWER

AT, BRANCH = Location("f.h", 1), Location("f.h", 9)


def reference(*amounts, key="K", quantity=POWER, **fields):
    """A reference to K* that reads these amounts from one statement."""
    levels = tuple(Level(amount, Reading(key, str(amount), amount, AT)) for amount in amounts)
    readings, statement = tuple(level.reading for level in levels), Assignment(key, (), "", "", AT, levels)
    read = Firmware("f.h", "K*", readings, 1, quantity.unit.lower(), quantity.unit, 0, None, {}, levels)
    return read._replace(assignments=(statement,), quantity=quantity, **fields)


def texts(moves):
    return [str(move) for move in moves]


def key_moves(old, new, **options):
    options = {"added_db": 0, "is_regex": False, "has_same_key": True, "holds_statements": False, **options}
    return texts(firmware.KeyComparison(old, new, at=AT, **options).moves())


VANISHED = "firmware key K was set and is now vanished"
ONLY_SOME = "firmware key K* was set in every build and is now set only in some"


@pytest.mark.parametrize(
    ("old", "new", "options", "expected"),
    [
        (reference(5), reference(6), {}, ["power from K was 5 dBm and is now 6 dBm (+1.00 dB)"]),
        (reference(9, 5), reference(5, 9), {}, ["power from K (value 2 of 2) was 5 dBm and is now 9 dBm (+4.00 dB)"]),
        (reference(9, 5), reference(1, 5, 9), {}, []),
        (reference(5, 9), reference(10), {}, ["power from K was 9 dBm and is now 10 dBm (+1.00 dB)"]),
        (reference(5), reference(6), {"is_regex": True}, ["power from K* was 5 dBm and is now 6 dBm (+1.00 dB)"]),
        (reference(5), reference(5), {"added_db": 2},
         ["power from K with what was added to it was 5 dBm and is now 7 dBm (+2.00 dB)"]),
        (reference(5, 4), reference(5), {"is_regex": True}, ["the count of matches of K* was 2 and is now 1"]),
        (reference(5), reference(5, key="L"), {}, [VANISHED]),
        (reference(5), reference(5, key="L"), {"holds_statements": True}, []),
        (reference(5), reference(), {"holds_statements": True}, [VANISHED]),
        (reference(5, default=5), reference(default=5), {}, []),
        (reference(5, default=5), reference(), {}, []),
        (reference(5), reference(default=5), {}, [VANISHED]),
        (reference(5, default=5), reference(default=6), {}, [VANISHED]),
        (reference(5, default=6), reference(default=5), {}, [VANISHED]),
        (reference(5, default=5), reference(default=5, offset=1), {}, [VANISHED]),
        (reference(5, default=5), reference(default=5), {"added_db": 0.5}, [VANISHED]),
        (reference(5, default=6), reference(default=6), {"added_db": -2}, [VANISHED]),
        (reference(5, default=5), reference(default=5), {"has_same_key": False}, [VANISHED]),
        (reference(5), reference(5, conditional_at=BRANCH), {}, [ONLY_SOME]),
        (reference(5, default=5), reference(5, default=5, conditional_at=BRANCH), {}, []),
        (reference(), reference(5, conditional_at=BRANCH), {}, []),
        (reference(5, 4, conditional_at=BRANCH), reference(5, conditional_at=BRANCH), {},
         ["the count of values of K was 2 and is now 1"]),
    ],
)  # fmt: skip
def test_each_key_is_held_to_its_own_values(old, new, options, expected):
    assert key_moves(old, new, **options) == expected


@pytest.mark.parametrize(("is_regex", "key"), [(False, "K"), (True, "K*")])
def test_a_frequency_that_leaves_its_ranges_lists_six_of_them(is_regex, key):
    certified = range(100, 800, 100)
    old, new = (reference(*side, quantity=FREQUENCY) for side in (certified, [*certified, 868.1]))
    ranges = "100 MHz, 200 MHz, 300 MHz, 400 MHz, 500 MHz, 600 MHz, ..."
    assert key_moves(old, new, is_regex=is_regex) == [f"frequency from {key} was {ranges} and is now 868.1 MHz"]


MILLIWATTS, HALVES = {"unit": "mw", "unit_text": "mW"}, {"step": 0.5, "unit_text": "0.5 dBm"}
NO_UNIT = {"unit": "", "unit_text": ""}


@pytest.mark.parametrize(
    ("quantity", "old", "new", "expected"),
    [
        (POWER, {"offset": 2}, {"offset": 1}, ["offset was 2 dB and is now 1 dB"]),
        (POWER, {"offset": 1}, {"offset": 2}, []),
        (POWER, {"default": 12.3456789}, {"default": 1}, ["default was 12.34568 dBm and is now 1 dBm"]),
        (POWER, {}, {"default": 30}, ["default was not stated and is now 30 dBm"]),
        (POWER, {"default": 1}, {}, []),
        (POWER, {}, {"values": {8: 7}}, ["the power for the value 8 was 8 dBm and is now 7 dBm"]),
        (POWER, {"values": {8: 9}}, {}, ["the power for the value 8 was 9 dBm and is now 8 dBm"]),
        (POWER, {}, HALVES, ["unit was dBm and is now 0.5 dBm"]),
        (POWER, HALVES, {}, []),
        (POWER, MILLIWATTS, {}, ["unit was mW and is now dBm"]),
        (POWER, NO_UNIT, {}, ["unit was not stated and is now dBm"]),
        (POWER, {}, NO_UNIT, []),
        (DUTY, {"default": 12.3456789012}, {"default": 1}, ["default of the duty was 12.3456789% and is now 1%"]),
        (AIRTIME, {"offset": 2}, {"offset": 1}, ["offset of the airtime was 2 s and is now 1 s"]),
        (AIRTIME, {}, {"unit": "ms", "unit_text": "ms"}, ["unit of the airtime was s and is now ms"]),
    ],
)
def test_a_scale_that_reads_the_same_file_safer_is_a_move(quantity, old, new, expected):
    sides = (reference(5, quantity=quantity, **fields) for fields in (old, new))
    assert texts(firmware.scale_moves(*sides, AT)) == expected


def test_a_larger_step_reads_a_negative_power_safer():
    moves = firmware.scale_moves(reference(-4, **HALVES), reference(-4), AT)
    assert texts(moves) == ["unit was 0.5 dBm and is now dBm"]


def test_a_named_element_is_recorded_under_its_names():
    read = reference(5)
    named = read.assignments[0]._replace(context=("plans", "EU"), is_named=True)
    recorded = firmware.as_recorded(read._replace(assignments=(named,)))
    assert [(statement.key, statement.is_named) for statement in recorded.assignments] == [("K of plans, EU", False)]
    assert [level.reading.identity for level in recorded.levels] == ["K of plans, EU"]


def test_a_counterpart_has_the_same_quantity_then_the_same_keys_then_the_same_files():
    def read(key, path, quantity=DUTY):
        return FirmwareInput((1,), AT, reference(1, quantity=quantity), Origin("reference", (path,), {"key": key}))

    least_alike_first = [read("A", "a.h", AIRTIME), read("B", "b.h"), read("B", "a.h"), read("A", "b.h")]
    chosen = [counterpart(read("A", "a.h"), least_alike_first[:size]) for size in (1, 2, 3, 4)]
    assert chosen == [None, *least_alike_first[1:]]


KIND = "the origin of the power"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (("reference", {"key": "A"}), ("table", {}), [(KIND, "a firmware reference", "a tune-up table")]),
        (("limits", {}), ("table", {"sheet": "S"}), [(KIND, "a table of limits", "a tune-up table")]),
        (("reference", {"key": "AB"}), ("reference", {"key": "A*"}), []),
        (("reference", {"key": "A*"}), ("reference", {"key": "AB"}), [("'key' for F", "A*", "AB")]),
        (("reference", {"call": "AB"}), ("reference", {"call": "A*"}), [("'call' for F", "AB", "A*")]),
        (("reference", {"key": "AB", "format": "regex"}), ("reference", {"key": "A*", "format": "regex"}),
         [("'key' for F", "AB", "A*")]),
        (("table", {"where": "A"}), ("table", {}), []),
        (("table", {"sheet": "A"}), ("table", {}), [("'sheet' for F", "A", "not stated")]),
    ],
)  # fmt: skip
def test_an_origin_may_only_read_more(old, new, expected):
    old, new = (Origin(kind, ("f",), selection) for kind, selection in (old, new))
    row = SimpleNamespace(power=SimpleNamespace(origin=old), inputs=())
    record = SimpleNamespace(combinations={"c": SimpleNamespace(emissions=[row])}, holds_text=True)
    files = SimpleNamespace(label=lambda path: "F", exists=lambda path: True)
    assert OriginComparison(record, files).changes(old, new) == expected


def grant(name="X", outputs=(), gain_limits=(), with_loss=False, distance_cm=None, alone=False, evaluated=None):
    return Grant(name, tuple(outputs), tuple(gain_limits), with_loss, distance_cm, alone, evaluated, {})


def lines(*frequencies_mhz, dbm=None):
    power = None if dbm is None else GrantedPower("power", dbm)
    return [Output(Span(mhz, mhz), power, AT) for mhz in frequencies_mhz]


def gains(**dbi_by_band):
    return [GainLimit(dbi, AT, band, None, band) for band, dbi in dbi_by_band.items()]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (grant(), None, ("id", "X", "none")),
        (grant(alone=True), grant("Y"), ("id", "X", "Y")),
        (grant(outputs=lines(1, 2, 3, 4)), grant(), ("outputs", "1 MHz, 2 MHz, 3 MHz, ...", "none")),
        (grant(outputs=lines(1, dbm=30)), grant(), ("outputs", "1 MHz at 30 dBm conducted (1 W)", "none")),
        (grant(outputs=lines(1)), grant(outputs=lines(1, 2, 3)), ("outputs", "no line for 2 MHz", "2 MHz")),
        (grant(outputs=lines(1, dbm=30) + lines(2)), grant(outputs=lines(2)),
         ("outputs", "1 MHz at 30 dBm conducted (1 W) for 1 MHz", "no line")),
        (grant(outputs=lines(1, dbm=20) + lines(2, dbm=30)), grant(outputs=lines(2, dbm=30)),
         ("outputs", "1 MHz at 20 dBm conducted (0.1 W) for 1 MHz", "no line")),
        (grant(outputs=lines(1, 2, dbm=30)), grant(outputs=lines(2, dbm=30)), None),
        (grant(gain_limits=gains(a=1)), grant(), ("max_gain", "1 dBi for a", "none")),
        (grant(gain_limits=gains(a=1)), grant(gain_limits=gains(a=1, b=0)), ("max_gain", "without it", "0 dBi for b")),
        (grant(gain_limits=[*gains(a=1), GainLimit(2, AT)]), grant(gain_limits=[GainLimit(2, AT)]),
         ("max_gain", "1 dBi for a", "without it")),
        (grant(gain_limits=gains(a=1)), grant(gain_limits=gains(a=1), with_loss=True), ("with_loss", "false", "true")),
        (grant(gain_limits=gains(a=1), with_loss=True), grant(gain_limits=gains(a=1), with_loss=True), None),
        (grant(distance_cm=0.5), grant(), ("distance", "0.5 cm", "none")),
        (grant(distance_cm=20), grant(distance_cm=0), ("distance", "20 cm", "0 cm")),
        (grant(alone=True), grant(evaluated="R"), ("alone", "true", "false")),
        (grant(alone=True), grant(alone=True, evaluated="R"), ("evaluated", "none", "R")),
        (grant(alone=True, evaluated="Q"), grant(alone=True, evaluated="R"), ("evaluated", "Q", "R")),
    ],
)  # fmt: skip
def test_a_looser_term_is_named_once_with_both_its_texts(old, new, expected):
    assert looser_terms(old, new) == ((expected,) if expected else ())


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "a", "was added: 'a'"),
        ("a", "", "was deleted: 'a'"),
        ("x" * 199 + "a", "x" * 199 + "b", f"changed from '{'x' * 199}a' to '{'x' * 199}b'"),
        ("x" * 200 + "a", "x" * 200, f"changed from '...{'x' * 60}a' to '...{'x' * 60}'"),
        ("a" * 201, "b" * 200, f"changed from '{'a' * 200}...' to '{'b' * 200}'"),
        ("x" * 61 + "a" * 200, "x" * 61 + "b", f"changed from '...{'x' * 60}{'a' * 140}...' to '...{'x' * 60}b'"),
    ],
    ids=range(6),
)
def test_a_long_text_is_cut_so_that_the_change_is_in_view(old, new, expected):
    assert messages.sentence(Difference("K", old, new, (AT,))) == f"K {expected}"


@pytest.mark.parametrize(("size", "more"), [(1, ""), (2, ", and 1 more"), (20, ", and 19 more"), (21, ", and 20 more")])
def test_twenty_changes_are_listed_and_the_rest_counted(size, more):
    listed = min(size, 20)
    assert messages.of_moves([Move("K", "1", "2", AT)] * size, SimpleNamespace(emissions=())) == [
        f"Changed since certification: K was 1 and is now 2{more}",
        "",
        *["  f.h:1: K: certified 1, now 2"] * listed,
    ]
    assert messages.of_differences([Difference("K", "", "a", (AT, BRANCH))] * size, False, "m.yaml", "r.yaml") == [
        f"Changed since certification: K was added: 'a'{more}",
        "",
        *["  f.h:1: K", "    certified: (not there)", "    now:       a"] * listed,
        *["  and 1 more"] * (size - listed),
        "",
        "The gate cannot judge this change. It passes only edits that it knows to be safe, such as a lower power.",
        "To pass, do one of these:",
        "  - go back to what r.yaml records",
        "  - have someone confirm that it raises nothing, or clear it with your lab, then run: rfmpe lock m.yaml",
    ]


def test_a_changed_table_may_be_freed():
    message = messages.of_differences([Difference("K", "a", "", (AT,))], True, "m.yaml", "r.yaml")
    assert message[3:5] == ["    certified: a", "    now:       (not there)"]
    assert message[-1] == (
        "  - if this part of the table never bears on exposure, list its heading, sheet or range under the table's "
        "'free', as in 'free: [Remarks, A1:F2]', and lock once more"
    )


def test_more_exposure_is_explained_with_the_rule_that_asks_for_a_filing():
    assert messages.filing_advice("m.yaml", "r.yaml") == [
        "",
        "A device can be well within its exposure limit and still need a new filing: more power than was granted",
        "is not a permissive change, and worse results than those filed must be reported (47 CFR 2.1043).",
        "To pass, do one of these:",
        "  - go back to what r.yaml records",
        "  - clear the change with your certification body, then run: rfmpe lock m.yaml",
    ]


def test_a_new_group_is_set_beside_the_certified_ones():
    group = SimpleNamespace(members=[SimpleNamespace(label=label) for label in "ab"])
    assert messages.of_concurrency(AT, "why", SimpleNamespace(groups=[group] * 21)) == [
        "Changed since certification: why",
        "",
        "  f.h:1: the present group",
        *["  certified: a+b"] * 20,
    ]


def listed_moves(bench, before, after):
    """Lock one manifest, and return each move that is listed for another, from its line number on."""
    bench.write(MANIFEST, f"{before}\ncertified: r.yaml")
    assert bench.rfmpe("lock", MANIFEST).status == 0
    message = "\n".join(result.message for result in bench.results(f"{after}\ncertified: r.yaml").values())
    return [line.removeprefix(f"  {MANIFEST}:") for line in message.splitlines() if ": certified " in line]


def with_duty(duty):
    return simple(f"{{power: 0 dBm, duty: {duty}}}")


def test_a_power_may_not_lose_or_gain_its_conducted_figure(bench):
    device = bench.load(simple())
    (conducted,) = device.combinations
    radiated = conducted._replace(emissions=(conducted.emissions[0]._replace(conducted_dbm=None),))
    record = Record(3, device.exposure, device.min_margin_db, (), {}, {}, {})
    compare = CombinationComparison(record, device, SimpleNamespace(has_inputs=False)).moves
    assert texts(compare(conducted, radiated)) == ["form of the power was conducted and is now radiated only"]
    assert texts(compare(radiated, conducted)) == ["form of the power was radiated only and is now conducted"]


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        (simple(), simple(gain="1 dBi"), "4: gain net of loss: certified 0 dBi, now 1 dBi (+1.00 dB)"),
        (simple("0 dBm"), simple("0±1 dBm"), "12: tune-up power: certified 0 dBm, now 1 dBm (+1.00 dB)"),
        (simple(distance="30 cm"), simple(), "2: distance: certified 30 cm, now 20 cm"),
        (simple("0 dBm", distance="19 cm"), simple("0 dBm"),
         "2: distance: certified 19 cm, now 20 cm, where other rules judge it"),
        (simple(), simple(distance="21 cm"), None),
        (simple(), simple(top="exposure: occupational"), "13: exposure: certified general, now occupational"),
        (simple(top="min_margin: 0.5 dB"), simple(), "1: min_margin: certified 0.5 dB, now 0 dB"),
        (simple(top="min_margin: 2 dB"), simple(top="min_margin: 1 dB"), "13: min_margin: certified 2 dB, now 1 dB"),
        (with_duty("{airtime: 36 s, every: 1 h}"), with_duty("{airtime: 36 s, every: 30 min}"),
         "12: duty over an hour: certified 1%, now 2%"),
        (with_duty("{airtime: 36 s, every: 1 h}"), with_duty("1%"),
         "12: the form of the duty: certified bursts with an interval, now a share"),
    ],
    ids=range(10),
)  # fmt: skip
def test_a_move_is_listed_at_the_line_that_made_it(bench, before, after, expected):
    assert listed_moves(bench, before, after) == ([expected] if expected else [])


READ_POWER = "{power: {file: f.h, key: P, unit: dBm}, tolerance: 0 dB}"
READ_DUTY = "{power: 5 dBm, duty: {file: f.h, key: D, unit: '%'}}"
READ_FREQUENCY = "{file: f.h, key: F, unit: MHz}"
HEADER = "#define P 5\n#define D 10\n#define F 2412\n"


@pytest.mark.parametrize(
    ("before", "after", "line", "noun"),
    [
        (simple(READ_POWER), simple("5 dBm"), 12, "power"),
        (simple(READ_DUTY), simple("{power: 5 dBm, duty: 10%}"), 12, "duty"),
        (simple(frequency=READ_FREQUENCY), simple(frequency="2412 MHz"), 10, "radio frequency"),
    ],
    ids=range(3),
)
def test_a_number_may_not_move_from_firmware_into_the_manifest(bench, before, after, line, noun):
    bench.write("f.h", HEADER)
    expected = f"{line}: the origin of the {noun}: certified f.h, now the manifest itself"
    assert listed_moves(bench, before, after)[0] == expected


@pytest.mark.parametrize(
    ("mode", "frequency", "what"),
    [
        (READ_POWER, "2412 MHz", "the power at 2412 MHz"),
        (READ_DUTY, "2412 MHz", "the duty"),
        ("5 dBm", READ_FREQUENCY, None),
    ],
)
def test_a_dropped_mode_takes_its_references_along_but_not_the_frequency(bench, mode, frequency, what):
    bench.write("f.h", HEADER)
    kept = simple(mode, frequency=frequency)
    moves = listed_moves(bench, f"{kept}          n: {mode}", kept)
    expected = [f"{what}: certified read from f.h, now not read from there"] if what else []
    assert [move.partition(": ")[2] for move in moves] == expected


@pytest.mark.parametrize(
    ("number", "lacks"),
    [
        (1, "does not know where each power came from"),
        (2, "holds the numbers that are read, but not the text around them"),
    ],
)
def test_the_note_on_an_old_record_says_what_it_lacks(number, lacks):
    assert messages.OLD_FORMAT_NOTES[number] == (
        f"The record is of format {number}, which {lacks}. "
        "While nothing has changed, run 'rfmpe lock' again: the new record guards more."
    )


def test_firmware_and_bursts_are_shown_only_behind_a_move_of_theirs(bench):
    bench.write("f.h", HEADER)
    mode = READ_POWER.replace("tolerance", "\n            duty: {airtime: 1 s, every: 10 s}, tolerance")
    (combination,) = bench.load(simple(mode)).combinations
    (row,) = combination.emissions
    places = row.place("distance"), row.power.at, row.place("duty")
    assert [messages.of_moves([Move("K", "1", "2", at)], combination)[3:] for at in places] == [
        [],
        ["  Firmware: P is 5 at f.h:1; 5 in units of dBm is 5 dBm"],
        ["", "  Duty of 1 s every 10 s = 36 s of the worst six minutes = 10%"],
    ]


def test_a_duty_read_by_another_key_is_a_move_at_its_reference(bench):
    bench.write("f.h", HEADER)
    moves = listed_moves(bench, simple(READ_DUTY), simple(READ_DUTY.replace("key: D", "key: P")))
    assert moves[0] == "12: 'key' for f.h: certified D, now P"


@pytest.mark.parametrize(
    ("certified", "expected"),
    [
        ({"P": (6,)}, []),
        ({"P": (1, 5)}, ["tune-up power from P was 5 dBm and is now 6 dBm (+1.00 dB)"]),
        ({"K": (6,)}, [VANISHED]),
    ],
)
def test_format_1_holds_each_keys_conducted_maximum_by_rank(bench, certified, expected):
    bench.write("f.h", HEADER)
    (present,) = bench.load(simple(READ_POWER.replace("0 dB", "1 dB"), gain="3 dBi")).combinations
    assert texts(firmware.format1_moves(certified, present)) == expected

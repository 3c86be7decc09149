"""The built-in limit tables figure by figure, and the rules for a table of one's own.

A slip in a figure that does not govern today could govern tomorrow.
"""

import math

import pytest
from pytest import approx

from pytest_rfmpe import Limit, RuleSet, rules
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules.limits import PowerLaw, lowest_limit, table_range

BUILT_IN = {rule_set.name: rule_set for rule_set in rules.pytest_rfmpe_rule_sets()}

# Each row as its source prints it: MHz, E in V/m, H in A/m, S in the rule set's unit, and averaging time in minutes.
FCC = (
    """
    0.3-1.34     614    1.63    100      30
    1.34-30      824/f  2.19/f  180/f^2  30
    30-300       27.5   0.073   0.2      30
    300-1500     -      -       f/1500   30
    1500-100000  -      -       1        30
    """,
    """
    0.3-3        614     1.63    100      6
    3-30         1842/f  4.89/f  900/f^2  6
    30-300       61.4    0.163   1        6
    300-1500     -       -       f/300    6
    1500-100000  -       -       5        6
    """,
)
RSS_102_ISSUE_4 = (
    """
    0.003-1        280    2.19    -            6
    1-10           280/f  2.19/f  -            6
    10-30          28     2.19/f  -            6
    30-100         28     0.073   -            6
    100-300        -      -       2            6
    300-1500       -      -       f/150        6
    1500-15000     -      -       10           6
    15000-150000   -      -       10           616000/f^1.2
    150000-300000  -      -       0.0000667 f  616000/f^1.2
    """,
    """
    0.003-1        600    4.9    -           6
    1-10           600/f  4.9/f  -           6
    10-30          60     4.9/f  -           6
    30-100         60     0.163  -           6
    100-300        -      -      10          6
    300-1500       -      -      f/30        6
    1500-15000     -      -      50          6
    15000-150000   -      -      50          616000/f^1.2
    150000-300000  -      -      0.000333 f  616000/f^1.2
    """,
)
SAFETY_CODE_6 = (
    """
    10-20          -  -  2                 -
    20-48          -  -  8.944/f^0.5       -
    48-300         -  -  1.291             -
    300-6000       -  -  0.02619 f^0.6834  -
    6000-150000    -  -  10                -
    150000-300000  -  -  0.0000667 f       -
    """,
    """
    10-20          -  -  10            -
    20-48          -  -  44.72/f^0.5   -
    48-100         -  -  6.455         -
    100-6000       -  -  0.6455 f^0.5  -
    6000-150000    -  -  50            -
    150000-300000  -  -  0.000333 f    -
    """,
)
ICNIRP_GENERAL = """
    30-400       -  -  2      -
    400-2000     -  -  f/200  -
    2000-300000  -  -  10     -
"""
ICNIRP_OCCUPATIONAL = """
    30-400       -  -  10    -
    400-2000     -  -  f/40  -
    2000-300000  -  -  50    -
"""
JAPAN = """
    0.1-3        275    2.18/f  -       6
    3-30         824/f  2.18/f  -       6
    30-300       -      -       0.2     6
    300-1500     -      -       f/1500  6
    1500-300000  -      -       1       6
"""
# The unit, then the general table, then the occupational one.
TABLES = {
    "fcc": ("mW/cm2", *FCC),
    "fcc-v06": ("mW/cm2", *FCC),
    "rss102-4": ("W/m2", *RSS_102_ISSUE_4),
    "rss102-5": ("W/m2", *SAFETY_CODE_6),
    "rss102-6": ("W/m2", *SAFETY_CODE_6),
    "icnirp-1998": ("W/m2", "10-30 - - 2 -" + ICNIRP_GENERAL, "10-30 - - 10 -" + ICNIRP_OCCUPATIONAL),
    "icnirp-2020": (
        "W/m2",
        "10-30 300/f^0.7 2.2/f - -" + ICNIRP_GENERAL,
        "10-30 660/f^0.7 4.9/f - -" + ICNIRP_OCCUPATIONAL,
    ),
    "mic-japan": ("mW/cm2", JAPAN, ""),
}


def printed(row):
    laws = (row.e_v_m, row.h_a_m, row.law, row.averaging_min)
    return " ".join([f"{row.low_mhz:g}-{row.high_mhz:g}", *(str(law) if law else "-" for law in laws)])


@pytest.mark.parametrize("name", TABLES | BUILT_IN)
def test_every_figure_of_a_table(name):
    unit, *tables = TABLES[name]
    assert BUILT_IN[name].unit == unit
    for rows, table in zip((BUILT_IN[name].general, BUILT_IN[name].occupational), tables, strict=True):
        assert list(map(printed, rows)) == [" ".join(line.split()) for line in table.strip().splitlines()]


@pytest.mark.parametrize(
    ("name", "title", "citation", "grade", "remark"),
    [
        ("fcc", "United States", "47 CFR 1.1310 Table 1", "text", ""),
        ("fcc-v06", "KDB 447498 D01 v06", "47 CFR 1.1310 Table 1", "text", "may not mix"),
        ("rss102-4", "Issue 4 (superseded)", "RSS-102 Issue 4", "quoted", "since 2024-12-15. That Canada adds ratios"),
        ("rss102-5", "Issue 5 (superseded)", "Issue 5, Safety Code 6 (2015)", "quoted", "since 2024-12-15"),
        ("rss102-6", "Issue 6", "Issue 6, Safety Code 6 (2015)", "quoted", "Issue 6 itself. That Canada adds ratios"),
        ("icnirp-1998", "European Union", "1999/519/EC", "quoted", ""),
        ("icnirp-2020", "ICNIRP 2020", "2020 whole-body", "quoted", "local limits"),
        ("mic-japan", "Japan", "general environment", "quoted", "could not be confirmed"),
    ],
)
def test_a_rule_set_names_its_source_and_what_is_unconfirmed(name, title, citation, grade, remark):
    rule_set = BUILT_IN[name]
    assert title in rule_set.title
    assert citation in rule_set.citation
    assert rule_set.grade == grade
    assert remark in rule_set.remark if remark else not rule_set.remark


@pytest.mark.parametrize(
    ("law", "text"),
    [((1, 1), "1 f"), ((0.5, 1), "f/2"), ((0.3, 1), "0.3 f"), ((0.5, 2), "0.5 f^2"), ((0.5, -1), "0.5/f")],
)
def test_a_power_law_is_a_fraction_of_f_only_where_that_is_exact(law, text):
    assert str(PowerLaw(*law)) == text


def test_a_limit_from_fields_is_the_lower_of_the_two_in_the_rule_sets_unit():
    by_e = Limit(1, 2, None, e_v_m=PowerLaw(100), h_a_m=PowerLaw(1))
    by_h = Limit(2, 4, None, e_v_m=PowerLaw(1000), h_a_m=PowerLaw(2, -1))
    assert (by_e.at(1), by_h.at(4)) == approx((100**2 / 377, 377 * 0.5**2))
    in_mw_cm2 = RuleSet(name="acme", citation="c", unit="mW/cm2", general=[by_e, Limit(2, 4, 7)])
    assert [row.at(2) for row in in_mw_cm2.general] == approx([100**2 / 3770, 7])


STEPPED = [Limit(10, 20, 5), Limit(20, 30, 90, -1), Limit(30, 40, 4), Limit(50, 60, 1)]


@pytest.mark.parametrize(
    ("span", "lowest"),
    [
        ((10, 19), (5, 10)),
        ((10, 20), (4.5, 20)),
        ((15, 25), (3.6, 25)),
        ((25, 35), (3, 30)),
        ((30, 35), (3, 30)),
        ((31, 40), (4, 31)),
        ((9.9, 15), None),
        ((35, 40.1), None),
        ((35, 55), None),
    ],
)
def test_the_lowest_limit_counts_both_sides_of_a_boundary_and_never_bridges_a_gap(span, lowest):
    assert lowest_limit(STEPPED, Span(*span)) == lowest


def test_the_range_of_a_table():
    assert (table_range(STEPPED), table_range([])) == ("10-40 MHz, 50-60 MHz", "nothing for this tier")


@pytest.mark.parametrize(
    ("arguments", "fields", "says"),
    [
        ((0, 2, 1), {}, "needs 0 < low_mhz < high_mhz, not 0 and 2"),
        ((2, 2, 1), {}, "needs 0 < low_mhz < high_mhz"),
        ((1, math.inf, 1), {}, "needs 0 < low_mhz < high_mhz"),
        ((1, 2, 1e-30), {}, "1-2 MHz must be a positive, finite number"),
        ((1, 2, 1e30), {}, "positive, finite"),
        ((1, 1000, 1, 11), {}, "positive, finite"),
        ((1, 2, None), {"e_v_m": PowerLaw(1)}, "1-2 MHz needs a density"),
        ((1, 2, None), {"h_a_m": PowerLaw(1)}, "needs a density"),
    ],
)
def test_a_bad_limit_is_refused(arguments, fields, says):
    with pytest.raises(ValueError, match=says):
        Limit(*arguments, **fields)


ACME = {"name": "acme", "citation": "c", "unit": "W/m2", "general": [Limit(1, 2, 1)]}


@pytest.mark.parametrize(
    ("fault", "says"),
    [
        ({"name": "Acme"}, "'Acme' cannot name a rule set"),
        ({"name": "certified"}, "cannot name"),
        ({"name": "manifest"}, "cannot name"),
        ({"unit": "V/m"}, "the unit of acme must be 'mW/cm2' or 'W/m2', not 'V/m'"),
        ({"general": []}, "acme has no limits"),
        ({"general": [Limit(1, 2, 1), (2, 3, 1)]}, "the rows of acme must be Limit objects"),
        ({"occupational": [Limit(1, 3, 1), Limit(2, 4, 1), Limit(4, 5, 1)]}, "occupational rows of acme must rise"),
    ],
)
def test_a_bad_rule_set_is_refused(fault, says):
    with pytest.raises(ValueError, match=says):
        RuleSet(**ACME | fault)


def test_a_plugins_rule_set_needs_only_one_tier_and_gets_no_extras():
    row = Limit(0.1, 2, 1)
    acme = RuleSet(**ACME | {"general": [], "occupational": iter([row])})
    assert (acme.table("general"), acme.table("occupational"), acme.routes) == ((), (row,), ())
    assert (acme.title, acme.remark, acme.grade) == ("", "", "supplied by a plugin")
    assert acme.reflection_factor("ground", row.span) == 2.56


def test_a_rule_set_and_its_rows_cannot_be_changed_once_validated():
    with pytest.raises(AttributeError):
        BUILT_IN["fcc"].general = ()
    with pytest.raises(AttributeError):
        BUILT_IN["fcc"].general[0].density = 1000

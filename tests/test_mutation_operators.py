"""The survival rate that benchmarks/mutation.py reports means little unless it makes these mutants."""

import runpy

import pytest
from support import REPO

mutants_of = runpy.run_path(str(REPO / "benchmarks" / "mutation_operators.py"))["mutants_of"]


@pytest.mark.parametrize(
    ("source", "changes"),
    [
        ("x = a and b and c", ["a or b or c", "b and c", "a and c", "a and b"]),
        ("x = a < b == c", ["a <= b == c", "a < b != c"]),
        ("x = max(a * 2, 'b', True, None)", ["min(a * 2, 'b', True, None)", "a / 2", "3", "'XX'", "False"]),
        ("x = a if b else c", ["not b"]),
        ("x = a if not b else c", ["b"]),
        ("x = f'a{-b:.2f}'", ["'XX'", "b"]),
        ("def f(a: int | None) -> Literal[1]:\n 'Docstring.'\n b = a\n a = b\n g()", ["pass", "pass"]),
    ],
)
def test_the_changes_that_are_made(source, changes):
    assert [mutant.describe().partition("  ->  ")[2] for mutant in mutants_of("m.py", source)] == changes


def test_a_mutant_runs_with_its_one_change():
    _, mutant = mutants_of("m.py", "a = 1\nb = (\n  1\n)")
    names = {}
    exec(mutant.compile("m.py"), names)
    assert (names["a"], names["b"], mutant.statement_lines) == (1, 2, range(2, 5))

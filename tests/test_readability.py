"""Habits of the code that no linter checks."""

import ast
from collections import Counter

from support import REPO

MAX_BRANCHES = 20
NODES = [
    (path.relative_to(REPO).as_posix(), node)
    for path in sorted((REPO / "pytest_rfmpe").rglob("*.py"))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    if isinstance(node, ast.FunctionDef | ast.ClassDef)
]


def branches(node):
    """Return the branches of one node. Ruff's complexity rule leaves out `and`, `or` and conditional expressions."""
    if isinstance(node, ast.BoolOp):
        return len(node.values) - 1
    if isinstance(node, ast.comprehension):
        return 1 + len(node.ifs)
    return isinstance(node, ast.If | ast.IfExp | ast.For | ast.While | ast.ExceptHandler | ast.match_case)


def test_no_function_has_too_many_branches():
    functions = ((file, node) for file, node in NODES if isinstance(node, ast.FunctionDef))
    assert [
        (file, node.name) for file, node in functions if 1 + sum(map(branches, ast.walk(node))) > MAX_BRANCHES
    ] == []


def test_every_function_and_class_has_a_docstring():
    named = ((file, node) for file, node in NODES if not node.name.startswith("__"))
    assert [(file, node.name) for file, node in named if not ast.get_docstring(node)] == []


def test_no_two_classes_share_a_name():
    names = Counter(node.name for _, node in NODES if isinstance(node, ast.ClassDef))
    assert [name for name, times in names.items() if times > 1] == []

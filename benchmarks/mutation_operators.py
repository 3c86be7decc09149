"""The small changes that mutation.py makes to a module, one at a time.

Annotations and docstrings are left alone. A string, be it a message, a pattern or a list of words, is replaced whole.
"""

import ast
import copy
from collections import Counter
from typing import NamedTuple

OTHER_OPERATOR = {
    ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt, ast.Eq: ast.NotEq, ast.NotEq: ast.Eq,
    ast.Is: ast.IsNot, ast.IsNot: ast.Is, ast.In: ast.NotIn, ast.NotIn: ast.In, ast.And: ast.Or, ast.Or: ast.And,
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv, ast.Pow: ast.Mult, ast.LShift: ast.RShift, ast.RShift: ast.LShift,
    ast.BitOr: ast.BitAnd, ast.BitAnd: ast.BitOr, ast.BitXor: ast.BitOr,
}  # fmt: skip
OTHER_FUNCTION = {"min": "max", "max": "min", "any": "all", "all": "any"}
DROPPABLE = (ast.Expr, ast.AugAssign, ast.Return, ast.Raise, ast.Break, ast.Continue, ast.Delete)


class Mutant(NamedTuple):
    """One node of a module's syntax tree, and what replaces it."""

    file: str
    tree: ast.Module
    node: ast.AST
    replacement: ast.AST
    # A test that runs one of these lines may notice the change.
    statement_lines: range

    def describe(self):
        """Return `file:line: old -> new`."""
        old, new = (" ".join(ast.unparse(node).split()) for node in (self.node, self.replacement))
        if isinstance(self.replacement, ast.Constant | ast.Pass) and len(old) > 100:
            old = old[:97] + "..."
        return f"{self.file}:{self.node.lineno}: {old}  ->  {new}"

    def compile(self, path):
        """Return the code of the mutated module. This changes the tree, so call it only in a child process."""
        mutant = self

        class Replace(ast.NodeTransformer):
            def visit(self, node):
                return mutant.replacement if node is mutant.node else self.generic_visit(node)

        ast.copy_location(self.replacement, self.node)
        return compile(ast.fix_missing_locations(Replace().visit(self.tree)), path, "exec", dont_inherit=True)


def mutants_of(file, source):
    """Yield every mutant of a module, always in the same order."""
    tree = ast.parse(source)
    for node, statement, is_condition in walk(tree, tree):
        replacements = list(replacements_of(node))
        if is_condition and not is_negated_already(node):
            replacements.append(ast.UnaryOp(ast.Not(), node))
        for replacement in replacements:
            yield Mutant(file, tree, node, replacement, own_lines(statement))
    for node in droppable_assignments(tree):
        yield Mutant(file, tree, node, ast.Pass(), own_lines(node))


def walk(parent, statement):
    """Yield each node that may be mutated, with the statement that holds it and whether it is a condition."""
    for field, value in ast.iter_fields(parent):
        for node in value if isinstance(value, list) else [value]:
            if isinstance(node, ast.AST) and field not in ("annotation", "returns") and not is_inert(node, parent):
                holder = node if isinstance(node, ast.stmt | ast.ExceptHandler) else statement
                yield node, holder, field in ("test", "ifs", "guard")
                yield from walk(node, holder)


def is_inert(node, parent):
    """Tell whether a node is a docstring, a `Literal[...]` type, or a part of an f-string that goes with the whole."""
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    is_type = isinstance(node, ast.Subscript) and getattr(node.value, "id", "") == "Literal"
    is_fixed_text = isinstance(parent, ast.JoinedStr) and isinstance(node, ast.Constant)
    return is_docstring or is_type or is_fixed_text or node is getattr(parent, "format_spec", None)


def is_negated_already(condition):
    """Tell whether `replacements_of` makes the opposite of a condition, as `a != b` is of `a == b`."""
    match condition:
        case ast.UnaryOp(op=ast.Not()):
            return True
        case ast.Compare(ops=[operator]):
            return not isinstance(operator, ast.Lt | ast.LtE | ast.Gt | ast.GtE)
    return False


def own_lines(statement):
    """Return the lines of a statement, less those of the block that it opens."""
    first = min(node.lineno for node in (statement, *getattr(statement, "decorator_list", ())))
    body = getattr(statement, "body", None)
    return range(first, max(body[0].lineno, first + 1) if body else statement.end_lineno + 1)


def changed(node, **fields):
    """Return a copy of a node with other values in some fields."""
    node = copy.copy(node)
    vars(node).update(fields)
    return node


def without_each_operand(node, operands):
    """Yield an `and` or an `or` with one of its operands deleted, for each operand."""
    for dropped in operands:
        rest = [operand for operand in operands if operand is not dropped]
        yield changed(node, values=rest) if len(rest) > 1 else rest[0]


def replacements_of(node):
    """Yield the nodes that may replace a node."""
    match node:
        case ast.BoolOp(op=operator, values=operands):
            yield changed(node, op=OTHER_OPERATOR[type(operator)]())
            yield from without_each_operand(node, operands)
        case ast.Compare(ops=operators):
            for index, operator in enumerate(operators):
                yield changed(node, ops=[*operators[:index], OTHER_OPERATOR[type(operator)](), *operators[index + 1 :]])
        case ast.BinOp(op=operator) | ast.AugAssign(op=operator) if type(operator) in OTHER_OPERATOR:
            yield changed(node, op=OTHER_OPERATOR[type(operator)]())
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Call(func=ast.Name(id=name)) if name in OTHER_FUNCTION:
            yield changed(node, func=ast.Name(OTHER_FUNCTION[name], ast.Load()))
        case ast.Constant(value=value) if value not in (None, ...):
            yield ast.Constant(other_constant(value))
        case ast.JoinedStr():
            yield ast.Constant("XX")
    if isinstance(node, DROPPABLE):
        yield ast.Pass()


def other_constant(value):
    """Return the opposite of a truth value, the next number, or another string."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, str | bytes):
        return "XX" if isinstance(value, str) else b"XX"
    return value + 1 if value + 1 != value else value / 2


def droppable_assignments(tree):
    """Return the assignments in functions that can go without a sure NameError, which any test would notice."""
    assignments = {}
    for function in (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)):
        bindings = Counter(
            node.arg if isinstance(node, ast.arg) else node.id
            for node in ast.walk(function)
            if isinstance(node, ast.arg) or (isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store))
        )
        for node in (node for node in ast.walk(function) if isinstance(node, ast.Assign)):
            names = [name for target in node.targets for name in ast.walk(target) if isinstance(name, ast.Name)]
            if all(bindings[name.id] > 1 for name in names if isinstance(name.ctx, ast.Store)):
                assignments[node] = None
    return list(assignments)

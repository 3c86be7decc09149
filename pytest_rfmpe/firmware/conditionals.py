"""Which builds a definition is part of, given the `#if`, make `ifeq` or CMake `if` around it."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from pytest_rfmpe.syntax.tokens import Block, Blocks, Statement

# These are matched against what `_bare_text` gives.
_CONSTANT = re.compile(r"(?:el|else)?if (?:(?P<true>1|true|on)|0|false|off)", re.IGNORECASE)
_DEFINED = re.compile(r"(?:el|else ?)?if(?:(n)?def|( !| not)? defined) (?P<name>\w+)", re.IGNORECASE)
_ABORT = re.compile(r"(?:\$ )?error\b|message FATAL_ERROR\b")
_INCLUDE_GUARD = re.compile(r"(?:ifndef|if ! defined) (\w+) define \1(?: 1)?")


@dataclass(eq=False)
class Conditional:
    """One chain of if, elif and else, whose branches are known by their indexes.

    Without an else, the last branch is the empty one that a build takes when no condition holds.
    """

    branch_count: int = 2
    # The branches whose condition is a constant, as in `#if 0`, with its truth.
    constants: dict[int, bool] = field(default_factory=dict)
    # The branches whose condition is that a name is defined (True), or that it is not (False).
    name_tests: dict[int, tuple[str, bool]] = field(default_factory=dict)
    # The branches with an `#error` or the like.
    aborts_build: set[int] = field(default_factory=set)
    is_include_guard: bool = False

    def is_dead(self, branch_index: int) -> bool:
        """Return whether no build takes a branch: its condition is always false, or an earlier one always true."""
        is_shadowed = any(is_true for index, is_true in self.constants.items() if index < branch_index)
        return is_shadowed or self.constants.get(branch_index) is False

    def must_define(self, name: str, branch_index: int) -> bool:
        """Return whether a build that takes a branch would lack a name, unless the branch defines it."""
        earlier_tests = map(self.name_tests.get, range(branch_index))
        is_defined = self.name_tests.get(branch_index) == (name, True) or (name, False) in earlier_tests
        was_included_before = self.is_include_guard and branch_index == 1
        return not (
            is_defined or was_included_before or self.is_dead(branch_index) or branch_index in self.aborts_build
        )


# Where code stands: each conditional around it, outermost first, with the index of the branch taken.
Branch = tuple[tuple[Conditional, int], ...]


def _bare_text(statement: Statement) -> str:
    """Return the start of a statement with a space between all tokens, and without `#` and brackets."""
    return " ".join(token.text for token in statement.tokens[:12] if token.text not in ("#", "(", ")"))


class BranchMap:
    """Tells which branch each offset of a file stands in."""

    def __init__(self, statements: Sequence[Statement]) -> None:
        """Find the conditionals among a file's statements."""
        self._steps: dict[Block, tuple[Conditional, int]] = {}
        # The offsets at which the branch changes, and the branch from there on.
        self._starts = [-1]
        self._branches: list[Branch] = [()]
        blocks: Blocks = ()
        for index, statement in enumerate(statements):
            if statement.blocks != blocks:
                blocks = statement.blocks
                self._starts.append(statement.tokens[0].start)
                self._branches.append(tuple(self._steps[block] for block in blocks if block in self._steps))
            if statement.opens and statement.opens.kind == "condition":
                self._add_branch(statement.opens, statements[index : index + 2])
            elif blocks and blocks[-1] in self._steps and _ABORT.match(_bare_text(statement)):
                conditional, branch_index = self._steps[blocks[-1]]
                conditional.aborts_build.add(branch_index)

    def _add_branch(self, block: Block, statements: Sequence[Statement]) -> None:
        """Add a block to its conditional. `statements` are its head and the one that follows."""
        conditional, previous = self._steps[block.earlier] if block.earlier in self._steps else (Conditional(), -1)
        branch_index, head = previous + 1, _bare_text(statements[0])
        self._steps[block] = (conditional, branch_index)
        conditional.branch_count = branch_index + 1 + (head.lower() != "else")
        if constant := _CONSTANT.fullmatch(head):
            conditional.constants[branch_index] = bool(constant["true"])
        elif test := _DEFINED.fullmatch(head):
            conditional.name_tests[branch_index] = (test["name"], not (test[1] or test[2]))
            conditional.is_include_guard |= bool(_INCLUDE_GUARD.fullmatch(" ".join(map(_bare_text, statements))))

    def at(self, offset: int) -> Branch:
        """Return the branch that an offset stands in."""
        return self._branches[bisect_right(self._starts, offset) - 1]


def is_dead(branch: Branch) -> bool:
    """Return whether no build takes a branch, as under `#if 0`."""
    return any(conditional.is_dead(index) for conditional, index in branch)


def is_fallback(name: str, branch: Branch) -> bool:
    """Return whether a branch is taken only where a name is not defined yet, as under `#ifndef NAME`."""
    return any(conditional.name_tests.get(index) == (name, False) for conditional, index in branch)


def encloses(outer: Branch, inner: Branch) -> bool:
    """Return whether the inner branch is the outer one, or is nested in it."""
    return inner[: len(outer)] == outer


def are_exclusive(first: Branch, second: Branch) -> bool:
    """Return whether no build takes both branches, because they part at one conditional."""
    return any(ours[0] is theirs[0] and ours[1] != theirs[1] for ours, theirs in zip(first, second, strict=False))


def is_always_defined(name: str, definitions: Iterable[Branch], given: Branch = ()) -> bool:
    """Return whether every build that takes the given branch meets a definition of a name.

    `definitions` are the branches that those stand in.
    """
    nested: dict[Conditional, dict[int, list[Branch]]] = {}
    for branch in definitions:
        if not is_dead(branch) and not are_exclusive(branch, given):
            if not (rest := tuple(step for step in branch if step not in given)):
                return True
            conditional, index = rest[0]
            nested.setdefault(conditional, {}).setdefault(index, []).append(rest[1:])
    return any(
        all(
            is_always_defined(name, by_index.get(index, ()))
            for index in range(conditional.branch_count)
            if conditional.must_define(name, index)
        )
        for conditional, by_index in nested.items()
    )

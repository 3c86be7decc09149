"""The branches of `#if`, make's `ifeq` and CMake's `if`: which builds a definition is part of."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from pytest_rfmpe.syntax.tokens import Block, Statement

# These are matched against a statement's tokens, joined by spaces, without `#` and brackets.
_CONSTANT = re.compile(r"(?:el|else)?if (?:(1|true|on)|0|false|off)", re.IGNORECASE)
_DEFINED = re.compile(r"(?:el|else ?)?if(?:(n)?def|( !| not)? defined) (\w+)", re.IGNORECASE)
_FAILURE = re.compile(r"(?:\$ )?error\b|message FATAL_ERROR\b")
_GUARD = re.compile(r"(?:ifndef|if ! defined) (\w+) define \1(?: 1)?")


@dataclass(eq=False)
class Fork:
    """One conditional. Without an else, its last arm is the empty one that a build takes when no condition holds."""

    arms: int = 2
    # The arms whose condition is a constant, as in `#if 0`.
    truths: dict[int, bool] = field(default_factory=dict)
    # The arms whose condition is that a name is defined, or that it is not.
    tests: dict[int, tuple[str, bool]] = field(default_factory=dict)
    # An arm that ends in `#error`, and the far side of an include guard.
    excused: set[int] = field(default_factory=set)

    def is_dead(self, arm: int) -> bool:
        return self.truths.get(arm) is False or any(truth for place, truth in self.truths.items() if place < arm)

    def needs(self, name: str, arm: int) -> bool:
        """Whether a build may leave this arm without the name, unless the arm defines it."""
        is_defined = self.tests.get(arm) == (name, True) or (name, False) in map(self.tests.get, range(arm))
        return not (is_defined or self.is_dead(arm) or arm in self.excused)


# The arm taken at each fork, from the outermost.
Branch = tuple[tuple[Fork, int], ...]


def _gist(statement: Statement) -> str:
    return " ".join(token.text for token in statement.tokens[:12] if token.text not in ("#", "(", ")"))


class Branches:
    """The branch that each place in a file stands in."""

    def __init__(self, statements: Sequence[Statement]) -> None:
        self._arms: dict[Block, tuple[Fork, int]] = {}
        self._starts = [-1]
        self._branches: list[Branch] = [()]
        blocks: tuple[Block, ...] = ()
        for place, statement in enumerate(statements):
            if statement.blocks != blocks:
                blocks = statement.blocks
                self._starts.append(statement.tokens[0].start)
                self._branches.append(tuple(self._arms[block] for block in blocks if block in self._arms))
            if statement.opens and statement.opens.kind == "condition":
                self._open(statement.opens, statements[place : place + 2])
            elif blocks and blocks[-1] in self._arms and _FAILURE.match(_gist(statement)):
                fork, arm = self._arms[blocks[-1]]
                fork.excused.add(arm)

    def _open(self, block: Block, statements: Sequence[Statement]) -> None:
        fork, earlier = self._arms[block.earlier] if block.earlier in self._arms else (Fork(), -1)
        arm, head = earlier + 1, _gist(statements[0])
        self._arms[block] = (fork, arm)
        fork.arms = arm + 1 + (head.lower() != "else")
        if constant := _CONSTANT.fullmatch(head):
            fork.truths[arm] = bool(constant[1])
        elif test := _DEFINED.fullmatch(head):
            fork.tests[arm] = (test[3], not (test[1] or test[2]))
            if _GUARD.fullmatch(" ".join(map(_gist, statements))):
                fork.excused.add(1)

    def at(self, offset: int) -> Branch:
        return self._branches[bisect_right(self._starts, offset) - 1]


def is_dead(branch: Branch) -> bool:
    return any(fork.is_dead(arm) for fork, arm in branch)


def is_fallback(name: str, branch: Branch) -> bool:
    """Whether a branch is taken only where the name is not defined yet."""
    return any(fork.tests.get(arm) == (name, False) for fork, arm in branch)


def are_exclusive(one: Branch, other: Branch) -> bool:
    return any(ours[0] is theirs[0] and ours[1] != theirs[1] for ours, theirs in zip(one, other, strict=False))


def always(name: str, branches: Iterable[Branch], given: Branch = ()) -> bool:
    """Whether every build that takes the given branch takes one of the branches, which define a name."""
    forks: dict[Fork, dict[int, list[Branch]]] = {}
    for branch in branches:
        if not is_dead(branch) and not are_exclusive(branch, given):
            if not (rest := tuple(step for step in branch if step not in given)):
                return True
            forks.setdefault(rest[0][0], {}).setdefault(rest[0][1], []).append(rest[1:])
    return any(
        all(always(name, arms.get(arm, ())) for arm in range(fork.arms) if fork.needs(name, arm))
        for fork, arms in forks.items()
    )

"""The tree of devicetree source: which node each statement stands in, whatever label or path it is reached by."""

import re
from collections.abc import Iterator, Mapping, Sequence

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled

_LABEL = re.compile(r"(\w+) ?: ?")
_TARGET = re.compile(r'target(?:-path)? ?= ?(?:< ?(&[^>]+?) ?>|"(/[^"]*)")')


def is_under(path: str, ancestor: str) -> bool:
    return f"{path}/".startswith(ancestor.rstrip("/") + "/")


def unlabelled(tokens: Sequence[Token]) -> Sequence[Token]:
    while len(tokens) > 2 and tokens[1].text == ":":
        tokens = tokens[2:]
    return tokens


class Tree:
    """A path starts with `/`, or with `&` and a label that none of the files defines."""

    def __init__(self, statements: Sequence[Statement]) -> None:
        self.labels: dict[str, str] = {}
        self.paths: dict[Block, str] = {}
        # Files may be listed in any order, so a label may be defined after its use.
        targets: dict[str, str] = {}
        for _ in range(3):
            for statement in statements:
                if statement.opens:
                    self._open(statement, statement.opens, targets)
                elif found := _TARGET.fullmatch(spelled(statement.tokens[:40])):
                    targets[self.path_of(statement)] = self.resolve(found[1] or found[2])

    def _open(self, statement: Statement, block: Block, targets: Mapping[str, str]) -> None:
        parent, head = self.path_of(statement), spelled(block.head).removeprefix("/omit-if-no-ref/").strip()
        name = _LABEL.sub("", head)
        is_overlay = name == "__overlay__" and parent in targets
        self.paths[block] = path = targets[parent] if is_overlay else self.resolve(name, parent)
        for label in _LABEL.findall(head):
            self.labels[label] = path

    def path_of(self, statement: Statement) -> str:
        return next((self.paths[block] for block in reversed(statement.blocks) if block in self.paths), "/")

    def resolve(self, name: str, parent: str = "/") -> str:
        """The path of a node's name, or of a reference to it."""
        name = re.sub(r"^&\{(.*)\}$", lambda found: "&" * (found[1][:1] != "/") + found[1], name.replace(" ", ""))
        if name.startswith("&"):
            label, slash, rest = name[1:].partition("/")
            return self.labels.get(label, f"&{label}") + slash + rest
        return name.rstrip("/") or "/" if name.startswith("/") else f"{parent.rstrip('/')}/{name}"

    def named(self, within: str) -> Iterator[str]:
        """The nodes that a label, a path or a node's own name stands for."""
        path = self.resolve(within if within.startswith(("/", "&")) else f"&{within}")
        paths = dict.fromkeys(self.paths.values())
        if any(is_under(other, path) for other in paths):
            yield path
        else:
            yield from (other for other in paths if other.endswith(f"/{within}"))

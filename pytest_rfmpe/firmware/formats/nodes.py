"""What dtc makes of devicetree source: which node each statement stands in, and the numbers in a property's value."""

import re
from collections.abc import Iterator, Mapping, Sequence

from pytest_rfmpe.firmware.compiler.arithmetic import INT, INT64, CNumber, NotConstantError
from pytest_rfmpe.firmware.compiler.ctokens import CToken, CTokens, closing, text_at
from pytest_rfmpe.firmware.compiler.expressions import CValue
from pytest_rfmpe.firmware.compiler.macros import SPLIT_BY_IF, Build
from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled

_LABEL = re.compile(r"(\w+) ?: ?")
_FRAGMENT_TARGET = re.compile(r'target(?:-path)? ?= ?(?:< ?(&[^>]+?) ?>|"(/[^"]*)")')
_CLOSER_OF = {"<": ">", "[": "]"}
_DEFAULT_BITS = 32


def is_under(path: str, ancestor: str) -> bool:
    """Return whether a node is another one, or is below it."""
    return f"{path}/".startswith(ancestor.rstrip("/") + "/")


def without_labels(tokens: Sequence[Token]) -> Sequence[Token]:
    """Return a property's tokens without any `label:` before its name."""
    while len(tokens) > 2 and tokens[1].text == ":":
        tokens = tokens[2:]
    return tokens


class NodeTree:
    """The nodes of several files. A path starts with `/`, or with `&` and a label that none of the files defines."""

    def __init__(self, statements: Sequence[Statement]) -> None:
        """Work out the path of every node, whatever label or fragment it is reached by."""
        self._labels: dict[str, str] = {}
        self._paths: dict[Block, str] = {}
        fragment_targets: dict[str, str] = {}
        # Files may be listed in any order, so a label may be defined after its use.
        for _ in range(3):
            for statement in statements:
                if statement.opens:
                    self._add_node(statement, statement.opens, fragment_targets)
                elif target := _FRAGMENT_TARGET.fullmatch(spelled(statement.tokens[:40])):
                    fragment_targets[self.path_of(statement)] = self.resolve(target[1] or target[2])

    def _add_node(self, statement: Statement, node: Block, fragment_targets: Mapping[str, str]) -> None:
        """Record the path and the labels of the node that a statement opens."""
        parent, head = self.path_of(statement), spelled(node.head).removeprefix("/omit-if-no-ref/").strip()
        name = _LABEL.sub("", head)
        is_overlay = name == "__overlay__" and parent in fragment_targets
        self._paths[node] = path = fragment_targets[parent] if is_overlay else self.resolve(name, parent)
        self._labels |= dict.fromkeys(_LABEL.findall(head), path)

    def path_of(self, statement: Statement) -> str:
        """Return the path of the node that a statement stands in."""
        return next((self._paths[block] for block in reversed(statement.blocks) if block in self._paths), "/")

    def resolve(self, name: str, parent: str = "/") -> str:
        """Return the path for a node's name, or for a reference such as `&radio` or `&{/soc/radio}`."""
        name = name.replace(" ", "")
        if name.startswith("&{") and name.endswith("}"):
            name = name[2:-1] if name[2] == "/" else f"&{name[2:-1]}"
        if name.startswith("&"):
            label, slash, rest = name[1:].partition("/")
            return self._labels.get(label, f"&{label}") + slash + rest
        return (name.rstrip("/") or "/") if name.startswith("/") else f"{parent.rstrip('/')}/{name}"

    def named(self, within: str) -> list[str]:
        """Return the paths of the nodes that a label, a path or a node's own name stands for."""
        path = self.resolve(within if within.startswith(("/", "&")) else f"&{within}")
        paths = dict.fromkeys(self._paths.values())
        if any(is_under(other, path) for other in paths):
            return [path]
        return [other for other in paths if other.endswith(f"/{within}")]

    def names(self) -> list[str]:
        """Return every label and path, as `within` may name them."""
        return [*self._labels, *(path.removeprefix("&") for path in self._paths.values())]


def _cell(build: Build, tokens: CTokens, bits: int) -> CValue:
    """Return the value of one cell, as a signed number."""
    if len({token.branch for token in tokens}) > 1:
        raise NotConstantError(SPLIT_BY_IF)
    value = build.evaluate(tokens, is_devicetree=True)
    number = value.number.value
    # A negative cell is in two's complement: of 64 bits in dtc's arithmetic, and of 32 in a compiled tree.
    if number >= 2**63:
        number -= 2**64
    elif bits == 32 and 2**31 <= number < 2**32:
        number -= 2**32
    if not -(2 ** (bits - 1)) <= number < 2**bits:
        raise NotConstantError(f"it does not fit in {bits} bits, so correct it")
    return value._replace(number=CNumber(number, INT64))


def _bytes(token: CToken) -> Iterator[CValue]:
    """Yield each pair of hex digits in a token between square brackets."""
    if not re.fullmatch("[0-9a-fA-F]+", token.text):
        raise NotConstantError
    for pair in re.finditer("..?", token.text):
        yield CValue(CNumber(int(pair[0], 16), INT), (token._replace(text=pair[0], start=token.start + pair.start()),))


def _add_group(values: list[CValue], build: Build, tokens: CTokens, opening: int, bits: int) -> int:
    """Add the values between the `<` or `[` at an index and its partner, and return the index after that."""
    start, closer = opening + 1, _CLOSER_OF[tokens[opening].text]
    while text_at(tokens, start) != closer:
        if start >= len(tokens):
            raise NotConstantError
        token, end = tokens[start], start + 1
        if closer == "]":
            values += _bytes(token)
        else:
            is_sign = token.text in "+-" and end < len(tokens) and tokens[end].start == token.end
            end = closing(tokens, start + is_sign) + 1
            values.append(_cell(build, tokens[start:end], bits))
        start = end
    return start + 1


def cell_values(tokens: CTokens, build: Build) -> list[CValue]:
    """Return the numbers in a property's value, such as `<1 2>, /bits/ 8 <3>, [04]`, in one build."""
    tokens = build.expand(tokens)
    values: list[CValue] = []
    index, bits = 0, _DEFAULT_BITS
    while index < len(tokens):
        text = tokens[index].text
        if text in _CLOSER_OF:
            index, bits = _add_group(values, build, tokens, index, bits), _DEFAULT_BITS
        elif text == "/bits/" and text_at(tokens, index + 1) in ("8", "16", "32", "64"):
            index, bits = index + 2, int(tokens[index + 1].text)
        elif text == ",":
            index += 1
        else:
            raise NotConstantError
    if not values:
        raise NotConstantError
    return values

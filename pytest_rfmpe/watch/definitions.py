"""Reads the grammar of one statement: the name that it gives a value to, and the names whose values it uses."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled

CODE = frozenset({"c", "rust", "go", "python", "devicetree"})
DATA = frozenset({"json", "yaml", "toml"})
MEMBER_MARKS = frozenset({".", "->"})

_ASSIGNING = frozenset({"=", ":=", "::=", "?=", "+=", "-=", "|=", "&="})
_DECLARING = frozenset({"const", "static", "let", "var", "mut", "pub"})
_OPTION_WORDS = frozenset({"config", "menuconfig", "option", "list"})
_MAX_DECLARATION_TOKENS = 60
_FLAG = re.compile(r"""["']?-[DU] ?["']?(\w+)""")
# $NAME, $(NAME), ${NAME}, ${section.NAME}, {{ NAME }} and YAML's *NAME.
_VARIABLE = re.compile(r"\$[({]?(?:[\w:-]+\.)?(\w+)|\{\{ ?(\w+)|(?<!\S)\*([\w-]+)|=(\w+)")
# With `a` for each name. A parameter has a type and a name, which an argument has not.
_DECLARED = r"a(?: :: a)*+(?: [*&a])++"
_DECLARATION = re.compile(rf"{_DECLARED}(?: \((?: {_DECLARED}(?: ,)?)*+ \)(?: a)*+(?: = 0)?)?")
# A bracket after one of these does not start a function's parameters.
_BEFORE_OTHER_BRACKETS = frozenset({"func", "pub", "__attribute__", "__declspec", "$"})


def is_in_enum(statement: Statement) -> bool:
    """Return whether a statement is an enumerator."""
    return bool(statement.blocks) and any(token.text == "enum" for token in statement.blocks[-1].head)


def function_of(statement: Statement) -> Block | None:
    """Return the outermost function around a statement."""
    return next((block for block in statement.blocks if block.kind == "function"), None)


def subject(statement: Statement, language: str | None) -> str | None:
    """Return the name that a statement gives a value to or takes it from, such as `A` for `#define A 1` and `-DA=1`."""
    tokens, first = statement.tokens, statement.tokens[0].text
    if first == "#":
        return tokens[2].text if len(tokens) > 2 and tokens[1].text in ("define", "undef") else None
    if first == "/delete-property/":
        return tokens[-1].text
    if first.startswith(("-", '"-')) and (flag := _FLAG.match(spelled(tokens[:6]))):
        return flag[1]
    if language in DATA or language in ("cmake", "kconfig") or first in ("option", "list"):
        return _configured_name([token.text for token in tokens[:4]], language)
    if statement.opens and statement.opens.kind != "list":
        return None
    return first if is_in_enum(statement) else _assigned_name(tokens, language)


def _configured_name(start: Sequence[str], language: str | None) -> str | None:
    """Return the key, variable or option that the first four tokens of a line of configuration name."""
    if language in DATA:
        return start[0] if ":" in start[1:] or "=" in start[1:] else None
    if language == "cmake":
        return start[2] if start[0].lower() in ("set", "option") and len(start) > 3 else None
    return start[1] if start[0] in _OPTION_WORDS and len(start) > 1 else None


def _assigned_name(tokens: Sequence[Token], language: str | None) -> str | None:
    """Return the name before a statement's `=` or initialiser: `static int a[2] = ...` gives `a`."""
    # After a colon comes a type, or in an ini file the value.
    ends = {"{", ":"} if language in ("rust", "python", "ini") else {"{"}
    name, depth = None, 0
    for token in tokens[:_MAX_DECLARATION_TOKENS]:
        depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
        if depth:
            continue
        if token.text in _ASSIGNING or token.text in ends:
            return name
        if token.text == ")":
            name = None
        # In Go the type follows the name, and so does PROGMEM.
        is_after_name = name and (language == "go" or token.text == "PROGMEM")
        if token.kind == "name" and token.text not in _DECLARING and not is_after_name:
            name = token.text
    return None


def defined_names(statement: Statement, language: str | None) -> Iterator[str]:
    """Yield the names by which other statements can use this one's value. Another object's member is none."""
    tokens = statement.tokens
    if language == "yaml":
        yield from (token.text[1:] for token in tokens[:3] if token.text.startswith("&"))
    if name := subject(statement, language):
        index = next((index for index, token in enumerate(tokens) if token.text == name), 0)
        if not index or tokens[index - 1].text not in MEMBER_MARKS or tokens[0].text in ("self", "this"):
            yield name


def used_names(tokens: Sequence[Token], language: str | None) -> Iterator[str]:
    """Yield the names whose values some tokens use: not the functions called, nor objects and their members."""
    if language not in CODE and language != "kconfig":
        yield from (name for groups in _VARIABLE.findall(spelled(tokens)) for name in groups if name)
        return
    for index, token in enumerate(tokens):
        following = tokens[index + 1].text if index + 1 < len(tokens) else ""
        is_member = index > 1 and tokens[index - 1].text in MEMBER_MARKS
        is_foreign_member = is_member and tokens[index - 2].text not in ("self", "this")
        is_value = token.text.isupper() or following not in ("(", ".", "->", "::")
        if token.kind == "name" and is_value and not is_foreign_member:
            yield token.text


def tested_by(branch: Block) -> tuple[Token, ...]:
    """Return the test that decides a branch: its own head, or for a plain else that of the branch before it."""
    return branch.earlier.head if branch.earlier and branch.head[-1].text == "else" else branch.head


def naming_part(block: Block) -> Sequence[Token]:
    """Return the part of a head that says what the block is, without a function's parameters or a class's bases."""
    head = block.head
    if block.kind == "function":
        return head[: _parameters_start(head)]
    if block.kind == "scope" and any(token.text in ("class", "struct") for token in head):
        return head[: next((index for index, token in enumerate(head) if token.text in (":", "(")), len(head))]
    return head


def _parameters_start(head: Sequence[Token]) -> int:
    """Return the index of the bracket that opens a function's parameters, or the head's length if it has none."""
    depth = 0
    for index, token in enumerate(head):
        if token.text == "(" and not depth and index and head[index - 1].text not in _BEFORE_OTHER_BRACKETS:
            return index
        depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
    return len(head)


def function_name(function: Block) -> str:
    """Return the name by which a function is called."""
    names = [token.text for token in naming_part(function) if token.kind == "name"]
    return names[names.index("fn") + 1] if "fn" in names[:-1] else "".join(names[-1:])


def parameters(function: Block) -> set[str]:
    """Return the names among a function's parameters, but not pointers, which bring in data and no setting."""
    after_name = function.head[len(naming_part(function)) :]
    names = {token.text for token in after_name if token.kind == "name"}
    return names - {token.text for before, token in pairwise(after_name) if before.text == "*"}


def only_declares(statement: Statement) -> bool:
    """Return whether a statement of C is a prototype, or a member or global without a value."""
    if statement.opens or any(block.kind in ("function", "list") for block in statement.blocks):
        return False
    shape = " ".join("a" if token.kind == "name" else token.text for token in statement.tokens)
    if "void" in spelled(statement.tokens):
        shape = shape.replace("( a )", "( )")
    return bool(_DECLARATION.fullmatch(shape))


def named_members(statement: Statement) -> tuple[tuple[Token, ...], list[tuple[Token, ...]]]:
    """Split a constructor's head or a row of C into its start and its members.

    Those of `A() : b(1), c(2)` and `{.b = 1, .c = 2}` are b and c with their values. Any other statement has none.
    """
    tokens, texts = statement.tokens, [token.text for token in statement.tokens]
    if texts[:2] == ["{", "."]:
        start = 1
    elif statement.opens and statement.opens.kind == "function" and (")", ":") in pairwise(texts):
        start = list(pairwise(texts)).index((")", ":")) + 2
    else:
        return tokens, []
    ends, depth = [start], 0
    for index in range(start, len(tokens)):
        depth += (texts[index] in "([{") - (texts[index] in ")]}")
        if texts[index] == "," and not depth:
            ends.append(index + 1)
    members = [tokens[first:end] for first, end in pairwise([*ends, len(tokens)])]
    return tokens[:start], [member[:-1] if member[-1].text in ",}" else member for member in members if member]

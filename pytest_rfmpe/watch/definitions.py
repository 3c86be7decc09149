"""The name that a statement gives a value to, and the names whose values it uses."""

import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled
from pytest_rfmpe.watch.names import sense_of_name

CODE = frozenset({"c", "rust", "go", "python", "devicetree"})
DATA = frozenset({"json", "yaml", "toml"})

_ASSIGNING = frozenset({"=", ":=", "::=", "?=", "+=", "-=", "|=", "&="})
_DECLARING = frozenset({"const", "static", "let", "var", "mut", "pub"})
_FLAG = re.compile(r"""["']?-[DU] ?["']?(\w+)""")
# $NAME, $(NAME), ${NAME}, ${section.NAME}, {{ NAME }} and YAML's *NAME.
_VARIABLE = re.compile(r"\$[({]?(?:[\w:-]+\.)?(\w+)|\{\{ ?(\w+)|(?<!\S)\*([\w-]+)|=(\w+)")
# With `a` for each name. A parameter has a type and a name, which an argument has not.
_DECLARED = r"a(?: :: a)*+(?: [*&a])++"
_DECLARATION = re.compile(rf"{_DECLARED}(?: \((?: {_DECLARED}(?: ,)?)*+ \)(?: a)*+(?: = 0)?)?")
_BEFORE_OTHER_BRACKETS = frozenset({"func", "pub", "__attribute__", "__declspec", "$"})
_MEMBER = frozenset({".", "->"})


def subject(statement: Statement, language: str | None) -> str | None:
    tokens, first = statement.tokens, statement.tokens[0].text
    if first == "#":
        return tokens[2].text if len(tokens) > 2 and tokens[1].text in ("define", "undef") else None
    if first == "/delete-property/":
        return tokens[-1].text
    if first.startswith(("-", '"-')) and (flag := _FLAG.match(spelled(tokens[:6]))):
        return flag[1]
    if language in DATA:
        return first if any(token.text in (":", "=") for token in tokens[1:4]) else None
    if language == "cmake":
        return tokens[2].text if first.lower() in ("set", "option") and len(tokens) > 3 else None
    if language == "kconfig" or first in ("option", "list"):
        names = (token.text for token in tokens[1:2] if first in ("config", "menuconfig", "option", "list"))
        return next(names, None)
    if statement.opens and statement.opens.kind != "list":
        return None
    if statement.blocks and any(token.text == "enum" for token in statement.blocks[-1].head):
        return first
    return _assigned(tokens, language)


def _assigned(tokens: Sequence[Token], language: str | None) -> str | None:
    name, depth = None, 0
    for token in tokens[:60]:
        depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
        if depth:
            continue
        # After a colon comes a type, or in an ini file the value.
        if token.text in _ASSIGNING or (token.text == ":" and language in ("rust", "python", "ini")):
            return name
        if token.text == "{":
            return name
        if token.text == ")":
            name = None
        # PROGMEM and its kin stand between a table's name and its value.
        if token.kind == "name" and token.text not in _DECLARING and not (name and token.text == "PROGMEM"):
            name = name if language == "go" and name else token.text
    return None


def defined(statement: Statement, language: str | None) -> Iterator[str]:
    """The names by which other statements can use this one's value."""
    tokens = statement.tokens
    if language == "yaml":
        yield from (token.text[1:] for token in tokens[:3] if token.text.startswith("&"))
    if name := subject(statement, language):
        place = next((place for place, token in enumerate(tokens) if token.text == name), 0)
        if not place or tokens[place - 1].text not in _MEMBER or tokens[0].text in ("self", "this"):
            yield name


def used(tokens: Sequence[Token], language: str | None) -> Iterator[str]:
    """Not the functions that it calls, nor the objects whose members it takes."""
    if language not in CODE and language != "kconfig":
        yield from (name for found in _VARIABLE.findall(spelled(tokens)) for name in found if name)
        return
    for place, token in enumerate(tokens):
        following = tokens[place + 1].text if place + 1 < len(tokens) else ""
        is_member = place > 1 and tokens[place - 1].text in _MEMBER and tokens[place - 2].text not in ("self", "this")
        if token.kind == "name" and not is_member and (token.text.isupper() or following not in ("(", *_MEMBER, "::")):
            yield token.text


def _capitals(tokens: Sequence[Token]) -> set[str]:
    return {
        token.text.removeprefix("CONFIG_")
        for token, following in zip(tokens, [*(token.text for token in tokens[1:]), ""], strict=False)
        if token.kind == "name" and token.text.isupper() and len(token.text) > 1 and following not in ("(", "=")
        if not sense_of_name(token.text).grade
    }


def tested(branch: Block) -> tuple[Token, ...]:
    """A branch's head, or for a plain else that of the branch before it."""
    return branch.earlier.head if branch.earlier and branch.head[-1].text == "else" else branch.head


def constants(statement: Statement, language: str | None) -> set[str]:
    """The one constant that a statement passes on, as in `set_tx_power(LEVEL)`, and the one that selects a macro."""
    if language not in CODE or statement.opens:
        return set()
    tokens, blocks, _ = statement
    places = [tokens]
    if tokens[0].text == "#" and blocks and blocks[-1].kind == "condition":
        places.append(tested(blocks[-1]))
    found = (_capitals(place) - {subject(statement, language)} for place in places)
    return {name for names in found if len(names) == 1 for name in names}


def naming(block: Block) -> Sequence[Token]:
    """The part of a head that says what the block is: a function's parameters and a class's bases do not."""
    head = block.head
    if block.kind == "function":
        return head[: _parameters_start(head)]
    if block.kind == "scope" and any(token.text in ("class", "struct") for token in head):
        return head[: next((place for place, token in enumerate(head) if token.text in (":", "(")), len(head))]
    return head


def _parameters_start(head: Sequence[Token]) -> int:
    depth = 0
    for place, token in enumerate(head):
        if token.text == "(" and not depth and place and head[place - 1].text not in _BEFORE_OTHER_BRACKETS:
            return place
        depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
    return len(head)


def only_declares(statement: Statement) -> bool:
    """Whether a statement of C is a prototype, or a member or global without a value."""
    if statement.opens or any(block.kind in ("function", "list") for block in statement.blocks):
        return False
    text = " ".join("a" if token.kind == "name" else token.text for token in statement.tokens)
    return bool(_DECLARATION.fullmatch(text.replace("( a )", "( )") if "void" in spelled(statement.tokens) else text))

"""Gives code one spelling where no compiler sees a difference, so that a formatter or linter needs no review."""

import re
from collections import defaultdict
from collections.abc import Sequence

from pytest_rfmpe.watch.statements import WatchedStatement, without_layout

_PIECE = re.compile(
    r"""("(?:\\.|[^"\\])*+"|'(?:\\.|[^'\\])*+')|(?<![\w.])(\.?\d(?:[eE][+-]|'\w|[\w.])*+)|\b(NULL|nullptr)\b"""
)
_INTEGER = re.compile(r"(0x[0-9a-f]+|0b[01]+|0o[0-7]+|[1-9]\d*|0)([ul]*)")
_FRACTION = re.compile(r"(\d*\.\d*(?:e[+-]?\d+)?)([fl]?)")
# Above this, C gives a hexadecimal number another type than a decimal one.
_MAX_INT = 2**15 - 1
_MAX_NUMBER_CHARS = 40
# A name that is not a member, and is not called.
_VARIABLE = re.compile(r"""("(?:\\.|[^"\\])*+"|'(?:\\.|[^'\\])*+')|(?<![\w.])(?<!->)(?<!::)([a-z_]\w*+)(?! ?\()""")
_NOT_TYPES = "return|else|case|goto|throw|delete|in|not|and|or|if|global|await|yield"
_OLD_CHIP_PREFIX = re.compile(r"^CONFIG_ESP32(?:[A-Z]\d)?_(?=PHY_|WIFI_)")
_SAME = (
    (re.compile(r"# ?if defined(?: ?\( ?(\w+) ?\)| (\w+))(?= >| \.\.\.|$)"), r"#ifdef \1\2"),
    (re.compile(r"# ?if ! ?defined(?: ?\( ?(\w+) ?\)| (\w+))(?= >| \.\.\.|$)"), r"#ifndef \1\2"),
    (re.compile(r"(# ?define \w+ )\( ?(\d[\w.]*) ?\)$"), r"\1\2"),
    (re.compile(r"\( ?void ?\)(?= >| const|$)"), "()"),
    (re.compile(r"\b(?:const|inline|override)\b"), ""),
)


def _number(text: str) -> str:
    """Return one spelling of a number: `0x0A` and `10` are the same, and so are `1.50F` and `1.5f`."""
    text = text.lower().replace("'", "").replace("_", "")
    if len(text) > _MAX_NUMBER_CHARS:
        return text
    if integer := _INTEGER.fullmatch(text):
        value = int(integer[1], 0)
        keeps_base = value > _MAX_INT and not integer[1].isdigit()
        return (hex(value) if keeps_base else str(value)) + "".join(sorted(integer[2]))
    fraction = _FRACTION.fullmatch(text)
    return repr(float(fraction[1])) + fraction[2] if fraction else text


def _piece(piece: re.Match[str]) -> str:
    """Return one spelling of a number or a null pointer. A string stays as it is."""
    string, number, _ = piece.groups()
    return string or (_number(number) if number else "NULL")


def respelled(code: str) -> str:
    """Return a statement of code, with its context, in one spelling."""
    for pattern, replacement in () if '"' in code else _SAME:
        code = pattern.sub(replacement, code)
    return _PIECE.sub(_piece, code)


def _by_function(statements: Sequence[WatchedStatement]) -> dict[str, list[int]]:
    """Return the indexes of the statements in each function, by the start of its head up to the parameters."""
    functions: dict[str, list[int]] = defaultdict(list)
    for index, statement in enumerate(statements):
        head = next((head for head in statement.context.split(" > ") if "(" in head and head[0] != "#"), "")
        if head:
            functions[without_layout(head.partition("(")[0])].append(index)
    return functions


def _is_declared(name: str, text: str) -> bool:
    """Return whether a function's text declares a variable: after its type or `let`, or as a parameter in Python."""
    typed = rf"\b(?!(?:{_NOT_TYPES})\b)\w+(?: | ?[*&] ?(?=\w+ ?=[^=])){name} ?(?:=[^=]|[,):])"
    return bool(re.search(rf"{typed}|\b(?:def|fn) \w+ ?\((?:[^()]*, ?)?{name}\b", text))


def _renamed(statement: WatchedStatement, names: dict[str, str]) -> WatchedStatement:
    """Return a statement with some of its variables renamed."""
    context, text = (_VARIABLE.sub(lambda name: names.get(name[0], name[0]), part) for part in statement[1:3])
    return statement._replace(context=context, text=text)


def _local_renames(old_text: str, new_text: str) -> dict[str, str]:
    """Return the old name of each variable of a function that is new, if all of them are its own and only renamed."""
    old_names, new_names = ([name for _, name in _VARIABLE.findall(text) if name] for text in (old_text, new_text))
    pairs = {(new, old) for new, old in zip(new_names, old_names, strict=False) if new != old}
    is_one_to_one = len(pairs) == len(dict(pairs)) == len(set(dict(pairs).values()))
    are_fresh = all(new not in old_names and old not in new_names for new, old in pairs)
    are_local = all(_is_declared(new, new_text) and _is_declared(old, old_text) for new, old in pairs)
    return dict(pairs) if is_one_to_one and are_fresh and are_local else {}


def with_old_local_names(old: Sequence[WatchedStatement], new: Sequence[WatchedStatement]) -> list[WatchedStatement]:
    """Return the present statements with the reviewed names for the parameters and locals that were only renamed."""
    present, old_functions = list(new), _by_function(old)
    for function, indexes in _by_function(new).items():
        old_text = "\n".join(str(old[index]) for index in old_functions.get(function, ()))
        renames = _local_renames(old_text, "\n".join(str(new[index]) for index in indexes))
        for index in indexes if renames else ():
            present[index] = _renamed(new[index], renames)
    return present


def with_new_option_names(old: Sequence[WatchedStatement], new: Sequence[WatchedStatement]) -> list[WatchedStatement]:
    """Return the reviewed options under the names that a newer ESP-IDF has given them, if they have those now."""
    present = {statement.text for statement in new} - {statement.text for statement in old}
    renamed = ((statement, _OLD_CHIP_PREFIX.sub("CONFIG_ESP_", statement.text)) for statement in old)
    return [statement._replace(text=text) if text in present else statement for statement, text in renamed]

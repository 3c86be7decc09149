"""What one line of `name=value` text does to each name in it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pytest_rfmpe.firmware.canonical import MASK
from pytest_rfmpe.firmware.formats import kconfig
from pytest_rfmpe.firmware.mentions import Mention
from pytest_rfmpe.firmware.reader import Wording, not_a_number, read_number
from pytest_rfmpe.firmware.sources import SourceLine
from pytest_rfmpe.model.firmware import Reading

TURNED_OFF = "is turned off here"

_ASSIGNMENT = re.compile(
    r"""\s*(?P<keyword>(?:export|override|local|readonly|option|list|uci\s+(?:-q\s+)?set)\s+(?![:?+]?=))*
    (?P<name>[^\s=\#;]+?)(?P<sign>\s*(?::{0,2}|\?)=|(?=\+=)|\s|$)""",
    re.VERBOSE,
)
_PLAIN_KEY = re.compile(r"(?!-)[\w./,@\[\]:-]*\w")
_NAME = re.compile(r"(?P<read>\$[({]?)?(?P<flag>(?<![\w-])-[DU]\s*)?(?P<name>\w[\w./-]*+)(?P<sets>\s*[:?+!]*=(?!=))?")
_VARIABLE = re.compile(r"""["']?\$[({]?(\w+)[)}]?(?![^\s"'])""")
_TRAILING_COMMENT = re.compile(r"\s;.*")
# After a value, a sign that the next line adds to it.
_CONTINUATION = re.compile(r"[ \t]*(?:\\\n|\n[ \t]+[-+]?[0-9][^=\n]*(?:\n|\Z))")
_NOT_SET = re.compile(r"# (CONFIG_\w+) is not set")
_UNSET = re.compile(r"\s*(?:override\s+)?(?:unset|undefine)\s+(?![:?+]?=)")
# A section's head, an export, a condition or a message.
_ONLY_USING = re.compile(
    r"""\s*(?:\[[^\]]*\]\s*$|config\s+\w|export[\w\s]+$|(?:else\s+)?ifn?(?:def|eq)\b
    |@?echo\s+(?![^>]*>|=)|\$\((?:info|warning|error)\s)""",
    re.VERBOSE,
)


class LineValue(NamedTuple):
    """The value on a line, without its quotes, and its offset in the file."""

    line: SourceLine
    text: str
    start: int


LineMention = Mention[LineValue]


def mentions_in(line: SourceLine, code: str) -> Iterator[LineMention]:
    """Yield what a line does to each name. `code` is the line with spaces in place of its comment."""
    source, offset = line.source, line.offset
    if not_set := _NOT_SET.match(line.text):
        yield Mention(not_set[1], source, offset, "unsets", reason=TURNED_OFF)
    if _ONLY_USING.match(code):
        return
    if unset := _UNSET.match(code):
        names = _NAME.finditer(code, unset.end())
        yield from (Mention(name["name"], source, offset + name.start(), "unsets") for name in names)
    elif assignment := _ASSIGNMENT.match(code):
        yield _assigned(line, code, assignment)
        others = _other_names(code, assignment)
        yield from (Mention(name["name"], source, offset + name.start("name"), "unknown") for name in others)


def _assigned(line: SourceLine, code: str, assignment: re.Match[str]) -> LineMention:
    """Return the mention of the name that a line starts with. A value that goes on in the next line is unknown."""
    rest = _TRAILING_COMMENT.sub("", code[assignment.end() :])
    text = rest.strip().strip("\"'")
    start, name_offset = line.offset + assignment.end() + rest.index(text), line.offset + assignment.start("name")
    if _CONTINUATION.match(line.source.text, start + len(text)):
        return Mention(assignment["name"], line.source, name_offset, "unknown")
    return Mention(assignment["name"], line.source, name_offset, "sets", LineValue(line, text, start))


def _other_names(code: str, assignment: re.Match[str]) -> Iterator[re.Match[str]]:
    """Yield the other names on a line that it may set, as `Q=1 P=30` and `setenv P 30` may set P."""
    has_value = "=" in assignment["sign"] or assignment["keyword"]
    # A key such as 0:maxp2ga0 is one name, but in `((P++))` the names must be looked for.
    start = assignment.end() if _PLAIN_KEY.fullmatch(assignment["name"]) else 0
    for name in _NAME.finditer(code, start):
        is_only_text = name["read"] or (has_value and name.start() >= assignment.end())
        # -DNAME=$(NAME) only hands the value on.
        is_handed_on = (variable := _VARIABLE.match(code, name.end())) and variable[1] == name["name"]
        if (name["flag"] or name["sets"] or not is_only_text) and not is_handed_on:
            yield name


def readings_of(mention: LineMention, value: LineValue) -> list[Reading]:
    """Return the numbers of a value, which may be a list. An option of Zephyr's choice has its number in its name."""
    name, at = mention.name, mention.at
    kconfig.refuse_dropped(mention.source, name, value.line.text, at)
    if (level_dbm := kconfig.zephyr_level_dbm(name)) is None:
        parts = re.finditer(r"(?:^|(?<=,))[^,]*", value.text.removesuffix(","))
        identity = f"{name} in [{value.line.section}]" if value.line.section else None
        return [read_number(name, part[0], at, value.start + part.start(), identity) for part in parts]
    if value.text != "y":
        raise not_a_number(name, value.text, at)
    extent = (mention.offset + len(kconfig.ZEPHYR_PREFIX), mention.offset + len(name))
    return [
        Reading(kconfig.ZEPHYR_CHOICE, f"{name.removeprefix(kconfig.ZEPHYR_PREFIX)}=y", level_dbm, at, None, extent)
    ]


def wording_of(mention: LineMention, context: tuple[str, ...]) -> Wording:
    """Return the wording of a line that sets or unsets a name."""
    if mention.value is None:
        return Wording(context, f"{mention.name} is not set", f"{mention.name} is not set")
    line, value, start = mention.value
    text, end = mention.source.text, start + len(value)
    shown = text[line.offset : end + (text[end : end + 1] in ('"', "'"))]
    if kconfig.zephyr_level_dbm(mention.name) is not None:
        return Wording(context, f"{kconfig.ZEPHYR_PREFIX}{MASK} = y", shown)
    keywords = text[line.offset : mention.offset].split()
    sign = text[mention.offset + len(mention.name) : start].strip(" \t\"'")
    return Wording(context, " ".join(filter(None, [*keywords, mention.name, sign, MASK])), shown)

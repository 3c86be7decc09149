"""`name=value` lines: Kconfig, NVRAM, ini, UCI, and the variables of make and the shell."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.firmware import kconfig, sections, spelling
from pytest_rfmpe.firmware.buildfiles import BuildFile, language
from pytest_rfmpe.firmware.canonical import MASK, Masks
from pytest_rfmpe.firmware.common import (
    Lookalike,
    Matches,
    Part,
    Reader,
    ReadStatement,
    Source,
    Wording,
    not_a_number,
    only,
    reading,
)
from pytest_rfmpe.firmware.mentions import Mention, account, matching
from pytest_rfmpe.firmware.sections import Line
from pytest_rfmpe.model.firmware import Reading

_SETTING = re.compile(
    r"""\s*(?P<keyword>(?:export|override|local|readonly|option|list|uci\s+(?:-q\s+)?set)\s+(?![:?+]?=))*
    (?P<name>[^\s=\#;]+?)(?P<sign>\s*(?::{0,2}|\?)=|(?=\+=)|\s|$)""",
    re.VERBOSE,
)
_NAME = re.compile(r"[\w./,@\[\]:-]*\w")
_WORD = re.compile(r"(?P<read>\$[({]?)?(?P<flag>(?<![\w-])-[DU]\s*)?(?P<name>\w[\w./-]*+)(?P<sets>\s*[:?+!]*=(?!=))?")
_VARIABLE = re.compile(r"""["']?\$[({]?(\w+)[)}]?(?![^\s"'])""")
_COMMENT = re.compile(r"(?:#|(?<![^\s\0])(?:;|//))[^\n\0]*")
_TRAILING_COMMENT = re.compile(r"\s;.*")
# A value that the next line adds to.
_GOES_ON = re.compile(r"[ \t]*(?:\\\n|\n[ \t]+[-+]?[0-9][^=\n]*(?:\n|\Z))")
_NOT_SET = re.compile(r"# (CONFIG_\w+) is not set")
_UNSET = re.compile(r"\s*(?:override\s+)?(?:unset|undefine)\s+(?![:?+]?=)")
_ONLY_USING = re.compile(
    r"""\s*(?:\[[^\]]*\]\s*$|config\s+\w|export[\w\s]+$|(?:else\s+)?ifn?(?:def|eq)\b
    |@?echo\s+(?![^>]*>|=)|\$\((?:info|warning|error)\s)""",
    re.VERBOSE,
)


class _Setting(NamedTuple):
    line: Line
    # Without its quotes.
    value: str
    start: int


Found = Mention[_Setting]


def _entries(line: Line) -> Iterator[Line]:
    """NVRAM dumps part their entries with NULs."""
    for entry in re.finditer(r"[^\0]+", line.text):
        yield line._replace(offset=line.offset + entry.start(), text=entry[0])


def _mentions(line: Line, code: str) -> Iterator[Found]:
    """`code` is the line without its comment."""
    source, offset = line.source, line.offset
    if not_set := _NOT_SET.match(line.text):
        yield Mention(not_set[1], source, offset, "unsets", how="is turned off here")
    if _ONLY_USING.match(code):
        return
    if unset := _UNSET.match(code):
        names = _WORD.finditer(code, unset.end())
        yield from (Mention(word["name"], source, offset + word.start(), "unsets") for word in names)
    elif setting := _SETTING.match(code):
        name, rest = setting["name"], _TRAILING_COMMENT.sub("", code[setting.end() :])
        value = rest.strip().strip("\"'")
        start = offset + setting.end() + rest.index(value)
        found: Found = Mention(name, source, offset + setting.start("name"), "sets", _Setting(line, value, start))
        yield found._replace(role="unknown", value=None) if _GOES_ON.match(source.text, start + len(value)) else found
        # A name such as 0:maxp2ga0 is a key of its own, and a word in a value is only text.
        has_value = "=" in setting["sign"] or setting["keyword"]
        is_plain = _NAME.fullmatch(name) and not name.startswith("-")
        for word in _WORD.finditer(code, setting.end() if is_plain else 0):
            is_text = word["read"] or (has_value and word.start() >= setting.end())
            # -DNAME=$(NAME) only hands the value on.
            is_handed_on = (variable := _VARIABLE.match(code, word.end())) and variable[1] == word["name"]
            if (word["flag"] or word["sets"] or not is_text) and not is_handed_on:
                yield Mention(word["name"], source, offset + word.start("name"), "unknown")


def _numbers(mention: Found, setting: _Setting) -> list[Reading]:
    name, at = mention.name, mention.at
    kconfig.check(mention.source, name, setting.line.text, at)
    if (level := kconfig.zephyr_level(name)) is None:
        parts = re.finditer(r"(?:^|(?<=,))[^,]*", setting.value.removesuffix(","))
        identity = f"{name} in [{setting.line.section}]" if setting.line.section else None
        return [reading(name, part[0], at, setting.start + part.start(), identity) for part in parts]
    if setting.value != "y":
        raise not_a_number(name, setting.value, at)
    extent = (mention.offset + len(kconfig.ZEPHYR), mention.offset + len(name))
    return [Reading(kconfig.ZEPHYR_CHOICE, f"{name.removeprefix(kconfig.ZEPHYR)}=y", level, at, None, extent)]


def _texts(mention: Found) -> tuple[str, str]:
    """Return a mention's statement with its value masked, and as it is written."""
    if mention.value is None:
        return (f"{mention.name} is not set",) * 2
    line, value, start = mention.value
    shown = (
        line.text[: start - line.offset + len(value)]
        + re.split(r"[^\"']", line.text[start - line.offset + len(value) :])[0]
    )
    if kconfig.zephyr_level(mention.name) is not None:
        return f"{kconfig.ZEPHYR}{MASK} = y", shown
    keywords = line.text[: mention.offset - line.offset].split()
    sign = line.text[mention.offset - line.offset + len(mention.name) : start - line.offset].strip(" \t\"'")
    return " ".join(filter(None, [*keywords, mention.name, sign, MASK])), shown


class KeyValue(Reader):
    def __init__(self, sources: Sequence[Source], part: Part) -> None:
        super().__init__(sources, part)
        self._built = {one: BuildFile(one) for one in sources if language(one) in ("make", "cmake", "shell")}
        self._whole = {one: self._built[one].code if one in self._built else _code(one) for one in sources}
        self._lines = sections.lines(sources, part.within)

    def _mentions(self, key: str) -> list[Found]:
        needle, found = max(key.split("*"), key=len), []
        for line in chain.from_iterable(_entries(line) for line in self._lines if needle in line.text):
            code, built = (
                self._whole[line.source][line.offset : line.offset + len(line.text)],
                self._built.get(line.source),
            )
            branch = built.branches.at(line.offset + len(code) - 1) if built else ()
            context = (f"[{line.section}]",) if line.section else ()
            found += [one._replace(branch=branch, context=context) for one in _mentions(line, code)]
        return matching(found, key)

    def keys(self) -> Iterable[str]:
        names = (found.name for found in self._mentions("*") if found.role == "sets")
        return (name if kconfig.zephyr_level(name) is None else kconfig.ZEPHYR_CHOICE for name in names)

    def find(self, key: str) -> Matches:
        mentions = self._mentions(key)
        if key.startswith(kconfig.ZEPHYR[:-1]) or any(found.name.startswith(kconfig.ZEPHYR) for found in mentions):
            return self._zephyr(key, mentions)
        if old_name := kconfig.OLD_NAMES.get(key):
            old = self._mentions(old_name)
            mentions += [one for one in old if one.source.text.rfind(kconfig.OLD_BLOCK, 0, one.offset) < 0]
        return account(_in_force(mentions), _numbers, self._statements)

    def _statements(self, accepted: list[tuple[Found, list[Reading]]]) -> Iterator[ReadStatement]:
        """Describe the lines that were read."""
        extents = ((mention.source, found.extent) for mention, readings in accepted for found in readings)
        masks = Masks((source, extent) for source, extent in extents if extent)
        for mention, readings in sorted(
            accepted, key=lambda pair: (self.sources.index(pair[0].source), pair[0].offset)
        ):
            built = self._built.get(mention.source)
            context = built.outline.context_at(mention.offset, masks) if built else mention.context
            key = readings[0].key if readings else mention.name
            yield ReadStatement(key, Wording(context, *_texts(mention)), mention.at, readings)

    def _zephyr(self, key: str, mentions: list[Found]) -> Matches:
        """These options are one setting: naming one must not hide a switch to another."""
        family = [_with_n_as_unset(found) for found in self._mentions(kconfig.ZEPHYR_CHOICE)]
        for found in family:
            if found.name == kconfig.ZEPHYR_DYNAMIC and found.role != "unsets":
                raise InputError(
                    f"{found.name}=y lets the application raise the power at run time, so this setting is no "
                    "ceiling; turn it off, or state the radio's highest power in the manifest",
                    found.at,
                )
        # The antenna's option takes the place of the choice, unless it is 0.
        if key == kconfig.ZEPHYR_ANTENNA:
            own = account(_in_force(mentions), _numbers, self._statements)
            if own.readings and all(found.value for found in own.readings):
                return own
        is_named = re.match(rf"{kconfig.ZEPHYR}(?:PLUS|MINUS|0|DBM|ANTENNA$)", key)
        mentions = family if is_named else [_with_n_as_unset(found) for found in mentions]
        matches = account(_in_force(mentions), _numbers, self._statements)
        # An option that is turned off leaves no gap where another stands.
        gone = {gap.key for gap in matches.gaps}
        if any(kconfig.ZEPHYR + found.raw.removesuffix("=y") not in gone for found in matches.readings):
            matches.gaps = [gap for gap in matches.gaps if kconfig.zephyr_level(gap.key) is None]
        return matches

    def lookalike(self, key: str) -> Lookalike | None:
        """An option that is turned off is absent."""
        off = {
            found.offset for found in self._mentions(kconfig.ZEPHYR_CHOICE) if _with_n_as_unset(found).role == "unsets"
        }
        lines: dict[Source, list[tuple[int, int]]] = {}
        for source, offset, text, _ in self._lines:
            if offset not in off:
                lines.setdefault(source, []).append((offset, offset + len(text)))
        code = {source: only(self._whole[source], extents) for source, extents in lines.items()}
        return spelling.lookalike(key, code, self._whole)


def _code(source: Source) -> str:
    return _COMMENT.sub(lambda found: " " * len(found[0]), source.text)


def _with_n_as_unset(found: Found) -> Found:
    is_off = found.name.startswith(kconfig.ZEPHYR) and found.value and found.value.value == "n"
    return found._replace(role="unsets", value=None, how="is turned off here") if is_off else found


def _in_force(mentions: Iterable[Found]) -> Iterator[Found]:
    """Without the unsets of Kconfig options that nothing has set: a whole configuration lists every option."""
    seen = set()
    for found in mentions:
        if found.role != "unsets" or found.name in seen or not found.name.startswith("CONFIG_"):
            seen.add(found.name)
            yield found

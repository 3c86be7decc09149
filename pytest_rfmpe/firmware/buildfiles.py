"""Compiler flags and variables in makefiles, CMake, shell scripts and any other text."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pytest_rfmpe.firmware.branches import Branch, Branches, Fork, are_exclusive
from pytest_rfmpe.firmware.canonical import MASK, Masks, tidied
from pytest_rfmpe.firmware.common import Source, Wording, code_of
from pytest_rfmpe.firmware.compiler.definitions import Defined
from pytest_rfmpe.firmware.flags import Flag, Passage, Piece, flag_wording, flags, mention
from pytest_rfmpe.firmware.mentions import Mention
from pytest_rfmpe.firmware.outline import Outline
from pytest_rfmpe.syntax import cmake, ini, make, shell
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.tokens import MAX_DEPTH, Statement, Token

_STATEMENTS = {"make": make.statements, "cmake": cmake.statements, "shell": shell.statements, "ini": ini.statements}
# In a language that is not known, a line without its comment.
_LINE = re.compile(r"^(?![ \t]*(?:;|//|#))(?:(?!\s#).)+", re.MULTILINE)
_ASSIGNMENTS = {
    "make": re.compile(
        r"(?:(?:override|export|private)\s+)*(?P<name>\w+)\s*(?P<sign>:{0,3}=|[?+!]=)(?P<value>.*)", re.S
    ),
    "shell": re.compile(r"""(?:(?:export|local|readonly)\s+)?(?P<name>\w+)(?P<sign>\+?=)(?P<value>"[^"]*"|\S*)$"""),
    "cmake": re.compile(
        r"set\s*\(\s*(?P<name>\w+)(?P<sign>)(?P<value>.*?)(?:\s(?:CACHE|PARENT_SCOPE)\b.*)?\)$", re.I | re.S
    ),
}
_TALKING = re.compile(
    r"(?i:message)\s*\(|\$\((?:info|warning|error)\s(?!.*\$\(eval)|(?:export|unexport|mark_as_advanced)[\s(][\w\s)]*$"
)
_CLEARING = re.compile(r"(?:undefine|unset)[\s(]+(\w+)")
_ECHO = re.compile(r"[@-]*(?:echo|printf)\s")
_REMOVING = re.compile(r"remove_definitions\s*\(|list\s*\(\s*(?:REMOVE_ITEM|FILTER)\s", re.IGNORECASE)
_REWRITING = re.compile(r"(?:string\s*\(\s*(?:REGEX\s+)?REPLACE|list\s*\(\s*TRANSFORM)\s|.*\bsed\s", re.IGNORECASE)
_ASKING = re.compile(r"(?:else\s*|el)?(?:if\w*|while|case)\b", re.IGNORECASE)
# A command with the arguments that say which target or list gets its flags.
_CMAKE_RECEIVER = re.compile(
    r"(?i:(?:list|string|idf_build_set_property)\s*\(\s*\S+\s+\S*|(?:target_|set_)\w+\s*\(\s*\S*|\w+\s*\()"
)
_CMAKE_VISIBILITY = re.compile(r"\b(?:PUBLIC|PRIVATE|INTERFACE)\b")
# What stands beside a flag and says nothing about it. The last choice is the start of the flag itself.
_FLAG_START = r"""["']?(?:[-/][DU][ \t]*["']?)?\Z"""
_OTHER_FLAGS = re.compile(rf"""["']?(?<![\w-])-(?:[DU]\s*|[IWOfmgl])\w\S*|{_FLAG_START}""")
_OTHER_DEFINITIONS = re.compile(rf"""(?:-[DU]\s*\w+=?|\w+=)(?:\$\(\w+\)|[^\s,;>])*;?|{_FLAG_START}""")
_CALL = re.compile(r"\$(?:[({]([\w-]+)\s|(<))|[({]|[)}>]|,")


class _Call(NamedTuple):
    """A function of make, a generator expression of CMake or a mere bracket, and which of its arguments is open."""

    name: str
    fork: Fork
    start: int
    argument: int = 0


def language(source: Source) -> str | None:
    return "cmake" if "cmake" in source.name else "make" if "makefile" in source.name else language_of(source.file)


def _in_calls(text: str, found: Iterable[Flag]) -> Iterator[tuple[Flag, list[_Call]]]:
    calls: list[_Call] = []
    done = 0
    for flag in found:
        for mark in _CALL.finditer(text, done, flag.offset):
            if mark[0] == ",":
                calls[-1:] = [call._replace(argument=call.argument + 1) for call in calls[-1:]]
            elif mark[0] not in ")}>":
                calls.append(_Call(mark[1] or mark[2] or "", Fork(), mark.start()))
            elif calls and (mark[0] == ">") == (calls[-1].name == "<"):
                calls.pop()
        done = flag.offset
        yield flag, calls[-MAX_DEPTH:]


class BuildFile:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.language = language(source)
        if self.language in _STATEMENTS:
            self._statements = _STATEMENTS[self.language](source.text, source.file)
        else:
            lines = _LINE.finditer(source.text)
            self._statements = [Statement((Token("word", line[0], 0, *line.span()),), ()) for line in lines]
        self.branches = Branches(self._statements)
        self.code = code_of(source, self._statements)
        self.outline = Outline(source, self.language)

    def describe(self, mention: Defined, masks: Masks) -> Wording:
        """Return the wording of a flag, or of a statement that sets or clears a variable."""
        index = bisect_right(self._statements, mention.offset, key=lambda statement: statement.tokens[0].start) - 1
        start, end = self._statements[index].tokens[0].start, self._statements[index].tokens[-1].end
        text, offset = self.code[start:end], mention.offset - start
        context = self.outline.context_at(mention.offset, masks)
        pattern = _ASSIGNMENTS.get(self.language or "")
        assignment = pattern.match(text) if pattern else None
        if assignment and offset <= assignment.start("name"):
            head, tail = text[: assignment.start("value")], text[assignment.end("value") :]
            return Wording(context, self._tidied(f"{head} {MASK} {tail}"), text)
        if not offset and mention.role == "unsets" and _CLEARING.match(text):
            return Wording(context, self._tidied(text), text)
        return flag_wording(self.code, mention, (*context, *self._flag_context(text, offset, assignment)))

    def _tidied(self, text: str) -> str:
        """Return the start of a statement as canonical text. CMake's commands may be in either case."""
        command, bracket, rest = text.partition("(")
        return tidied(command.lower() + bracket + rest if self.language == "cmake" else text)

    def _flag_context(self, text: str, offset: int, assignment: re.Match[str] | None) -> list[str]:
        """Return what a flag is handed to, such as `CFLAGS +=`, and any `$(if ...)` or `$<...>` around it."""
        _, calls = next(_in_calls(text, [Flag("", offset, "", None)]))
        call_start = next((call.start for call in calls if call.name), offset)
        if assignment:
            receiver = text[: assignment.start("value")]
        elif self.language == "cmake" and (command := _CMAKE_RECEIVER.match(text, 0, offset)):
            receiver = " ".join([command[0], *_CMAKE_VISIBILITY.findall(text, command.end(), offset)[-1:]])
        else:
            receiver = _OTHER_FLAGS.sub(" ", text[:call_start])
        parts = [self._tidied(receiver), tidied(_OTHER_DEFINITIONS.sub(" ", text[call_start:offset]))]
        return [part for part in parts if part]

    def mentions(self) -> Iterator[Defined]:
        """A variable's name starts with `$`."""
        # The definitions that each variable holds, until they are handed on.
        held: dict[str, list[Defined]] = {}
        pattern = _ASSIGNMENTS.get(self.language or "")
        for statement in self._statements:
            start = statement.tokens[0].start
            passage = Passage([Piece(self.source, start, self.code[start : statement.tokens[-1].end])])
            assignment, branch = pattern.match(passage.text) if pattern else None, self.branches.at(start)
            variable, sign = assignment.group("name", "sign") if assignment else ("", "+=")
            if cleared := _CLEARING.match(passage.text):
                variable, sign = cleared[1], "="
            if sign == "?=" and variable in held:
                branch += ((Fork(), 0),)
            here = list(self._mentions(passage, assignment, branch))
            read = set(re.findall(r"\$[({]?(\w+)", passage.text))
            # Only an assignment with a colon makes make look at a variable there and then.
            for name in read - {variable} if self.language != "make" or ":" in sign else ():
                held.pop(name, None)
            if sign not in ("+=", "?=") and variable not in read:
                how = f"is dropped here, where {variable} is set anew"
                lost = {
                    (one.name, one.place) for one in held.get(variable, ()) if not are_exclusive(one.branch, branch)
                }
                yield from (
                    Mention(name, self.source, start, "unsets", None, branch, place, how) for name, place in lost
                )
                held[variable] = [one for one in held.get(variable, ()) if one.branch[: len(branch)] != branch]
            held.setdefault(variable, []).extend(one for one in here if one.role == "sets" and one.name[0] != "$")
            yield from here

    def _mentions(self, passage: Passage, assignment: re.Match[str] | None, branch: Branch) -> Iterator[Defined]:
        text = passage.text
        is_asking = not assignment and self.language in ("make", "cmake", "shell") and _ASKING.match(text)
        if _TALKING.match(text) or (is_asking and self.language != "shell"):
            return
        if assignment:
            place = passage.place(assignment.start("name"))
            variable: Defined = Mention(f"${assignment['name']}", *place, "unknown", None, branch)
            definition = passage.definition(*assignment.span("value"))
            yield variable if assignment["sign"] in ("+=", "!=") else variable._replace(role="sets", value=definition)
        takes_names = not (is_asking or _ECHO.match(text))
        is_removing, is_rewriting = _REMOVING.match(text), _REWRITING.match(text)
        for flag, calls in _in_calls(text, flags(text, assignment.start("value") if assignment else 0)):
            first = {call.name for call in calls if not call.argument}
            if not (flag.letter or takes_names) or first & {"filter", "findstring", "origin"}:
                continue
            arms = [(call.fork, int(call.argument > 1)) for call in calls if call.name in ("if", "<")]
            found = mention(passage, flag, assignment["name"] if assignment else str(passage.pieces[0].start))
            found = found._replace(branch=(*branch, *arms))
            if is_removing or "filter-out" in first:
                yield found._replace(role="unsets", value=None, place="", how="is removed here")
            elif is_rewriting or any(call.name.endswith("subst") and call.argument < 2 for call in calls):
                yield found._replace(role="unknown", value=None)
            else:
                # CMake moves this command's definitions ahead of its other flags.
                is_last = flag.letter == "U" and text[:15].lower() == "add_definitions"
                yield found._replace(place="last") if is_last else found
            if not flag.letter:
                yield found._replace(name=f"${flag.name}", role="unknown", value=None)

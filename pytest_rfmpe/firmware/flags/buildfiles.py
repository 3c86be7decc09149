"""Compiler flags and variables in makefiles, CMake, shell scripts and any other text."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pytest_rfmpe.firmware.canonical import MASK, Masks, tidied
from pytest_rfmpe.firmware.compiler.ctokens import CMention
from pytest_rfmpe.firmware.conditionals import Branch, BranchMap, Conditional, are_exclusive, encloses
from pytest_rfmpe.firmware.flags.parsing import AFTER_ALL, Flag, FlagText, Snippet, flag_wording, flags_in, mention_of
from pytest_rfmpe.firmware.mentions import Mention
from pytest_rfmpe.firmware.outline import Outline
from pytest_rfmpe.firmware.reader import Wording
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.syntax.parsers import PARSERS
from pytest_rfmpe.syntax.tokens import MAX_DEPTH, Statement, Token

BUILD_LANGUAGES = ("make", "cmake", "shell")

# In any other language, a line without its comment.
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
# A statement that only prints or exports.
_HARMLESS = re.compile(
    r"(?i:message)\s*\(|\$\((?:info|warning|error)\s(?!.*\$\(eval)|(?:export|unexport|mark_as_advanced)[\s(][\w\s)]*$"
)
_CLEARING = re.compile(r"(?:undefine|unset)[\s(]+(\w+)")
_ECHO = re.compile(r"[@-]*(?:echo|printf)\s")
_REMOVING = re.compile(r"remove_definitions\s*\(|list\s*\(\s*(?:REMOVE_ITEM|FILTER)\s", re.IGNORECASE)
_REWRITING = re.compile(r"(?:string\s*\(\s*(?:REGEX\s+)?REPLACE|list\s*\(\s*TRANSFORM)\s|.*\bsed\s", re.IGNORECASE)
_CONDITION = re.compile(r"(?:else\s*|el)?(?:if\w*|while|case)\b", re.IGNORECASE)
_CALL_MARK = re.compile(r"\$(?:[({]([\w-]+)\s|(<))|[({]|[)}>]|,")

# A command with the arguments that say which target or list gets its flags.
_CMAKE_RECEIVER = re.compile(
    r"(?i:(?:list|string|idf_build_set_property)\s*\(\s*\S+\s+\S*|(?:target_|set_)\w+\s*\(\s*\S*|\w+\s*\()"
)
_CMAKE_VISIBILITY = re.compile(r"\b(?:PUBLIC|PRIVATE|INTERFACE)\b")
# What stands before a flag and says nothing about it: other flags, and the start of the flag itself.
_FLAG_START = r"""["']?(?:[-/][DU][ \t]*["']?)?\Z"""
_OTHER_FLAGS = re.compile(rf"""["']?(?<![\w-])-(?:[DU]\s*|[IWOfmgl])\w\S*|{_FLAG_START}""")
_OTHER_DEFINITIONS = re.compile(rf"""(?:-[DU]\s*\w+=?|\w+=)(?:\$\(\w+\)|[^\s,;>])*;?|{_FLAG_START}""")


class _OpenCall(NamedTuple):
    """A function of make, a generator expression of CMake (named `<`) or a mere bracket that is still open."""

    name: str
    # Its branches, if it is one that chooses.
    conditional: Conditional
    start: int
    # Which of its arguments is open, from 0.
    argument: int = 0


def _with_open_calls(text: str, flags: Iterable[Flag]) -> Iterator[tuple[Flag, list[_OpenCall]]]:
    """Yield each flag of a statement with the calls that it stands in, outermost first."""
    calls: list[_OpenCall] = []
    done = 0
    for flag in flags:
        for mark in _CALL_MARK.finditer(text, done, flag.offset):
            if mark[0] == ",":
                calls[-1:] = [call._replace(argument=call.argument + 1) for call in calls[-1:]]
            elif mark[0] not in ")}>":
                calls.append(_OpenCall(mark[1] or mark[2] or "", Conditional(), mark.start()))
            elif calls and (mark[0] == ">") == (calls[-1].name == "<"):
                calls.pop()
        done = flag.offset
        yield flag, calls[-MAX_DEPTH:]


def _is_first_argument(calls: Iterable[_OpenCall], functions: tuple[str, ...]) -> bool:
    """Return whether a flag stands in the first argument of one of some functions, which is their pattern."""
    return any(call.name in functions and not call.argument for call in calls)


class _Command:
    """One statement of a build file, and what kind it is."""

    def __init__(self, snippet: Snippet, language: str | None, branch: Branch) -> None:
        """Classify a statement that stands in a branch."""
        self.snippet, self.language, self.branch = snippet, language, branch
        self.text = snippet.text
        pattern = _ASSIGNMENTS.get(language or "")
        self.assignment = pattern.match(self.text) if pattern else None
        self.clearing = _CLEARING.match(self.text)
        # Flags that no variable gets are treated as if they were added to a nameless one.
        self.variable, self.sign = self.assignment.group("name", "sign") if self.assignment else ("", "+=")
        if self.clearing:
            self.variable, self.sign = self.clearing[1], "="
        self._is_condition = not self.assignment and language in BUILD_LANGUAGES and bool(_CONDITION.match(self.text))
        self._is_removing, self._is_rewriting = bool(_REMOVING.match(self.text)), bool(_REWRITING.match(self.text))

    def mentions(self) -> Iterator[CMention]:
        """Yield the variable that it sets, with `$` before its name, and then its flags."""
        # In a shell, a condition is a command, which may be the compiler.
        if _HARMLESS.match(self.text) or (self._is_condition and self.language != "shell"):
            return
        flag_text = FlagText([self.snippet])
        if self.assignment:
            yield self._variable_mention(self.assignment, flag_text)
        ignores_bare_names = self._is_condition or _ECHO.match(self.text)
        flags = flags_in(self.text, self.assignment.start("value") if self.assignment else 0)
        for flag, calls in _with_open_calls(self.text, flags):
            if _is_first_argument(calls, ("filter", "findstring", "origin")) or (
                ignores_bare_names and not flag.letter
            ):
                continue
            owner = self.assignment["name"] if self.assignment else str(self.snippet.start)
            choices = [(call.conditional, int(call.argument > 1)) for call in calls if call.name in ("if", "<")]
            mention = mention_of(flag, flag_text, owner)._replace(branch=(*self.branch, *choices))
            yield self._with_effect(mention, flag, calls)
            # A bare name may as well be a variable that the command sets, as in `math(EXPR NAME 30)`.
            if not flag.letter:
                yield mention._replace(name=f"${flag.name}", role="unknown", value=None)

    def _variable_mention(self, assignment: re.Match[str], flag_text: FlagText) -> CMention:
        """Return the mention of an assignment's variable. What `+=` or a shell command makes of it is unknown."""
        name, origin = f"${assignment['name']}", flag_text.origin(assignment.start("name"))
        if assignment["sign"] in ("+=", "!="):
            return Mention(name, *origin, "unknown", None, self.branch)
        return Mention(name, *origin, "sets", flag_text.definition(*assignment.span("value")), self.branch)

    def _with_effect(self, mention: CMention, flag: Flag, calls: list[_OpenCall]) -> CMention:
        """Return a flag's mention as the command and the calls around it leave it: they may remove or rewrite it."""
        if self._is_removing or _is_first_argument(calls, ("filter-out",)):
            return mention._replace(role="unsets", value=None, owner="", reason="is removed here")
        if self._is_rewriting or any(call.name.endswith("subst") and call.argument < 2 for call in calls):
            return mention._replace(role="unknown", value=None)
        # CMake moves this command's definitions ahead of its other flags.
        if flag.letter == "U" and self.text.lower().startswith("add_definitions"):
            return mention._replace(owner=AFTER_ALL)
        return mention

    def flag_context(self, offset: int) -> list[str]:
        """Return what the flag at an offset is handed to, such as `CFLAGS +=`, and any `$(if` or `$<` around it."""
        _, calls = next(_with_open_calls(self.text, [Flag("", offset, "", None)]))
        call_start = next((call.start for call in calls if call.name), offset)
        if self.assignment:
            receiver = self.text[: self.assignment.start("value")]
        elif self.language == "cmake" and (command := _CMAKE_RECEIVER.match(self.text, 0, offset)):
            receiver = " ".join([command[0], *_CMAKE_VISIBILITY.findall(self.text, command.end(), offset)[-1:]])
        else:
            receiver = _OTHER_FLAGS.sub(" ", self.text[:call_start])
        parts = [self.canonical(receiver), tidied(_OTHER_DEFINITIONS.sub(" ", self.text[call_start:offset]))]
        return [part for part in parts if part]

    def canonical(self, text: str) -> str:
        """Return the start of the statement as canonical text. CMake's commands may be written in either case."""
        name, bracket, rest = text.partition("(")
        return tidied(name.lower() + bracket + rest if self.language == "cmake" else text)


def _dropped_flags(command: _Command, unused: dict[str, list[CMention]]) -> list[CMention]:
    """Return an unset for each flag that a command loses by giving its variable a new value.

    `unused` holds the flags in each variable that nothing has read yet. This brings it up to date.
    """
    variable, branch = command.variable, command.branch
    read = set(re.findall(r"\$[({]?(\w+)", command.text))
    # Only an assignment with a colon makes make read a variable there and then.
    for name in read - {variable} if command.language != "make" or ":" in command.sign else ():
        unused.pop(name, None)
    if command.sign in ("+=", "?=") or variable in read:
        return []
    flags = unused.get(variable, [])
    unused[variable] = [flag for flag in flags if not encloses(branch, flag.branch)]
    lost = dict.fromkeys((flag.name, flag.owner) for flag in flags if not are_exclusive(flag.branch, branch))
    source, start, _ = command.snippet
    reason = f"is dropped here, where {variable} is set anew"
    return [Mention(name, source, start, "unsets", None, branch, owner, reason) for name, owner in lost]


class BuildFile:
    """One file that may hold compiler flags."""

    def __init__(self, source: SourceText) -> None:
        """Split a file into statements. In a language that is no build's, each line is one."""
        self.source = source
        if source.language in (*BUILD_LANGUAGES, "ini"):
            self._statements = PARSERS[source.language](source.text, source.file)
        else:
            lines = _LINE.finditer(source.text)
            self._statements = [Statement((Token("word", line[0], 0, *line.span()),), ()) for line in lines]
        self._language = source.language
        self.branches = BranchMap(self._statements)
        self.outline = Outline(source, source.language)
        # The text without comments.
        self.code = source.only(self._statements)

    def _command(self, statement: Statement) -> _Command:
        """Classify a statement."""
        start, end = statement.tokens[0].start, statement.tokens[-1].end
        return _Command(Snippet(self.source, start, self.code[start:end]), self._language, self.branches.at(start))

    def mentions(self) -> Iterator[CMention]:
        """Yield every mention of a flag or a variable, in order. A variable's name starts with `$`."""
        unused: dict[str, list[CMention]] = {}
        for command in map(self._command, self._statements):
            # `?=` does nothing in a build that has set the variable already.
            if command.sign == "?=" and command.variable in unused:
                command.branch += ((Conditional(), 0),)
            mentions = list(command.mentions())
            yield from _dropped_flags(command, unused)
            flags = (mention for mention in mentions if mention.role == "sets" and mention.name[0] != "$")
            unused.setdefault(command.variable, []).extend(flags)
            yield from mentions

    def describe(self, mention: CMention, masks: Masks) -> Wording:
        """Return the wording of a flag, or of a statement that sets or clears a variable."""
        index = bisect_right(self._statements, mention.offset, key=lambda statement: statement.tokens[0].start) - 1
        command = self._command(self._statements[index])
        text, assignment, offset = command.text, command.assignment, mention.offset - command.snippet.start
        context = self.outline.context_at(mention.offset, masks)
        if assignment and offset <= assignment.start("name"):
            head, tail = text[: assignment.start("value")], text[assignment.end("value") :]
            return Wording(context, command.canonical(f"{head} {MASK} {tail}"), text)
        if command.clearing and not offset:
            return Wording(context, command.canonical(text), text)
        return flag_wording(self.code, mention, (*context, *command.flag_context(offset)))

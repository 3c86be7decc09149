"""What each mention of a name does in C and C++ source: in one file, and in the files and flags of a reference."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from pytest_rfmpe.firmware.compiler import assignments
from pytest_rfmpe.firmware.compiler.arithmetic import NotConstantError
from pytest_rfmpe.firmware.compiler.ctokens import CMention, CToken, Definition, closing
from pytest_rfmpe.firmware.compiler.runs import TokenRun
from pytest_rfmpe.firmware.conditionals import Branch, BranchMap, are_exclusive
from pytest_rfmpe.firmware.formats import kconfig
from pytest_rfmpe.firmware.mentions import Mention
from pytest_rfmpe.firmware.outline import Outline
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.syntax import c
from pytest_rfmpe.syntax.tokens import Token, spelled

# These directives can only use a name.
_ONLY_USING = {*c.OPENING, *c.BRANCHING, "endif", "error", "warning", "line"}


class Declaration(NamedTuple):
    """A declaration of a name, with or without a value."""

    name: CToken
    declared_type: tuple[str, ...]
    is_parameter: bool


def unknown_mention(name: CToken) -> CMention:
    """Return a mention of a name whose effect cannot be told."""
    return Mention(name.text, name.source, name.start, "unknown", branch=name.branch)


class CFile:
    """One file of C, indexed by the names in it."""

    def __init__(self, source: SourceText, *, directives_only: bool = False) -> None:
        """Lex a file. With `directives_only`, all but its directives is taken to be in another language."""
        self.source = source
        self.lines = c.lines(source.text, source.file)
        self.branches = BranchMap(self.lines)
        self.outline = Outline(source, "c")
        # Each `#define` and `#undef`, by its macro.
        self.directives: dict[str, list[CMention]] = {}
        self._occurrences: dict[str, list[tuple[TokenRun, int]]] = {}
        code: list[CToken] = []
        bodies: list[TokenRun] = []
        for line in self.lines:
            directive = c.directive(line.tokens)
            if directive is None:
                code += () if directives_only else self._located(line.tokens)
            elif directive == "include":
                # What it brings is not known, so a list that it stands in is not known either.
                code += self._located(line.tokens[:1])
            elif directive not in _ONLY_USING and len(line.tokens) > 2:
                bodies.append(self._add_directive(directive, line.tokens[2:]))
        for run in () if directives_only else (TokenRun(code), *bodies):
            for index, token in enumerate(run.tokens):
                if token.kind == "name":
                    self._occurrences.setdefault(token.text, []).append((run, index))

    def _located(self, tokens: Sequence[Token]) -> list[CToken]:
        """Return the tokens of one line with their file and branch."""
        branch = self.branches.at(tokens[0].start)
        return [CToken(token.text, token.kind, self.source, token.start, branch) for token in tokens]

    def _add_directive(self, directive: str, tokens: Sequence[Token]) -> TokenRun:
        """Record what a directive does to a macro, and return those of its tokens that may become code."""
        name, *body = self._located(tokens)
        mention, parameters = unknown_mention(name), None
        if directive in ("define", "cmakedefine"):
            if body and body[0].text == "(" and body[0].start == tokens[0].end:
                end = closing(body, 0)
                parameters, body = tuple(token.text for token in body[1:end] if token.text != ","), body[end + 1 :]
            mention = mention._replace(role="sets", value=Definition(body, "macro", parameters))
        elif directive == "undef":
            mention = mention._replace(role="unsets")
        elif name.text == "pop_macro" and len(body) > 1:
            mention = mention._replace(name=body[1].text.strip('"'))
        else:
            return TokenRun([name, *body], name.text)
        self.directives.setdefault(mention.name, []).append(mention)
        return TokenRun(body, name.text, parameters or ())

    def code(self) -> str:
        """Return the text without its comments."""
        return self.source.only(self.lines)

    def names(self) -> list[str]:
        """Return the file's macros, then every name in its code."""
        return [*self.directives, *self._occurrences]

    def occurrences(self, name: str) -> list[tuple[TokenRun, int]]:
        """Return the run and index of a name wherever it stands in code or in a macro's body, in the file's order."""
        return sorted(self._occurrences.get(name, ()), key=lambda pair: pair[0].tokens[pair[1]].start)

    def typedefs(self, name: str) -> Iterator[Sequence[str]]:
        """Yield the texts of each type that a name is defined as. A struct or the like has none."""
        for run, index in self.occurrences(name):
            head, following = run.head_before(index), run.text(index + 1)
            if head[-1:] == ["using"]:
                yield [token.text for token in run.tokens[index + 1 : run.end_of(index)]]
            elif "typedef" in head and following == ";":
                yield head
            elif "enum" in head[-2:] and following in ("{", ":"):
                yield ["enum"]
            elif run.text(index - 1) == "}" and following == ";":
                yield ["enum"] if run.is_enum(run.openings[index - 1]) else []

    def declarations(self, name: str) -> Iterator[Declaration]:
        """Yield each declaration of a name."""
        for run, index in self.occurrences(name):
            if run.text(index + 1) in tuple("=;,()[{") and (declared_type := run.declared_type(index)):
                yield Declaration(run.tokens[index], declared_type, run.is_in_parentheses(index))

    def assignments(self, name: str) -> Iterator[CMention]:
        """Yield each mention where code gives a name a value, or changes it in some other way."""
        for run, index in self.occurrences(name):
            mention = unknown_mention(run.tokens[index])
            try:
                if definition := assignments.assigned_value(run, index, self.directives):
                    yield mention._replace(role="sets", value=definition)
            except NotConstantError:
                yield mention

    def passed_as_argument(self, name: str) -> Iterator[tuple[CMention, str | None]]:
        """Yield each mention that hands a name to other code, with the callee. None stands for one that may set it."""
        for run, index in self.occurrences(name):
            if assignments.takes_address(run, index):
                yield unknown_mention(run.tokens[index]), None
            elif assignments.is_whole_argument(run, index):
                callee = None if assignments.is_defining_argument(run, index) else run.text(run.openings[index] - 1)
                yield unknown_mention(run.tokens[index]), callee


def _is_apart_from_all(branch: Branch, others: Iterable[CMention]) -> bool:
    """Return whether no build that takes a branch meets any of some mentions."""
    return all(are_exclusive(branch, other.branch) for other in others)


class CProgram:
    """The C files and the compiler flags of one reference, taken together."""

    def __init__(self, files: Sequence[CFile], flags: Iterable[CMention] = ()) -> None:
        """Index the flags by name. A build file's variable is among them, with `$` before its name."""
        self.files = files
        self.flags: dict[str, list[CMention]] = {}
        for flag in flags:
            self.flags.setdefault(flag.name, []).append(flag)
        self.mentions = cache(self._mentions)

    def _directives(self, name: str) -> list[CMention]:
        """Return each `#define` and `#undef` of a name."""
        return [mention for file in self.files for mention in file.directives.get(name, ())]

    def _declarations(self, name: str) -> list[Declaration]:
        """Return each declaration of a name."""
        return [declaration for file in self.files for declaration in file.declarations(name)]

    def _mentions(self, name: str) -> list[CMention]:
        """Return every mention that sets a name, unsets it or may do either. Flags come first, as for a compiler."""
        mentions = self.flags.get(name, []) + self._directives(name)
        if any(mention.value and mention.value.parameters is not None for mention in mentions):
            return mentions
        for mention in mentions:
            if kconfig.is_kconfig(mention.source):
                kconfig.refuse_dropped(mention.source, name, mention.source.line_at(mention.offset), mention.at)
        mentions += self._typed_assignments(name)
        # With `#define NAME NAME`, a header lets #ifdef see an enumerator.
        others = [mention for mention in mentions if not (mention.value and spelled(mention.value.tokens) == name)]
        mentions = others or mentions
        return [*mentions, *self._set_by_callees(name, mentions), *self._set_elsewhere(name, mentions)]

    def _typed_assignments(self, name: str) -> Iterator[CMention]:
        """Yield the assignments to a name. They take its declared type, if all its declarations agree on one."""
        types = {declaration.declared_type for declaration in self._declarations(name)}
        for mention in (mention for file in self.files for mention in file.assignments(name)):
            if mention.value and mention.value.declared_type == () and len(types) == 1:
                mention = mention._replace(value=mention.value._replace(declared_type=min(types)))
            yield mention

    def _set_by_callees(self, name: str, mentions: Sequence[CMention]) -> Iterator[CMention]:
        """Yield the mentions that hand a name to code that may set it. Nothing can set a macro or a constant."""
        constants = [mention for mention in mentions if mention.value and mention.value.kind != "variable"]
        for mention, callee in (pair for file in self.files for pair in file.passed_as_argument(name)):
            if _is_apart_from_all(mention.branch, constants) and (callee is None or self._is_assigning_macro(callee)):
                yield mention

    def _is_assigning_macro(self, name: str) -> bool:
        """Return whether a name is a macro with a `=` in its body."""
        bodies = (mention.value.tokens for mention in self._directives(name) if mention.value)
        return any(token.text == "=" for body in bodies for token in body)

    def _set_elsewhere(self, name: str, mentions: Sequence[CMention]) -> Iterator[CMention]:
        """Yield the declarations, such as `extern`, in builds that take the value from outside these files."""
        definitions = [mention for mention in mentions if mention.role == "sets"]
        for declaration in self._declarations(name) if definitions else ():
            if not declaration.is_parameter and _is_apart_from_all(declaration.name.branch, definitions):
                yield unknown_mention(declaration.name)

    def is_parameter(self, name: str) -> bool:
        """Return whether some function has a parameter of this name."""
        return any(declaration.is_parameter for declaration in self._declarations(name))

    def typedefs(self, name: str) -> list[Sequence[str]]:
        """Return the texts of each type that a name is defined as."""
        return [texts for file in self.files for texts in file.typedefs(name)]

"""What each mention of a name does in C and C++ source."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.firmware.branches import Branches
from pytest_rfmpe.firmware.common import Source, code_of
from pytest_rfmpe.firmware.compiler.arithmetic import NotConstantError
from pytest_rfmpe.firmware.compiler.definitions import (
    CLOSING,
    Defined,
    Definition,
    Word,
    closing,
    parted,
)
from pytest_rfmpe.firmware.compiler.runs import Run, is_around
from pytest_rfmpe.firmware.mentions import Mention
from pytest_rfmpe.firmware.outline import Outline
from pytest_rfmpe.syntax import c

_ONLY_USING = {*c.OPENING, *c.BRANCHING, "endif", "error", "warning", "line"}
_CHANGING = frozenset({"++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="})
_TAGS = frozenset({"struct", "class", "union", "enum", "namespace", "using"})


class Declaration(NamedTuple):
    name: Word
    words: tuple[str, ...]
    is_parameter: bool


class CSource:
    def __init__(self, source: Source, *, directives_only: bool = False) -> None:
        self.source = source
        self.lines = c.lines(source.text, source.file)
        self.branches = Branches(self.lines)
        self.directives: dict[str, list[Defined]] = {}
        self._places: dict[str, list[tuple[Run, int]]] = {}
        self.outline = Outline(source, "c")
        runs: list[list[Word]] = [[]]
        macros = [""]
        for line in self.lines:
            directive = c.directive(line.tokens)
            if directive in _ONLY_USING or (directive is None and directives_only):
                continue
            branch = self.branches.at(line.tokens[0].start)
            words = [Word(token.text, token.kind, source, token.start, branch) for token in line.tokens]
            if directive is None:
                runs[0] += words
            elif directive == "include":
                # What it brings is not known, so a list that it stands in is not either.
                runs[0].append(words[0])
            elif len(words) > 2:
                runs.append(self._directive(directive, words[2:], [token.end for token in line.tokens[2:]]))
                macros.append(words[2].text)
        for code in map(Run, () if directives_only else runs, macros):
            for place, word in enumerate(code.words):
                if word.kind == "name":
                    self._places.setdefault(word.text, []).append((code, place))

    def _directive(self, directive: str, words: list[Word], ends: Sequence[int]) -> list[Word]:
        """Note what it does to a macro, and return the words that may be code."""
        name, body = words[0], words[1:]
        mention: Defined = Mention(name.text, self.source, name.start, "unsets", branch=name.branch)
        if directive in ("define", "cmakedefine"):
            parameters = None
            if body and body[0].text == "(" and body[0].start == ends[0]:
                end = closing(body, 0)
                parameters, body = tuple(word.text for word in body[1:end] if word.text != ","), body[end + 1 :]
            mention = mention._replace(role="sets", value=Definition(body, "macro", parameters))
        elif name.text == "pop_macro" and len(body) > 1:
            mention = mention._replace(name=body[1].text.strip('"'), role="unknown")
        elif directive != "undef":
            return words
        self.directives.setdefault(mention.name, []).append(mention)
        return body

    def is_directive(self, offset: int) -> bool:
        line = self.lines[bisect_right(self.lines, offset, key=lambda line: line.tokens[0].start) - 1]
        return c.directive(line.tokens) is not None

    def position_of(self, name: str, offset: int) -> tuple[Run, int] | None:
        """Return the run and index of a name that stands in code. The name that a directive defines has none."""
        return next(
            ((run, index) for run, index in self._places.get(name, ()) if run.words[index].start == offset), None
        )

    def code(self) -> str:
        return code_of(self.source, self.lines)

    def names(self) -> list[str]:
        return [*self.directives, *self._places]

    def typedefs(self, name: str) -> Iterator[Sequence[str]]:
        for code, place in self._places.get(name, ()):
            head = code.before(place)
            if head[-1:] == ["using"]:
                yield [word.text for word in code.words[place + 1 : code.end_of(place)]]
            elif "typedef" in head and code.text(place + 1) == ";":
                yield head
            elif "enum" in head[-2:] and code.text(place + 1) in ("{", ":"):
                yield ["enum"]
            elif code.text(place - 1) == "}" and code.text(place + 1) == ";":
                yield ["enum"] if code.is_enum(code.openings[place - 1]) else []

    def declarations(self, name: str) -> Iterator[Declaration]:
        for code, place in self._places.get(name, ()):
            if code.text(place + 1) in tuple("=;,()[{") and (declared := code.declared(place)):
                yield Declaration(code.words[place], declared, code.text(code.openings[place]) == "(")

    def assignments(self, name: str) -> Iterator[Defined]:
        """Where code gives a name a value, or may."""
        for code, place in sorted(self._places.get(name, ()), key=lambda found: found[0].words[found[1]].start):
            word = code.words[place]
            try:
                if found := self._assignment(code, place):
                    yield Mention(name, self.source, word.start, "sets", found, word.branch)
            except NotConstantError:
                yield Mention(name, self.source, word.start, "unknown", branch=word.branch)

    def handovers(self, name: str) -> Iterator[tuple[Defined, str | None]]:
        """Where code hands a name to what may set it: by its address, to a macro at the top, or to a named callee."""
        for code, place in self._places.get(name, ()):
            word, opening, start = code.words[place], code.openings[place], place
            mention: Defined = Mention(name, self.source, word.start, "unknown", branch=word.branch)
            while code.text(start - 1) in (".", "->", "::"):
                start -= 2
            if code.text(start - 1) == "&" and (
                code.text(start - 2) in ("(", ",", "=", "{", "return")
                or code.text(start - 3) + code.text(start - 2) == "*)"
            ):
                yield mention, None
            elif code.text(opening) == "(" and {code.text(start - 1), code.text(place + 1)} <= set("(,)"):
                is_statement = opening > 0 and code.openings[opening] < 0 and not code.before(opening - 1)
                is_listed = opening > 0 and code.is_enum(code.openings[opening])
                is_written = code.text(opening - 1) in ("memcpy", "memmove", "memset")
                defines = (
                    (is_statement or is_listed or is_written) and start == opening + 1 and code.text(place + 1) == ","
                )
                yield mention, None if defines else code.text(opening - 1)

    def _assignment(self, code: Run, place: int) -> Definition | None:
        """None for a mere use."""
        after, sizes = place + 1, []
        while code.text(after) == "[":
            end = closing(code.words, after)
            sizes.append(code.words[after + 1 : end])
            after = end + 1
        if code.text(place - 1) in ("{", ",") and code.text(after) != "(" and code.is_enum(code.openings[place]):
            return self._enumerator(code, place)
        if (code.text(place - 1), code.text(after)) == ("(", ")") and code.text(place - 2) in (";", "{", "}"):
            after += 1
        is_designated = code.text(place - 1) in ("{", ",") and code.text(after) == ":"
        if code.text(after) in _CHANGING or code.text(place - 1) in ("++", "--") or is_designated:
            raise NotConstantError
        declared = code.declared(place)
        if declared and declared[-1] in _TAGS:
            return None
        # Attributes, such as PROGMEM.
        while declared and code.text(after).isidentifier() and (sizes or code.text(after + 1) in ("=", "(")):
            after = closing(code.words, after + 1) + 1 if code.text(after + 1) == "(" else after + 1
        if code.text(after) != "=" and not _constructs(code, place, after, declared):
            return None
        start = after + (code.text(after) == "=")
        end = code.end_of(start) if start > after else closing(code.words, after) + 1
        is_constant = {"const", "constexpr"}.intersection(declared or ()) and code.text(code.openings[place]) != "("
        return Definition(
            code.value(place, start, end),
            "constant" if is_constant else "variable",
            declared=declared or (),
            sizes=tuple(sizes) if declared else (),
        )

    def _enumerator(self, code: Run, place: int) -> Definition:
        """One without a value counts on from the last that has one."""
        name, opening = code.words[place], code.openings[place]
        if code.text(place + 1) == "=":
            return Definition(code.value(place, place + 2, code.end_of(place)), "constant")
        if code.text(place + 1) not in (",", "}"):
            raise NotConstantError
        steps, start = 0, []
        for item in list(parted(code.words[opening + 1 : place]))[-2::-1]:
            is_stated = len(item) > 2 and item[1].text == "="
            is_plain = len(item) == 1 and item[0].kind == "name" and item[0].text not in self.directives
            if not (is_stated or is_plain) or not all(is_around(word, name) for word in item):
                raise NotConstantError
            steps += 1
            if is_stated:
                opened, closed, plus = (name._replace(text=text, kind="mark") for text in "()+")
                start = [opened, *(word._replace(branch=name.branch) for word in item[2:]), closed, plus]
                break
        return Definition([*start, name._replace(text=str(steps), kind="number")], "constant")


def _constructs(code: Run, place: int, after: int, declared: Sequence[str] | None) -> bool:
    """Whether C++ initialises the name with brackets, in its declaration or ahead of a constructor's body."""
    if code.text(after) not in ("(", "{"):
        return False
    end = code.text(closing(code.words, after) + 1)
    if declared:
        first = code.text(after + 1)
        is_value = first[:1] in tuple("0123456789-(") or (first.isupper() and code.text(after + 2) == ")")
        return end in (";", ",") and (code.text(after) == "{" or is_value)
    while code.text(place - 1) == "," and code.text(place - 2) in CLOSING:
        place = code.openings[place - 2] - 1
    return code.text(place - 1) == ":" and code.text(place - 2) == ")" and end in (",", "{")

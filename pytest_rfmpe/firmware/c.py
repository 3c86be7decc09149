"""Macros, constants, enumerators and arrays: in source files, and as flags in build files."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import wildcard
from pytest_rfmpe.firmware import kconfig, spelling
from pytest_rfmpe.firmware.branches import are_exclusive
from pytest_rfmpe.firmware.buildfiles import BuildFile, language
from pytest_rfmpe.firmware.canonical import Masks
from pytest_rfmpe.firmware.common import (
    Code,
    Lookalike,
    Matches,
    Part,
    Reader,
    ReadStatement,
    Source,
    Wording,
    not_a_number,
    plain_number,
)
from pytest_rfmpe.firmware.compiler.arithmetic import NotConstantError
from pytest_rfmpe.firmware.compiler.declarations import CSource
from pytest_rfmpe.firmware.compiler.definitions import Defined, Definition, Words, spelled
from pytest_rfmpe.firmware.compiler.expressions import Value
from pytest_rfmpe.firmware.compiler.macros import (
    Build,
    Macros,
    Outcome,
    distinct,
    every_value,
    items,
    number_of,
    reading_of,
)
from pytest_rfmpe.firmware.compiler.wording import Describer, written_value
from pytest_rfmpe.firmware.flags import flag_wording
from pytest_rfmpe.firmware.mentions import Mention, account
from pytest_rfmpe.firmware.platformio import Project
from pytest_rfmpe.model.firmware import Reading

_LOOKS_LIKE_C = re.compile(r"^[ \t]*#define\s|^[ \t]*(?:static |const |constexpr |enum ).*[;{]", re.MULTILINE)


def _is_ini(source: Source) -> bool:
    if source.name.endswith((".ini", ".cfg")):
        return True
    return language(source) in (None, "ini") and bool(re.search(r"(?m)^\[[\w:. -]+\]$", source.text))


class C(Reader):
    def __init__(self, sources: Sequence[Source], part: Part) -> None:
        super().__init__(sources, part)
        self._sources: list[CSource] = []
        self._flags: dict[str, list[Defined]] = {}
        self._code: dict[Source, str] = {}
        self._whole: Code | None = None
        self._build_files: dict[Source, BuildFile] = {}
        self._flag_offsets: set[tuple[Source, int]] = set()
        self._macros = Macros(self._mentions, self._typedefs, self._is_parameter)
        if inis := [source for source in sources if _is_ini(source)]:
            project = Project(inis)
            found, code = project.within(part.within) if part.within else (project.everywhere(), project.code)
            self._add(found)
            self._code, self._whole = dict(code), project.code
        elif part.within:
            raise InputError("'within' names a section of an ini file, and there is none here; remove it")
        for source in sources:
            self._read(source, is_ini=source in inis)

    def _add(self, mentions: Iterable[Defined]) -> None:
        for mention in mentions:
            self._flags.setdefault(mention.name, []).append(mention)
            self._flag_offsets.add((mention.source, mention.offset))

    def _read(self, source: Source, *, is_ini: bool) -> None:
        kind = language(source)
        # In a build file `/*` is a glob, and `# define the power` a comment.
        is_c = kind == "c" or (kind not in ("make", "cmake") and bool(_LOOKS_LIKE_C.search(source.text)))
        if is_c:
            self._sources.append(CSource(source, directives_only=kind == "shell"))
        if kind != "c" and not is_ini:
            built = self._build_files[source] = BuildFile(source)
            self._code[source] = built.code
            is_flag = partial(re.search, r"""-[DU][ \t"']*$""")
            self._add(one for one in built.mentions() if not is_c or is_flag(source.text[: one.offset][-20:]))

    def _mentions(self, name: str) -> list[Defined]:
        """Flags come before any source. What is handed a constant cannot change it."""
        found = self._flags.get(name, []) + [one for c in self._sources for one in c.directives.get(name, ())]
        if any(one.value and one.value.parameters is not None for one in found):
            return found
        for one in found:
            if kconfig.is_kconfig(one.source):
                kconfig.check(one.source, name, one.source.text.split("\n")[one.at.line - 1], one.at)
        declarations = [one for c in self._sources for one in c.declarations(name)]
        declared = {one.words for one in declarations}
        for one in (one for c in self._sources for one in c.assignments(name)):
            if one.value and one.value.declared == () and len(declared) == 1:
                one = one._replace(value=one.value._replace(declared=min(declared)))
            found.append(one)
        # With `#define NAME NAME`, a header lets #ifdef see an enumerator.
        found = [one for one in found if not (one.value and spelled(one.value.words) == name)] or found
        constants = [one.branch for one in found if one.value and one.value.kind != "variable"]
        for one, callee in (pair for c in self._sources for pair in c.handovers(name)):
            if all(are_exclusive(one.branch, branch) for branch in constants) and self._may_set(callee):
                found.append(one)
        # Where only other branches give it a value, this one takes it from elsewhere.
        sets = [one.branch for one in found if one.role == "sets"]
        for word, _, is_parameter in declarations if sets else ():
            if not is_parameter and all(are_exclusive(word.branch, branch) for branch in sets):
                found.append(Mention(name, word.source, word.start, "unknown", branch=word.branch))
        return found

    def _may_set(self, callee: str | None) -> bool:
        macros = (one.value for c in self._sources for one in c.directives.get(callee or "", ()))
        return callee is None or any(word.text == "=" for macro in macros if macro for word in macro.words)

    def _is_parameter(self, name: str) -> bool:
        return any(one.is_parameter for c in self._sources for one in c.declarations(name))

    def _typedefs(self, name: str) -> list[Sequence[str]]:
        return [words for c in self._sources for words in c.typedefs(name)]

    def keys(self) -> Iterable[str]:
        names = [*self._flags, *(name for c in self._sources for name in c.names())]
        return [name for name in dict.fromkeys(names) if not name.startswith("$")]

    def find(self, key: str) -> Matches:
        names = filter(wildcard(key), self.keys()) if "*" in key else [key]
        matches = account([one for name in names for one in self._of_key(name)], self._readings, self._statements)
        # A record of format 1 holds a literal once, however many names lead to it.
        seen: Counter[object] = Counter()
        for place, found in enumerate(matches.readings):
            seen[literal := (found.key, found.at.file, found.extent)] += 1
            if found.extent and seen[literal] > 1:
                again = f"{found.key} ({seen[literal]})"
                matches.readings[place] = found._replace(key=again, identity=found.identity or found.key)
        return matches

    def _of_key(self, name: str) -> list[Defined]:
        """A number in a build file's variable of the same name counts too, but is no macro by itself."""
        found = self._macros.mentions(name)
        if not found or any(word.text == f"${name}" for one in found if one.value for word in one.value.words):
            return found
        variables = self._flags.get(f"${name}", [])
        numbers = [one for one in variables if one.value and plain_number(spelled(one.value.words)) is not None]
        return [one._replace(name=name) for one in numbers] + found

    def _statements(self, accepted: list[tuple[Defined, list[Reading]]]) -> Iterator[ReadStatement]:
        """Describe the mentions that were read. An environment's flags stay in the order that the compiler gets."""
        mentions = [mention for mention, _ in accepted]
        if not self.part.within:
            mentions.sort(key=lambda mention: (self.sources.index(mention.source), mention.offset, mention.name))
        values = filter(None, map(written_value, mentions))
        describe = partial(self._wording, Masks((words[0].source, (words[0].start, words[-1].end)) for words in values))
        for mention in mentions:
            wording, readings = describe(mention), []
            if mention.value:
                readings = list(self._readings(mention, mention.value, of_every_build=True))
                elements = self._evaluate(mention, mention.value)
                for number, (_, outcomes) in enumerate(elements):
                    lines = self._macros.lead_through(outcomes, wording.context, describe)
                    lines = [f"[{number}] {line}" for line in lines] if len(elements) > 1 else lines
                    wording = wording._replace(context=(*wording.context, *lines))
            yield ReadStatement(mention.name, wording, mention.at, readings)

    def _wording(self, masks: Masks, mention: Defined) -> Wording:
        """Return the wording of a mention in any of the files."""
        if (mention.source, mention.offset) not in self._flag_offsets:
            return Describer(next(c for c in self._sources if c.source is mention.source), masks).describe(mention)
        if mention.source in self._build_files:
            return self._build_files[mention.source].describe(mention, masks)
        return flag_wording((self._whole or {})[mention.source], mention, mention.context)

    def _evaluate(self, mention: Defined, definition: Definition) -> list[tuple[Words, list[Outcome]]]:
        """Return each element of a value with what it comes to in each build."""
        elements = []
        with self._macros.evaluating(mention, spelled(definition.words)):
            for item in items(definition.words):
                work = partial(Build.values, words=item, definition=definition, path=[mention])
                elements.append((item, self._macros.in_each_build(work, mention.branch)))
        return elements

    def _readings(self, mention: Defined, definition: Definition, *, of_every_build: bool = False) -> Iterator[Reading]:
        name, words = mention.name, definition.words
        if definition.parameters is not None:
            raise not_a_number(name, f"{name}({', '.join(definition.parameters)}) {spelled(words)}", mention.at)
        found: list[tuple[Words, Value]] = []
        for item, outcomes in self._evaluate(mention, definition):
            values = every_value(outcomes) if of_every_build else distinct(outcomes)
            found += [(item, value) for value in values]
        with self._macros.evaluating(mention, spelled(words)):
            unlisted = self._slots(mention, definition) > len(found)
        identity = f"{name} in [{definition.section}]" if definition.section else None
        for item, value in found:
            at = mention.at if definition.kind == "macro" else item[0].source.at(item[0].start)
            yield reading_of(name, value, item, at, identity)
        if unlisted:
            yield Reading(name, "0, where it has no initialiser", 0, mention.at, identity)

    def _slots(self, mention: Defined, definition: Definition) -> float:
        """How many elements an array has, as far as its sizes tell."""

        def size(words: Words, build: Build) -> list[Value]:
            return [build.value(build.expand(words))]

        with suppress(NotConstantError, InputError):
            sizes = [self._macros.in_each_build(partial(size, words), mention.branch) for words in definition.sizes]
            return math.prod(max(map(number_of, distinct(outcomes))) for outcomes in sizes)
        return 0

    def lookalike(self, key: str) -> Lookalike | None:
        code = self._code | {c.source: c.code() for c in self._sources}
        return spelling.lookalike(key, code, self._whole)

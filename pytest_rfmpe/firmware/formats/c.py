"""The format `c`: macros, constants, enumerators and arrays, in source files and as flags in build files."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import wildcard
from pytest_rfmpe.firmware import spelling
from pytest_rfmpe.firmware.canonical import Masks
from pytest_rfmpe.firmware.compiler.arithmetic import NotConstantError
from pytest_rfmpe.firmware.compiler.ctokens import CMention, CTokens, Definition
from pytest_rfmpe.firmware.compiler.declarations import CFile, CProgram
from pytest_rfmpe.firmware.compiler.expressions import CValue
from pytest_rfmpe.firmware.compiler.macros import (
    Build,
    BuildResult,
    Macros,
    all_values,
    distinct_values,
    expressions_in,
)
from pytest_rfmpe.firmware.compiler.readings import reading_of
from pytest_rfmpe.firmware.compiler.wording import CDescriber, definitions_behind, written_value
from pytest_rfmpe.firmware.flags.buildfiles import BuildFile
from pytest_rfmpe.firmware.flags.parsing import flag_wording
from pytest_rfmpe.firmware.flags.platformio import IniProject
from pytest_rfmpe.firmware.mentions import account_for
from pytest_rfmpe.firmware.reader import (
    Lookalike,
    Matches,
    ReadStatement,
    Selector,
    SettingsReader,
    Wording,
    not_a_number,
    plain_number,
)
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax.tokens import spelled

_INI_SECTION = re.compile(r"(?m)^\[[\w:. -]+\]$")
_BEFORE_FLAG_NAME = re.compile(r"""-[DU][ \t"']*$""")


def _is_ini(source: SourceText) -> bool:
    """Return whether a file is an ini file, by its ending or by a `[section]` in text of no other language."""
    if source.name.endswith((".ini", ".cfg")):
        return True
    return source.language in (None, "ini") and bool(_INI_SECTION.search(source.text))


def _has_c(source: SourceText) -> bool:
    """Return whether a file holds C. A build file never does: there `/*` is a glob, and `#define it` a comment."""
    return source.language == "c" or (source.language not in ("make", "cmake") and source.looks_like_c)


def _flags_of(file: BuildFile) -> Iterator[CMention]:
    """Yield the mentions in a build file. If it also holds C, only those with a -D or -U count as flags."""
    text, has_c = file.source.text, _has_c(file.source)
    for mention in file.mentions():
        if not has_c or _BEFORE_FLAG_NAME.search(text[max(mention.offset - 20, 0) : mention.offset]):
            yield mention


def _with_numbered_repeats(readings: Iterable[Reading]) -> Iterator[Reading]:
    """Add ` (2)` and so on to the key where several names lead to one literal, as records of format 1 need."""
    counts: Counter[object] = Counter()
    for reading in readings:
        counts[literal := (reading.key, reading.at.file, reading.extent)] += 1
        if reading.extent and counts[literal] > 1:
            reading = reading._replace(
                key=f"{reading.key} ({counts[literal]})", identity=reading.identity or reading.key
            )
        yield reading


class CReader(SettingsReader):
    """Reads a name as a compiler would see it, in every build."""

    def __init__(self, sources: Sequence[SourceText], selector: Selector) -> None:
        """Sort the files into ini files, build files and C, and gather the flags of the first two."""
        super().__init__(sources, selector)
        ini_sources = list(filter(_is_ini, sources))
        if selector.within and not ini_sources:
            raise InputError("'within' names a section of an ini file, and there is none here; remove it")
        self._project = project = IniProject(ini_sources)
        flags, self._ini_code = (
            project.within(selector.within) if selector.within else (project.everywhere(), project.code)
        )
        self._build_files = {
            source: BuildFile(source) for source in sources if source.language != "c" and source not in ini_sources
        }
        flags += (flag for file in self._build_files.values() for flag in _flags_of(file))
        self._flag_offsets = {(flag.source, flag.offset) for flag in flags}
        self._c_files = {
            source: CFile(source, directives_only=source.language == "shell") for source in filter(_has_c, sources)
        }
        self._program = CProgram(list(self._c_files.values()), flags)
        self._macros = Macros(self._program)

    def keys(self) -> Iterable[str]:
        """Return every name among the flags and in the C files."""
        names = [*self._program.flags, *(name for file in self._program.files for name in file.names())]
        return [name for name in dict.fromkeys(names) if not name.startswith("$")]

    def find(self, key: str) -> Matches:
        """Evaluate every mention of the names that match a key."""
        names = filter(wildcard(key), self.keys()) if "*" in key else [key]
        mentions = [mention for name in names for mention in self._mentions(name)]
        matches = account_for(mentions, self._readings, self._statements)
        matches.readings = list(_with_numbered_repeats(matches.readings))
        return matches

    def _mentions(self, name: str) -> list[CMention]:
        """Return the mentions of a name. Beside them, a number in a build file's variable of that name counts too."""
        mentions = self._program.mentions(name)
        used_names = {token.text for mention in mentions if mention.value for token in mention.value.tokens}
        if not mentions or f"${name}" in used_names:
            return mentions
        return [
            variable._replace(name=name)
            for variable in self._program.flags.get(f"${name}", [])
            if variable.value and plain_number(spelled(variable.value.tokens)) is not None
        ] + mentions

    def _evaluate(self, mention: CMention, definition: Definition) -> list[tuple[CTokens, list[BuildResult]]]:
        """Return each expression of a value with what it comes to in each build."""
        name, raw = mention.name, spelled(definition.tokens)
        if definition.parameters is not None:
            raise not_a_number(name, f"{name}({', '.join(definition.parameters)}) {raw}", mention.at)
        evaluated = []
        with self._macros.evaluating(mention, raw):
            for expression in expressions_in(definition.tokens):
                values_in = partial(Build.values, tokens=expression, definition=definition, path=[mention])
                evaluated.append((expression, self._macros.in_each_build(values_in, mention.branch)))
        return evaluated

    def _readings(
        self,
        mention: CMention,
        definition: Definition,
        values_of: Callable[[list[BuildResult]], list[CValue]] = distinct_values,
    ) -> list[Reading]:
        """Return the numbers that a mention gives, with one 0 for all the elements that an array does not list."""
        identity = f"{mention.name} in [{definition.section}]" if definition.section else None
        readings = []
        for expression, results in self._evaluate(mention, definition):
            at = mention.at if definition.kind == "macro" else expression[0].source.at(expression[0].start)
            readings += [reading_of(mention.name, value, expression, at, identity) for value in values_of(results)]
        if self._array_length(mention, definition) > len(readings):
            readings.append(Reading(mention.name, "0, where it has no initialiser", 0, mention.at, identity))
        return readings

    def _array_length(self, mention: CMention, definition: Definition) -> float:
        """Return the most elements that an array's sizes give it in any build, or 0 if they do not tell."""

        def largest(size: CTokens) -> float:
            """Return the highest value of one size."""
            results = self._macros.in_each_build(lambda build: [build.evaluate(build.expand(size))], mention.branch)
            return max(value.number.value for value in all_values(results))

        with self._macros.evaluating(mention, spelled(definition.tokens)), suppress(NotConstantError, InputError):
            return math.prod(map(largest, definition.sizes))
        return 0

    def _statements(self, counted: list[tuple[CMention, list[Reading]]]) -> Iterator[ReadStatement]:
        """Describe the mentions that were read. An environment's flags stay in the order that the compiler gets."""
        mentions = [mention for mention, _ in counted]
        if not self.selector.within:
            mentions.sort(key=lambda mention: (self.sources.index(mention.source), mention.offset, mention.name))
        values = filter(None, map(written_value, mentions))
        describe = partial(self._wording, Masks((value[0].source, (value[0].start, value[-1].end)) for value in values))
        for mention in mentions:
            wording = describe(mention)
            evaluated = self._evaluate(mention, mention.value) if mention.value else []
            for number, (_, results) in enumerate(evaluated):
                lines = definitions_behind(self._macros, results, wording.context, describe)
                prefix = f"[{number}] " if len(evaluated) > 1 else ""
                wording = wording._replace(context=(*wording.context, *(prefix + line for line in lines)))
            readings = self._readings(mention, mention.value, all_values) if mention.value else []
            yield ReadStatement(mention.name, wording, mention.at, readings)

    def _wording(self, masks: Masks, mention: CMention) -> Wording:
        """Return the wording of a mention in any of the files."""
        if (mention.source, mention.offset) not in self._flag_offsets:
            return CDescriber(self._c_files[mention.source], masks).describe(mention)
        if mention.source in self._build_files:
            return self._build_files[mention.source].describe(mention, masks)
        return flag_wording(self._project.code[mention.source], mention, mention.context)

    def lookalike(self, key: str) -> Lookalike | None:
        """Return any near spelling of a key outside comments."""
        build_code = {source: file.code for source, file in self._build_files.items()}
        c_code = {source: file.code() for source, file in self._c_files.items()}
        return spelling.lookalike(key, self._ini_code | build_code | c_code, self._project.code)

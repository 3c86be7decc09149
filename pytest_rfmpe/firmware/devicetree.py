"""Properties in devicetree source, overlays and fragments, with the macros of the files beside them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, quote
from pytest_rfmpe.firmware import spelling
from pytest_rfmpe.firmware.canonical import MASK, Masks, joined
from pytest_rfmpe.firmware.common import (
    Lookalike,
    Matches,
    Part,
    Reader,
    ReadStatement,
    Source,
    Wording,
    code_of,
    numbered,
)
from pytest_rfmpe.firmware.compiler.arithmetic import INT, INT64, NotConstantError
from pytest_rfmpe.firmware.compiler.declarations import CSource
from pytest_rfmpe.firmware.compiler.definitions import Defined, Word, Words, closing, spelled
from pytest_rfmpe.firmware.compiler.expressions import Value
from pytest_rfmpe.firmware.compiler.macros import Build, Macros, Outcome, distinct, every_value, reading_of
from pytest_rfmpe.firmware.compiler.wording import Describer, inner_conditions
from pytest_rfmpe.firmware.mentions import Mention, account, matching
from pytest_rfmpe.firmware.nodes import Tree, is_under, unlabelled
from pytest_rfmpe.firmware.sections import nothing_within
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax import c, devicetree
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.tokens import Statement, Token

Property = Mention[Words]

_DELETED = "is deleted here"
# A comma may be part of a name, or part a macro's arguments.
_NAMES = (re.compile(r"[\w,.+?#-]+"), re.compile(r"[\w.+?#-]+"))


def _cell(build: Build, words: Words, bits: int) -> Value:
    if len({word.branch for word in words}) > 1:
        raise NotConstantError("#if changes a part of it, so give each branch a whole value")
    value = build.value(words, is_devicetree=True)
    number = value.number[0]
    # A negative cell is in two's complement, in a compiled tree as in dtc's own arithmetic.
    number -= 2**64 if number >= 2**63 else 2**32 if bits == 32 and 2**31 <= number < 2**32 else 0
    if not -(2 ** (bits - 1)) <= number < 2**bits:
        raise NotConstantError(f"it does not fit in {bits} bits, so mend it")
    return value._replace(number=(number, INT64))


def _bytes(word: Word) -> Iterator[Value]:
    if not re.fullmatch("[0-9a-fA-F]+", word.text):
        raise NotConstantError
    for pair in re.finditer("..?", word.text):
        yield Value((int(pair[0], 16), INT), (word._replace(text=pair[0], start=word.start + pair.start()),))


def _cells(words: Words, build: Build) -> list[Value]:
    words = build.expand(words)
    values: list[Value] = []
    place, bits, opened = 0, 32, ""
    while place < len(words):
        word, end = words[place], place + 1
        if word.text == opened.translate({ord("<"): ">", ord("["): "]"}):
            bits, opened = 32, ""
        elif opened == "[":
            values += _bytes(word)
        elif opened:
            is_sign = word.text in "+-" and end < len(words) and words[end].start == word.end
            end = closing(words, place + is_sign) + 1
            values.append(_cell(build, words[place:end], bits))
        elif word.text in ("<", "["):
            opened = word.text
        elif word.text == "/bits/" and spelled(words[end : end + 1]) in ("8", "16", "32", "64"):
            bits, end = int(words[end].text), end + 1
        elif word.text != ",":
            raise NotConstantError
        place = end
    if opened or not values:
        raise NotConstantError
    return values


def _masked(words: Words, conditions_of: Callable[[Word], str]) -> list[str]:
    """Return a property's value with its cells masked. The size of the cells, and any `#if` among them, stay."""
    sizes = [f"/bits/ {size.text}" for word, size in pairwise(words) if word.text == "/bits/"]
    cells = [f"{conditions_of(word)} {MASK}".lstrip() for word in words if word.kind != "mark"]
    brackets = "[]" if words[0].text == "[" else "<>"
    return [*sizes, brackets[0] + (MASK if set(cells) <= {MASK} else " ".join(cells)) + brackets[1]]


class Devicetree(Reader):
    def __init__(self, sources: Sequence[Source], part: Part) -> None:
        super().__init__(sources, part)
        self._files = {source: CSource(source, directives_only=True) for source in sources}
        self._macros = Macros(self._directives)
        self._statements = [
            (source, statement)
            for source in sources
            if language_of(source.file) != "c"
            for statement in devicetree.statements(source.text, source.file)
            if c.directive(statement.tokens) is None
        ]
        self._tree = Tree([statement for _, statement in self._statements])
        self._roots = list(self._tree.named(part.within)) if part.within else None
        if part.within and not self._roots:
            known = [*self._tree.labels, *(path.removeprefix("&") for path in self._tree.paths.values())]
            raise nothing_within(part.within, "node", known, sources)
        self._mentions: list[Property] = []
        for source, file in self._files.items():
            for macro in (found for mentions in file.directives.values() for found in mentions if found.value):
                self._mentions += self._unknown(source, macro.value.words if macro.value else (), "")
        for source, statement in self._statements:
            if not statement.opens:
                self._mentions += list(self._statement(source, statement))

    def _words(self, source: Source, tokens: Iterable[Token]) -> list[Word]:
        branches = self._files[source].branches
        return [Word(token.text, token.kind, source, token.start, branches.at(token.start)) for token in tokens]

    def _unknown(self, source: Source, words: Words, path: str) -> Iterator[Property]:
        """The names in a macro's body or arguments, any of which may become a property."""
        text = spelled([word for word in words if word.kind != "string"])
        for name in {name for pattern in _NAMES for name in pattern.findall(text)}:
            start = next((word.start for word in words if name.startswith(word.text)), words[0].start)
            yield Mention(name, source, start, "unknown", None, words[0].branch, path)

    def _statement(self, source: Source, statement: Statement) -> Iterator[Property]:
        path, file = self._tree.path_of(statement), self._files[source]
        tokens = [token for token in statement.tokens if not file.is_directive(token.start)]
        words = self._words(source, unlabelled(tokens))
        if not (texts := [word.text for word in words]):
            return
        if texts[0] == "/delete-node/":
            node = self._tree.resolve("".join(texts[1:]), path)
            gone = [one for one in self._mentions if one.role == "sets" and is_under(one.place, node)]
            for one in gone:
                yield Mention(one.name, source, words[0].start, "unsets", None, words[0].branch, one.place, _DELETED)
            return
        is_deleted = texts[0] == "/delete-property/" and len(words) > 1
        place = texts.index("=") - 1 if "=" in texts[1:] else len(words) - 1
        name, value = words[max(place, 0)], words[place + 2 :]
        if "=" in texts[place + 2 :]:
            message = f"{clip(name.text)} runs into the next property; end it with a semicolon"
            raise InputError(message, source.at(name.start))
        if is_deleted:
            yield Mention(name.text, source, name.start, "unsets", None, name.branch, path, _DELETED)
            return
        yield from self._unknown(source, words[:place], path)
        found: Property = Mention(name.text, source, name.start, "sets", value, name.branch, path)
        # Where a branch holds the end of the value, another holds another value.
        is_whole = file.branches.at(source.text.find(";", words[-1].start)) == name.branch
        yield found if is_whole else found._replace(role="unknown", value=None)

    def _directives(self, name: str) -> list[Defined]:
        return [found for file in self._files.values() for found in file.directives.get(name, ())]

    def _is_within(self, path: str) -> bool:
        return not (self._roots and path) or any(is_under(path, root) for root in self._roots)

    def keys(self) -> Iterable[str]:
        return (found.name for found in self._mentions if found.role == "sets" and self._is_within(found.place))

    def find(self, key: str) -> Matches:
        mentions = matching(self._mentions, key)
        for found in mentions:
            if found.place.startswith("&") and (self.part.within or "").startswith("/"):
                label = found.place.partition("/")[0]
                message = f"{quote(label)} may stand for {quote(self.part.within or '')}"
                raise InputError(f"{message}; add the file that defines the label to 'file'", found.at)
        matches = account(
            [found for found in mentions if self._is_within(found.place)], self._readings, self._described
        )
        matches.readings = numbered(matches.readings)
        return matches

    def _described(self, accepted: list[tuple[Property, list[Reading]]]) -> Iterator[ReadStatement]:
        """Describe the properties that were read, each under its conditions and the path of its node."""
        for mention, _ in accepted:
            outline = self._files[mention.source].outline
            context = (*outline.conditions_at(mention.offset), mention.place)
            if mention.value is None:
                text = f"/delete-property/ {mention.name}"
                yield ReadStatement(mention.name, Wording(context, text, text), mention.at, ())
                continue
            outcomes = self._evaluate(mention, mention.value)
            context += tuple(self._macros.lead_through(outcomes, context, self._macro_wording))
            text = joined(
                [mention.name, "=", *_masked(mention.value, partial(inner_conditions, outline, mention.offset))]
            )
            wording = Wording(context, text, f"{mention.name} = {spelled(mention.value)}")
            yield ReadStatement(mention.name, wording, mention.at, self._readings_of(mention, every_value(outcomes)))

    def _macro_wording(self, macro: Defined) -> Wording:
        return Describer(self._files[macro.source], Masks()).describe(macro)

    def _evaluate(self, mention: Property, words: Words) -> list[Outcome]:
        with self._macros.evaluating(mention, spelled(words)):
            return self._macros.in_each_build(partial(_cells, words), mention.branch)

    def _readings(self, mention: Property, words: Words) -> list[Reading]:
        return self._readings_of(mention, distinct(self._evaluate(mention, words)))

    def _readings_of(self, mention: Property, values: Iterable[Value]) -> list[Reading]:
        identity = f"{mention.place.rstrip('/')}/{mention.name}"
        return [reading_of(mention.name, value, (), mention.at, identity) for value in values]

    def lookalike(self, key: str) -> Lookalike | None:
        whole = {source: file.code() for source, file in self._files.items()}
        if not self._roots:
            return spelling.lookalike(key, whole)
        inside: dict[Source, list[Statement]] = {}
        for source, statement in self._statements:
            if self._is_within(self._tree.path_of(statement)):
                inside.setdefault(source, []).append(statement)
        return spelling.lookalike(key, {source: code_of(source, found) for source, found in inside.items()}, whole)

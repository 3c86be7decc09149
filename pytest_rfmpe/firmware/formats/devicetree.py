"""The format `devicetree`: properties in source, overlays and fragments, with the macros of the files beside them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, quote
from pytest_rfmpe.firmware import spelling
from pytest_rfmpe.firmware.canonical import MASK, Masks, joined
from pytest_rfmpe.firmware.compiler.ctokens import CMention, CToken, CTokens
from pytest_rfmpe.firmware.compiler.declarations import CFile, CProgram
from pytest_rfmpe.firmware.compiler.expressions import CValue
from pytest_rfmpe.firmware.compiler.macros import BuildResult, Macros, all_values, distinct_values
from pytest_rfmpe.firmware.compiler.readings import reading_of
from pytest_rfmpe.firmware.compiler.wording import CDescriber, definitions_behind, inner_conditions
from pytest_rfmpe.firmware.formats.nodes import NodeTree, cell_values, is_under, without_labels
from pytest_rfmpe.firmware.mentions import Mention, account_for, matching
from pytest_rfmpe.firmware.reader import (
    Lookalike,
    Matches,
    ReadStatement,
    Selector,
    SettingsReader,
    Wording,
    with_numbered_keys,
)
from pytest_rfmpe.firmware.sources import SourceText, no_such_part
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax import c, devicetree
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.tokens import Statement, spelled

# Its value is the tokens after the `=`, and its owner the path of its node.
Property = Mention[CTokens]

_DELETED = "is deleted here"
# A comma may be part of a name, or may stand between a macro's arguments.
_NAME_PATTERNS = (re.compile(r"[\w,.+?#-]+"), re.compile(r"[\w.+?#-]+"))


def _possible_properties(tokens: CTokens, path: str) -> Iterator[Property]:
    """Yield an unknown mention for each name in a macro's body or arguments, since any may become a property."""
    text = spelled([token for token in tokens if token.kind != "string"])
    for name in dict.fromkeys(name for pattern in _NAME_PATTERNS for name in pattern.findall(text)):
        start = next((token.start for token in tokens if name.startswith(token.text)), tokens[0].start)
        yield Mention(name, tokens[0].source, start, "unknown", None, tokens[0].branch, path)


def _properties_in_macros(file: CFile) -> Iterator[Property]:
    """Yield an unknown mention for each name in the body of each of a file's macros."""
    for macro in (mention for mentions in file.directives.values() for mention in mentions):
        if macro.value:
            yield from _possible_properties(macro.value.tokens, "")


def _masked(tokens: CTokens, conditions_of: Callable[[CToken], str]) -> list[str]:
    """Return a property's value with its cells masked. The size of the cells, and any `#if` among them, stay."""
    sizes = [f"/bits/ {size.text}" for token, size in pairwise(tokens) if token.text == "/bits/"]
    cells = [f"{conditions_of(token)} {MASK}".lstrip() for token in tokens if token.kind != "mark"]
    brackets = "[]" if tokens[0].text == "[" else "<>"
    return [*sizes, brackets[0] + (MASK if set(cells) <= {MASK} else " ".join(cells)) + brackets[1]]


def _readings_of(mention: Property, values: Iterable[CValue]) -> list[Reading]:
    """Return the readings of a property's cells."""
    identity = f"{mention.owner.rstrip('/')}/{mention.name}"
    return [reading_of(mention.name, value, (), mention.at, identity) for value in values]


def _node_statements(source: SourceText) -> list[Statement]:
    """Return a file's properties and the heads of its nodes. A C header has none."""
    statements = [] if language_of(source.file) == "c" else devicetree.statements(source.text, source.file)
    return [statement for statement in statements if c.directive(statement.tokens) is None]


class DevicetreeReader(SettingsReader):
    """Reads the cells of a property, in every node that has it."""

    def __init__(self, sources: Sequence[SourceText], selector: Selector) -> None:
        """Build the tree of nodes, and list what each statement does to a property."""
        super().__init__(sources, selector)
        self._files = {source: CFile(source, directives_only=True) for source in sources}
        self._macros = Macros(CProgram(list(self._files.values())))
        self._statements = [(source, statement) for source in sources for statement in _node_statements(source)]
        self._tree = NodeTree([statement for _, statement in self._statements])
        # The paths of the nodes that `within` names.
        self._roots = self._tree.named(selector.within) if selector.within else []
        if selector.within and not self._roots:
            raise no_such_part(selector.within, "node", self._tree.names(), sources)
        self._mentions = [mention for file in self._files.values() for mention in _properties_in_macros(file)]
        for source, statement in self._statements:
            self._mentions += [] if statement.opens else self._mentions_in(self._files[source], statement)

    def _mentions_in(self, file: CFile, statement: Statement) -> list[Property]:
        """Return what a statement that opens no node does to properties."""
        code = without_labels([token for token in statement.tokens if not file.outline.directive_at(token.start)])
        tokens = [
            CToken(token.text, token.kind, file.source, token.start, file.branches.at(token.start)) for token in code
        ]
        path = self._tree.path_of(statement)
        if not tokens:
            return []
        if tokens[0].text == "/delete-node/":
            return self._deleted_with(self._tree.resolve("".join(token.text for token in tokens[1:]), path), tokens[0])
        texts = [token.text for token in tokens]
        index = max(texts.index("=") - 1, 0) if "=" in texts[1:] else len(tokens) - 1
        name = tokens[index]
        if "=" in texts[index + 2 :]:
            message = f"{clip(name.text)} runs into the next property; end it with a semicolon"
            raise InputError(message, file.source.at(name.start))
        mention: Property = Mention(name.text, file.source, name.start, "unknown", None, name.branch, path)
        if texts[0] == "/delete-property/" and len(tokens) > 1:
            return [mention._replace(role="unsets", reason=_DELETED)]
        # If the semicolon is in an `#if` branch of its own, another branch holds another value.
        if file.branches.at(file.source.text.find(";", tokens[-1].start)) == name.branch:
            mention = mention._replace(role="sets", value=tokens[index + 2 :])
        return [*_possible_properties(tokens[:index], path), mention]

    def _deleted_with(self, node: str, keyword: CToken) -> list[Property]:
        """Return an unset for each property that has been set so far in a node or below it."""
        return [
            Mention(
                mention.name, keyword.source, keyword.start, "unsets", None, keyword.branch, mention.owner, _DELETED
            )
            for mention in self._mentions
            if mention.role == "sets" and is_under(mention.owner, node)
        ]

    def _is_within(self, path: str) -> bool:
        """Return whether a node is in the part that is read. A macro's body has no path, and may be anywhere."""
        return not (self._roots and path) or any(is_under(path, root) for root in self._roots)

    def keys(self) -> Iterable[str]:
        """Return the properties that are set in the part that is read."""
        return (mention.name for mention in self._mentions if mention.role == "sets" and self._is_within(mention.owner))

    def find(self, key: str) -> Matches:
        """Evaluate every property that matches a key."""
        mentions, within = matching(self._mentions, key), self.selector.within or ""
        for mention in mentions:
            if mention.owner.startswith("&") and within.startswith("/"):
                problem = f"{quote(mention.owner.partition('/')[0])} may stand for {quote(within)}"
                raise InputError(f"{problem}; add the file that defines the label to 'file'", mention.at)
        inside = [mention for mention in mentions if self._is_within(mention.owner)]
        matches = account_for(inside, self._readings, self._described)
        matches.readings = with_numbered_keys(matches.readings)
        return matches

    def _evaluate(self, mention: Property, tokens: CTokens) -> list[BuildResult]:
        """Return the cells of a property in each build."""
        with self._macros.evaluating(mention, spelled(tokens)):
            return self._macros.in_each_build(partial(cell_values, tokens), mention.branch)

    def _readings(self, mention: Property, tokens: CTokens) -> list[Reading]:
        """Return the numbers that a property has in any build."""
        return _readings_of(mention, distinct_values(self._evaluate(mention, tokens)))

    def _described(self, counted: list[tuple[Property, list[Reading]]]) -> Iterator[ReadStatement]:
        """Describe the properties that were read, each under its conditions and the path of its node."""
        for mention, _ in counted:
            outline = self._files[mention.source].outline
            context = (*outline.conditions_at(mention.offset), mention.owner)
            if mention.value is None:
                text = f"/delete-property/ {mention.name}"
                yield ReadStatement(mention.name, Wording(context, text, text), mention.at, ())
                continue
            results = self._evaluate(mention, mention.value)
            context += tuple(definitions_behind(self._macros, results, context, self._macro_wording))
            masked = _masked(mention.value, partial(inner_conditions, outline, mention.offset))
            wording = Wording(
                context, joined([mention.name, "=", *masked]), f"{mention.name} = {spelled(mention.value)}"
            )
            yield ReadStatement(mention.name, wording, mention.at, _readings_of(mention, all_values(results)))

    def _macro_wording(self, macro: CMention) -> Wording:
        """Return the wording of a `#define` that a value leads through."""
        return CDescriber(self._files[macro.source], Masks()).describe(macro)

    def lookalike(self, key: str) -> Lookalike | None:
        """Return any near spelling of a key in the part that is read."""
        whole = {source: file.code() for source, file in self._files.items()}
        if not self._roots:
            return spelling.lookalike(key, whole)
        inside: dict[SourceText, list[Statement]] = {}
        for source, statement in self._statements:
            if self._is_within(self._tree.path_of(statement)):
                inside.setdefault(source, []).append(statement)
        return spelling.lookalike(
            key, {source: source.only(statements) for source, statements in inside.items()}, whole
        )

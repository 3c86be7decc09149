"""How a certified record knows a C statement: its text with the value masked, and the code around it."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby

from pytest_rfmpe.firmware.canonical import MASK, Masks, joined, respelled
from pytest_rfmpe.firmware.compiler import arithmetic
from pytest_rfmpe.firmware.compiler.ctokens import CMention, CToken, CTokens, closing, is_wrapped, split_at_commas
from pytest_rfmpe.firmware.compiler.declarations import CFile
from pytest_rfmpe.firmware.compiler.macros import BuildResult, Macros
from pytest_rfmpe.firmware.compiler.runs import TokenRun
from pytest_rfmpe.firmware.outline import Outline
from pytest_rfmpe.firmware.reader import Wording
from pytest_rfmpe.syntax.tokens import spelled


def written_value(mention: CMention) -> CTokens:
    """Return the tokens that follow a name as its value. An enumerator that only counts on has none."""
    tokens = mention.value.tokens if mention.value else ()
    return tokens if tokens and tokens[0].start > mention.offset else ()


def _leading_casts(tokens: CTokens) -> list[str]:
    """Return the casts that an expression starts with: `((uint8_t)17)` gives the tokens of `(uint8_t)`."""
    while is_wrapped(tokens, "("):
        tokens = tokens[1:-1]
    if not tokens or tokens[0].text != "(":
        return []
    end = closing(tokens, 0)
    names, rest = [token.text for token in tokens[1:end]], tokens[end + 1 :]
    if not rest or not all(name.isidentifier() or name == "::" for name in names):
        return []
    # In `(BASE) - 1` the name is a value, unless it is a well-known type.
    is_cast = rest[0].kind != "mark" or rest[0].text == "(" or arithmetic.built_in(names)
    return ["(", *names, ")", *_leading_casts(rest)] if is_cast else []


def masked_value(tokens: CTokens, conditions_of: Callable[[CToken], str] = lambda token: "", depth: int = 0) -> str:
    """Return a value with each expression masked. Casts, designators, inner braces and `#if` branches stay.

    `{10, 20}` gives `{…}`, and `{[2] = 10, {1, 2}}` gives `{[2] = …, {…, …}}`.
    """
    elements = [_masked_element(element, conditions_of, depth) for element in split_at_commas(tokens) if element]
    is_plain_list = depth < 2 and set(elements) <= {MASK}
    return MASK if is_plain_list else ", ".join(elements)


def _masked_element(tokens: CTokens, conditions_of: Callable[[CToken], str], depth: int) -> str:
    """Return one element of a list with its expressions masked."""
    start = closing(tokens, 0) + 2 if tokens[0].text == "[" else 0
    texts, tokens = [respelled(token.text) for token in tokens[:start]], tokens[start:]
    if tokens and tokens[0].text == "{" and closing(tokens, 0) == len(tokens) - 1:
        return joined([*texts, "{", masked_value(tokens[1:-1], conditions_of, depth + 1), "}"])
    for _, group in groupby(tokens, key=lambda token: token.branch):
        form = list(group)
        texts += [conditions_of(form[0]), *_leading_casts(form), MASK]
    return joined(texts)


def inner_conditions(outline: Outline, name_offset: int, token: CToken) -> str:
    """Return the `#if` branches that a token of a value stands in and its name does not."""
    conditions = outline.conditions_at(token.start)[len(outline.conditions_at(name_offset)) :]
    return f"[{', '.join(conditions)}]" if conditions else ""


def definitions_behind(
    macros: Macros, results: Iterable[BuildResult], context: Sequence[str], describe: Callable[[CMention], Wording]
) -> Iterator[str]:
    """Describe the definitions that a value leads through, for the end of its statement's context.

    A name's only definition is left out, unless it stands under a condition that the statement does not.
    """
    for used in {(used.source, used.offset): used for result in results for used in result.used}.values():
        wording = describe(used)
        has_own_condition = used.branch and not set(wording.context) <= set(context)
        if has_own_condition or len(macros.definitions(used.name)) > 1:
            yield f"via {', '.join((*wording.context, wording.text))}"


class CDescriber:
    """Describes the mentions in one C file, for a reference that reads the values under `masks`."""

    def __init__(self, file: CFile, masks: Masks) -> None:
        """Keep the file and the masks."""
        self._file = file
        self._outline = file.outline
        self._masks = masks

    def describe(self, mention: CMention) -> Wording:
        """Return the wording of the directive, member, enumerator or statement that a mention stands in."""
        for run, index in self._file.occurrences(mention.name):
            if run.tokens[index].start == mention.offset:
                return self._in_code(run, index, mention)
        return self._directive(mention)

    def _in_code(self, run: TokenRun, index: int, mention: CMention) -> Wording:
        """Return the wording of the member, enumerator or statement around a token."""
        opening = run.openings[index]
        if elements := run.elements(opening):
            start, end = elements[run.element_number(index)]
            if run.text(start) == "." or run.is_enum(opening):
                context, is_named = self._record(run, opening)
                context += tuple(line for line in self._outline.conditions_at(mention.offset) if line not in context)
                return self._wording(context, run.tokens[start:end], mention)._replace(is_named=is_named)
        return self._wording(self._context(run, index), self._statement(run, index, mention), mention)

    def _directive(self, mention: CMention) -> Wording:
        """Return the wording of a `#define` or `#undef`."""
        context = self._outline.conditions_at(mention.offset)
        if mention.value is None:
            return Wording(context, f"#undef {mention.name}", f"#undef {mention.name}")
        parameters = mention.value.parameters
        head = f"#define {mention.name}" + ("" if parameters is None else f"({', '.join(parameters)})")
        return Wording(
            context, f"{head} {masked_value(mention.value.tokens)}", f"{head} {spelled(mention.value.tokens)}"
        )

    def _text(self, tokens: CTokens) -> str:
        """Return the canonical text of some tokens."""
        return joined(map(respelled, self._masks.apply(self._file.source, tokens)))

    def _wording(self, context: tuple[str, ...], tokens: CTokens, mention: CMention) -> Wording:
        """Return the wording of a statement that is made of these tokens."""
        if not (value := written_value(mention)):
            return Wording(context, joined([self._text(tokens), "=", MASK]), spelled(tokens))
        before = [token for token in tokens if token.start < value[0].start]
        after = [token for token in tokens if token.start > value[-1].start]
        masked = masked_value(value, lambda token: inner_conditions(self._outline, mention.offset, token))
        texts = [*self._masks.apply(mention.source, before), masked, *self._masks.apply(mention.source, after)]
        return Wording(context, joined(map(respelled, texts)), spelled(tokens))

    def _context(self, run: TokenRun, index: int) -> tuple[str, ...]:
        """Return the blocks around a token, and the macro whose body it stands in."""
        context = self._outline.context_at(run.tokens[index].start, self._masks)
        return (*context, f"#define {run.macro}") if run.macro else context

    def _bounds(self, run: TokenRun, index: int) -> tuple[int, int]:
        """Return where the statement around a token starts and ends. A macro's body counts as one statement."""
        statement = None if run.macro else self._outline.statement_at(run.tokens[index].start)
        if statement is None:
            return 0, len(run.tokens)
        start = bisect_left(run.tokens, statement.tokens[0].start, key=lambda token: token.start)
        return start, max(_index_after(run, statement.tokens[-1].start), index + 1)

    def _statement(self, run: TokenRun, index: int, mention: CMention) -> CTokens:
        """Return the tokens of a statement. Of `int a = 1, b = 2`, only the type and one name's part count."""
        start, end = self._bounds(run, index)
        value_end = _index_after(run, value[-1].start) if (value := written_value(mention)) else end
        declared = run.declared_type(index) if not run.is_in_parentheses(index) else None
        if not declared or run.text(index + 1) == "(":
            return run.tokens[start : max(end, value_end)]
        if run.text(index - 1) == ",":
            return [*run.tokens[start : start + len(declared)], *run.tokens[index:value_end]]
        return run.tokens[start:value_end]

    def _record(self, run: TokenRun, opening: int) -> tuple[tuple[str, ...], bool]:
        """Return the context of the members in some braces, and whether text names the element that they belong to."""
        labels: list[str] = []
        is_named = False
        while elements := run.elements(run.openings[opening]):
            number = run.element_number(opening)
            start = elements[number][0]
            if run.text(start) in (".", "["):
                label, is_named = self._text(run.tokens[start:opening]), is_named or run.text(start) == "["
            elif names := self._text_members(run, opening):
                label, is_named = f"{{{', '.join(names)}}}", True
            else:
                label = f"[{number}]"
            labels.insert(0, label)
            opening = run.openings[opening]
        last = max(opening - 1, 0)
        head = self._text(run.tokens[self._bounds(run, last)[0] : opening])
        return (*self._context(run, last), *filter(None, [head]), *labels), is_named

    def _text_members(self, run: TokenRun, opening: int) -> list[str]:
        """Return the members in some braces that hold no number, such as `.name = "US"`, sorted."""
        members = (run.tokens[start:end] for start, end in run.elements(opening))
        return sorted(
            self._text(member)
            for member in members
            if not any(token.kind == "number" or self._masks.covers(token.source, token) for token in member)
        )


def _index_after(run: TokenRun, offset: int) -> int:
    """Return the index of the first token that starts after an offset."""
    return bisect_right(run.tokens, offset, key=lambda token: token.start)

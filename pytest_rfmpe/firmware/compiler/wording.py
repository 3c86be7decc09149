"""How a certified record knows a C statement: its text with the value masked, and the code around it."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import groupby

from pytest_rfmpe.firmware.canonical import MASK, Masks, joined, respelled
from pytest_rfmpe.firmware.common import Wording
from pytest_rfmpe.firmware.compiler import arithmetic
from pytest_rfmpe.firmware.compiler.declarations import CSource
from pytest_rfmpe.firmware.compiler.definitions import Defined, Word, Words, closing, parted, spelled
from pytest_rfmpe.firmware.compiler.runs import Run
from pytest_rfmpe.firmware.outline import Outline


def written_value(mention: Defined) -> Words:
    """Return the words that follow a name as its value. An enumerator that only counts on has none."""
    words = mention.value.words if mention.value else ()
    return words if words and words[0].start > mention.offset else ()


def _leading_casts(words: Words) -> list[str]:
    """Return the casts that an expression starts with: `((uint8_t)17)` gives the tokens of `(uint8_t)`."""
    while len(words) > 2 and words[0].text == "(" and closing(words, 0) == len(words) - 1:
        words = words[1:-1]
    if not words or words[0].text != "(":
        return []
    end = closing(words, 0)
    names, rest = [word.text for word in words[1:end]], words[end + 1 :]
    if not rest or not all(name.isidentifier() or name == "::" for name in names):
        return []
    # In `(BASE) - 1` the name is a value, unless it is a well-known type.
    is_cast = rest[0].kind != "mark" or rest[0].text == "(" or arithmetic.built_in(names)
    return ["(", *names, ")", *_leading_casts(rest)] if is_cast else []


def masked_value(words: Words, conditions_of: Callable[[Word], str] = lambda word: "", depth: int = 0) -> str:
    """Return a value with each expression masked. Casts, designators, inner braces and `#if` branches stay.

    `{10, 20}` gives `{…}`, and `{[2] = 10, {1, 2}}` gives `{[2] = …, {…, …}}`.
    """
    elements = [_masked_element(element, conditions_of, depth) for element in parted(words) if element]
    is_plain_list = depth < 2 and set(elements) <= {MASK}
    return MASK if is_plain_list else ", ".join(elements)


def _masked_element(words: Words, conditions_of: Callable[[Word], str], depth: int) -> str:
    """Return one element of a list with its expressions masked."""
    start = closing(words, 0) + 2 if words[0].text == "[" else 0
    texts, words = [respelled(word.text) for word in words[:start]], words[start:]
    if words and words[0].text == "{" and closing(words, 0) == len(words) - 1:
        return joined([*texts, "{", masked_value(words[1:-1], conditions_of, depth + 1), "}"])
    for _, group in groupby(words, key=lambda word: word.branch):
        form = list(group)
        texts += [conditions_of(form[0]), *_leading_casts(form), MASK]
    return joined(texts)


def inner_conditions(outline: Outline, name_offset: int, word: Word) -> str:
    """Return the `#if` branches that a word of a value stands in and its name does not."""
    conditions = outline.conditions_at(word.start)[len(outline.conditions_at(name_offset)) :]
    return f"[{', '.join(conditions)}]" if conditions else ""


class Describer:
    """Describes the mentions in one C file, for a reference that reads the values under `masks`."""

    def __init__(self, file: CSource, masks: Masks) -> None:
        self._file = file
        self._outline = file.outline
        self._masks = masks

    def describe(self, mention: Defined) -> Wording:
        """Return the wording of the directive, member, enumerator or statement that a mention stands in."""
        position = self._file.position_of(mention.name, mention.offset)
        if position is None:
            return self._directive(mention)
        run, index = position
        opening = run.openings[index]
        if elements := run.elements(opening):
            start, end = elements[run.element_number(index)]
            if run.text(start) == "." or run.is_enum(opening):
                context, is_named = self._record(run, opening)
                context += tuple(line for line in self._outline.conditions_at(mention.offset) if line not in context)
                return self._wording(context, run.words[start:end], mention)._replace(is_named=is_named)
        return self._wording(self._context(run, index), self._statement(run, index, mention), mention)

    def _directive(self, mention: Defined) -> Wording:
        """Return the wording of a `#define` or `#undef`."""
        context = self._outline.conditions_at(mention.offset)
        if mention.value is None:
            return Wording(context, f"#undef {mention.name}", f"#undef {mention.name}")
        parameters = mention.value.parameters
        head = f"#define {mention.name}" + ("" if parameters is None else f"({', '.join(parameters)})")
        return Wording(context, f"{head} {masked_value(mention.value.words)}", f"{head} {spelled(mention.value.words)}")

    def _text(self, words: Words) -> str:
        return joined(map(respelled, self._masks.apply(self._file.source, words)))

    def _wording(self, context: tuple[str, ...], words: Words, mention: Defined) -> Wording:
        """Return the wording of a statement that is made of these words."""
        if not (value := written_value(mention)):
            return Wording(context, joined([self._text(words), "=", MASK]), spelled(words))
        before = [word for word in words if word.start < value[0].start]
        after = [word for word in words if word.start > value[-1].start]
        masked = masked_value(value, lambda word: inner_conditions(self._outline, mention.offset, word))
        texts = [*self._masks.apply(mention.source, before), masked, *self._masks.apply(mention.source, after)]
        return Wording(context, joined(map(respelled, texts)), spelled(words))

    def _context(self, run: Run, index: int) -> tuple[str, ...]:
        """Return the blocks around a word, and the macro whose body it stands in."""
        context = self._outline.context_at(run.words[index].start, self._masks)
        return (*context, f"#define {run.macro}") if run.macro else context

    def _bounds(self, run: Run, index: int) -> tuple[int, int]:
        """Return where the statement around a word starts and ends. A macro's body counts as one statement."""
        statement = None if run.macro else self._outline.statement_at(run.words[index].start)
        if statement is None:
            return 0, len(run.words)
        start = bisect_left(run.words, statement.tokens[0].start, key=lambda word: word.start)
        return start, max(_index_after(run, statement.tokens[-1].start), index + 1)

    def _statement(self, run: Run, index: int, mention: Defined) -> Words:
        """Return the words of a statement. Of `int a = 1, b = 2`, only the type and one name's part count."""
        start, end = self._bounds(run, index)
        value_end = _index_after(run, value[-1].start) if (value := written_value(mention)) else end
        declared = run.declared(index) if run.text(run.openings[index]) != "(" else None
        if not declared or run.text(index + 1) == "(":
            return run.words[start : max(end, value_end)]
        if run.text(index - 1) == ",":
            return [*run.words[start : start + len(declared)], *run.words[index:value_end]]
        return run.words[start:value_end]

    def _record(self, run: Run, opening: int) -> tuple[tuple[str, ...], bool]:
        """Return the context of the members in some braces, and whether text names the element that they belong to."""
        labels: list[str] = []
        is_named = False
        while elements := run.elements(run.openings[opening]):
            number = run.element_number(opening)
            start = elements[number][0]
            if run.text(start) in (".", "["):
                label, is_named = self._text(run.words[start:opening]), is_named or run.text(start) == "["
            elif names := self._text_members(run, opening):
                label, is_named = f"{{{', '.join(names)}}}", True
            else:
                label = f"[{number}]"
            labels.insert(0, label)
            opening = run.openings[opening]
        last = max(opening - 1, 0)
        head = self._text(run.words[self._bounds(run, last)[0] : opening])
        return (*self._context(run, last), *filter(None, [head]), *labels), is_named

    def _text_members(self, run: Run, opening: int) -> list[str]:
        """Return the members in some braces that hold no number, such as `.name = "US"`, sorted."""
        members = (run.words[start:end] for start, end in run.elements(opening))
        return sorted(
            self._text(member)
            for member in members
            if not any(word.kind == "number" or self._masks.covers(word.source, word) for word in member)
        )


def _index_after(run: Run, offset: int) -> int:
    """Return the index of the first word that starts after an offset."""
    return bisect_right(run.words, offset, key=lambda word: word.start)

"""The definitions behind the values that watched statements use."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise

from pytest_rfmpe.syntax.tokens import Block, Statement, Token
from pytest_rfmpe.watch import definitions
from pytest_rfmpe.watch.definitions import CODE
from pytest_rfmpe.watch.names import sense_of_name

# A name, and the function to which it is local.
Key = tuple[str, Block | None]

# Beyond these, a variable is a buffer, a counter or a status, and following it would take in its whole function.
_MOST_VARIABLES = 2
_MOST_ASSIGNMENTS = 4
_CONSTANT = frozenset({"#", "const", "constexpr"})


def _is_amount(token: Token) -> bool:
    return token.kind == "number" or (token.kind == "name" and token.text.isupper())


class Values:
    """Every constant is followed. A variable is, where it is plainly what a statement passes on."""

    def __init__(self, statements: Sequence[Statement], language: str | None) -> None:
        self._statements = statements
        self._language = language
        self._places: dict[Key, list[int]] = defaultdict(list)
        for place, statement in enumerate(statements):
            is_global = statement.tokens[0].text in ("#", "self", "this")
            for name in definitions.defined(statement, language):
                self._places[name, None if is_global else self._function(statement)].append(place)
        # A function that only returns a value is a constant too.
        self._getters: dict[str, list[int]] = defaultdict(list)
        for place, (head, body) in enumerate(pairwise(statements), 1):
            if head.opens and head.opens.kind == "function" and body.tokens[0].text == "return":
                named = definitions.naming(head.opens)
                if named and head.opens in body.blocks and any(_is_amount(token) for token in body.tokens):
                    self._getters[named[-1].text].append(place)
        # A global that a function assigns is state.
        self._assigned = {name for name, function in self._places if function}
        self.outside_functions = {name for name, function in self._places if function is None}

    def _function(self, statement: Statement) -> Block | None:
        functions = (block for block in statement.blocks if block.kind == "function")
        return next(functions, None) if self._language in CODE else None

    def _is_constant(self, key: Key) -> bool:
        first = self._statements[self._places[key][0]]
        is_declared = any(token.text in _CONSTANT for token in first.tokens[:4])
        is_listed = bool(first.blocks) and first.blocks[-1].kind == "list"
        return self._language not in CODE or key[0].isupper() or is_declared or is_listed

    def _gives_amount(self, place: int) -> bool:
        """Not so for what a call returns, unless a number or a constant goes in, as in `min(want, 20)`."""
        tokens = self._statements[place].tokens
        texts = [token.text for token in tokens]
        if texts[1:2] == ["["] or texts[-3:] == ["{", "0", "}"]:
            return False
        has_call = any(before.kind == "name" and token.text == "(" for before, token in pairwise(tokens))
        used = definitions.used(tokens, self._language)
        return not has_call or any(token.kind == "number" for token in tokens) or any(map(str.isupper, used))

    def _used_by(self, statement: Statement) -> Iterator[int]:
        function, own = self._function(statement), definitions.subject(statement, self._language)
        is_head = statement.opens and statement.opens.kind in ("function", "scope")
        tokens = statement.tokens
        if is_head:
            # Only default values.
            tokens = tuple(token for before, token in pairwise(tokens) if before.text == "=")
        calls = (
            name.text
            for name, *rest in zip(tokens, tokens[1:], tokens[2:], strict=False)
            if [token.text for token in rest] == ["(", ")"]
        )
        yield from (place for name in calls for place in self._getters.get(name, ()))
        names = set(definitions.used(tokens, self._language))
        keys = [key for name in names for key in {(name, function), (name, None)} if key in self._places]
        keys = [key for key in keys if key[0] != own]
        variables = [key for key in keys if not self._is_constant(key) and (key[1] or key[0] not in self._assigned)]
        yield from (place for key in keys if self._is_constant(key) for place in self._places[key])
        if sum(not sense_of_name(name).grade for name, _ in variables) <= _MOST_VARIABLES:
            for places in (self._places[key] for key in variables):
                yield from filter(self._gives_amount, places) if len(places) <= _MOST_ASSIGNMENTS else ()

    def _with_members(self, place: int) -> range:
        """With a table come its rows, and with an enumerator those from which it counts on."""
        statements, start = self._statements, place
        blocks = statements[place].blocks
        if blocks and any(token.text == "enum" for token in blocks[-1].head) and self._language == "c":
            while len(statements[start].tokens) == 1 and start and blocks[-1] in statements[start - 1].blocks:
                start -= 1
        end, block = place + 1, statements[place].opens
        while block and end < len(self._statements) and block in self._statements[end].blocks:
            end += 1
        return range(start, end)

    def _tested_around(self, places: Iterable[int]) -> Iterator[int]:
        """The constants in the conditions around statements."""
        blocks = {block for place in places for block in self._statements[place].blocks if block.kind == "condition"}
        heads = [definitions.tested(block) for block in blocks if block.head[0].text != "case"]
        for name in {name for head in heads for name in definitions.used(head, self._language)}:
            if (name, None) in self._places and self._is_constant((name, None)):
                yield from self._places[name, None]

    def behind(self, chosen: Iterable[int], own: Iterable[int], constants: Collection[str]) -> set[int]:
        """The chosen places, and the definitions of what they use, of what `own` ones depend on, and of `constants`."""
        found, followed = set(chosen), set()
        lent = (name for name in self.outside_functions if name.removeprefix("CONFIG_") in constants)
        waiting = [*self._tested_around(own), *(place for name in lent for place in self._places[name, None])]
        waiting += [place for start in found for place in self._used_by(self._statements[start])]
        while waiting:
            if (place := waiting.pop()) not in followed:
                followed.add(place)
                for member in set(self._with_members(place)) - found:
                    found.add(member)
                    waiting += self._used_by(self._statements[member])
        return found

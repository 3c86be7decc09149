"""The rule that every mention of a key is accounted for.

A format says what each mention does. It sets the key to something that can be evaluated, unsets it, or only uses it and
is left out. Whatever else it does is `unknown`, and that is an error at its line.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext, suppress
from typing import Generic, Literal, NamedTuple, TypeVar

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, quote, wildcard
from pytest_rfmpe.firmware.branches import Branch, always, are_exclusive, is_dead
from pytest_rfmpe.firmware.common import Gap, Matches, ReadStatement, Source
from pytest_rfmpe.model.firmware import Reading

T = TypeVar("T")


class Mention(NamedTuple, Generic[T]):
    name: str
    source: Source
    offset: int
    # One that "qualifies" gives no value and takes none away, but bears on which value a build takes.
    role: Literal["sets", "unsets", "qualifies", "unknown"]
    # What it is set to, as its format holds that.
    value: T | None = None
    branch: Branch = ()
    # What it belongs to, such as a node or a variable of flags. A definition in another place makes up for no unset.
    place: str = ""
    # For an unset, what a message says of it.
    how: str = "is undefined here"
    # The section and option around it, where the offset alone does not tell them.
    context: tuple[str, ...] = ()

    @property
    def at(self) -> Location:
        return self.source.at(self.offset)


def matching(mentions: Iterable[Mention[T]], key: str) -> list[Mention[T]]:
    is_key = wildcard(key)
    return [mention for mention in mentions if is_key(mention.name)]


def unknown(mention: Mention[T]) -> InputError:
    text, offset = mention.source.text, mention.offset
    line = text[text.rfind("\n", 0, offset) + 1 :].partition("\n")[0]
    return InputError(
        f"{quote(line)} may set {clip(mention.name)} in a way that cannot be evaluated; "
        "give it a plain number, check 'format', or point the reference at the build's output",
        mention.at,
    )


def standing_unsets(mentions: Sequence[Mention[T]]) -> Iterator[Mention[T]]:
    """Of one name's mentions, the unsets that no later definition makes up for in every build.

    One that only clears the way for later definitions takes nothing away, even if they are conditional.
    """
    sets = [(index, found) for index, found in enumerate(mentions) if found.role == "sets"]
    for place, unset in enumerate(mentions):
        if unset.role == "unsets" and not is_dead(unset.branch):
            rivals = [(index, found) for index, found in sets if not are_exclusive(found.branch, unset.branch)]
            later = [
                found.branch
                for index, found in rivals
                if index > place and (found.place == unset.place or not (found.place and unset.place))
            ]
            if not (0 < len(later) == len(rivals) or always(unset.name, later, unset.branch)):
                yield unset


def account(
    mentions: Iterable[Mention[T]],
    read: Callable[[Mention[T], T], Iterable[Reading]],
    describe: Callable[[list[tuple[Mention[T], list[Reading]]]], Iterable[ReadStatement]],
) -> Matches:
    """What the mentions of a key come to. They are in the order in which the build meets them."""
    accepted: list[tuple[Mention[T], list[Reading]]] = []
    matches = Matches(describe=lambda: describe(accepted))
    by_name: dict[str, list[Mention[T]]] = {}
    for mention in mentions:
        # A branch that no build takes may hold anything.
        with suppress(InputError) if is_dead(mention.branch) else nullcontext():
            if mention.role == "unknown":
                raise unknown(mention)
            by_name.setdefault(mention.name, []).append(mention)
            readings = [] if mention.value is None else list(read(mention, mention.value))
            matches.readings += readings
            accepted.append((mention, readings))
    for name, found in by_name.items():
        matches.gaps += [Gap(name, unset.how, unset.at) for unset in standing_unsets(found)]
        if not (sets := [mention for mention in found if mention.role == "sets"]):
            continue
        if all(is_dead(mention.branch) for mention in sets):
            matches.gaps.append(Gap(name, "stands in a branch that no build takes", sets[0].at))
        elif not always(name, (mention.branch for mention in sets)):
            matches.conditional_at = matches.conditional_at or sets[0].at
    return matches

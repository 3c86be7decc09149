"""The rule that every mention of a key is accounted for.

A format says what each mention does. It sets the key to something that can be evaluated, or unsets it, or only uses it
and is left out. Whatever else it does is `unknown`, and that is an error at its line.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext, suppress
from typing import Generic, Literal, NamedTuple, TypeVar

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, quote, wildcard
from pytest_rfmpe.firmware.conditionals import Branch, are_exclusive, is_always_defined, is_dead
from pytest_rfmpe.firmware.reader import Matches, MissingSetting, ReadStatement
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.model.firmware import Reading

T = TypeVar("T")


class Mention(NamedTuple, Generic[T]):
    """One occurrence of a name in a file, and what it does to that name."""

    name: str
    source: SourceText
    offset: int
    # One that "qualifies" gives no value and takes none away, but bears on which value a build takes.
    role: Literal["sets", "unsets", "qualifies", "unknown"]
    # What it is set to, in the form that its format uses.
    value: T | None = None
    branch: Branch = ()
    # What it belongs to, such as a node or a variable of flags. Only a definition of the same owner undoes an unset.
    owner: str = ""
    # For an unset, what a message says after the name.
    reason: str = "is undefined here"
    # The section and option around it, where the offset alone does not tell them.
    context: tuple[str, ...] = ()

    @property
    def at(self) -> Location:
        """Its file and line."""
        return self.source.at(self.offset)


def matching(mentions: Iterable[Mention[T]], key: str) -> list[Mention[T]]:
    """Return the mentions whose names match a key, which may have wildcards."""
    is_key = wildcard(key)
    return [mention for mention in mentions if is_key(mention.name)]


def cannot_evaluate(mention: Mention[T]) -> InputError:
    """Return the error for a mention whose effect is unknown."""
    return InputError(
        f"{quote(mention.source.line_at(mention.offset))} may set {clip(mention.name)} in a way that cannot be "
        "evaluated; give it a plain number, check 'format', or point the reference at the build's output",
        mention.at,
    )


def _is_undone(unset: Mention[T], before: Sequence[Mention[T]], after: Sequence[Mention[T]]) -> bool:
    """Return whether the definitions after an unset make up for it.

    They do if every build meets one, or if the unset only clears the way for them and removes no definition.
    """

    def in_same_builds(mentions: Sequence[Mention[T]]) -> list[Mention[T]]:
        """Return the definitions that a build can meet together with the unset."""
        return [other for other in mentions if other.role == "sets" and not are_exclusive(other.branch, unset.branch)]

    earlier, later = in_same_builds(before), in_same_builds(after)
    restoring = [other.branch for other in later if not unset.owner or other.owner in ("", unset.owner)]
    only_clears_way = not earlier and 0 < len(restoring) == len(later)
    return only_clears_way or is_always_defined(unset.name, restoring, unset.branch)


def lasting_unsets(mentions: Sequence[Mention[T]]) -> Iterator[Mention[T]]:
    """Yield the unsets among one name's mentions that leave some build without the name."""
    for index, mention in enumerate(mentions):
        is_live_unset = mention.role == "unsets" and not is_dead(mention.branch)
        if is_live_unset and not _is_undone(mention, mentions[:index], mentions[index + 1 :]):
            yield mention


def account_for(
    mentions: Iterable[Mention[T]],
    read: Callable[[Mention[T], T], Iterable[Reading]],
    describe: Callable[[list[tuple[Mention[T], list[Reading]]]], Iterable[ReadStatement]],
) -> Matches:
    """Return what the mentions of a key come to. They must be in the order in which a build meets them.

    `read` evaluates one mention's value. `describe` is later given every mention that counted, with its readings.
    """
    counted: list[tuple[Mention[T], list[Reading]]] = []
    matches = Matches(describe=lambda: describe(counted))
    by_name: dict[str, list[Mention[T]]] = {}
    for mention in mentions:
        # A branch that no build takes may hold anything.
        with suppress(InputError) if is_dead(mention.branch) else nullcontext():
            if mention.role == "unknown":
                raise cannot_evaluate(mention)
            by_name.setdefault(mention.name, []).append(mention)
            readings = [] if mention.value is None else list(read(mention, mention.value))
            matches.readings += readings
            counted.append((mention, readings))
    for name, of_name in by_name.items():
        _note_absences(name, of_name, matches)
    return matches


def _note_absences(name: str, mentions: Sequence[Mention[T]], matches: Matches) -> None:
    """Record in the matches where a name is taken away, is set in no build, or is set only in some."""
    matches.missing += [MissingSetting(name, unset.reason, unset.at) for unset in lasting_unsets(mentions)]
    definitions = [mention for mention in mentions if mention.role == "sets"]
    if not definitions:
        return
    branches = [mention.branch for mention in definitions]
    if all(map(is_dead, branches)):
        matches.missing.append(MissingSetting(name, "stands in a branch that no build takes", definitions[0].at))
    elif not is_always_defined(name, branches):
        matches.conditional_at = matches.conditional_at or definitions[0].at

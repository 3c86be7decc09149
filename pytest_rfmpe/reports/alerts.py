"""What a reviewer must not miss in a change: each way in which it makes the gate pass without lowering a power."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple, TypeVar

from pytest_rfmpe.core.physics import SLACK
from pytest_rfmpe.core.text import count, fixed, listing, quote, wildcard
from pytest_rfmpe.model.device import Assessment, Band, Device, Waiver
from pytest_rfmpe.model.results import headline, local_id
from pytest_rfmpe.reports.tally import margin_text, unused_warnings, worst_first

T = TypeVar("T")


class Alert(NamedTuple):
    title: str
    details: Sequence[str] = ()


def _named(device: Device) -> str:
    return f"{device.name} ({device.manifest})"


def departure(old: Assessment) -> Alert:
    name = _named(old.device) if old.device else old.manifest
    return Alert(f"The device {name} left the gate: its manifest is gone, or is no longer looked for")


def _lost(old: Iterable[T], new: Iterable[T]) -> list[T]:
    kept = set(new)
    return [name for name in dict.fromkeys(old) if name not in kept]


def _bands(device: Device) -> Iterator[Band]:
    return (Band(found.radio, found.band) for found in device.combinations)


def _radios(device: Device) -> list[str]:
    return list(dict.fromkeys(found.radio for found in device.combinations))


def _globs(device: Device, excluding: bool = False) -> Iterator[str]:
    for glob in (glob for glob in device.watch if glob.excludes == excluding):
        yield quote(glob.pattern)
        yield from (f"the name {quote(name)} in {quote(glob.pattern)}" for name in glob.names)
        yield from [f"every statement of {quote(glob.pattern)}"] if glob.whole else ()


def _dropped(before: Device, after: Device) -> Iterator[str]:
    radios = _lost(_radios(before), _radios(after))
    yield from (f"the radio {name}" for name in radios)
    yield from (f"the band {band}" for band in _lost(_bands(before), _bands(after)) if band.radio not in radios)
    yield from (f"the rule set {name}" for name in _lost(before.rules, after.rules))
    if before.certified and not after.certified:
        yield "the 'certified' line, so no power is held against the record"
    if before.watch and not after.watch:
        yield "the 'watch' key, so no source is watched"
    elif before.watch:
        yield from (f"{glob} is no longer under 'watch'" for glob in _lost(_globs(before), _globs(after)))
        yield from (f"{glob} is now left out of 'watch'" for glob in _lost(_globs(after, True), _globs(before, True)))


def _summed(device: Device) -> list[tuple[str, ...]]:
    """Each pair of radios that can be on air together."""
    members = ([{band.radio for band in member.bands} for member in group.members] for group in device.groups)
    pairs = (pair for radios in members for one, other in combinations(radios, 2) for pair in product(one, other))
    return sorted({tuple(sorted(pair)) for pair in pairs if pair[0] != pair[1]})


def _eased(before: Device, after: Device) -> Iterator[str]:
    radios = set(_radios(after))
    for pair in filter(radios.issuperset, _lost(_summed(before), _summed(after))):
        yield f"{' and '.join(pair)} are no longer summed"
    if after.min_margin_db < before.min_margin_db:
        yield f"min_margin was {fixed(before.min_margin_db)} dB and is now {fixed(after.min_margin_db)} dB"
    if before.exposure == "general" and after.exposure != "general":
        yield f"exposure was general and is now {after.exposure}"


def _eased_caps(old: Assessment, new: Assessment) -> Iterator[str]:
    present, gone, higher = {local_id(result): result for result in new.results}, [], []
    for name, was in ((local_id(result), result) for result in old.results if result.kind == "cap"):
        now = present.get(name)
        if not now and name.replace("::cap[", "::exposure[") in present:
            gone.append(name)
        elif now and now.unit == was.unit and (now.limit or 0) > (was.limit or 0) * (1 + SLACK):
            higher.append(name)
    for how, names in {"gone": gone, "higher": higher}.items():
        if names:
            yield f"the cap is {how} in {count(len(names), 'check')}: {listing(names, 3)}"


def narrowings(old: Assessment, new: Assessment) -> Iterator[Alert]:
    if (before := old.device) and (after := new.device):
        if dropped := list(_dropped(before, after)):
            yield Alert(f"Part of {_named(after)} left the gate", dropped)
        if eased := [*_eased(before, after), *_eased_caps(old, new)]:
            yield Alert(f"The device {_named(after)} is judged less strictly", eased)


def unreviewed(new: Assessment) -> Iterator[Alert]:
    failed = [result for result in new.results if result.kind == "watch" and result.outcome == "failed"]
    if new.device and failed:
        details = [f"{result.file}:{result.line}: {headline(result)}" for result in failed]
        yield Alert(f"Watched statements of {_named(new.device)} have changed, and are not yet accepted", details)


def unfinished(new: Assessment) -> Iterator[Alert]:
    """Yield an alert if the manifest is a draft, and another if it has overrides that nothing uses."""
    if not (device := new.device):
        return
    if device.draft_lines:
        title = f"The device {_named(device)} is a DRAFT, so its margins rest on values marked CHANGE"
        yield Alert(title, [str(line) for line in device.draft_lines])
    if warnings := unused_warnings(new.results):
        yield Alert(f"The device {_named(device)} states what nothing uses", warnings)


def _terms(waiver: Waiver) -> str:
    return f"until {waiver.until}" + ("" if waiver.down_to_db is None else f", down to {fixed(waiver.down_to_db)} dB")


def _covers(old: Waiver, new: Waiver) -> bool:
    as_deep = old.down_to_db is None or (new.down_to_db is not None and old.down_to_db <= new.down_to_db)
    return as_deep and old.until >= new.until and wildcard(old.check)(new.check)


def waivers(old: Assessment | None, new: Assessment) -> Iterator[Alert]:
    if not (device := new.device):
        return
    before = old.device.waivers if old and old.device else ()
    waived_then = {local_id(result) for result in old.results if result.outcome == "waived"} if old else set()
    fresh = [result for result in new.results if result.outcome == "waived" and local_id(result) not in waived_then]
    unlisted = {local_id(result): result for result in worst_first(fresh)}

    def take(pattern: str) -> list[str]:
        names = list(filter(wildcard(pattern), unlisted))
        return [f"now waived: {name}, {margin_text(unlisted.pop(name))}" for name in names]

    for waiver in (waiver for waiver in device.waivers if not any(_covers(found, waiver) for found in before)):
        earlier = [found for found in before if wildcard(waiver.check)(found.check)]
        title = f"A waiver of {_named(device)} was {'widened' if earlier else 'added'}"
        details = [f"{waiver.at}: {quote(waiver.check)} {_terms(waiver)}: {waiver.reason}"]
        details += [f"was: {quote(found.check)} {_terms(found)}" for found in earlier]
        yield Alert(title, details + take(waiver.check))
    if unlisted:
        yield Alert(f"A standing waiver of {_named(device)} lets more through", take("*"))

"""Finds what a reviewer must not miss in a change: each way to make the gate pass without lowering a power."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple, TypeVar

from pytest_rfmpe.certified.grants import looser_terms
from pytest_rfmpe.checks.grant_alone import Neighbourhood
from pytest_rfmpe.core.physics import SLACK
from pytest_rfmpe.core.text import count, fixed, listing, quote, wildcard
from pytest_rfmpe.model.device import Assessment, Band, Device, Waiver
from pytest_rfmpe.model.results import Result, headline, local_id
from pytest_rfmpe.reports.tally import margin_text, unused_warnings, worst_first
from pytest_rfmpe.rules.caps import CAPS_ON_DUTY

T = TypeVar("T")


class Alert(NamedTuple):
    """Something that `rfmpe diff` shows first: a title, and lines of detail."""

    title: str
    details: Sequence[str] = ()


def _device_title(device: Device) -> str:
    """Return a device's name with its manifest."""
    return f"{device.name} ({device.manifest})"


def departure(old: Assessment) -> Alert:
    """Return the alert for a manifest that is no longer checked."""
    name = _device_title(old.device) if old.device else old.manifest
    return Alert(f"The device {name} left the gate: its manifest is gone, or is no longer looked for")


def _missing_from(old: Iterable[T], new: Iterable[T]) -> list[T]:
    """Return the items that are in `old` and not in `new`, in order and once each."""
    kept = set(new)
    return [name for name in dict.fromkeys(old) if name not in kept]


def _bands(device: Device) -> Iterator[Band]:
    """Yield the band of each combination."""
    return (Band(combination.radio, combination.band) for combination in device.combinations)


def _radios(device: Device) -> list[str]:
    """Return the names of a device's radios."""
    return list(dict.fromkeys(combination.radio for combination in device.combinations))


def _describe_globs(device: Device, excluding: bool = False) -> Iterator[str]:
    """Describe each part of `watch` that adds to what is watched, or with `excluding` each that takes away."""
    for glob in (glob for glob in device.watch if glob.excludes == excluding):
        yield quote(glob.pattern)
        yield from (f"the name {quote(name)} in {quote(glob.pattern)}" for name in glob.names)
        yield from [f"every statement of {quote(glob.pattern)}"] if glob.whole else ()


def _dropped_parts(before: Device, after: Device) -> Iterator[str]:
    """Describe each radio, band, rule set, baseline and watched glob that a device has lost."""
    radios = _missing_from(_radios(before), _radios(after))
    yield from (f"the radio {name}" for name in radios)
    yield from (f"the band {band}" for band in _missing_from(_bands(before), _bands(after)) if band.radio not in radios)
    yield from (f"the rule set {name}" for name in _missing_from(before.rules, after.rules))
    if before.certified and not after.certified:
        yield "the 'certified' line, so no power is held against the record"
    if before.watch and not after.watch:
        yield "the 'watch' key, so no source is watched"
    elif before.watch:
        yield from (
            f"{glob} is no longer under 'watch'"
            for glob in _missing_from(_describe_globs(before), _describe_globs(after))
        )
        yield from (
            f"{glob} is now left out of 'watch'"
            for glob in _missing_from(_describe_globs(after, True), _describe_globs(before, True))
        )


def _summed_pairs(device: Device) -> list[tuple[str, ...]]:
    """Return each pair of radios that can be on air together."""
    members = ([{band.radio for band in member.bands} for member in group.members] for group in device.groups)
    pairs = (pair for radios in members for first, second in combinations(radios, 2) for pair in product(first, second))
    return sorted({tuple(sorted(pair)) for pair in pairs if pair[0] != pair[1]})


def _eased_settings(before: Device, after: Device) -> Iterator[str]:
    """Describe each way in which a device's sums, margin or exposure tier became less strict."""
    radios = set(_radios(after))
    for pair in filter(radios.issuperset, _missing_from(_summed_pairs(before), _summed_pairs(after))):
        yield f"{' and '.join(pair)} are no longer summed"
    if after.min_margin_db < before.min_margin_db:
        yield f"min_margin was {fixed(before.min_margin_db)} dB and is now {fixed(after.min_margin_db)} dB"
    if before.exposure == "general" and after.exposure != "general":
        yield f"exposure was general and is now {after.exposure}"


def _caps_duty(result: Result) -> bool:
    """Return whether a cap check names a cap that limits duty too."""
    return bool(result.conditions and not CAPS_ON_DUTY.isdisjoint(result.conditions.cap_names))


def _how_eased(was: Result, now: Result) -> str | None:
    """Say in which way a cap check allows more than it did, or return None if it does not."""
    if _caps_duty(was) and not _caps_duty(now):
        return "no longer on duty"
    return "higher" if now.unit == was.unit and (now.limit or 0) > (was.limit or 0) * (1 + SLACK) else None


def _eased_caps(old: Assessment, new: Assessment) -> Iterator[str]:
    """Describe the caps that were removed or raised."""
    present = {local_id(result): result for result in new.results}
    eased: dict[str, list[str]] = {"gone": [], "no longer on duty": [], "higher": []}
    for name, was in ((local_id(result), result) for result in old.results if result.kind == "cap"):
        now = present.get(name)
        if not now and name.replace("::cap[", "::exposure[") in present:
            eased["gone"].append(name)
        elif now and (how := _how_eased(was, now)):
            eased[how].append(name)
    for how, names in eased.items():
        if names:
            yield f"the cap is {how} in {count(len(names), 'check')}: {listing(names, 3)}"


def _eased_grants(before: Device, after: Device) -> Iterator[str]:
    """Describe each term of a radio's grants that is looser or was dropped, once for each combination that has it."""
    present = {combination.name: combination.conditions for combination in after.combinations}
    # A renamed mode or antenna must not hide a looser term, so it is compared with the first of its band or radio.
    for combination in after.combinations:
        present.setdefault(f"{combination.radio}:{combination.band}", combination.conditions)
        present.setdefault(combination.radio, combination.conditions)
    for combination in before.combinations:
        names = (combination.name, f"{combination.radio}:{combination.band}", combination.radio)
        now = next(filter(None, map(present.get, names)), None)
        for rule, grant in combination.conditions.grants.items():
            for key, old, new in looser_terms(grant, now.grants.get(rule)) if now and rule in now.rules else ():
                yield f"'{key}' of the grant of {combination.radio} under {rule} was {old} and is now {new}"


def _excused_neighbours(device: Device) -> dict[tuple[str, str, Band], str | None]:
    """Return, by rule set, radio and neighbouring band, the evaluation that lets a radio that must be alone have it."""
    excused: dict[tuple[str, str, Band], str | None] = {}
    for rule in device.rules:
        neighbourhood = Neighbourhood(device, rule)
        for radio in neighbourhood.radios():
            excused |= {
                (rule, radio, neighbour.band): neighbour.evaluation for neighbour in neighbourhood.neighbours(radio)
            }
    return excused


def _stretched_evaluations(before: Device, after: Device) -> Iterator[str]:
    """Describe each transmitter that has joined a module under an evaluation which was made without it."""
    old = _excused_neighbours(before)
    old_evaluations = {
        grant.evaluated for combination in before.combinations for grant in combination.conditions.grants.values()
    }
    for (rule, radio, band), evaluation in _excused_neighbours(after).items():
        if evaluation and evaluation in old_evaluations and (rule, radio, band) not in old:
            yield f"{radio} is now on air with {band} too, under the same evaluation {quote(evaluation)}"


def narrowings(old: Assessment, new: Assessment) -> Iterator[Alert]:
    """Yield an alert if part of a device left the gate, and one if it is judged less strictly."""
    if (before := old.device) and (after := new.device):
        if dropped := list(_dropped_parts(before, after)):
            yield Alert(f"Part of {_device_title(after)} left the gate", dropped)
        grants = dict.fromkeys([*_eased_grants(before, after), *_stretched_evaluations(before, after)])
        if eased := [*_eased_settings(before, after), *_eased_caps(old, new), *grants]:
            yield Alert(f"The device {_device_title(after)} is judged less strictly", eased)


def unreviewed(new: Assessment) -> Iterator[Alert]:
    """Yield an alert if watched statements have changed without a review."""
    failed = [result for result in new.results if result.kind == "watch" and result.outcome == "failed"]
    if new.device and failed:
        details = [f"{result.file}:{result.line}: {headline(result)}" for result in failed]
        yield Alert(
            f"Watched statements of {_device_title(new.device)} have changed, and are not yet accepted", details
        )


def unfinished(new: Assessment) -> Iterator[Alert]:
    """Yield an alert if the manifest is a draft, and another if it has overrides that nothing uses."""
    if not (device := new.device):
        return
    if device.draft_lines:
        title = f"The device {_device_title(device)} is a DRAFT, so its margins rest on values marked CHANGE"
        yield Alert(title, [str(line) for line in device.draft_lines])
    if warnings := unused_warnings(new.results):
        yield Alert(f"The device {_device_title(device)} states what nothing uses", warnings)


def _terms(waiver: Waiver) -> str:
    """Describe a waiver's bounds, such as `until 2027-03-01, down to -1 dB`."""
    down_to = "" if waiver.down_to_db is None else f", down to {fixed(waiver.down_to_db)} dB"
    up_to = "" if waiver.up_to_db is None else f", up to {fixed(waiver.up_to_db)} dB"
    return f"until {waiver.until}{down_to}{up_to}"


def _covers(old: Waiver, new: Waiver) -> bool:
    """Tell whether an old waiver already allowed all that a new one does."""
    goes_as_low = old.down_to_db is None or (new.down_to_db is not None and old.down_to_db <= new.down_to_db)
    goes_as_high = old.up_to_db is None or (new.up_to_db is not None and old.up_to_db >= new.up_to_db)
    return goes_as_low and goes_as_high and old.until >= new.until and wildcard(old.check)(new.check)


def _newly_waived(old: Assessment | None, new: Assessment) -> dict[str, Result]:
    """Return the checks that are waived now and were not before, worst first, by their ids."""
    waived_before = {local_id(result) for result in old.results if result.outcome == "waived"} if old else set()
    waived_now = worst_first(result for result in new.results if result.outcome == "waived")
    return {local_id(result): result for result in waived_now if local_id(result) not in waived_before}


def _take_waived(unlisted: dict[str, Result], pattern: str) -> list[str]:
    """Remove the checks that match a waiver's pattern from `unlisted`, and return a line for each."""
    names = list(filter(wildcard(pattern), unlisted))
    return [f"now waived: {name}, {margin_text(unlisted.pop(name))}" for name in names]


def waivers(old: Assessment | None, new: Assessment) -> Iterator[Alert]:
    """Yield an alert for each waiver that was added or widened, and one if an old waiver now covers more checks."""
    if not (device := new.device):
        return
    old_waivers = old.device.waivers if old and old.device else ()
    unlisted = _newly_waived(old, new)
    for waiver in device.waivers:
        if any(_covers(old_waiver, waiver) for old_waiver in old_waivers):
            continue
        replaced = [old_waiver for old_waiver in old_waivers if wildcard(waiver.check)(old_waiver.check)]
        title = f"A waiver of {_device_title(device)} was {'widened' if replaced else 'added'}"
        details = [f"{waiver.at}: {quote(waiver.check)} {_terms(waiver)}: {waiver.reason}"]
        details += [f"was: {quote(old_waiver.check)} {_terms(old_waiver)}" for old_waiver in replaced]
        yield Alert(title, details + _take_waived(unlisted, waiver.check))
    if unlisted:
        yield Alert(f"A standing waiver of {_device_title(device)} lets more through", _take_waived(unlisted, "*"))

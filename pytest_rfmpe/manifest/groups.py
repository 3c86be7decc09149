"""The `simultaneous` key: which bands are on air together."""

from collections.abc import Collection, Mapping, Sequence

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import listing, quote, slug, suggest
from pytest_rfmpe.files.yamltree import List, Map, Node
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.model.device import Band, Group, Member

_Radios = Mapping[str, Mapping[str, Location]]


def default_groups(fields: Fields, radios: _Radios, at: Location) -> tuple[Group, ...]:
    """All radios together, which is safe to assume only while each has one band."""
    several = next((radio for radio, bands in radios.items() if len(bands) > 1), None)
    if several:
        concurrent = (f"{radio}:{band}" for radio, bands in radios.items() for band in bands)
        fields.problems.add(
            at,
            f"radio {quote(several)} has several bands, and only you know whether they are on air together; "
            f"add 'simultaneous: [[{listing(radios)}]]' if each radio uses one band at a time, "
            f"or 'simultaneous: [[{listing(concurrent)}]]' if all are concurrent",
        )
    members = tuple(Member(radio, tuple(Band(radio, band) for band in bands)) for radio, bands in radios.items())
    return (Group(members, at),)


class _GroupReader:
    def __init__(self, fields: Fields, radios: _Radios, incomplete: Collection[str]) -> None:
        self._fields = fields
        self._radios = radios
        self._incomplete = incomplete
        self._whole = {radio: tuple(Band(radio, band) for band in bands) for radio, bands in radios.items()}

    def group(self, node: Node) -> Group:
        fields = self._fields
        if not isinstance(node, List):
            fields.complain(node, "a group is a list of what is on air together; write it like '- [wifi, ble]'")
            return Group((), fields.at(node))
        members = tuple(self._member(item) for item in fields.items(node, "the group"))
        seen: set[Band] = set()
        for member in members:
            if twice := next((band for band in member.bands if band in seen), None):
                fields.complain(node, f"{quote(str(twice))} is in two members of this group; keep it in one")
            seen.update(member.bands)
        return Group(members, fields.at(node))

    def _member(self, node: Node) -> Member:
        parts = []
        for item in self._fields.items(node, "the member"):
            if isinstance(item, Map):
                self._fields.complain(item, "a member is a radio or radio:band; write no space after the colon")
            elif part := self._fields.value(item, "the member", self._reference):
                parts.append(part)
        bands = dict.fromkeys(band for part in parts for band in part.bands)
        return Member("/".join(part.label for part in parts), tuple(bands))

    def _reference(self, text: str) -> Member:
        first, colon, rest = text.partition(":")
        radio, band = slug(first), slug(rest)
        if radio not in self._radios:
            if slug(text) not in self._radios:
                raise InputError(f"unknown radio {quote(first)}; {suggest(radio, self._radios)}")
            radio, colon = slug(text), ""
        if not colon:
            return Member(radio, self._whole[radio])
        if band not in self._radios[radio] and radio not in self._incomplete:
            raise InputError(f"radio {quote(radio)} has no band {quote(rest)}; {suggest(band, self._radios[radio])}")
        return Member(f"{radio}:{band}", (Band(radio, band),))


def read_groups(fields: Fields, node: Node, radios: _Radios, incomplete: Collection[str]) -> tuple[Group, ...]:
    before = fields.problems.count
    reader = _GroupReader(fields, radios, incomplete)
    groups = tuple(reader.group(item) for item in fields.items(node, "'simultaneous'"))
    if fields.problems.count == before:
        _refuse_ungrouped(fields, groups, radios, fields.at(node))
    return groups


def _refuse_ungrouped(fields: Fields, groups: Sequence[Group], radios: _Radios, at: Location) -> None:
    grouped = {band for group in groups for member in group.members for band in member.bands}
    for radio, bands in radios.items():
        for band, band_at in bands.items():
            if (radio, band) not in grouped:
                fields.problems.add(
                    band_at,
                    f"{quote(f'{radio}:{band}')} is in no group of 'simultaneous' ({at}), so no sum counts it; "
                    f"add it to each group that it is on air with, or write '- [{radio}:{band}]' if it is always alone",
                )

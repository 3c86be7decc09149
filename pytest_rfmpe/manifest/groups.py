"""The `simultaneous` key: which bands are on air together."""

from collections.abc import Collection, Mapping, Sequence

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import listing, quote, slug, suggest
from pytest_rfmpe.files.yamltree import List, Map, Node
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.model.device import Band, Group, Member

# For each radio, its bands and where they are stated.
_BandsByRadio = Mapping[str, Mapping[str, Location]]


def default_groups(fields: Fields, radios: _BandsByRadio, at: Location) -> tuple[Group, ...]:
    """Return one group of all radios, for a manifest without `simultaneous`.

    That is safe to assume only if each radio has one band. Otherwise an error asks for the key.
    """
    multi_band_radio = next((radio for radio, bands in radios.items() if len(bands) > 1), None)
    if multi_band_radio:
        concurrent = (f"{radio}:{band}" for radio, bands in radios.items() for band in bands)
        fields.problems.add(
            at,
            f"radio {quote(multi_band_radio)} has several bands, and only you know whether they are on air together; "
            f"add 'simultaneous: [[{listing(radios)}]]' if each radio uses one band at a time, "
            f"or 'simultaneous: [[{listing(concurrent)}]]' if all are concurrent",
        )
    members = tuple(Member(radio, tuple(Band(radio, band) for band in bands)) for radio, bands in radios.items())
    return (Group(members, at),)


class _GroupReader:
    """Reads groups. An `incomplete` radio may lack bands through an earlier error, so any band name is accepted."""

    def __init__(self, fields: Fields, radios: _BandsByRadio, incomplete: Collection[str]) -> None:
        self._fields = fields
        self._radios = radios
        self._incomplete = incomplete
        self._all_bands = {radio: tuple(Band(radio, band) for band in bands) for radio, bands in radios.items()}

    def group(self, node: Node) -> Group:
        """Read one group, and report a band that is in two of its members."""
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
        """Read one member: a radio, a `radio:band`, or a list of those of which one is on air at a time."""
        parts = []
        for item in self._fields.items(node, "the member"):
            if isinstance(item, Map):
                self._fields.complain(item, "a member is a radio or radio:band; write no space after the colon")
            elif part := self._fields.value(item, "the member", self._parse_member):
                parts.append(part)
        bands = dict.fromkeys(band for part in parts for band in part.bands)
        return Member("/".join(part.label for part in parts), tuple(bands))

    def _parse_member(self, text: str) -> Member:
        """Parse `wifi` or `wifi:5g` into a member. Raise InputError for an unknown radio or band."""
        radio_text, colon, band_text = text.partition(":")
        radio, band = slug(radio_text), slug(band_text)
        if radio not in self._radios:
            if slug(text) not in self._radios:
                raise InputError(f"unknown radio {quote(radio_text)}; {suggest(radio, self._radios)}")
            # The colon is part of the radio's own name.
            radio, colon = slug(text), ""
        if not colon:
            return Member(radio, self._all_bands[radio])
        if band not in self._radios[radio] and radio not in self._incomplete:
            raise InputError(
                f"radio {quote(radio)} has no band {quote(band_text)}; {suggest(band, self._radios[radio])}"
            )
        return Member(f"{radio}:{band}", (Band(radio, band),))


def read_groups(fields: Fields, node: Node, radios: _BandsByRadio, incomplete: Collection[str]) -> tuple[Group, ...]:
    """Read the `simultaneous` key, and make sure that every band is in some group."""
    errors_before = fields.problems.count
    reader = _GroupReader(fields, radios, incomplete)
    groups = tuple(reader.group(item) for item in fields.items(node, "'simultaneous'"))
    if fields.problems.count == errors_before:
        _refuse_ungrouped(fields, groups, radios, fields.at(node))
    return groups


def _refuse_ungrouped(fields: Fields, groups: Sequence[Group], radios: _BandsByRadio, at: Location) -> None:
    """Report each band that is in no group, since no sum would count it."""
    grouped = {band for group in groups for member in group.members for band in member.bands}
    for radio, bands in radios.items():
        for band, band_at in bands.items():
            if (radio, band) not in grouped:
                fields.problems.add(
                    band_at,
                    f"{quote(f'{radio}:{band}')} is in no group of 'simultaneous' ({at}), so no sum counts it; "
                    f"add it to each group that it is on air with, or write '- [{radio}:{band}]' if it is always alone",
                )

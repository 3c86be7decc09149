"""Reads the `radios` key: each radio, its bands, and their modes and tables."""

from collections.abc import Collection, Mapping

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import quote, slug, suggest
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.assembly import Assembly, BandBuilder, RadioBuilder
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.modes import ModeReader, has_only_settings
from pytest_rfmpe.manifest.scopes import Scope, Scopes
from pytest_rfmpe.manifest.settings import BAND_SETTINGS, MISPLACED, RADIO_SETTINGS
from pytest_rfmpe.manifest.shapes import map_of, named, needs, one_or_list, with_keys
from pytest_rfmpe.model.device import MAX_CHECKS, TOO_MANY_CHECKS
from pytest_rfmpe.model.tables import TableUse
from pytest_rfmpe.tables.format_api import TableReader

RADIO_KEYS = {"bands": map_of(named("band")), "table": one_or_list(named("table"), "Tune-up tables"), **RADIO_SETTINGS}
RADIO = with_keys(RADIO_KEYS) | needs("anyOf", "bands", "table")
BAND_KEYS = {"modes": map_of(named("mode")), **BAND_SETTINGS}
BAND = with_keys(BAND_KEYS)

_BAND_EXAMPLE = "{frequency: 2412-2462 MHz, modes: {11b: 18 dBm}}"
_BANDS_EXAMPLE = f"{{2.4g: {_BAND_EXAMPLE}}}"


def _children(node: Node | None, key: str | None = None) -> Collection[Node]:
    """Return the values of a mapping, or of its mapping under `key`. Any other node has none."""
    if key:
        node = node.entries.get(key) if isinstance(node, Map) else None
    return node.entries.values() if isinstance(node, Map) else ()


class RadioReader:
    """Reads radios, and adds their powers to the assembly."""

    def __init__(
        self,
        fields: Fields,
        files: Files,
        scopes: Scopes,
        readers: Mapping[str, TableReader],
        assembly: Assembly,
        keeps_tables: bool,
    ) -> None:
        """With `keeps_tables`, the cells of each table are kept in `table_uses`, for the certified record."""
        self._keeps_tables = keeps_tables
        self.table_uses: list[TableUse] = []
        self._fields = fields
        self._files = files
        self._scopes = scopes
        self._readers = readers
        self._assembly = assembly
        self._modes = ModeReader(fields, scopes, assembly)
        # The radios that may lack a band because of a mistake that has been reported.
        self.incomplete: set[str] = set()

    def read(self, node: Node, scope: Scope) -> list[RadioBuilder]:
        """Read every radio under the device's settings."""
        # Each mode is at least one check. Count them first, since reading too many would exhaust the memory.
        bands = (band for radio in _children(node) for band in _children(radio, "bands"))
        if sum(len(_children(band, "modes")) for band in bands) > MAX_CHECKS:
            raise self._fields.problems.fatal(self._fields.at(node), TOO_MANY_CHECKS)
        entries = self._fields.named(node, "radios", "{wifi: {antennas: [chip], bands: ...}}")
        return [self._radio(name, child, scope) for name, child, _ in entries]

    def _radio(self, name: str, node: Node, outer: Scope) -> RadioBuilder:
        """Read one radio: its settings, then its bands, then its tables."""
        fields, what = self._fields, f"radio {quote(name)}"
        if not (body := fields.mapping(node, what, "{antennas: [chip], bands: ...}")):
            self.incomplete.add(name)
            return RadioBuilder(name, outer)
        keys_are_known = fields.keys(body, what, RADIO_KEYS, MISPLACED)
        scope = self._scopes.within(outer if keys_are_known else outer.as_broken(), body, RADIO_SETTINGS)
        radio, has_table = RadioBuilder(name, scope), "table" in body.entries
        if keys_are_known and not has_table:
            fields.require(body, what, {"bands": _BANDS_EXAMPLE})
        if "bands" in body.entries:
            self._bands(radio, body.entries["bands"], has_table)
        tables_are_whole = not has_table or self._tables(radio, body.entries["table"])
        if not (radio.bands and keys_are_known and tables_are_whole):
            self.incomplete.add(name)
        return radio

    def _bands(self, radio: RadioBuilder, node: Node, has_table: bool) -> None:
        """Read the bands that the manifest declares for a radio."""
        written = {slug(key): key for key in node.entries} if isinstance(node, Map) else {}
        for band, child, at in self._fields.named(node, "bands", _BANDS_EXAMPLE):
            self._band(radio, radio.add_band(band, at, written[band]), child, has_table)

    def _tables(self, radio: RadioBuilder, node: Node) -> bool:
        """Read all of a radio's tables, and return True if they had no mistake."""
        problems = self._fields.problems
        errors_before = problems.count
        for table in self._fields.items(node, "'table'"):
            self._table(radio, table)
        if problems.count == errors_before:
            self._refuse_unused_settings(radio)
        return problems.count == errors_before

    def _band(self, radio: RadioBuilder, band: BandBuilder, node: Node, has_table: bool) -> None:
        """Read one band's settings and modes. A mode with no power is kept for the radio's tables."""
        fields, what = self._fields, f"band {quote(band.name)}"
        radio.declared.append(band)
        if not (body := fields.mapping(node, what, _BAND_EXAMPLE)):
            band.scope = band.scope.as_broken()
            return
        keys_are_known = fields.keys(body, what, BAND_KEYS, MISPLACED)
        band.scope = self._scopes.within(band.scope if keys_are_known else band.scope.as_broken(), body, BAND_SETTINGS)
        if keys_are_known and not has_table:
            fields.require(body, what, {"modes": "{11b: 18 dBm}"})
        if "modes" in body.entries:
            for mode, child, mode_at in fields.named(body.entries["modes"], "modes", "{11b: 18 dBm}"):
                if has_table and isinstance(child, Map) and has_only_settings(child):
                    radio.table_modes[band.name, mode] = (child, mode_at)
                    continue
                self._modes.read(band, mode, child, mode_at)
                if has_table:
                    radio.own_modes.add((band.name, mode))

    def _refuse_unused_settings(self, radio: RadioBuilder) -> None:
        """Report each mode that has settings but no power, and that no table has either."""
        for (band, mode), (_, at) in radio.table_modes.items():
            if mode not in (table_modes := radio.modes_in_tables.get(band, {})) and not radio.bands[band].scope.broken:
                advice = suggest(mode, table_modes) if table_modes else "add a power, or remove it"
                message = f"mode {quote(mode)} has no power, and no table has it in band {quote(band)}"
                self._fields.problems.add(at, f"{message}; {advice}")

    def _table(self, radio: RadioBuilder, node: Node) -> None:
        """Read one tune-up table, and add its rows to the radio."""
        from pytest_rfmpe.manifest.tables import held
        from pytest_rfmpe.manifest.tables.combining import TableCombiner
        from pytest_rfmpe.manifest.tables.opening import open_table
        from pytest_rfmpe.manifest.tables.spec import origin_of, read_spec
        from pytest_rfmpe.tables.parse import read

        problems = self._fields.problems
        errors_before = problems.count
        if spec := read_spec(self._fields, node, self._readers):
            try:
                file, sheets = open_table(spec, self._files, self._readers)
                sheets = held.indexed(sheets) if self._keeps_tables else sheets
                reading = read(file, sheets, spec.options, problems, log_rows=self._keeps_tables)
                origin = origin_of(spec, self._files)
                TableCombiner(spec, origin, radio, self._scopes, self._assembly, reading).add_all(
                    problems, errors_before
                )
                if self._keeps_tables and problems.count == errors_before:
                    self.table_uses.append(held.table_use(spec, sheets, reading, self._files, self._readers))
            except InputError as error:
                problems.add_error(error, spec.at)

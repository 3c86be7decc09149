"""The walk from radios through bands to modes and tables."""

from collections.abc import Collection, Mapping

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import quote, slug, suggest
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.assembly import Assembly, BandDraft, RadioDraft
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.modes import Modes, only_settings
from pytest_rfmpe.manifest.scopes import Scope, Scopes
from pytest_rfmpe.manifest.settings import BAND_SETTINGS, MISPLACED, RADIO_SETTINGS
from pytest_rfmpe.manifest.shapes import map_of, named, needs, one_or_list, with_keys
from pytest_rfmpe.model.device import MAX_CHECKS, TOO_MANY_CHECKS
from pytest_rfmpe.model.tables import TableUse
from pytest_rfmpe.tables.reader import TableReader

RADIO_KEYS = {"bands": map_of(named("band")), "table": one_or_list(named("table"), "Tune-up tables"), **RADIO_SETTINGS}
RADIO = with_keys(RADIO_KEYS) | needs("anyOf", "bands", "table")
BAND_KEYS = {"modes": map_of(named("mode")), **BAND_SETTINGS}
BAND = with_keys(BAND_KEYS)

_BAND_EXAMPLE = "{frequency: 2412-2462 MHz, modes: {11b: 18 dBm}}"


def _children(node: Node | None, key: str | None = None) -> Collection[Node]:
    if key:
        node = node.entries.get(key) if isinstance(node, Map) else None
    return node.entries.values() if isinstance(node, Map) else ()


class Radios:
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
        self._modes = Modes(fields, scopes, files, assembly)
        # Those of which a band may be missing through a mistake that has been reported.
        self.incomplete: set[str] = set()

    def read(self, node: Node, scope: Scope) -> list[RadioDraft]:
        # Each mode is a check at least, and counting them takes none of the memory that reading them would.
        bands = (band for radio in _children(node) for band in _children(radio, "bands"))
        if sum(len(_children(band, "modes")) for band in bands) > MAX_CHECKS:
            raise self._fields.problems.fatal(self._fields.at(node), TOO_MANY_CHECKS)
        entries = self._fields.named(node, "radios", "{wifi: {antennas: [chip], bands: ...}}")
        return [self._radio(name, child, scope) for name, child, _ in entries]

    def _radio(self, name: str, node: Node, outer: Scope) -> RadioDraft:
        fields, what = self._fields, f"radio {quote(name)}"
        if not (body := fields.mapping(node, what, "{antennas: [chip], bands: ...}")):
            self.incomplete.add(name)
            return RadioDraft(name, outer)
        known = fields.keys(body, what, RADIO_KEYS, MISPLACED)
        radio = RadioDraft(name, self._scopes.within(outer if known else outer.spoilt(), body, RADIO_SETTINGS))
        has_table = "table" in body.entries
        if known and not has_table:
            fields.require(body, what, {"bands": f"{{2.4g: {_BAND_EXAMPLE}}}"})
        if "bands" in body.entries:
            declared = body.entries["bands"]
            written = {slug(key): key for key in declared.entries} if isinstance(declared, Map) else {}
            for band, child, at in fields.named(declared, "bands", f"{{2.4g: {_BAND_EXAMPLE}}}"):
                self._band(radio, radio.add_band(band, at, written[band]), child, has_table)
        before = fields.problems.count
        for table in fields.items(body.entries["table"], "'table'") if has_table else ():
            self._table(radio, table)
        if fields.problems.count == before:
            self._refuse_unused_settings(radio)
        if not radio.bands or not known or fields.problems.count != before:
            self.incomplete.add(name)
        return radio

    def _band(self, radio: RadioDraft, band: BandDraft, node: Node, has_table: bool) -> None:
        fields, what = self._fields, f"band {quote(band.name)}"
        radio.declared.append(band)
        if not (body := fields.mapping(node, what, _BAND_EXAMPLE)):
            band.scope = band.scope.spoilt()
            return
        known = fields.keys(body, what, BAND_KEYS, MISPLACED)
        band.scope = self._scopes.within(band.scope if known else band.scope.spoilt(), body, BAND_SETTINGS)
        if known and not has_table:
            fields.require(body, what, {"modes": "{11b: 18 dBm}"})
        if "modes" in body.entries:
            for mode, child, mode_at in fields.named(body.entries["modes"], "modes", "{11b: 18 dBm}"):
                if has_table and isinstance(child, Map) and only_settings(child):
                    radio.table_modes[band.name, mode] = (child, mode_at)
                    continue
                self._modes.read(band, mode, child, mode_at)
                if has_table:
                    radio.own_modes.add((band.name, mode))

    def _refuse_unused_settings(self, radio: RadioDraft) -> None:
        for (band, mode), (_, at) in radio.table_modes.items():
            if mode not in (found := radio.modes_in_tables.get(band, {})) and not radio.bands[band].scope.broken:
                advice = suggest(mode, found) if found else "add a power, or remove it"
                message = f"mode {quote(mode)} has no power, and no table has it in band {quote(band)}"
                self._fields.problems.add(at, f"{message}; {advice}")

    def _table(self, radio: RadioDraft, node: Node) -> None:
        from pytest_rfmpe.manifest.tables import held
        from pytest_rfmpe.manifest.tables.opening import open_table
        from pytest_rfmpe.manifest.tables.rows import TableRows
        from pytest_rfmpe.manifest.tables.spec import origin_of, read_spec
        from pytest_rfmpe.tables.reading import read

        problems = self._fields.problems
        before = problems.count
        if spec := read_spec(self._fields, node, self._readers):
            try:
                file, sheets = open_table(spec, self._files, self._readers)
                sheets = held.indexed(sheets) if self._keeps_tables else sheets
                reading = read(file, sheets, spec.choices, problems, log_rows=self._keeps_tables)
                origin = origin_of(spec, self._files)
                TableRows(spec, origin, radio, self._scopes, self._assembly, reading).add_all(problems, before)
                if self._keeps_tables and problems.count == before:
                    self.table_uses.append(held.table_use(spec, sheets, reading, self._files, self._readers))
            except InputError as error:
                problems.add_error(error, spec.at)

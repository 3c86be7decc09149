"""Turns a table's entries into combinations, by giving them their bands, antennas and inherited settings."""

from collections.abc import Mapping
from typing import cast

from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import as_yaml, count, listing, quote
from pytest_rfmpe.manifest.assembly import (
    Assembly,
    BandBuilder,
    PendingEmission,
    RadioBuilder,
    make_emission,
    pending_emission,
    refuse_measured_above,
)
from pytest_rfmpe.manifest.modes import refuse_shared_sar
from pytest_rfmpe.manifest.scopes import Scope, Scopes
from pytest_rfmpe.manifest.settings import MODE_SETTINGS
from pytest_rfmpe.manifest.tables.placing import BandFinder, Spellings, possible_spans
from pytest_rfmpe.manifest.tables.spec import TableSpec
from pytest_rfmpe.manifest.widths import declared_width, emission_width
from pytest_rfmpe.model.combinations import DEFAULT_WIDTH, Form, Gain, Power
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.tables import cells, lint
from pytest_rfmpe.tables.parse import ParsedTable
from pytest_rfmpe.tables.rows import CheckedPower, TableEntry


def _bandwidth_mhz(entry: TableEntry, mode: str, scope: Scope, span: Span) -> float | None:
    """Return the bandwidth that an entry's row gives, where there is a named cap. One on density cannot do without."""
    if not (entry.bandwidth and (column := entry.layout.bandwidth) and scope.conditions.cap_names):
        return None
    try:
        width_mhz = cells.narrowest_mhz(entry.bandwidth, column.heading.unit)
    except InputError:
        if scope.conditions.caps_density_at(span):
            raise
        return None
    # A wider channel may send more, and a blank that continues the cell above earns no such credit.
    is_continued = not entry.row.cell(column.position)
    return None if is_continued and width_mhz > declared_width(mode, scope).mhz else width_mhz


class TableCombiner:
    """Adds the entries of one table to a radio's combinations."""

    def __init__(
        self,
        spec: TableSpec,
        origin: Origin,
        radio: RadioBuilder,
        scopes: Scopes,
        assembly: Assembly,
        table: ParsedTable,
    ) -> None:
        self._spec = spec
        self._per_chain = spec.options.per_chain
        self._origin = origin
        self._radio = radio
        self._scopes = scopes
        self._assembly = assembly
        self._table = table
        self._spellings = Spellings()
        self._band_finder = BandFinder(radio, self._spellings, spec.at)
        # Many rows share a scope, and the places of its settings.
        self._mode_scopes: dict[object, Scope] = {}
        self._setting_places: dict[object, Mapping[str, Location]] = {}
        self._chains_by_band: dict[str, set[str]] = {}
        self._antenna_names: dict[str, None] = {}
        # These are reported once each, at the end.
        self._unknown_antennas: dict[str, InputError] = {}
        self._missing_tolerances: dict[str, Location] = {}
        self._checked: list[CheckedPower] = []
        self._has_broken_scope = False

    def add_all(self, problems: Problems, errors_before: int) -> None:
        """Add every entry, then run the lint rules. `errors_before` is the count from before the table was read."""
        if not self._table.layouts:
            return
        try:
            self._add_entries(problems)
        except InputError as error:
            problems.add_error(error, self._spec.at)
        for message, at in self._missing_tolerances.items():
            problems.add(at, message)
        for lint_error in lint.errors(self._table.unread, self._checked):
            problems.add_error(lint_error, self._spec.at)
        # A mistake in the manifest's own settings has been reported, and the table is not at fault.
        if not self._checked and not self._has_broken_scope and problems.count == errors_before:
            if self._table.entries:
                raise InputError("no row matches 'where'; check its frequencies")
            message = "the table has no row that transmits; add one, or remove the table"
            raise InputError(message, self._table.layouts[0].at)
        self._origin.notes.extend(self._table.unread.notes())

    def _add_entries(self, problems: Problems) -> None:
        """Add every entry. Raise InputError if `per_chain` is missing, or does not fit the table."""
        gain_columns = [layout.roles["gain"] for layout in self._table.layouts if "gain" in layout.roles]
        if self._per_chain and gain_columns:
            raise InputError(
                "with 'per_chain: true' the chains' gains come from the radio's 'antennas'; declare one with a list "
                f"of gains, and write 'ignore: [{as_yaml(gain_columns[0].name)}]'"
            )
        for entry in self._table.entries:
            try:
                if not self._add(entry):
                    self._table.filtered_entries.append(entry)
            except InputError as error:
                problems.add_error(error, entry.at)
        if len(self._antenna_names) > 1 and self._per_chain is None:
            raise InputError(
                f"the table names several antennas ({listing(self._antenna_names)}); beside its 'file', write "
                "'per_chain: true' if they are chains that send together, or 'per_chain: false' for alternatives"
            )
        for unknown in self._unknown_antennas.values():
            problems.add_error(unknown, self._spec.at)

    def _is_wanted(self, span: Span) -> bool:
        """Return whether the filters on frequency keep a row that sends in this range."""
        return all(wanted.keeps_span(span) for wanted in self._table.frequency_filters)

    def _add(self, entry: TableEntry) -> bool:
        """Add an entry to each of its bands. Return False if a filter on frequency leaves it out of them all."""
        settings = self._spec.settings.get(entry.column.heading.text)
        if settings and "frequency" in settings.entries and not entry.span:
            entry = entry._replace(span=self._scopes.within(self._radio.scope, settings, ["frequency"]).span)
        if self._table.frequency_filters and (spans := possible_spans(entry)) and not any(map(self._is_wanted, spans)):
            return False
        is_added, bands = False, self._band_finder.find(entry)
        for band in bands:
            mode = self._spellings.name(band.name + ":", entry.mode) if entry.mode else "all"
            if (scope := self._scope(band, mode, entry)).broken:
                self._has_broken_scope = True
            else:
                is_added |= self._add_in_band(entry, band, mode, scope, len(bands) > 1)
        return is_added

    def _scope(self, band: BandBuilder, mode: str, entry: TableEntry) -> Scope:
        """Return the band's settings, overridden by those of the entry's column and then by those of its mode."""
        radio, heading = self._radio, entry.column.heading.text
        if (band.name, mode) in radio.own_modes:
            raise InputError(f"mode {quote(mode)} of band {quote(band.name)} is in the manifest too; keep one of them")
        mode_settings = radio.table_modes.get((band.name, mode))
        if not mode_settings and heading not in self._spec.settings:
            return band.scope
        key = (band.name, heading, mode_settings and mode)
        if key not in self._mode_scopes:
            scope = band.scope
            for node in filter(None, (self._spec.settings.get(heading), mode_settings and mode_settings[0])):
                scope = self._scopes.within(scope, node, MODE_SETTINGS)
            refuse_shared_sar(scope)
            self._mode_scopes[key] = scope
        return self._mode_scopes[key]

    def _add_in_band(self, entry: TableEntry, band: BandBuilder, mode: str, scope: Scope, is_shared: bool) -> bool:
        """Add an entry to one band, perhaps one of several. Return False if a filter on frequency leaves it out."""
        power = self._power(entry, scope)
        span = entry.span or (band.channel(scope, entry.channel) if entry.channel else band.span(scope))
        if not self._is_wanted(span):
            return False
        band_span = scope.span or band.known_span or span
        self._checked.append(CheckedPower(entry, band.name, band_span, power.tolerance_db, is_shared))
        self._radio.add_table_mode(band.name, mode)
        antenna = self._antenna_name(entry, band, mode)
        draft = self._draft(entry, band, mode, scope, span, power)
        if entry.gain_dbi is not None:
            self._refuse_second_gain(entry, scope)
            gain = Gain(entry.gain_dbi, 0.0, (entry.gain_dbi,), entry.at)
            self._assembly.add_emission(band, mode, antenna, scope.conditions, make_emission(draft, gain))
        elif antenna and not self._per_chain:
            self._add_on_named_antenna(antenna, band, mode, scope, draft)
        elif not scope.antennas and entry.form == "power":
            raise InputError("the table gives no gain; add 'antennas: [name]' to the radio", self._spec.at)
        else:
            self._assembly.add(band, mode, draft, scope.conditions, scope.antennas)
            if antenna:
                self._count_chain(band, scope, antenna, span)
        return True

    def _antenna_name(self, entry: TableEntry, band: BandBuilder, mode: str) -> str | None:
        """Return the antenna that an entry names, and note it, since a table that names several needs `per_chain`."""
        if not entry.antenna:
            return None
        antenna = self._spellings.name("", entry.antenna)
        if not self._spec.options.assigns_antenna(entry.column.heading):
            self._antenna_names[antenna] = None
            if self._per_chain is None:
                # Another table of the radio may have named another antenna for the same mode.
                self._antenna_names[self._radio.table_antennas.setdefault((band.name, mode), antenna)] = None
        return antenna

    def _add_on_named_antenna(
        self, name: str, band: BandBuilder, mode: str, scope: Scope, draft: PendingEmission
    ) -> None:
        """Add an emission on the manifest's antenna of this name."""
        try:
            antenna = self._scopes.context.antenna(name)
        except InputError as error:
            # Held back: if the names are those of chains, the error to report is that `per_chain` is missing.
            self._unknown_antennas.setdefault(name, InputError(str(error), draft.power.at))
            return
        if antenna:
            self._assembly.add(band, mode, draft, scope.conditions, [antenna])

    @staticmethod
    def _refuse_second_gain(entry: TableEntry, scope: Scope) -> None:
        """Raise InputError if a setting conflicts with the table's gain column."""
        if scope.antennas:
            heading = quote(entry.layout.roles["gain"].name)
            message = f"'antennas' and the column {heading} both give the gain; remove one, or 'ignore' the column"
            raise InputError(message, scope.places["antennas"])
        if (scope.conditions.min_streams or 1) > 1:
            message = "'min_streams' needs a gain for each chain, and a gain column gives one in all; remove it"
            raise InputError(message, scope.places["min_streams"])

    def _count_chain(self, band: BandBuilder, scope: Scope, chain: str, span: Span) -> None:
        """Count a chain of a band. Raise InputError if an antenna lists fewer gains than there are chains."""
        chains = self._chains_by_band.setdefault(band.name, set())
        chains.add(chain)
        for antenna in scope.antennas:
            listed = len(antenna.gain(band.name, span, "power_per_chain", scope.conditions).chains_dbi)
            if listed < len(chains):
                raise InputError(
                    f"the table has {len(chains)} chains in band {quote(band.name)}, and antenna {quote(antenna.name)} "
                    f"has {count(listed, 'gain')}; list one for each chain",
                    antenna.at,
                )

    def _power(self, entry: TableEntry, scope: Scope) -> Power:
        """Return an entry's power, with its own tolerance or else the inherited one."""
        tolerance_db, tolerance_at = entry.power.tolerance_db, None
        if tolerance_db is None:
            tolerance_db, tolerance_at = scope.values.get("tolerance"), scope.places.get("tolerance")
        if tolerance_db is None:
            self._note_missing_tolerance(entry)
        return Power(
            "power_per_chain" if self._per_chain else cast(Form, entry.form), entry.power.stated_dbm,
            tolerance_db or 0.0, entry.at, tolerance_at, entry.measured_dbm, origin=self._origin, labels=entry.labels,
        )  # fmt: skip

    def _note_missing_tolerance(self, entry: TableEntry) -> None:
        """Note the first target power with no tolerance, and the first blank in a column of tolerances."""
        is_target, has_column = (
            entry.column.heading.is_target or entry.power.is_target,
            "tolerance" in entry.layout.roles,
        )
        if is_target or has_column:
            what = "a target power" if is_target else "a blank in a column of tolerances"
            message = f"{what} needs a tolerance; add one such as 'tolerance: 1 dB' to the radio (0 dB will do)"
            at = entry.at if has_column or entry.power.is_target else entry.layout.at
            self._missing_tolerances.setdefault(message, at)

    def _draft(
        self, entry: TableEntry, band: BandBuilder, mode: str, scope: Scope, span: Span, power: Power
    ) -> PendingEmission:
        """Return an entry as an emission that has no antenna yet. Its row's figures override inherited settings."""
        is_wifi_channel = band.is_wifi_channel(entry.channel, span)
        band.refuse_outside(scope, span, is_wifi_channel)
        if self._per_chain and entry.form != "power":
            message = "'per_chain: true' is for conducted powers; read the EIRP of all chains together"
            raise InputError(message, self._spec.at)
        # The tolerance that is still to be stated may well cover the reading.
        if not self._missing_tolerances:
            refuse_measured_above(entry.measured_dbm, power.maximum_dbm, entry.at)
        bandwidth_mhz = _bandwidth_mhz(entry, mode, scope, span)
        from_row = {
            "frequency": entry.span or entry.channel,
            "distance": entry.distance_cm,
            "duty": entry.duty,
            "bandwidth": bandwidth_mhz,
        }
        places = self._inherited_places(scope, tuple(key for key, value in from_row.items() if value is not None))
        distance_cm = band.distance_cm(scope) if entry.distance_cm is None else entry.distance_cm
        width = (
            emission_width(mode, scope, span, is_wifi_channel, bandwidth_mhz) if scope.needs_width else DEFAULT_WIDTH
        )
        return pending_emission(scope, span, power, distance_cm, places, width, entry.duty)

    def _inherited_places(self, scope: Scope, overridden: tuple[str, ...]) -> Mapping[str, Location]:
        """Return where each setting of a scope is stated, leaving out those that a row overrides."""
        if (key := (id(scope), overridden)) not in self._setting_places:
            self._setting_places[key] = {name: at for name, at in scope.places.items() if name not in overridden}
        return self._setting_places[key]

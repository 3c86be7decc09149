"""The entries of a radio's tune-up table, given their bands, antennas and inherited settings."""

from collections.abc import Mapping
from typing import cast

from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.core.physics import SLACK_DB
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import as_yaml, count, fixed, listing, quote
from pytest_rfmpe.manifest.assembly import Assembly, BandDraft, Draft, RadioDraft, emission, refuse_measured_above
from pytest_rfmpe.manifest.modes import refuse_shared_sar
from pytest_rfmpe.manifest.scopes import Scope, Scopes
from pytest_rfmpe.manifest.settings import MODE_SETTINGS
from pytest_rfmpe.manifest.tables.placing import Placing, Spellings, possible_spans
from pytest_rfmpe.manifest.tables.spec import TableSpec
from pytest_rfmpe.model.combinations import DEFAULT_BANDWIDTH_MHZ, Form, Gain, Power
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.parse import ParsedTable
from pytest_rfmpe.tables.rows import TableEntry


class TableRows:
    def __init__(
        self,
        spec: TableSpec,
        origin: Origin,
        radio: RadioDraft,
        scopes: Scopes,
        assembly: Assembly,
        reading: ParsedTable,
    ) -> None:
        self._spec = spec
        self._origin = origin
        self._radio = radio
        self._scopes = scopes
        self._assembly = assembly
        self._reading = reading
        self._problems = scopes.context.fields.problems
        self._allowances = reading.allowances()
        self._spellings = Spellings()
        self._placing = Placing(radio, self._spellings, spec.at)
        self._inner_scopes: dict[object, Scope] = {}
        self._places: dict[object, Mapping[str, Location]] = {}
        self._chains: dict[str, set[str]] = {}
        self._antenna_names: dict[str, None] = {}
        self._unknown_antennas: dict[str, InputError] = {}
        self._asked: set[str] = set()
        self._has_rows = False

    def add_all(self, problems: Problems, before: int) -> None:
        """`before` is the count of problems from before the table was read."""
        spec, layouts = self._spec, self._reading.layouts
        if not layouts:
            return
        if spec.per_chain is None and any(
            column.heading.is_per_chain and not spec.options.powers.get(column.heading.text, (None,))[-1]
            for layout in layouts
            for column in layout.powers
        ):
            problems.add(
                spec.at, "the table's powers are headed as those of one chain; state 'per_chain: true' or false"
            )
        elif spec.per_chain is None and self._reading.says_per_chain:
            problems.add(spec.at, "a title or note speaks of powers for each chain; state 'per_chain: true' or false")
        if spec.per_chain and (gain := next((one.roles["gain"] for one in layouts if "gain" in one.roles), None)):
            raise InputError(
                "with 'per_chain: true' the chains' gains come from the radio's 'antennas'; declare one with a list "
                f"of gains, and write 'ignore: [{as_yaml(gain.name)}]'"
            )
        # Each is let go once it is added, which spares a long table a third of its memory.
        entries, has_entries = self._reading.entries, bool(self._reading.entries)
        entries.reverse()
        while entries:
            entry = entries.pop()
            try:
                if not self._add(entry):
                    self._reading.filtered_entries.append(entry)
            except InputError as error:
                problems.add_error(error, entry.at)
        if len(self._antenna_names) > 1 and spec.per_chain is None:
            raise InputError(
                f"the table names several antennas ({listing(self._antenna_names)}); beside its 'file', write "
                "'per_chain: true' if they are chains that send together, or 'per_chain: false' for alternatives"
            )
        for unknown in self._unknown_antennas.values():
            problems.add_error(unknown, spec.at)
        if not self._has_rows and problems.count == before:
            if has_entries:
                raise InputError("no row matches 'where'; check its frequencies")
            raise InputError("the table has no row that transmits; add one, or remove the table", layouts[0].at)
        self._origin.notes.extend(self._reading.notes())

    def _is_wanted(self, span: Span) -> bool:
        return all(wanted.keeps_span(span) for wanted in self._reading.by_frequency)

    def _add(self, entry: TableEntry) -> bool:
        """Add an entry to each of its bands. Return False if a filter on frequency leaves it out of them all."""
        column = self._spec.settings.get(entry.column.heading.text)
        if column and "frequency" in column.entries and not entry.span:
            entry = entry._replace(span=self._scopes.within(self._radio.scope, column, ["frequency"]).span)
        if self._reading.by_frequency and (spans := possible_spans(entry)) and not any(map(self._is_wanted, spans)):
            return False
        is_added = False
        for band in self._placing.bands(entry):
            mode = self._spellings.name(band.name + ":", entry.mode) if entry.mode else "all"
            if (scope := self._scope(band, mode, entry)).broken:
                # Its mistake has been reported, and the table is not at fault.
                self._has_rows = True
            else:
                is_added |= self._add_in_band(entry, band, mode, scope)
        return is_added

    def _scope(self, band: BandDraft, mode: str, entry: TableEntry) -> Scope:
        """The band's settings, then those of the entry's column, then those that the manifest gives its mode."""
        radio, heading = self._radio, entry.column.heading.text
        if (band.name, mode) in radio.own_modes:
            raise InputError(f"mode {quote(mode)} of band {quote(band.name)} is in the manifest too; keep one of them")
        stated = radio.table_modes.get((band.name, mode))
        if not stated and heading not in self._spec.settings:
            return band.scope
        key = (band.name, heading, stated and mode)
        if key not in self._inner_scopes:
            scope = band.scope
            for node in filter(None, (self._spec.settings.get(heading), stated and stated[0])):
                scope = self._scopes.within(scope, node, MODE_SETTINGS)
            refuse_shared_sar(scope)
            self._inner_scopes[key] = scope
        return self._inner_scopes[key]

    def _add_in_band(self, entry: TableEntry, band: BandDraft, mode: str, scope: Scope) -> bool:
        """Add an entry to one band. Return False if a filter on frequency leaves it out."""
        tolerance = self._tolerance(entry, scope)
        span = entry.span or (band.channel(scope, entry.channel) if entry.channel else band.span(scope))
        if not self._is_wanted(span):
            return False
        self._has_rows = True
        self._radio.add_table_mode(band.name, mode)
        antenna = self._spellings.name("", entry.antenna) if entry.antenna else None
        if antenna and not self._is_assigned(entry):
            self._antenna_names[antenna] = None
            if self._spec.per_chain is None:
                self._antenna_names[self._radio.table_antennas.setdefault((band.name, mode), antenna)] = None
        band.refuse_outside(scope, span)
        draft = self._draft(entry, band, scope, span, tolerance)
        if entry.gain_dbi is not None:
            self._add_with_own_gain(entry, band, mode, scope, antenna, draft)
        elif antenna and not self._spec.per_chain:
            try:
                found = self._scopes.context.antenna(antenna)
            except InputError as error:
                # Held back: if the names are chains, the question to ask is about `per_chain`.
                self._unknown_antennas.setdefault(antenna, InputError(str(error), entry.at))
                return True
            if found:
                self._assembly.add(band, mode, draft, scope.conditions, [found])
        elif not scope.antennas and entry.form == "power":
            raise InputError("the table gives no gain; add 'antennas: [name]' to the radio", self._spec.at)
        else:
            self._assembly.add(band, mode, draft, scope.conditions, scope.antennas)
            if antenna:
                self._count_chain(band, scope, antenna, draft.span)
        return True

    def _is_assigned(self, entry: TableEntry) -> bool:
        """Whether `powers` says which antenna it is on, which leaves nothing to ask."""
        meaning = self._spec.options.powers.get(entry.column.heading.text)
        return bool(meaning and meaning.antenna)

    def _add_with_own_gain(
        self, entry: TableEntry, band: BandDraft, mode: str, scope: Scope, antenna: str | None, draft: Draft
    ) -> None:
        if scope.antennas:
            heading = entry.layout.roles["gain"].name
            message = (
                f"'antennas' and the column {quote(heading)} both give the gain; remove one, or 'ignore' the column"
            )
            raise InputError(message, scope.places["antennas"])
        if (scope.conditions.min_streams or 1) > 1:
            message = "'min_streams' needs a gain for each chain, and a gain column gives one in all; remove it"
            raise InputError(message, scope.places["min_streams"])
        dbi = entry.gain_dbi or 0.0
        self._assembly.add_emission(
            band, mode, antenna, scope.conditions, emission(draft, Gain(dbi, 0.0, (dbi,), entry.at))
        )

    def _count_chain(self, band: BandDraft, scope: Scope, chain: str, span: Span) -> None:
        chains = self._chains.setdefault(band.name, set())
        chains.add(chain)
        for antenna in scope.antennas:
            listed = len(antenna.gain(band.name, span, "power_per_chain", scope.conditions).chains_dbi)
            if listed < len(chains):
                raise InputError(
                    f"the table has {len(chains)} chains in band {quote(band.name)}, and antenna {quote(antenna.name)} "
                    f"has {count(listed, 'gain')}; list one for each chain",
                    antenna.at,
                )

    def _ask(self, at: Location, question: str) -> None:
        """One answer serves all rows, so only the first is asked; and its row is read on, for what else it may ask."""
        if question not in self._asked:
            self._asked.add(question)
            self._problems.add(at, question)

    def _tolerance(self, entry: TableEntry, scope: Scope) -> tuple[float, Location | None]:
        own_db, heading = entry.power.tolerance_db, entry.column.heading
        tolerance_db = scope.values.get("tolerance") if own_db is None else own_db
        has_column = "tolerance" in entry.layout.roles
        is_short = False
        for (amount_db, is_tolerance), (at, text) in self._allowances:
            is_met = is_tolerance and (own_db is not None or heading.includes_tolerance)
            if not is_met and (tolerance_db or 0) < amount_db - SLACK_DB:
                is_short = True
                advice = (
                    f"add 'tolerance: {fixed(amount_db + 0.004)} dB' to the radio"
                    if own_db is None
                    else "put it in the rows"
                )
                self._ask(
                    at, f"{quote(text)} may raise the powers; {advice} or, if they include it, write 'including' there"
                )
        if tolerance_db is None and not is_short and (heading.is_target or entry.power.is_target or has_column):
            found = (
                "a target power" if heading.is_target or entry.power.is_target else "a blank in a column of tolerances"
            )
            self._ask(
                entry.at if has_column or entry.power.is_target else entry.layout.at,
                f"{found} needs a tolerance; add one such as 'tolerance: 1 dB' to the radio (0 dB will do)",
            )
        return tolerance_db or 0.0, scope.places.get("tolerance") if own_db is None else None

    def _draft(
        self, entry: TableEntry, band: BandDraft, scope: Scope, span: Span, tolerance: tuple[float, Location | None]
    ) -> Draft:
        if self._spec.per_chain and entry.form != "power":
            raise InputError(
                "'per_chain: true' is for conducted powers; read the EIRP of all chains together", self._spec.at
            )
        power = Power(
            "power_per_chain" if self._spec.per_chain else cast(Form, entry.form), entry.power.stated_dbm, tolerance[0],
            entry.at, tolerance[1], entry.measured_dbm, origin=self._origin, labels=entry.labels,
        )  # fmt: skip
        if not self._asked:
            refuse_measured_above(entry.measured_dbm, power.maximum_dbm, entry.at)
        bandwidth_mhz = inherited_mhz = scope.values.get("bandwidth", DEFAULT_BANDWIDTH_MHZ)
        if entry.bandwidth and (column := entry.layout.bandwidth) and scope.conditions.caps_density_at(span):
            bandwidth_mhz = cells.narrowest_mhz(entry.bandwidth[0], column.heading.unit)
            # A wider channel may send more, and a blank earns no such credit.
            bandwidth_mhz = bandwidth_mhz if entry.bandwidth[1] else min(bandwidth_mhz, inherited_mhz)
        own = (
            "frequency" if entry.span or entry.channel else "",
            "" if entry.distance_cm is None else "distance",
            "" if entry.duty is None else "duty",
            "" if bandwidth_mhz == inherited_mhz else "bandwidth",
        )
        if (key := (id(scope), own)) not in self._places:
            self._places[key] = {setting: at for setting, at in scope.places.items() if setting not in own}
        distance_cm = band.distance_cm(scope) if entry.distance_cm is None else entry.distance_cm
        duty = max(entry.duty or 0.0, scope.values.get("duty", 0.0)) or 1.0
        return Draft(span, power, duty, distance_cm, self._places[key], bandwidth_mhz)

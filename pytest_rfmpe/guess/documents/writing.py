"""Types what a report evaluates into a manifest, each figure with its page or line, and says what was read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.core.quantities import CENTIMETRES
from pytest_rfmpe.core.text import clip, count, listing
from pytest_rfmpe.guess.documents.device import Mode, ReportedGroup, groups_of, modes_of
from pytest_rfmpe.guess.documents.lab_rows import LabRow
from pytest_rfmpe.guess.documents.report import Report
from pytest_rfmpe.guess.documents.statements import nearest_first
from pytest_rfmpe.guess.proposal import Proposal, aligned, commented, marked
from pytest_rfmpe.guess.tables.arithmetic import USUAL_DISTANCE
from pytest_rfmpe.guess.tables.comparison import EITHER_IS_WRONG, verdict
from pytest_rfmpe.guess.tables.figures import PrintedFigure, distance_figure

_MOST_ROWS = 100
_FORMS = {"power": "", "eirp": " EIRP", "erp": " ERP"}


def _doubts(row: LabRow) -> list[str]:
    """Return what a person must check about a row."""
    differs = row.comparison and not row.comparison.agrees
    return [*([f"{row.comparison}: {EITHER_IS_WRONG}"] if differs else []), *row.doubts]


class _Writer:
    """Writes the manifest for one report."""

    def __init__(self, report: Report) -> None:
        self._report, self._statements, self._where = report, report.statements, report.statements.where
        self._modes, self._mode_by_row = modes_of(report.rows, report.sums)
        self._distance = Counter(row.inputs.distance for row in report.rows).most_common(1)[0][0]
        # The name of each antenna, by its radio, gain and loss.
        self._antennas: dict[tuple[str, str], str] = {}
        for mode in self._modes:
            if (key := self._antenna_key(mode)) and key not in self._antennas:
                number = sum(radio == mode.radio for radio, _ in self._antennas) + 1
                self._antennas[key] = mode.radio if number == 1 else f"{mode.radio}.{number}"

    @staticmethod
    def _antenna_key(mode: Mode) -> tuple[str, str] | None:
        """Return a mode's radio and the keys of its antenna, or None if its power is radiated."""
        gain, reduction = mode.row.inputs.gain, mode.row.inputs.reduction
        loss = f", loss: {reduction[1].text}" if reduction and reduction[0] == "loss" else ""
        return (mode.radio, f"gain: {gain.text}{loss}") if gain else None

    def _source_of(self, figure: PrintedFigure | None, row: LabRow) -> str:
        """Return where a gain or a distance is: in the row's own cells, or else in the nearest line that states it."""
        stated = [item for item in (*self._statements.gains, *self._statements.distances) if item.value == figure]
        is_in_row = figure and figure.text.split()[0] in row.cells
        return self._where(row.line if is_in_row or not stated else nearest_first(stated, row.line)[0].line)

    def _distance_line(self) -> str:
        """Return `distance`, which is a guess unless the lab's results bear it out."""
        rows = [row for row in self._report.rows if row.inputs.distance == self._distance]
        line, source = f"distance: {self._distance.text}", self._source_of(self._distance, rows[0])
        if any(row.comparison and row.comparison.agrees and "/" in row.comparison.unit for row in rows):
            return commented(line, source)
        is_in_text = any(stated.value == self._distance for stated in self._statements.distances)
        is_stated = is_in_text or any(
            distance_figure(cell, unit) == self._distance for cell, unit in product(rows[0].cells, CENTIMETRES)
        )
        return marked(line, f"{source}, but no result bears it out" if is_stated else "the report states none")

    def top(self) -> Iterator[str]:
        """Yield the keys that are about the whole device."""
        statements, device = self._statements, self._statements.device
        name = f"device: {scalars.text(device.value if device else 'My device')}"
        yield commented(name, self._where(device.line)) if device else marked(name, "the report's name for it")
        if ids := statements.ids:
            yield "ids:"
        for regulator, stated in ids.items():
            yield commented(f"  {regulator}: {scalars.text(stated.value)}", self._where(stated.line))
        is_portable = any(row.inputs.distance.db < USUAL_DISTANCE.db for row in self._report.rows)
        rules = statements.rule_sets(is_portable)
        sources = listing(dict.fromkeys(self._where(rule.line) for rule in rules)) or "the report cites none"
        line = f"rules: [{', '.join(rule.value for rule in rules) or 'fcc'}]"
        yield marked(line, f"{sources}; 'rfmpe rules' lists the rule sets and their editions")
        yield self._distance_line()

    def _antenna_lines(self) -> Iterator[str]:
        """Yield `antennas`, if any power is conducted."""
        yield from ["", "antennas:"] if self._antennas else []
        first_rows = {self._antenna_key(mode): mode.row for mode in reversed(self._modes)}
        for key, name in self._antennas.items():
            row, line = first_rows[key], f"  {name}: {{{key[1]}}}"
            doubt = next((doubt for doubt in row.doubts if doubt.startswith("no gain")), None)
            yield marked(line, doubt) if doubt else commented(line, self._source_of(row.inputs.gain, row))

    def _mode_line(self, mode: Mode) -> str:
        """Return the line of one mode."""
        inputs, antenna = mode.row.inputs, self._antenna_key(mode)
        keys = [f"{inputs.form}: {inputs.power.text}", f"frequency: {mode.span}"]
        keys += [f"antennas: [{self._antennas[antenna]}]"] if antenna else []
        keys += [f"distance: {inputs.distance.text}"] if inputs.distance != self._distance else []
        doubts = [doubt for doubt in _doubts(mode.row) if not doubt.startswith("no gain")]
        if inputs.reduction and inputs.reduction[0] == "duty":
            keys.append(f"duty: {inputs.reduction[1].text}")
            doubts.append("only a duty that the radio cannot exceed counts")
        line, where = f"          {scalars.text(mode.name)}: {{{', '.join(keys)}}}", self._where(mode.row.line)
        return marked(line, "; ".join([where, *doubts])) if doubts else commented(line, where)

    def _radio_lines(self, radio: str) -> Iterator[str]:
        """Yield the lines of one radio."""
        modes = [mode for mode in self._modes if mode.radio == radio]
        yield f"  {radio}:"
        yield marked("    tolerance: 0 dB", "if the report's powers are measured ones, and not the tune-up maxima")
        yield "    bands:"
        for band in dict.fromkeys(mode.band for mode in modes):
            yield from (f"      {scalars.text(band)}:", "        modes:")
            yield from (self._mode_line(mode) for mode in modes if mode.band == band)

    def _group_line(self, group: ReportedGroup) -> str:
        """Return an item of `simultaneous`."""
        members = (scalars.text(names[0]) if len(names) == 1 else scalars.texts(names) for names in group.members)
        line = f"  - [{', '.join(members)}]"
        if group.source:
            return commented(line, self._where(group.source.figures.line))
        if len(self._modes) > 1 and (denial := self._statements.not_at_once):
            return marked(line, f"{self._where(denial.line)} says '{clip(denial.value)}'; give those a group each")
        return marked(line, "no sum was found for these. This says that a radio uses one band at a time")

    def body(self) -> Iterator[str]:
        """Yield the antennas, the radios and the groups."""
        yield from self._antenna_lines()
        yield from ("", "radios:")
        for radio in dict.fromkeys(mode.radio for mode in self._modes):
            yield from self._radio_lines(radio)
        yield from ("", "# Each group lists what can be on air at once.", "simultaneous:")
        yield from map(self._group_line, groups_of(self._modes, self._mode_by_row, self._report.sums))

    def _account_cells(self, row: LabRow) -> Sequence[str]:
        """Return one row of the list of powers."""
        inputs, mode, comparison = row.inputs, self._mode_by_row[row], row.comparison
        figures = (inputs.power.text + _FORMS[inputs.form], inputs.gain.text if inputs.gain else "")
        names = (self._where(row.line), mode.radio, mode.name, listing(map(str, row.spans)))
        return (*names, *figures, inputs.distance.text, str(comparison or ""))

    def account(self) -> Iterator[str]:
        """Yield the lines for the terminal: our figure beside the lab's for each row and sum, and what is unread."""
        report, document = self._report, self._statements.document
        shown = sorted(report.rows, key=lambda row: (not _doubts(row), -row.inputs.eirp_dbm))[:_MOST_ROWS]
        shown.sort(key=report.rows.index)
        which = f"; the {_MOST_ROWS} most doubtful or highest are" if len(shown) < len(report.rows) else ""
        yield f"Read {count(len(report.rows), 'power')} from {clip(document.name)}{which}:"
        headings = ("where", "radio", "mode", "frequency", "power", "gain", "distance", "result")
        yield from aligned([headings, *map(self._account_cells, shown)])
        for lab_sum in report.sums[:_MOST_ROWS]:
            names = " + ".join(f"{mode.radio}:{mode.band}" for mode in map(self._mode_by_row.__getitem__, lab_sum.rows))
            yield f"Sum on {self._where(lab_sum.figures.line)}, {names}: {lab_sum.figures}"
        agreements = [row.comparison.agrees for row in report.rows if row.comparison]
        yield verdict([*agreements, *(lab_sum.figures.agrees for lab_sum in report.sums)])
        if report.unread_tables:
            yield f"Other tables of powers, not read: {listing(dict.fromkeys(map(self._where, report.unread_tables)))}"
        if document.pages_without_text:
            yield f"Pages with no text, not read: {listing(map(str, document.pages_without_text))}"
        yield ""


def proposal_for(report: Report) -> Proposal:
    """Return the manifest for a report, with the account of what was read."""
    writer = _Writer(report)
    source = f"# Typed from {clip(report.statements.document.name)}, which the gate does not read."
    return Proposal("\n".join([*writer.body(), ""]), list(writer.account()), top="\n".join([source, *writer.top(), ""]))

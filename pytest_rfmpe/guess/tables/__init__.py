"""Guesses a manifest that reads a table as it stands. A sheet passes through these modules in turn:

header_shapes, segments          the gate's splitter splits it at what look like headers
power_candidates, power_columns  the columns of powers are chosen, and non_power_rows leaves out other rows
figures, terms, comparison       the densities, fields or EIRPs that the table prints are recomputed,
arithmetic, lab_results          and settle which columns the lab used
key_columns, number_columns      the other columns get their roles
mapping, arranging               the choices become plans: one for the sheet, or a range for each segment
radios, frequencies, settings    the rows are shared among radios, which get bands, antennas and duties
writing, trials                  each guess is written as a manifest, and tried with the gate's own reader
account                          the user is told what the gate read, and what it left unread
"""

from contextlib import suppress
from pathlib import Path

from pytest_rfmpe.core.errors import InputError, Location, ManifestError
from pytest_rfmpe.core.text import clip, fixed
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.guess.proposal import Proposal
from pytest_rfmpe.guess.tables.account import account
from pytest_rfmpe.guess.tables.power_candidates import are_sensitivities
from pytest_rfmpe.guess.tables.trials import TableSource, best_trial
from pytest_rfmpe.manifest.registry import Registry
from pytest_rfmpe.manifest.tables.opening import open_table
from pytest_rfmpe.manifest.tables.spec import TableSpec
from pytest_rfmpe.tables.formats import nxp
from pytest_rfmpe.tables.grid import Row


def _source_in_file(files: Files, table: Path, registry: Registry) -> TableSource:
    """Open a table's file. `files` are those of the manifest to be written. Raise InputError if it cannot be read."""
    data, manifest = files.read(table, "check the path"), files.label(files.manifest)
    name, format = label(table, files.manifest.parent), "nxp" if nxp.recognises(data) else None
    sheets: list[list[Row]] = []
    # What is wrong with the file's content is reported when the new manifest is checked.
    with suppress(InputError, ManifestError):
        sheets = open_table(TableSpec(Location(manifest, 1), manifest, name, format), files, registry.table_readers)[1]
    return TableSource(name, sheets, files.manifest, registry, data, format)


def propose(files: Files, table: Path, registry: Registry) -> Proposal:
    """Return the best guess at a manifest for the table in a file. Raise InputError if the file cannot be read."""
    source = _source_in_file(files, table, registry)
    best = best_trial(source)
    powers_dbm = [emission.power.stated_dbm for combination in best.combinations for emission in combination.emissions]
    if powers_dbm and are_sensitivities(powers_dbm):
        raise InputError(
            f"the figures in {clip(source.name)} are at most {fixed(max(powers_dbm))} dBm, so they seem to be a "
            "receiver's sensitivities; give the table of transmit powers"
        )
    return Proposal(best.text, account(source.sheets, best.plans, best.tables, best.combinations))

"""Reads tune-up tables. A table passes through these modules in turn:

    formats/                     a file's bytes become rows of cells (the contract is in format_api)
    grid                         the cells are trimmed, cut to a range, or turned on their side
    split, header_rows           the sheet is split into blocks, each under its own header
    column_roles, columns        each column gets a role, from the words in vocabulary and the manifest's options
    row_kinds, rows_above, rows  notes are skipped, blanks are filled in, and each power becomes an entry
    cells, numbers, prose        a cell's text becomes a number; a title or a note is searched for figures
    unread, lint/                what gave no power is listed, and searched for anything that could raise one

`parse` runs these steps up to the list of what is unread. The manifest's reader then runs the lint rules.
"""

from collections.abc import Iterable
from importlib import import_module

from pytest_rfmpe.tables.format_api import TableFile, TableReader, TableRow


def _reader(name: str, module: str, *suffixes: str) -> TableReader:
    """Return a format's reader. Its module is imported when it first reads, since most runs never use it."""

    def read(table: TableFile) -> Iterable[TableRow]:
        """Return the rows that the format's module reads from a file."""
        rows: Iterable[TableRow] = import_module(f"{__name__}.formats.{module}").read(table)
        return rows

    return TableReader(name=name, suffixes=suffixes, read=read)


def pytest_rfmpe_table_readers() -> list[TableReader]:
    """Return the built-in table formats."""
    return [
        _reader("csv", "delimited", ".csv", ".tsv", ".tab", ".txt"),
        _reader("xlsx", "workbook", ".xlsx", ".xlsm", ".xls", ".ods"),
        _reader("markdown", "markdown", ".md", ".markdown"),
        _reader("nxp", "nxp"),
    ]

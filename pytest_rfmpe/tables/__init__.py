"""Tune-up tables: `formats` yield cells, `blocks` and `layout` make out the columns, and `entries` the powers."""

from collections.abc import Iterable
from importlib import import_module

from pytest_rfmpe.tables.format_api import TableFile, TableReader, TableRow


def _reader(name: str, module: str, *suffixes: str) -> TableReader:
    """Every run asks for the readers and few use one, so a format's module is imported when it first reads."""

    def read(table: TableFile) -> Iterable[TableRow]:
        rows: Iterable[TableRow] = import_module(f"{__name__}.formats.{module}").read(table)
        return rows

    return TableReader(name=name, suffixes=suffixes, read=read)


def pytest_rfmpe_table_readers() -> list[TableReader]:
    return [
        _reader("csv", "delimited", ".csv", ".tsv", ".tab", ".txt"),
        _reader("xlsx", "workbook", ".xlsx", ".xlsm", ".xls", ".ods"),
        _reader("markdown", "markdown", ".md", ".markdown"),
        _reader("nxp", "nxp"),
    ]

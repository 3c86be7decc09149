# TEMP alias
from pytest_rfmpe.tables.format_api import TableFile, TableReader, TableRow

__all__ = ["TableFile", "TableReader", "TableRow"]

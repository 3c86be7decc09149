# TEMP alias
from pytest_rfmpe.manifest.tables.combining import TableCombiner as TableRows

__all__ = ["TableRows"]

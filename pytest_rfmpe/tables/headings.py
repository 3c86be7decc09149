# TEMP alias
from pytest_rfmpe.tables.column_roles import canonical, classify

__all__ = ["canonical", "classify"]

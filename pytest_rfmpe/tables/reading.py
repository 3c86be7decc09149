# TEMP alias
from pytest_rfmpe.tables.parse import read

__all__ = ["read"]

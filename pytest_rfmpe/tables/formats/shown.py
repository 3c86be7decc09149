# TEMP alias
from pytest_rfmpe.tables.formats.content import MAX_CELLS, RESCALED, STRUCK, UNCALCULATED

__all__ = ["MAX_CELLS", "RESCALED", "STRUCK", "UNCALCULATED"]

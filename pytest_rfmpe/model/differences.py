"""A change to a table or to firmware that is not on the gate's list of safe changes."""

from typing import NamedTuple

from pytest_rfmpe.core.errors import Location


class Difference(NamedTuple):
    """What differs from the record, with its certified and its present text. A missing side's is empty."""

    what: str
    certified: str
    present: str
    # Where it is now. A row of a table on its side has several places, and the first is that of the change.
    places: tuple[Location, ...]
    # How far numbers that are read have risen, or None if anything else changed.
    rise_db: float | None = None
    # Whether it is a row of a table whose band, mode or other names no certified row has.
    is_new_row: bool = False

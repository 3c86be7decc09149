"""Finds certified powers, duties and frequencies that have left the manifest although their files are still there."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pytest_rfmpe.certified.moves import Move
from pytest_rfmpe.certified.origins import OriginComparison
from pytest_rfmpe.certified.record import Record
from pytest_rfmpe.certified.scalars import rounded
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.model.quantity import FREQUENCY, POWER, Quantity

# A radio's name, followed by a band's and a mode's where those matter.
_Owner = tuple[str, ...]


def _mode(combination: Combination) -> _Owner:
    """Return a combination's radio, band and mode."""
    return combination.radio, combination.band, combination.mode


class _Use(NamedTuple):
    """One quantity of a combination's row, and the origin that it is read from."""

    combination: Combination
    row: Emission
    quantity: Quantity
    origin: Origin

    @property
    def owner(self) -> tuple[_Owner, Quantity]:
        """Return what must go on reading the origin: its mode, or the radio for a table or a frequency.

        A table's rows come and go, and one frequency serves many modes.
        """
        is_of_mode = self.origin.kind == "reference" and self.quantity is not FREQUENCY
        return _mode(self.combination) if is_of_mode else (self.combination.radio,), self.quantity


def _uses(combinations: Iterable[Combination]) -> Iterator[_Use]:
    """Yield all that some combinations read from files."""
    for combination in combinations:
        for row in combination.emissions:
            if row.power.origin:
                yield _Use(combination, row, POWER, row.power.origin)
            for read in row.inputs:
                yield _Use(combination, row, read.quantity, read.origin)


def _limit_counts(combination: Combination) -> Counter[Span]:
    """Return how many limits a vendor's table sets at each frequency of a combination."""
    rows = (row for row in combination.emissions if row.power.origin and row.power.origin.kind == "limits")
    return Counter(rounded(row.span) for row in rows)


class _PresentOrigins:
    """What each radio and mode of the device reads now."""

    def __init__(self, device: Device, origins: OriginComparison) -> None:
        self._origins = origins
        self._by_owner: dict[tuple[_Owner, Quantity], set[Origin]] = {}
        self._limits: dict[_Owner, Counter[Span]] = {}
        for use in _uses(device.combinations):
            self._by_owner.setdefault(use.owner, set()).add(use.origin)
        for combination in device.combinations:
            if limits := _limit_counts(combination):
                self._limits[_mode(combination)] = limits | self._limits.get(_mode(combination), Counter())

    def is_read(self, certified: _Use) -> bool:
        """Return whether a certified origin is still read by its owner, in a way that reads no safer."""
        present = self._by_owner.get(certified.owner, ())
        return any(not self._origins.changes(certified.origin, origin) for origin in present)

    def lost_limit_moves(self, combination: Combination, row: Emission, certified: Origin) -> list[Move]:
        """Return a move for each limit that has left a vendor's table. Without it the radio may send at full power."""
        lost = _limit_counts(combination) - self._limits.get(_mode(combination), Counter())
        old = f"set in {self._origins.file_names(certified)}"
        return [Move(f"the limit at {span}", old, "missing", row.power.at) for span in lost]


def moves(record: Record, device: Device, origins: OriginComparison) -> dict[str, list[Move]]:
    """Return what is no longer read, by certified combination. A dropped antenna or a deleted row is not among it."""
    if not (uses := list(_uses(record.combinations.values()))):
        return {}
    present = _PresentOrigins(device, origins)
    are_read = list(map(present.is_read, uses))
    # A file that is gone may only have moved, which shows where another reference follows it.
    followed_paths = {use.origin.paths for use, is_read in zip(uses, are_read, strict=True) if is_read}
    by_name: dict[str, list[Move]] = {}
    limits_compared: set[str] = set()
    for (combination, row, quantity, origin), is_read in zip(uses, are_read, strict=True):
        if by_name.get(name := combination.name):
            continue
        if is_read and origin.kind == "limits" and name not in limits_compared:
            limits_compared.add(name)
            by_name[name] = present.lost_limit_moves(combination, row, origin)
        elif not is_read and (origins.is_there(origin) or origin.paths in followed_paths):
            what = f"the power at {row.span}" if quantity is POWER else f"the {quantity.noun}"
            by_name[name] = [Move(what, f"read from {origins.file_names(origin)}", "not read from there", row.power.at)]
    return {name: own_moves for name, own_moves in by_name.items() if own_moves}

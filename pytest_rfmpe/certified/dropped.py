"""Finds certified powers that have left the manifest although their files are still there."""

from collections import Counter

from pytest_rfmpe.certified.moves import Move
from pytest_rfmpe.certified.origins import OriginComparison
from pytest_rfmpe.certified.record import Record
from pytest_rfmpe.certified.scalars import rounded
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.origins import Origin

# A radio's name, followed by a band's and a mode's where those matter.
_Owner = tuple[str, ...]


def _mode(combination: Combination) -> _Owner:
    """Return a combination's radio, band and mode."""
    return combination.radio, combination.band, combination.mode


def _owner(combination: Combination, origin: Origin) -> _Owner:
    """Return what must go on reading an origin: a reference's mode, or a table's radio, since rows come and go."""
    return _mode(combination) if origin.kind == "reference" else (combination.radio,)


def _limit_counts(combination: Combination) -> Counter[Span]:
    """Return how many limits a vendor's table sets at each frequency of a combination."""
    rows = (row for row in combination.emissions if row.power.origin and row.power.origin.kind == "limits")
    return Counter(rounded(row.span) for row in rows)


class _PresentOrigins:
    """What each radio and mode of the device reads now."""

    def __init__(self, device: Device, origins: OriginComparison) -> None:
        self._origins = origins
        self._by_owner: dict[_Owner, set[Origin]] = {}
        self._limits: dict[_Owner, Counter[Span]] = {}
        for combination in device.combinations:
            for origin in filter(None, (emission.power.origin for emission in combination.emissions)):
                self._by_owner.setdefault(_owner(combination, origin), set()).add(origin)
            if limits := _limit_counts(combination):
                self._limits[_mode(combination)] = limits | self._limits.get(_mode(combination), Counter())

    def is_read(self, combination: Combination, certified: Origin) -> bool:
        """Return whether a certified origin is still read by its owner, in a way that reads no lower."""
        present = self._by_owner.get(_owner(combination, certified), ())
        return any(not self._origins.changes(certified, origin) for origin in present)

    def lost_limit_moves(self, combination: Combination, row: Emission, certified: Origin) -> list[Move]:
        """Return a move for each limit that has left a vendor's table. Without it the radio may send at full power."""
        lost = _limit_counts(combination) - self._limits.get(_mode(combination), Counter())
        old = f"set in {self._origins.file_names(certified)}"
        return [Move(f"the limit at {span}", old, "missing", row.power.at) for span in lost]


def moves(record: Record, device: Device, origins: OriginComparison) -> dict[str, list[Move]]:
    """Return the dropped powers by certified combination. A dropped antenna or a deleted row is not among them."""
    rows = [
        (combination, row, row.power.origin)
        for combination in record.combinations.values()
        for row in combination.emissions
        if row.power.origin
    ]
    if not rows:
        return {}
    present = _PresentOrigins(device, origins)
    are_read = [present.is_read(combination, origin) for combination, _, origin in rows]
    # A file that is gone may only have moved, which shows where another power follows it.
    followed_paths = {origin.paths for (_, _, origin), is_read in zip(rows, are_read, strict=True) if is_read}
    by_name: dict[str, list[Move]] = {}
    for (combination, row, origin), is_read in zip(rows, are_read, strict=True):
        if combination.name in by_name:
            continue
        if is_read and origin.kind == "limits":
            by_name[combination.name] = present.lost_limit_moves(combination, row, origin)
        elif not is_read and (origins.is_there(origin) or origin.paths in followed_paths):
            old = f"read from {origins.file_names(origin)}"
            by_name[combination.name] = [Move(f"the power at {row.span}", old, "not read from there", row.power.at)]
    return {name: own_moves for name, own_moves in by_name.items() if own_moves}

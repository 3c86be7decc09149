"""Pairs the references of a combination's frequency and duty with those of its certified self."""

from collections.abc import Iterable

from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.firmware import FirmwareInput


def inputs_of(combination: Combination) -> list[FirmwareInput]:
    """Return the references of a combination's frequency and duty, each once."""
    return list({read.origin: read for emission in combination.emissions for read in emission.inputs}.values())


def counterpart(read: FirmwareInput, candidates: Iterable[FirmwareInput]) -> FirmwareInput | None:
    """Return the candidate that gives the same quantity, and of several the one that is read most alike."""

    def likeness(other: FirmwareInput) -> tuple[bool, bool]:
        """Return whether a candidate has the same keys, and the same files."""
        return other.origin.selection == read.origin.selection, other.origin.paths == read.origin.paths

    return max((other for other in candidates if other.quantity is read.quantity), key=likeness, default=None)

"""A name in a file that may set a power."""

from typing import NamedTuple

from pytest_rfmpe.firmware.compiler import sdk
from pytest_rfmpe.guess.firmware.known import KnownKey
from pytest_rfmpe.model.firmware import Reading


class FoundSetting(NamedTuple):
    """A name in a file that may set a power, and how a reference would read it."""

    name: str
    file_format: str
    key: str
    # There are none where a known key is absent, and its default applies.
    readings: tuple[Reading, ...] = ()
    known: KnownKey | None = None
    # Where a file sets several radios: what tells this one from the others, and the section that holds it.
    radio: str = ""
    within: str = ""
    # Where the key is a function: the argument that is read, counting from 1.
    argument: int | None = None
    # The unit that the names of its values give, as `RF_POWER_8DBM` does.
    named_unit: str = ""

    @property
    def values(self) -> set[float]:
        """The distinct numbers that it has."""
        return {reading.value for reading in self.readings}

    @property
    def has_sdk_constant(self) -> bool:
        """Whether one of its values is a constant whose power we know, such as Arduino's `WIFI_POWER_19_5dBm`."""
        return any(reading.raw.rpartition(" = ")[2] in sdk.CONSTANTS for reading in self.readings)

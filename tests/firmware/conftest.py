import pytest

from pytest_rfmpe import firmware
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.firmware.reader import Selector
from pytest_rfmpe.firmware.sources import SourceText


class Probe:
    """The readers without a manifest around them. Files are a mapping from names to texts."""

    def matches(self, files, key="P", form=None, within=None, where=(), argument=None):
        sources = [SourceText(name, text) for name, text in files.items()]
        reader = firmware.open_reader(
            form or firmware.format_of_all(list(files)), sources, Selector(within, where, argument)
        )
        return firmware.find(reader, key)

    def __call__(self, *arguments, **options):
        """The numbers in order, then `gap` and its line for each place that takes the cap away; or the error."""
        try:
            matches = self.matches(*arguments, **options)
        except InputError as error:
            return f"{error.at}: {error}"
        return [found.value for found in matches.readings] + [f"gap {gap.at.line}" for gap in matches.missing]

    def literals(self, files, *arguments, **options):
        readings = self.matches(files, *arguments, **options).readings
        return [found.extent and files[found.at.file][slice(*found.extent)] for found in readings]


@pytest.fixture
def probe():
    return Probe()

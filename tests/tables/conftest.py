import pytest

MANIFEST = """
    device: Sample
    distance: 100 cm
    rules: [fcc, icnirp-1998]
    antennas: {a: {gain: 2 dBi}, lossy: {gain: -3 dBi}, pair: {gain: [2 dBi, 2 dBi]}}
    radios:
      r: {table: {file: %s, %s}, %s}
    simultaneous: [[r]]
"""


class Table:
    """One radio that reads one table."""

    def __init__(self, bench):
        self._bench = bench

    def _manifest(self, content, keys="", radio="antennas: [a]", file="t.csv"):
        self._bench.write(file, content if isinstance(content, bytes) else content.encode())
        return MANIFEST % (file, keys, radio)

    def combinations(self, *arguments, **more):
        return self._bench.load(self._manifest(*arguments, **more)).combinations

    def emissions(self, *arguments, **more):
        return [emission for one in self.combinations(*arguments, **more) for emission in one.emissions]

    def powers(self, *arguments, **more):
        """By band and mode, the highest tune-up power in dBm."""
        return {
            f"{one.band}:{one.mode}": round(max(emission.tune_up_dbm for emission in one.emissions), 2)
            for one in self.combinations(*arguments, **more)
        }

    def errors(self, *arguments, **more):
        return self._bench.errors(self._manifest(*arguments, **more))


@pytest.fixture
def table(bench):
    return Table(bench)

# TEMP alias
from collections.abc import Iterable

from pytest_rfmpe.watch.names import power_scorer
from pytest_rfmpe.watch.prefilter import Prefilter


class Sieve(Prefilter):
    def __init__(self) -> None:
        super().__init__(power_scorer())

    def passes_any(self, chunks: Iterable[bytes], path: str) -> bool:
        return self.passes(chunks, path)

# TEMP alias
from pytest_rfmpe.watch.targets import Target, Targets


class Survey(Targets):
    @property
    def targets(self) -> dict[str, Target]:
        return self.by_path

    def is_skipped(self, path: str) -> bool:
        return not self.watches(path)

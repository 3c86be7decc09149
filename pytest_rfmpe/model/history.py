"""What `rfmpe history` finds: commits, and the state of each manifest at them."""

import datetime
from collections.abc import Sequence
from typing import Literal, NamedTuple

from pytest_rfmpe.model.device import Assessment

WORK_TREE = "work tree"


class Commit(NamedTuple):
    """A git commit. `name` is its hash, and `parent` that of its first parent."""

    name: str
    parent: str | None
    time: datetime.datetime
    author: str
    subject: str

    @property
    def short(self) -> str:
        """Return the start of the hash, for display."""
        return self.name[:10]

    @property
    def day(self) -> str:
        """Return the date, such as `2027-03-01`."""
        return self.time.date().isoformat()


class ManifestState(NamedTuple):
    """A manifest at one commit. `assessment` is None if the commit does not have the manifest."""

    manifest: str
    assessment: Assessment | None
    # Why there is no verdict: the manifest was deleted, or this clone lacks one of its files.
    gap: Literal["REMOVED", "UNREADABLE"] | None
    # For a commit from before the manifest: the hash of the commit whose manifest judged it, or WORK_TREE.
    manifest_from: str | None = None


class HistoryEvent(NamedTuple):
    """A commit that changed these input files of a manifest. Without a commit, it is the state before the range."""

    commit: Commit | None
    files: Sequence[str]
    state: ManifestState

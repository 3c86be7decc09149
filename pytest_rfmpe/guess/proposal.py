"""What a guess comes to."""

from collections.abc import Sequence
from typing import NamedTuple

_COMMENT_COLUMN = 28


class Proposal(NamedTuple):
    # The manifest from its antennas on, with each guess on a line of its own marked `# CHANGE`.
    text: str
    # Lines for the terminal: what was read, skipped and ignored.
    account: Sequence[str] = ()
    # True if it declares no radio. The text is then only its `watch` key.
    only_watches: bool = False


def marked(line: str, doubt: str) -> str:
    """A line of the manifest, which is a guess if there is something to confirm."""
    return f"{line:{_COMMENT_COLUMN}} # CHANGE: {doubt}" if doubt else line

"""What a manifest asks to have watched."""

from typing import NamedTuple

from pytest_rfmpe.core.errors import Location

# What a glob's `topics` may list. `watch/vocabulary/` says what each is.
TOPIC_NAMES = ("power", "duty", "frequency", "country", "antenna", "radios", "dependency")


class Glob(NamedTuple):
    """Files, relative to the manifest, and which of their statements are watched."""

    pattern: str
    at: Location
    # A glob that starts with `!` takes files away from those before it.
    excludes: bool = False
    names: tuple[str, ...] = ()
    whole: bool = False
    # None stands for every topic that bears on the device.
    topics: tuple[str, ...] | None = None

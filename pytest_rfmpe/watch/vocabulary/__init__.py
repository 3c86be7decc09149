"""The words by which a name is about a topic. This package is data; `names.py` applies it.

A name is split into lower-case words first, so `setTxPower`, `SET_TX_POWER` and `settxpower` are alike.

A reviewed file says which edition of the vocabulary wrote it, and is checked with that edition for ever. So a released
edition never changes. Mark a new entry with the edition that brings it, as in `lora@2`, and one that goes with the
edition that drops it, as in `lora@-2`. A rule has `since` and `until` for the same purpose, and a topic has `since`.
"""

from pytest_rfmpe.watch.vocabulary.power import POWER
from pytest_rfmpe.watch.vocabulary.topics import ANTENNA, COUNTRY, DEPENDENCY, DUTY, FREQUENCY, RADIOS

# The edition that `rfmpe review` writes. Raise it with the first change after a release.
NEWEST_EDITION = 2

TOPICS = (POWER, DUTY, FREQUENCY, COUNTRY, ANTENNA, RADIOS, DEPENDENCY)

"""The words by which a name is about a topic. This package is data; `names.py` applies it.

A name is split into lower-case words first, so `setTxPower`, `SET_TX_POWER` and `settxpower` are alike.
"""

from pytest_rfmpe.watch.vocabulary.power import POWER

TOPICS = (POWER,)

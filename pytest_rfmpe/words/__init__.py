"""The words that the table reader, the watch and `rfmpe init` all know, and the helpers that they share.

Each of those builds its own word sets from these, and names what it adds:

    POWER = words.POWER | words.word_set("plimit pmax")

Never add a word here. It would change how tables are read, and so verdicts, and which statements a reviewed file must
hold. Add it to the set of the one reader that needs it.
"""

import re

_CAMEL_CASE_JOINT = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")


def word_set(text: str) -> frozenset[str]:
    """Return the words of a text that separates them by white space."""
    return frozenset(text.split())


def split_camel_case(text: str) -> str:
    """Put a space between the words of a camelCase name: `maxPower` becomes `max Power`.

    A capital starts a word only after two lower-case letters, so `dBm`, `mW`, `LoRa` and `TxPower` stay whole.
    """
    return _CAMEL_CASE_JOINT.sub(" ", text)


POWER = word_set("power pwr")
# In German, French, Spanish and Italian.
POWER_IN_OTHER_LANGUAGES = word_set("leistung puissance potencia potenza")
# In a column's heading each of these alone means transmit power. In source code most of them do not.
POWER_HEADINGS = POWER | word_set("tuneup txpower pout output conducted")
RADIATED_POWER = word_set("eirp erp")

# A target is a power before its tolerance is added.
TARGET = word_set("target nominal typical typ")
TOLERANCE = word_set("tolerance tol ±")
MAXIMUM = word_set("max maximum")
MINIMUM = word_set("min minimum")

# A figure beside one of these is about the receiver, even if it is in dBm.
RECEIVING = word_set("rx receive receiver rssi sensitivity")

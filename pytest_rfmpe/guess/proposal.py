"""The text of a first manifest: what `rfmpe init` proposes, and the parts that no file can tell it."""

from collections.abc import Sequence
from typing import NamedTuple

from pytest_rfmpe.rules import bands
from pytest_rfmpe.rules.caps import likely_cap

_COMMENT_COLUMN = 28
_PREAMBLE = """\
# An RF exposure manifest. Check it with 'pytest' or 'rfmpe check'.
# Each value marked CHANGE is a guess. Put in your own and delete the comment; until then the verdict is DRAFT.
format: 1
"""
_GUESSED_TOP = """\
device: My device            # CHANGE
rules: [fcc]                 # CHANGE: 'rfmpe rules' lists the rule sets
distance: 20 cm              # CHANGE: the least distance from an antenna to a person
"""
_WARN_MARGIN = "warn_margin: 1 dB            # a check with less margin passes with a warning\n"
_WATCH_ONLY_TOP = """\
# This manifest only watches the source. It declares no radio, so it shows no compliance.
# Check it with 'pytest' or 'rfmpe check'.
format: 1
"""
_SAMPLE_RADIOS = """
antennas:
  main: {{gain: 2 dBi}}        # CHANGE: the peak gain; for MIMO, a list with a gain for each chain

radios:
  wifi:
    antennas: [main]
    tolerance: 1 dB          # CHANGE: how far above its target the power may be
    # caps: [{wifi}]     # CHANGE: uncomment to check the likely cap on power too
    bands:
      2.4g:
        frequency: 2412-2462 MHz
        modes:
          11b: 18 dBm        # CHANGE: the conducted target power
          11n: 16 dBm
  ble:
    antennas: [main]
    # caps: [{ble}]
    bands:
      ble:                   # a well-known band needs no frequency
        modes:
          1m: 4 dBm          # CHANGE

# Each group lists what can be on air at once. A radio uses one of its bands at a time.
simultaneous:
  - [wifi, ble]
"""


class Proposal(NamedTuple):
    """The part of a first manifest that was guessed from files, and what to tell the user about it."""

    # The manifest from its antennas on, with each guess on a line of its own marked `# CHANGE`.
    text: str
    # Lines for the terminal: what was read, skipped and ignored.
    account: Sequence[str] = ()
    # True if it declares no radio. The text is then only its `watch` key.
    only_watches: bool = False
    # The device's name, rule sets and distance. Only a report states them.
    top: str = _GUESSED_TOP


def commented(line: str, comment: str) -> str:
    """Return a line of the manifest with a comment in the column for comments."""
    return f"{line:{_COMMENT_COLUMN}} # {comment}"


def marked(line: str, doubt: str) -> str:
    """Return a line of the manifest with a CHANGE comment that gives the doubt. With no doubt, it has no comment."""
    return commented(line, f"CHANGE: {doubt}") if doubt else line


def aligned(table: Sequence[Sequence[str]]) -> list[str]:
    """Return the rows of a table as indented lines for the terminal, with each column as wide as its widest cell."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table]


def sample_radios() -> str:
    """Return the antennas, radios and groups of a made-up device, for the user to edit."""
    names = {"wifi": "wifi 2.4g", "ble": "ble"}
    caps = {radio: likely_cap("fcc", bands.named(name)[0].span, name) for radio, name in names.items()}
    return _SAMPLE_RADIOS.format(**caps)


def whole_manifest(proposal: Proposal) -> str:
    """Return the text to write for a proposal. One that only watches gets the sample radios in comments."""
    if not proposal.only_watches:
        return _PREAMBLE + proposal.top + _WARN_MARGIN + proposal.text
    sample = _GUESSED_TOP + _WARN_MARGIN + sample_radios()
    comments = "".join(f"# {line}\n" if line else "#\n" for line in sample.splitlines())
    invitation = "# To assess exposure too, uncomment this sample and describe your own radios in it.\n#\n"
    return f"{_WATCH_ONLY_TOP}{proposal.text}\n{invitation}{comments}"

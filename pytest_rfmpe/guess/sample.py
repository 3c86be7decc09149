"""The parts of a first manifest that no file can tell."""

from pytest_rfmpe.guess.proposal import Proposal
from pytest_rfmpe.rules import bands
from pytest_rfmpe.rules.caps.likely import likely_cap

TOP = """\
# An RF exposure manifest. Check it with 'pytest' or 'rfmpe check'.
# Each value marked CHANGE is a guess. Put in your own and delete the comment; until then the verdict is DRAFT.
format: 1
device: My device            # CHANGE
rules: [fcc]                 # CHANGE: 'rfmpe rules' lists the rule sets
distance: 20 cm              # CHANGE: the least distance from an antenna to a person
warn_margin: 1 dB            # a check with less margin passes with a warning
"""
_WATCH_ONLY_TOP = """\
# This manifest only watches the source. It declares no radio, so it shows no compliance.
# Check it with 'pytest' or 'rfmpe check'.
format: 1
"""
_RADIOS = """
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


def propose() -> Proposal:
    names = {"wifi": "wifi 2.4g", "ble": "ble"}
    caps = {radio: likely_cap("fcc", bands.named(name)[0].span, name) for radio, name in names.items()}
    return Proposal(_RADIOS.format(**caps))


def whole_manifest(proposal: Proposal) -> str:
    """Return the text to write for a proposal. One that only watches gets the sample radios in comments."""
    if not proposal.only_watches:
        return TOP + proposal.text
    sample = TOP.partition("format: 1\n")[2] + propose().text
    commented = "".join(f"# {line}\n" if line else "#\n" for line in sample.splitlines())
    invitation = "# To assess exposure too, uncomment this sample and describe your own radios in it.\n#\n"
    return f"{_WATCH_ONLY_TOP}{proposal.text}\n{invitation}{commented}"

"""The regulators' exposure limits and portable routes, as cited data. Each regulator has a module.

Each source has a grade: `text` was read in the regulation, `quoted` in documents that restate it, and `recalled` had no
source at hand. No exemption threshold is built in from recall.
"""

from pytest_rfmpe.rules import canada, fcc, icnirp, japan
from pytest_rfmpe.rules.ruleset import RuleSet


def pytest_rfmpe_rule_sets() -> list[RuleSet]:
    """Return the built-in rule sets. They register through the same hook as a plugin's."""
    return [
        fcc.FCC,
        fcc.FCC_V06,
        canada.ISSUE_4,
        canada.ISSUE_5,
        canada.ISSUE_6,
        icnirp.EDITION_1998,
        icnirp.EDITION_2020,
        japan.MIC,
    ]

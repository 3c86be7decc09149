# TEMP alias
from pytest_rfmpe.rules.caps import likely_cap as likely_cap

# TEMP alias
from pytest_rfmpe.checks.arithmetic.headroom import GainHeadroom, gain_headrooms

Allowance = GainHeadroom
allowances = gain_headrooms

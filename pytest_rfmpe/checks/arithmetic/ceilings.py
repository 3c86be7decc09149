# TEMP alias
from pytest_rfmpe.checks.arithmetic.applied_caps import AppliedCap, tightest_cap

Ceiling = AppliedCap
tightest = tightest_cap

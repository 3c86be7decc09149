# TEMP alias
from pytest_rfmpe.syntax.parsers import PARSERS

READERS = PARSERS

# TEMP alias
from pytest_rfmpe.watch.globs import files_below as files_below

# TEMP alias
from pytest_rfmpe.watch.review import accept as accept

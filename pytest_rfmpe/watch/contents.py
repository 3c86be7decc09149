# TEMP alias
from pytest_rfmpe.watch import file_kinds
from pytest_rfmpe.watch.file_kinds import is_binary as is_binary
from pytest_rfmpe.watch.file_kinds import is_ours as is_ours
from pytest_rfmpe.watch.file_scan import MAX_PARSED_BYTES as MAX_PARSED_BYTES
from pytest_rfmpe.watch.file_scan import FileScan, scan_text
from pytest_rfmpe.watch.names import power_scorer
from pytest_rfmpe.watch.targets import ScanOptions


def is_named_for_power(name: str) -> bool:
    return file_kinds.is_named_for(power_scorer(), name)


def read(text: str, name: str, options: ScanOptions) -> FileScan:
    return scan_text(text, name, options, power_scorer())

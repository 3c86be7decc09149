"""What a new record allows that the one before it did not."""

from dataclasses import replace

from pytest_rfmpe.certified import format1
from pytest_rfmpe.certified.change import Certified
from pytest_rfmpe.certified.origins import Origins
from pytest_rfmpe.certified.reading import read_record
from pytest_rfmpe.core.errors import Problems
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.results import check_name, headline


def raises(old: bytes, new: bytes, file: str, device: Device, files: Files) -> list[tuple[str, str]]:
    """The change checks that the new record would fail against the old: each one's subject, and what moved.

    `device` and `files` are the present ones. Raises ManifestError if either record cannot be read.
    """
    was, now = (read_record(data, file, files.manifest.parent, Problems()) for data in (old, new))
    combinations = tuple(now.combinations.values())
    recorded = replace(
        device,
        rules=tuple(dict.fromkeys(rule for found in combinations for rule in found.conditions.rules)),
        exposure=now.exposure,
        min_margin_db=now.min_margin_db,
        combinations=combinations,
        groups=now.groups,
    )
    results = Certified(file, was._replace(key_powers={}), Origins(was, files.exists, files.label)).results(recorded)
    found = {
        check_name(result).removeprefix("change[").removesuffix("]"): headline(result).partition(": ")[2]
        for result in results
        if result.outcome == "failed"
    }
    # A later record knows firmware keys by other names than format 1, which only the device still has.
    for present in device.combinations if was.key_powers else ():
        for move in format1.key_moves(was.key_powers.get(present.name, {}), present):
            found.setdefault(present.name, str(move))
    return list(found.items())

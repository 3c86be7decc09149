"""Reads and checks one manifest from end to end, for Python callers, the pytest plugin and the command."""

import os
import traceback
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from pytest_rfmpe.checks.engine import Progress, run_checks
from pytest_rfmpe.core.discovery import reviewed_path
from pytest_rfmpe.core.errors import InputError, Location, ManifestError, Problem, Problems
from pytest_rfmpe.core.text import count
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.manifest.device import read_device
from pytest_rfmpe.manifest.registry import discover
from pytest_rfmpe.manifest.unfinished import unfinished_results
from pytest_rfmpe.model.device import Assessment, Baseline, Device
from pytest_rfmpe.model.results import Result


def read(
    files: Files,
    plugins: Iterable[object],
    with_record: bool = True,
    with_watch: bool = True,
    progress: Progress | None = None,
) -> Device:
    """Return a manifest's device with its baselines, or raise ManifestError.

    `with_record` and `with_watch` can leave out the certified record and the reviewed file.
    """
    try:
        registry = discover(plugins)
    except InputError as error:
        raise ManifestError([Problem(files.label(files.manifest), 1, str(error))]) from None
    problems = Problems()
    device = read_device(files, registry, problems, for_lock=not with_record)
    baselines: list[Baseline | None] = []
    if device.certified and with_record:
        from pytest_rfmpe.certified import change

        baselines.append(change.load(files, device, problems))
    if with_watch and device.watch and not problems.count:
        from pytest_rfmpe.watch import check

        baselines.append(check.load(files, device, problems, progress))
    elif with_watch and "watch" not in device.places and files.exists(path := reviewed_path(files.manifest)):
        message = f"{files.label(path)} is here, and the manifest has no 'watch', so no source is compared with it"
        problems.add(Location(device.manifest, 1), message + "; put 'watch' back, or delete that file")
    problems.raise_any()
    return replace(device, baselines=tuple(filter(None, baselines)), inputs=files.digests())


def load(path: str | os.PathLike[str]) -> Device:
    """Read a manifest and the files that it names, or raise ManifestError.

    Files are named relative to the working directory or, for a manifest outside it, to the manifest's folder.
    """
    manifest, here = Path(os.path.abspath(path)), Path.cwd()
    device = read(Files(manifest, here if manifest.is_relative_to(here) else manifest.parent), ())
    if device.waivers:
        # Only the checks can tell whether a waiver fits any of them.
        run_checks(device)
    return device


def evaluate(device: Device, *, strict: bool = False) -> list[Result]:
    """Return the result of every check. With `strict`, warnings and drafts fail, and waivers are ignored."""
    # A draft's passing result only carries its lines to the reports. A caller here asks `device.is_draft`.
    unfinished = [result for result in unfinished_results(device, strict) if strict or result.kind != "draft"]
    return run_checks(device, strict=strict) + unfinished


def _invalid_assessment(manifest: str, error: ManifestError) -> Assessment:
    """Return the assessment of an invalid manifest: one failed result that lists its errors."""
    first = error.errors[0]
    result = Result(
        id=f"{manifest}::manifest",
        device=None,
        rule=None,
        kind="manifest",
        outcome="failed",
        file=first.file,
        line=first.line,
        notes=tuple(map(str, error.errors)),
        message=f"Invalid manifest, so nothing in it was checked: {count(len(error.errors), 'error')}\n\n{error}",
    )
    return Assessment(manifest, None, [result], 1)


def assess(
    files: Files,
    plugins: Iterable[object] = (),
    *,
    strict: bool = False,
    with_record: bool = True,
    with_watch: bool = True,
    progress: Progress | None = None,
) -> Assessment:
    """Read and check one manifest. Any error becomes a failed result, so that other manifests and tests go on."""
    manifest = files.label(files.manifest)
    try:
        device = read(files, plugins, with_record, with_watch, progress)
        results = run_checks(device, strict=strict, progress=progress) + unfinished_results(device, strict)
    except ManifestError as error:
        return _invalid_assessment(manifest, error)
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        crash = f"pytest-rfmpe itself failed ({error!r} in {Path(frame.filename).name}, line {frame.lineno})"
        return _invalid_assessment(manifest, ManifestError([Problem(manifest, 1, crash + "; please report it")]))
    return Assessment(manifest, device, results, len(results))

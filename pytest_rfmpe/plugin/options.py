"""What a run's options ask of the gate."""

import os
from pathlib import Path

import pytest

from pytest_rfmpe.reports import REPORTS

# The attribute of a report, and the key of a worker's output, that carry an update to xdist's controller.
WORKER_UPDATE = "rfmpe_update"


def report_paths(config: pytest.Config) -> dict[str, Path]:
    """Return the path of each report that the options ask for."""
    paths = {report: config.getoption(f"rfmpe_{report}") for report in REPORTS}
    here = config.invocation_params.dir
    return {report: here / os.path.expanduser(path) for report, path in paths.items() if path is not None}


def is_whole_project(config: pytest.Config) -> bool:
    """Tell whether the user gave no path. A path in `addopts` does not count, since nobody sees it there."""
    return config.args_source is not pytest.Config.ArgsSource.ARGS or set(config.args) <= set(config.getini("addopts"))


def expects_manifests(config: pytest.Config) -> bool:
    """Tell whether the options show that this run is meant as a gate, so that finding no manifest is an error."""
    asked = report_paths(config) or config.getoption("rfmpe_strict")
    return bool(asked or (config.getini("rfmpe_manifests") and is_whole_project(config)))

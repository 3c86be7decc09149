"""The pytest adapter: options and hooks.

pytest loads this module in every run on the machine, so the engine is imported only once there is work for it.
"""

import os
import sys
from collections.abc import Generator, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from pytest_rfmpe import hookspecs
from pytest_rfmpe.core.discovery import STRICT_HELP, baseline_kind, is_manifest
from pytest_rfmpe.plugin.options import WORKER_UPDATE, expects_manifests
from pytest_rfmpe.reports import REPORTS

if TYPE_CHECKING:
    from pytest_rfmpe.plugin.gate import Gate
    from pytest_rfmpe.plugin.nodes import AssessedFile

_GATE = "rfmpe-gate"


def pytest_addhooks(pluginmanager: pytest.PytestPluginManager) -> None:
    """Declare the hooks through which a conftest adds rule sets and table formats."""
    pluginmanager.add_hookspecs(hookspecs)


def pytest_addoption(parser: pytest.Parser) -> None:
    """Declare our command-line and ini options."""
    group = parser.getgroup("rfmpe", "RF exposure checks")
    for report, (_, content) in REPORTS.items():
        group.addoption(f"--rfmpe-{report}", metavar="PATH", help=f"write {content} to PATH")
    group.addoption("--rfmpe-strict", action="store_true", help=STRICT_HELP)
    parser.addini("rfmpe_manifests", "globs of manifests, in place of rfmpe.yaml and *.rfmpe.yaml", type="args")
    parser.addini("rfmpe_junit_properties", "add each check's figures to --junitxml", type="bool", default=True)
    parser.addini("rfmpe_github", "on GitHub Actions, write a step summary and annotations", type="bool", default=True)


class _PlainImports:
    """Imports our modules without pytest's assert rewriting, which would compile each anew in every CI job."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        """Find one of our modules in the ordinary way, and leave all others to the next finder."""
        return PathFinder.find_spec(name, path) if name.startswith("pytest_rfmpe.") else None


def _gate(config: pytest.Config) -> "Gate":
    """Return this run's Gate, importing the engine and registering the gate on first use."""
    gate: Gate | None = config.pluginmanager.get_plugin(_GATE)
    if gate is None:
        sys.meta_path.insert(0, finder := _PlainImports())
        config.add_cleanup(lambda: sys.meta_path.remove(finder) if finder in sys.meta_path else None)
        from pytest_rfmpe.plugin import gate as module

        config.pluginmanager.register(gate := module.Gate(config), _GATE)
    return gate


def pytest_configure(config: pytest.Config) -> None:
    """Register our marker, and start the gate if the options ask for one."""
    config.addinivalue_line("markers", "rfmpe(kind, rule, radio, band, mode, antenna): an RF exposure check")
    if expects_manifests(config):
        _gate(config)


def _advise(config: pytest.Config, arguments: Sequence[str], error: BaseException | None) -> None:
    """Say how to run the checks alone, since other files have stopped the run."""
    # A user's interrupt or mistake needs no such advice, and nobody reads what an xdist worker prints.
    if not isinstance(error, KeyboardInterrupt | pytest.UsageError) and not hasattr(config, "workerinput"):
        from pytest_rfmpe.plugin.advice import advise

        gate: Gate | None = config.pluginmanager.get_plugin(_GATE)
        advise(config, arguments, gate.collection.manifest_paths() if gate else [], error)


@pytest.hookimpl(wrapper=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> Generator[None, object, object]:
    """Give advice if a conftest.py keeps pytest from starting."""
    try:
        return (yield)
    except BaseException as error:
        options = early_config.known_args_namespace
        if not (options.help or options.version):
            _advise(early_config, options.file_or_dir, error)
        raise


@pytest.hookimpl(wrapper=True)
def pytest_collection(session: pytest.Session) -> Generator[None, object, object]:
    """Give advice if collecting other files stops the run, as the scripts in a firmware tree often do."""
    config = session.config
    try:
        outcome = yield
    except BaseException as error:
        _advise(config, config.args, error)
        raise
    stops = session.testsfailed and not config.getoption("continue_on_collection_errors")
    if stops and config.pluginmanager.has_plugin(_GATE):
        _advise(config, config.args, None)
    return outcome


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> "AssessedFile | None":
    """Collect a manifest, a record or a reviewed file."""
    if is_manifest(file_path, parent.config.getini("rfmpe_manifests")):
        return _gate(parent.config).collection.add_manifest(file_path, parent)
    if baseline_kind(file_path):
        return _gate(parent.config).collection.add_baseline(file_path, parent)
    return None


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(
    collector: pytest.Collector,
) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
    """Collect a broken link that is named like a manifest, so that it fails. pytest would skip it in silence."""
    report = yield
    if isinstance(collector, pytest.Directory) and report.passed and os.access(collector.path, os.R_OK):
        with os.scandir(collector.path) as entries:
            not_plain_files = [
                entry.path for entry in entries if entry.is_symlink() or not (entry.is_file() or entry.is_dir())
            ]
        for path in map(
            Path, sorted(name for name in not_plain_files if not (os.path.isfile(name) or os.path.isdir(name)))
        ):
            if not collector.ihook.pytest_ignore_collect(collection_path=path, config=collector.config):
                report.result.extend(filter(None, [pytest_collect_file(path, collector)]))
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    """On xdist's controller, take in the update that a worker attached to a report.

    Only the controller's reports have a `node`.
    """
    if hasattr(report, "node") and (update := vars(report).pop(WORKER_UPDATE, None)):
        config = report.node.config
        is_first = not config.pluginmanager.has_plugin(_GATE)
        _gate(config).log.apply_update(update)
        if is_first:
            # The gate was registered too late for pytest to call it with this report.
            _gate(config).pytest_runtest_logreport(report)


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node: Any, error: object) -> None:
    """On xdist's controller, take in a worker's last update, and note whether the worker died."""
    if update := getattr(node, "workeroutput", {}).pop(WORKER_UPDATE, None):
        _gate(node.config).log.apply_update(update)
    if error and node.config.pluginmanager.has_plugin(_GATE):
        _gate(node.config).crash_reason = f"the xdist worker {node.gateway.id} died, and pytest stopped"

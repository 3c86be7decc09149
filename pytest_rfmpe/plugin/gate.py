"""The pytest hooks of a run that has manifests, or is expected to. They are registered only then."""

import sys
from collections.abc import Generator
from typing import Any

import pytest

from pytest_rfmpe.core.discovery import no_manifest_message
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.plugin.collection import Collection
from pytest_rfmpe.plugin.nodes import CheckItem
from pytest_rfmpe.plugin.options import WORKER_UPDATE, expects_manifests, report_paths
from pytest_rfmpe.plugin.run_log import RunLog, crashed_before_any_check
from pytest_rfmpe.reports import terminal
from pytest_rfmpe.reports.publish import publish


class Gate:
    """Follows a run from collection to its end, then writes the reports and the summary."""

    def __init__(self, config: pytest.Config) -> None:
        self.log = RunLog(config.rootpath, config.getoption("rfmpe_strict"))
        self.collection = Collection(config, self.log)
        self.crash_reason = ""
        self._config = config
        self._to_controller: dict[str, object] | None = getattr(config, "workeroutput", None)
        self._assessments: list[Assessment] = []
        self._written: list[str] = []
        self._annotations: list[str] = []
        self._errors: list[str] = []

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(
        self, session: pytest.Session, items: list[pytest.Item]
    ) -> Generator[None, None, None]:
        """Keep the items of invalid manifests and strays, whatever is selected.

        Nobody knows which checks those files would have had, so no `-k` or `-m` may hide them.
        """
        deviceless = self.collection.deviceless_items(session)
        if deviceless:
            items[:] = [item for item in items if not (isinstance(item, CheckItem) and item.path in deviceless)]
        yield
        items[:0] = deviceless.values()

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        """Note which checks were selected."""
        for item in session.items:
            if isinstance(item, CheckItem):
                self.log.select(item.nodeid, item.check)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        """On a worker, attach an update to the report. Otherwise note that an item failed or finished."""
        if self._to_controller is not None:
            if update := self.log.take_update():
                setattr(report, WORKER_UPDATE, update)
        elif report.failed:
            self.log.record_failure(report.nodeid, report.longrepr)
        elif report.when == "teardown":
            self.log.mark_finished(report.nodeid)

    def _final_assessments(self, session: pytest.Session) -> list[Assessment]:
        """Return the assessments to report, with failures for the checks that a crash kept from running."""
        crash = self.crash_reason or (
            "pytest broke down" if session.exitstatus == pytest.ExitCode.INTERNAL_ERROR else ""
        )
        # A run that stops on request, as with -x, is only partial.
        stopped_on_request = session.shouldfail or session.shouldstop or self._config.getoption("collectonly")
        if crash or (session.exitstatus == pytest.ExitCode.TESTS_FAILED and not stopped_on_request):
            self.log.fail_unreached(crash or "pytest stopped")
        return self.log.assessments() or ([crashed_before_any_check(crash)] if crash else [])

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        """Write the reports. Fail the run if one cannot be written, or if a manifest was expected and none found."""
        config = self._config
        if self._to_controller is not None:
            self._to_controller[WORKER_UPDATE] = self.log.take_update()
            return
        assessments = self._final_assessments(session)
        if not assessments and not expects_manifests(config):
            return
        if not config.getoption("collectonly"):
            self._assessments = assessments
            self._written, self._annotations, self._errors = publish(
                assessments, config.rootpath, report_paths(config), github=config.getini("rfmpe_github")
            )
        has_manifest = any(assessment.device or assessment.invalid for assessment in assessments)
        if not has_manifest and expects_manifests(config) and session.exitstatus != pytest.ExitCode.INTERRUPTED:
            self._errors.append(no_manifest_message(config.getini("rfmpe_manifests")))
        if self._errors and session.exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
            session.exitstatus = pytest.ExitCode.USAGE_ERROR

    def pytest_terminal_summary(self, terminalreporter: Any, exitstatus: int) -> None:
        """Print the verdicts, the reports' paths, GitHub's annotations and any errors."""
        if not (self._assessments or self._errors):
            return
        terminalreporter.ensure_newline()
        terminalreporter.section("RF exposure")
        # An id on the command line stops the run before an invalid manifest's item can show its errors.
        with_errors = exitstatus in (pytest.ExitCode.USAGE_ERROR, pytest.ExitCode.INTERRUPTED)
        verbose = self._config.get_verbosity() > 0
        for text, colour in terminal.summary(self._assessments, verbose, with_errors):
            terminalreporter.write_line(
                text if verbose else terminal.shortened(text), **({colour: True} if colour else {})
            )
        for text in (*self._written, *self._annotations):
            terminalreporter.write_line(text)
        for error in self._errors:
            terminalreporter.write_line(f"ERROR: {error}", red=True, bold=True)
        self._annotations, self._errors = [], []

    def pytest_unconfigure(self) -> None:
        """Print the annotations and errors if there was no summary to print them, as under `--no-summary`."""
        sys.stdout.writelines(f"{line}\n" for line in self._annotations)
        sys.stderr.writelines(f"ERROR: {error}\n" for error in self._errors)

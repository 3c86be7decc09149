"""Runs tests for mutation.py, each run in a child forked from a process that has the libraries loaded. POSIX only."""

import gc
import importlib
import json
import os
import re
import resource
import signal
import sys
import tempfile
import traceback
from importlib.machinery import SourceFileLoader
from pathlib import Path

import coverage
import hypothesis
import pytest

PACKAGE = "pytest_rfmpe"
MAX_MEMORY_BYTES = 2 * 2**30
MAX_IMPORT_CPU_SECONDS = 20
# For a test that blocks, and so uses no CPU.
MAX_WALL_SECONDS = 300
SLOW_PROGRAM = re.compile(r"python[\d.]*|pytest|rfmpe|(?:ba)?sh|node")


def cpu_seconds():
    """Return the CPU time of this process and of the children that it has waited for."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def import_package():
    """Import and return every module of the package."""
    names = (".".join(path.with_suffix("").parts) for path in sorted(Path(PACKAGE).rglob("*.py")))
    return [importlib.import_module(name.removesuffix(".__init__")) for name in names if "__main__" not in name]


def warm_up():
    """Load the libraries and compile the patterns that the package uses, then forget the package itself.

    Each child imports the package anew, so that a mutant also changes what is computed on import.
    """
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    sys.dont_write_bytecode = False
    sys.path.insert(0, os.getcwd())
    import_package()
    for name in ("hypothesis.strategies", "jsonschema", "openpyxl", "pdb", "xlsxwriter", "xlwt"):
        importlib.import_module(name)
    for name in [name for name in sys.modules if name.partition(".")[0] == PACKAGE]:
        del sys.modules[name]
    gc.freeze()


def in_children(function, tasks, jobs):
    """Call `function(task, report)` in a child for each task. Yield each task with the last value that it reported."""
    waiting, running = list(reversed(tasks)), {}
    while waiting or running:
        while waiting and len(running) < jobs:
            task, folder = waiting.pop(), tempfile.TemporaryDirectory(dir="..")
            sys.stdout.flush()
            if not (child := os.fork()):
                run_child(function, task, Path(folder.name).resolve())
            running[child] = task, folder
        task, folder = running.pop(os.wait()[0])
        with folder:
            reports = Path(folder.name, "reports").read_text().splitlines()
            if not reports:
                sys.exit(f"A test run did not end well:\n{Path(folder.name, 'output').read_text()[-3000:]}")
        yield task, json.loads(reports[-1])


def run_child(function, task, folder):
    """Run one task with its output and temporary files in `folder`, and exit."""
    try:
        with open(folder / "reports", "w") as reports, open(folder / "output", "w") as output:
            os.dup2(output.fileno(), 1)
            os.dup2(output.fileno(), 2)
            tempfile.tempdir = str(folder)
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
            function(task, lambda value: print(json.dumps(value), file=reports, flush=True))
    except BaseException:
        traceback.print_exc()
    finally:
        sys.stdout.flush()
        os._exit(0)


def run_pytest(files, plugin, *options):
    """Run test files in this process, and return pytest's exit code."""
    return pytest.main(["-q", "--tb=no", "--assert=plain", "-pno:cacheprovider", *options, *files], [plugin])


def change_hypothesis_settings(**changes):
    """Change the settings that conftest.py has loaded, before the property-based tests are imported."""
    hypothesis.settings.register_profile("mutation", hypothesis.settings(), **changes)
    hypothesis.settings.load_profile("mutation")


class Learner:
    """A pytest plugin that records the CPU time of each test that passes, and names the lines that it runs."""

    def __init__(self, tracer, caches):
        self.tracer, self.caches = tracer, caches
        self.seconds, self.failed = {}, []

    def pytest_sessionstart(self):
        # Property-based tests are slow to trace, and their first examples run most of their lines.
        change_hypothesis_settings(max_examples=20)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        # A cached answer would hide the function's lines from every test but the first.
        for cache in self.caches:
            cache.cache_clear()
        self.tracer.switch_context(item.nodeid)
        self.has_passed, started = True, cpu_seconds()
        result = yield
        if self.has_passed:
            self.seconds[item.nodeid] = round(cpu_seconds() - started, 4)
        return result

    def pytest_runtest_logreport(self, report):
        self.has_passed &= report.passed
        if report.failed:
            self.failed.append(report.nodeid)


def skip_slow_programs(event, arguments):
    """Skip a test when it starts Python, a shell or a browser, which would not see the mutant."""
    if event == "subprocess.Popen" and SLOW_PROGRAM.fullmatch(Path(os.fsdecode(arguments[0])).name):
        pytest.skip("starts a slow program")


def learn(task, report):
    """Run one test file, and report its tests' times and which of them run each line of the source files.

    The tests of a line are a number, in which bit 0 stands for importing and bit n for the nth test.
    """
    test_file, sources = task
    sys.addaudithook(skip_slow_programs)
    tracer = coverage.Coverage(data_file=None, config_file=False, include=[os.path.abspath(file) for file in sources])
    # Only this core of coverage.py can tell one test from another, and is fast.
    tracer.set_option("run:core", "ctrace")
    tracer.start()
    import_package()
    caches = [value for value in gc.get_objects() if type(value).__name__ == "_lru_cache_wrapper"]
    learner = Learner(tracer, [cache for cache in caches if cache.__module__.startswith(PACKAGE)])
    status = run_pytest([test_file], learner)
    tracer.stop()
    if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED, pytest.ExitCode.NO_TESTS_COLLECTED):
        return
    data, lines = tracer.get_data(), {}
    bits = {test: 1 << index for index, test in enumerate(["", *learner.seconds])}
    for file in sources:
        by_line = data.contexts_by_lineno(os.path.abspath(file))
        lines[file] = {line: sum(bits.get(test, 0) for test in set(tests)) for line, tests in by_line.items()}
    report({"seconds": learner.seconds, "failed": learner.failed, "lines": lines})


class Trial:
    """A pytest plugin that runs the given tests in the given order, until the CPU time is spent."""

    def __init__(self, seconds_by_test, budget_seconds, report):
        self.seconds_by_test, self.budget_seconds, self.report = seconds_by_test, budget_seconds, report
        self.tests_run = 0

    def pytest_sessionstart(self):
        # To shrink a failing example takes far longer than to find it.
        change_hypothesis_settings(phases=["explicit", "generate"])

    def pytest_collection_modifyitems(self, items):
        by_id = {item.nodeid: item for item in items}
        items[:] = [by_id[test] for test in self.seconds_by_test if test in by_id]

    def pytest_runtest_logstart(self, nodeid):
        if cpu_seconds() > self.budget_seconds:
            pytest.exit("the budget is spent", pytest.ExitCode.OK)
        self.tests_run += 1
        self.begin(nodeid, 3 + 20 * self.seconds_by_test[nodeid])

    def begin(self, test, timeout_cpu_seconds):
        """Name the test that kills the mutant if nothing more is reported. Either timer ends the process."""
        self.report({"killer": test})
        signal.setitimer(signal.ITIMER_PROF, timeout_cpu_seconds)
        signal.alarm(MAX_WALL_SECONDS)


def try_mutant(task, report):
    """Run batches of tests on a mutant, or on the true code if it is None. Report the test that fails, if one does."""
    mutant, batches, budget_seconds = task
    if mutant:
        path, get_code = os.path.abspath(mutant.file), SourceFileLoader.get_code
        code = mutant.compile(path)
        SourceFileLoader.get_code = lambda loader, name: code if loader.path == path else get_code(loader, name)
    tests_run = 0
    for batch in batches:
        if cpu_seconds() > budget_seconds:
            break
        trial = Trial(batch, budget_seconds, report)
        trial.begin(next(iter(batch)), MAX_IMPORT_CPU_SECONDS)
        files = dict.fromkeys(test.partition("::")[0] for test in batch)
        if run_pytest(files, trial, "-x") not in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
            return
        tests_run += trial.tests_run
    report({"killer": None, "tests_run": tests_run})

"""A run that other Python files stop says how to run the checks alone."""

import re
import shlex

import pytest
from support import simple

MISSING = "import a_vendor_module"
EXITS = "import sys; sys.exit('no board is connected')"


@pytest.mark.parametrize(
    ("manifest", "script", "content", "command"),
    [
        ("rfmpe.yaml", "tools/test_flash.py", MISSING, "pytest rfmpe.yaml"),
        ("rf files/rfmpe.yaml", "boards/test_flash.py", EXITS, "pytest 'rf files/rfmpe.yaml'"),
        ("rfmpe.yaml", "test/conftest.py", MISSING, "pytest rfmpe.yaml"),
        ("rfmpe.yaml", "conftest.py", MISSING, "pytest --noconftest rfmpe.yaml"),
    ],
)
def test_the_run_names_a_command_that_works(bench, manifest, script, content, command):
    bench.write(manifest, simple())
    bench.write(script, content)
    done = bench.pytest()
    assert done.status != 0
    assert re.findall(r"To run them alone:\n +(.*)", done.err) == [command]
    done = bench.pytest(*shlex.split(command)[1:])
    assert (done.status, "1 passed" in done.out, done.err) == (0, True, "")


@pytest.mark.parametrize("arguments", [["tools"], ["--continue-on-collection-errors"]], ids=str)
def test_no_advice_if_the_checks_ran_or_were_not_asked_for(bench, arguments):
    bench.write("rfmpe.yaml", simple())
    bench.write("tools/test_flash.py", MISSING)
    done = bench.pytest(*arguments)
    assert ("a_vendor_module" in done.out, done.err) == (True, "")


@pytest.mark.parametrize(("content", "loaded"), [(MISSING, []), (EXITS, ["advice"])])
def test_a_project_with_no_manifest_gets_no_advice_and_loads_no_engine(bench, content, loaded):
    bench.write("test_flash.py", content)
    modules = "[name for name in ('advice', 'gate') if f'pytest_rfmpe.plugin.{name}' in sys.modules]"
    bench.write("conftest.py", f"import atexit, sys\natexit.register(lambda: print({modules}))")
    done = bench.pytest()
    assert ("RF exposure" in done.out + done.err, done.out.splitlines()[-1]) == (False, str(loaded))

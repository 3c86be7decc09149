import os
import sysconfig

import pytest
import yaml
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("support")

from support import Bench  # noqa: E402

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=80, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--pure-yaml", action="store_true", help="test as if PyYAML had been built without its C parser")


def pytest_configure(config):
    if config.getoption("pure_yaml") and hasattr(yaml, "CBaseLoader"):
        del yaml.CBaseLoader


@pytest.fixture(autouse=True)
def _plain_environment(monkeypatch):
    """On GitHub Actions, the failures that these tests stage would land in the real step summary."""
    for name in [name for name in os.environ if name.startswith(("GITHUB_", "GIT_")) or name.endswith("_COLOR")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("RFMPE_CACHE", "0")
    # The environment need not be activated, and tests run its `rfmpe`, `pytest` and `python` by name.
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)


@pytest.fixture
def bench(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    return Bench(tmp_path, capsys)

"""The replays of public history, run on a small repository that the tests make."""

import importlib
import subprocess
import sys
from pathlib import Path

import pytest

HISTORY = Path(__file__).parents[2] / "benchmarks" / "history"
MODULES = ("clones", "replay", "record", "watch_commits")
POWER = {"file": "tree/src/radio.h", "key": "TX_POWER", "unit": "dBm"}
SOURCE = {"paths": ["src/radio.h"], "radios": [{"bands": {"BLE": {"modes": {"all": {"power": POWER}}}}}]}


@pytest.fixture
def scripts(monkeypatch):
    monkeypatch.syspath_prepend(HISTORY)
    yield {name: importlib.import_module(name) for name in MODULES}
    for name in MODULES:
        del sys.modules[name]


def git(folder, *arguments):
    command = ["git", "-c", "user.name=A", "-c", "user.email=a@example.com", "-C", folder, *arguments]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()


def commit(folder, files):
    """Commit these files to the repository in a folder, which is made if need be, and return the commit's id."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    git(folder, "init", "-q")
    git(folder, "add", ".")
    git(folder, "commit", "-qm", "Edit")
    return git(folder, "rev-parse", "HEAD")


@pytest.mark.parametrize("name", ["acme+node", "acme/node", "acme+node.git", "acme+node/copy"])
@pytest.mark.parametrize("options", [[], ["--bare"]])
def test_a_clone_is_found_under_each_name(scripts, tmp_path, name, options):
    head = commit(tmp_path / "origin", {"a.c": ""})
    git(tmp_path, "clone", *options, "origin", f"clones/{name}")
    clone = scripts["clones"].open_clones(tmp_path / "clones", ["acme/node"])["acme/node"]
    assert list(clone.tree(head)) == ["a.c"]


def test_only_the_missing_clones_are_asked_for(scripts, tmp_path):
    commit(tmp_path / "acme+node", {"a.c": ""})
    with pytest.raises(SystemExit) as stop:
        scripts["clones"].open_clones(tmp_path, ["acme/node", "acme/hub"])
    assert "git clone --bare https://github.com/acme/hub" in str(stop.value)
    assert "acme/node" not in str(stop.value)


@pytest.mark.parametrize(
    ("before", "after", "outcome"),
    [
        ("#define TX_POWER 14", "#define TX_POWER 12", "passes"),
        ("#define TX_POWER 14", "#define TX_POWER 15", "asks"),
        ("#define TX_POWER 14", "#define LED 1", "invalid"),
        ("#define LED 1", "#define TX_POWER 14", "not locked"),
    ],
)
def test_a_commit_is_judged_against_a_record_of_its_parent(scripts, tmp_path, before, after, outcome):
    commit(tmp_path / "acme+node", {"src/radio.h": before})
    head = commit(tmp_path / "acme+node", {"src/radio.h": after})
    clone = scripts["clones"].open_clones(tmp_path, ["acme/node"])["acme/node"]
    assert scripts["record"].replay_commit(clone, head, SOURCE).outcome == outcome


@pytest.mark.parametrize(
    ("edit", "whole_tree", "outcome"),
    [
        ({"radio.h": "#define LEVEL 20\n"}, False, "asks"),
        ({"board.h": "#define STEP 20\n"}, False, "passes"),
        ({"board.h": "#define STEP 20\n"}, True, "asks"),
        ({"led.c": "int led = 4;\n"}, False, "passes"),
    ],
)
def test_the_watch_sees_the_changed_files_and_their_namesakes(scripts, tmp_path, edit, whole_tree, outcome):
    radio = "void start(void) { set_tx_power(LEVEL); set_tx_power(STEP); }\n"
    commit(tmp_path / "acme+node", {"radio.c": radio, "radio.h": "#define LEVEL 14\n", "board.h": "#define STEP 14\n"})
    head = commit(tmp_path / "acme+node", edit)
    clone = scripts["clones"].open_clones(tmp_path, ["acme/node"])["acme/node"]
    case = scripts["watch_commits"].Case("acme/node", head, "power", "")
    assert scripts["watch_commits"].replay_case(clone, case, "tree/**", whole_tree).outcome == outcome


def test_a_submodule_is_laid_out_at_its_pinned_commit(scripts, tmp_path):
    pinned = "1234" * 10
    scripts["watch_commits"].pin_submodules(tmp_path, {"lib/lmic": scripts["clones"].TreeEntry("160000", pinned)})
    assert git(tmp_path, "ls-files", "--stage") == f"160000 {pinned} 0\tlib/lmic"
    assert git(tmp_path / "lib/lmic", "rev-parse", "HEAD") == pinned

"""The GitHub action's shell step, in clones made as actions/checkout makes them."""

import re

import pytest
import yaml
from support import MANIFEST, REPO, Bench, posix_only, simple

pytestmark = posix_only

ACTION = REPO / ".github" / "actions" / "check"
RAISE = "| +7.01 dB | -0.99 dB | -8.00 dB |"


def run_action(workspace, context=(), runner=(), **inputs):
    """Run the action's own step, with its expressions filled in as the runner does. Return the run and its summary."""
    action = yaml.safe_load((ACTION / "action.yml").read_text(encoding="utf-8"))
    step, values = action["runs"]["steps"][-1], dict(context)
    assert "${{" not in step["run"]

    def fill(text):
        return re.sub(r"\$\{\{ (\S+) }}", lambda match: values.get(match[1], ""), text)

    values |= {f"inputs.{name}": inputs.get(name, fill(spec["default"])) for name, spec in action["inputs"].items()}
    summary = workspace.write("summary.md", "")
    environment = {name: fill(text) for name, text in step["env"].items()} | dict(runner)
    environment |= {"GITHUB_ACTION_PATH": str(ACTION), "GITHUB_WORKSPACE": str(workspace.folder)}
    done = workspace.run(
        "bash", "-c", step["run"], GITHUB_ACTIONS="true", GITHUB_STEP_SUMMARY=str(summary), **environment
    )
    return done, workspace.read("summary.md")


@pytest.fixture(scope="module")
def origin(tmp_path_factory):
    """A pull request of two commits that raises one device, while the base branch twice changes another."""
    bench, commits = Bench(tmp_path_factory.mktemp("origin")), {}

    def commit(name, file, content):
        bench.write(file, content)
        bench.commit()
        commits[name] = bench.git("rev-parse", "HEAD").strip()

    bench.write(f"rf é/{MANIFEST}", simple("{power: {file: ../fw/sdkconfig, key: P, unit: dBm}, tolerance: 0 dB}"))
    bench.write("fw/sdkconfig", "P=30\n")
    commit("fork", "rf é/other.rfmpe.yaml", simple("10 dBm"))
    bench.git("switch", "-qc", "topic")
    commit("first", "fw/sdkconfig", "P=34\n")
    commit("head", "fw/sdkconfig", "P=38\n")
    bench.git("switch", "-q", "main")
    commit("base", "rf é/other.rfmpe.yaml", simple("11 dBm"))
    commit("main", "rf é/other.rfmpe.yaml", simple("12 dBm"))
    bench.git("switch", "-q", "--detach")
    bench.git("merge", "-q", "topic", "-m", "merge")
    bench.git("update-ref", "refs/pull/1/merge", "HEAD")
    return bench, commits | {"merge": bench.git("rev-parse", "HEAD").strip()}


@pytest.fixture
def pull_request(bench, origin):
    """Return a function that checks out one commit of the pull request, and runs the action on it."""
    remote, commits = origin

    def run(checkout="merge", path=".", depth=("--depth=1",), head="head", runner=(), url=None, **inputs):
        bench.git("init", "-q", path)
        clone = Bench(bench.folder / path)
        clone.git("remote", "add", "origin", remote.folder.as_uri())
        clone.git("fetch", "-q", *depth, "origin", commits[checkout])
        clone.git("checkout", "-q", "FETCH_HEAD")
        clone.git("remote", "set-url", "origin", url or remote.folder.as_uri())
        event = {
            f"github.event.pull_request.{side}.sha": commits[name] for side, name in (("base", "base"), ("head", head))
        }
        variables = {
            "GITHUB_SHA": commits["merge"],
            "GITHUB_REF": "refs/pull/1/merge",
            "GITHUB_EVENT_NAME": "pull_request",
        }
        return run_action(bench, event, variables | dict(runner), **inputs)

    return run


@pytest.mark.parametrize(
    "setup",
    [
        {},
        {"depth": ()},
        {"head": "first"},
        {"runner": {"GITHUB_REF": "refs/heads/main", "GITHUB_EVENT_NAME": "pull_request_target"}},
        {"checkout": "head"},
        {"checkout": "head", "depth": ()},
        {"path": "my fw", "working-directory": "my fw"},
        {"path": "my fw", "paths": f"my fw/rf é/{MANIFEST}\nmy fw/rf é"},
    ],
    ids=str,
)
def test_only_the_pull_requests_own_change_is_shown(pull_request, setup):
    done, summary = pull_request(**setup)
    assert (done.status, "::warning::" in done.out) == (1, False), done
    assert "::error file=fw/sdkconfig,line=1," in done.out
    assert "## RF exposure: FAIL" in summary
    assert ("1 check differs" in summary, RAISE in summary) == (True, True)


def test_a_base_that_is_named_is_taken_as_it_is(pull_request):
    assert "2 checks differ" in pull_request(checkout="head", base="origin/main")[1]


@pytest.mark.parametrize(
    ("setup", "says"),
    [
        ({"path": "fw"}, "set 'working-directory'"),
        ({"url": "/no/such/repository"}, "fetch-depth: 0"),
        ({"base": "nope"}, "the base commit was not found"),
    ],
    ids=str,
)
def test_a_comparison_that_cannot_be_made_warns_and_leaves_the_verdict(pull_request, setup, says):
    done, summary = pull_request(**setup)
    assert (done.status, "differs" in summary) == (1, False)
    assert re.search(f"::warning::.*{says}", done.out)


def test_a_checkout_of_the_base_branch_is_not_compared(pull_request, origin):
    runner = {
        "GITHUB_EVENT_NAME": "pull_request_target",
        "GITHUB_SHA": origin[1]["main"],
        "GITHUB_REF": "refs/heads/main",
    }
    done, summary = pull_request(checkout="main", runner=runner)
    assert (done.status, "differ" in summary, "The checkout is the base branch" in done.err) == (0, False, True)


def test_inputs_stay_text_and_are_checked(bench):
    bench.write(MANIFEST, simple())
    done, _ = run_action(bench, html="$(touch ran) out/r.html", statement="the manual/rf.md", strict="true")
    assert (done.status, "::warning::" in done.out, (bench.folder / "ran").exists()) == (0, False, False)
    assert "Sample" in bench.read("$(touch ran) out/r.html")
    assert "at least 20 cm" in bench.read("the manual/rf.md")
    assert run_action(bench, strict="yes please")[0].status == 2
    assert run_action(bench, **{"working-directory": "gone"})[0].status == 2


def test_python_finds_its_library_wherever_it_is_installed(bench):
    """The stand-in for Python starts only if its `lib` is on the library path, and installs nothing."""
    script = f"""
        #!/bin/sh
        [ "$LD_LIBRARY_PATH" = "{bench.folder}/tool/lib:/theirs" ] || exit 127
        if [ "$2" = venv ]; then mkdir "$3/bin" && cp "$0" "$3/bin/python"; fi
    """
    python = bench.write("tool/bin/python", script)
    python.chmod(0o755)
    bench.write(MANIFEST, simple())
    runner = {"RUNNER_OS": "Linux", "RUNNER_TEMP": str(bench.folder), "LD_LIBRARY_PATH": "/theirs"}
    done, _ = run_action(bench, {"steps.python.outputs.python-path": str(python)}, runner)
    assert (done.status, "PASS" in done.out) == (0, True), done

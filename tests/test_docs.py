"""The docs' files are written out, their manifests checked, and their console sessions run."""

import re
import shutil

import pytest
from support import REPO, posix_only

from pytest_rfmpe.cli.main import main

MANUAL = sorted((REPO / "docs").glob("*.md"))
PAGES = [REPO / "README.md", REPO / "CONTRIBUTING.md", REPO / "example_project" / "README.md", *MANUAL]
TEXTS = {page.relative_to(REPO).as_posix(): page.read_text(encoding="utf-8") for page in PAGES}
INSIDE_THE_EXAMPLE = ("example_project/README.md", "docs/changes.md", "docs/ci.md")


def blocks(page, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```", TEXTS[page], re.MULTILINE | re.DOTALL)


def anchors(path):
    """The anchors that GitHub gives a page's headings."""
    prose = re.sub(r"^```.*?^```", "", path.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def write_files(bench, page):
    files = {}
    for name, content in blocks(page, r"\w+ file=(\S+)"):
        files[name] = files.get(name, "") + content
    return [bench.write(name, content.encode()) for name, content in files.items()]


@pytest.mark.parametrize("page", [page for page, text in TEXTS.items() if ".rfmpe.yaml\n" in text and "file=" in text])
def test_manifests_pass_unless_a_session_shows_them_failing(bench, page):
    plugins = ["-p", "conftest"] * ("conftest.py" in [path.name for path in write_files(bench, page)])
    shown_failing = re.search(r"^\$ pytest.*^FAIL ", TEXTS[page], re.MULTILINE | re.DOTALL)
    done = bench.run("rfmpe", "check", *plugins)
    assert done.status == bool(shown_failing), done.out


@posix_only
@pytest.mark.parametrize("page", [page for page in TEXTS if blocks(page, "console")])
def test_sessions_print_what_the_page_shows(bench, page):
    inside = page in INSIDE_THE_EXAMPLE
    if inside or "example_project" in "".join(blocks(page, "console")):
        shutil.copytree(
            REPO / "example_project", bench.folder / ("" if inside else "example_project"), dirs_exist_ok=True
        )
    if inside:
        bench.commit()
    else:
        write_files(bench, page)
    for session in blocks(page, "console"):
        lines = session.splitlines()
        done = bench.run("bash", "-c", "\n".join(line[2:] for line in lines if line.startswith("$ ")))
        shown = "".join(f"{line}\n" for line in lines if not line.startswith("$ "))
        pattern = ".*?".join(map(re.escape, re.split(r"\.\.\.\n", shown)))
        assert re.fullmatch(pattern, done.out, re.DOTALL), done.out + done.err


def test_the_example_passes_even_strictly():
    assert main(["check", "--strict", str(REPO / "example_project")]) == 0


@pytest.mark.parametrize("page", TEXTS)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", TEXTS[page]):
        target = (REPO / page).parent / file if file else REPO / page
        assert target.is_file()
        if anchor:
            assert anchors(target).count(anchor) == 1, f"{file}#{anchor}"


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[[^]]*\]\(docs/([\w-]+\.md)\)", TEXTS["README.md"], re.MULTILINE)
    assert sorted(listed) == [page.name for page in MANUAL]

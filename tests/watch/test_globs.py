"""Which files a glob takes, what git ignores, and what a checkout lacks."""

import subprocess

import pytest
from support import posix_only

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.model.watch import Glob
from pytest_rfmpe.watch import checkout, globs
from pytest_rfmpe.watch.checkout import Checkout, GitError
from pytest_rfmpe.watch.globs import Tree, files_below
from pytest_rfmpe.watch.ignores import Ignores, top_of
from pytest_rfmpe.watch.names import edition_of

LIST = "ls-files -z -t --stage"
PERSONAL = "config --path --get core.excludesFile"


def write(folder, texts):
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def glob(pattern):
    return Glob(pattern, Location("rfmpe.yaml", 1))


def matches(folder, pattern, *exclusions):
    tree = Tree(folder, folder, edition_of(2))
    return {tree.name_of(path): caveat for path, caveat in tree.matches(glob(pattern), list(map(glob, exclusions)))}


@pytest.fixture
def git(tmp_path, monkeypatch):
    """What git prints in a repository, by its arguments. It fails at anything else."""
    answers = {}

    def run(folder, *arguments):
        answer = answers.get(" ".join(arguments))
        return subprocess.CompletedProcess(arguments, 128 if answer is None else 0, (answer or "").encode(), b"")

    monkeypatch.setattr(checkout, "_git", run)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "xdg"))
    write(tmp_path, {".git": "gitdir: elsewhere\n"})
    return answers


@pytest.mark.parametrize(
    ("patterns", "names"),
    [
        ("*.c", "a.c ab.c"),
        ("?.{c,h}", "a.c b.h"),
        ("[!a].*", "b.h"),
        ("{a*,z}.c", "a.c ab.c"),
        ("*/*.c", "lib/d.c src/c.c"),
        ("s*/*/*", "src/deep/e.c"),
        ("**/?.c", "a.c lib/d.c src/c.c src/deep/e.c"),
        ("src", "src/c.c src/deep/e.c"),
        ("src/**.c", "src/c.c src/deep/e.c"),
        ("** s* *.c", "b.h lib/d.c"),
        ("src?c.c", ""),
        ("gone/*", ""),
    ],
)
def test_a_glob_takes_its_files_less_those_that_others_exclude(tmp_path, patterns, names):
    write(tmp_path, dict.fromkeys(["a.c", "ab.c", "b.h", "src/c.c", "src/deep/e.c", "lib/d.c"], ""))
    assert sorted(matches(tmp_path, *patterns.split())) == names.split()


def test_a_wildcard_skips_prose_our_own_files_and_the_folders_of_tools(tmp_path):
    ours = ["rfmpe.yaml", "a.rfmpe.yml", "a.lock.yaml", "a.rfmpe.tmp", "a.rfmpe.cache", ".gitignore", ".gitattributes"]
    tools = [f"a/{folder}/a.c" for folder in (".git", ".hg", ".svn", "__pycache__", ".pytest_cache", "env")]
    prose = ["README", "LICENSE-MIT.txt", "NEWS.txt", "Guide.MD", "a/env/pyvenv.cfg"]
    taken = ["board.yaml", "news_flags", "pyvenv.cfg", "readme.c", "readme_defconfig"]
    write(tmp_path, dict.fromkeys(ours + tools + prose + taken, ""))
    assert sorted(matches(tmp_path, "**")) == taken
    assert globs._is_skipped("readme_defconfig", edition_of(1))


@pytest.mark.parametrize("patterns", [("s*/*.c",), ("**", "lib", "src/deep")])
def test_a_folder_where_nothing_can_match_is_not_even_listed(tmp_path, monkeypatch, patterns):
    write(tmp_path, {"src/a.c": "", "src/deep/b.c": "", "lib/c.c": ""})
    listed, list_folder = [], Tree._list
    monkeypatch.setattr(Tree, "_list", lambda *given: listed.append(given[1]) or list_folder(*given))
    matches(tmp_path, *patterns)
    assert listed == [tmp_path.as_posix(), (tmp_path / "src").as_posix()]


@pytest.mark.parametrize("folder", ["/a", "/a/b", "/a/b/src", "/a/bc", "/z", "/a/b/lib", "/a/b/src/x", "/a/b/spare"])
def test_a_glob_reaches_the_folders_above_its_base_and_those_that_it_spells(folder):
    pattern = globs._Pattern("/a/b/", "s*/*.c", [globs._Pattern("/a/b", "spare")])
    assert pattern.reaches(folder) == (folder in ("/a", "/a/b", "/a/b/src"))


def test_folders_may_be_nested_only_so_deep(tmp_path, monkeypatch):
    monkeypatch.setattr(globs, "MAX_DEPTH", 2)
    write(tmp_path, {"a/b/c.c": ""})
    assert matches(tmp_path, "**") == {"a/b/c.c": None}
    (tmp_path / "a/b/c").mkdir()
    with pytest.raises(OSError, match=r"\[Errno 0\] folders are nested more than 2 deep: '.*/a/b/c'"):
        matches(tmp_path, "**")


@posix_only
def test_a_link_is_followed_once_and_only_within_the_tree(tmp_path):
    home = tmp_path / "home"
    write(home, {"src/a.c": "", "../outside/b.c": "", ".gitignore": "*.o", "a.o": ""})
    links = {"far": "../outside", "lost": "gone", "one": "src", "two": "src", "same.c": "src/a.c", "src/up": ".."}
    for name, target in links.items():
        (home / name).symlink_to(target)
    followed = ["one/a.c", "same.c", "src/a.c"]
    caveats = {"far": "is a link out of the tree", "lost": "is a link to nothing"}
    assert matches(home, "**") == dict.fromkeys([*followed, "a.o"]) | caveats
    assert files_below(home, home) == [home / name for name in followed]
    (tmp_path / "outside/c.c").symlink_to("b.c")
    assert matches(home, "../outside/*") == {"../outside/b.c": None, "../outside/c.c": None}


def test_the_top_is_the_repository_or_else_the_root_or_else_the_folder(tmp_path):
    assert top_of(tmp_path / "a/b", tmp_path) == tmp_path
    assert top_of(tmp_path / "a/b", tmp_path / "z") == tmp_path / "a/b"
    write(tmp_path, {"a/.git": ""})
    assert top_of(tmp_path / "a/b", tmp_path) == top_of(tmp_path / "a", tmp_path) == tmp_path / "a"


def test_the_nearest_pattern_counts_unless_a_folder_above_is_ignored_or_the_file_is_tracked(tmp_path, git):
    git[LIST] = "H 100644 abc 0\ttracked.o\0"
    patterns = {".gitignore": "*.o\n!\nbuild/\n!mine.x", "src/.gitignore": "!keep.o\n/own", "xdg/git/ignore": "*.x"}
    write(tmp_path, patterns | {"build/.gitignore": "!keep.o"})
    ignored = ["a.o", "src/a.o", "build/keep.o", "src/own", "a.x"]
    kept = ["tracked.o", "src/keep.o", "src/deep/own", "own", "src/build", "mine.x"]
    ignores = Ignores(tmp_path, tmp_path)
    assert [name for name in ignored + kept if ignores.covers((tmp_path / name).as_posix())] == ignored
    assert ignores.covers((tmp_path / "src/build").as_posix(), is_folder=True)


@pytest.mark.parametrize(("outer", "applies"), [("*.o", True), ("*.o\n/project/", False), ("*", False)])
def test_a_project_that_an_outer_repository_ignores_is_no_part_of_it(tmp_path, outer, applies):
    write(tmp_path, {".gitignore": outer})
    assert Ignores(tmp_path / "project", tmp_path).covers((tmp_path / "project/a.o").as_posix()) == applies


@posix_only
@pytest.mark.parametrize(
    ("answers", "names"),
    [
        ({PERSONAL: "mine"}, [".git/info/exclude"]),
        ({LIST: ""}, [".git/info/exclude", "xdg/git/ignore"]),
        ({LIST: "", PERSONAL: "\n"}, [".git/info/exclude"]),
        ({LIST: "", PERSONAL: "mine\r\n", "rev-parse --git-path info/exclude": "shared\n"}, ["shared", "mine"]),
    ],
)
def test_git_tells_where_the_exclude_files_are(tmp_path, git, answers, names):
    git.update(answers)
    assert Checkout(f"{tmp_path}/").exclude_files() == [f"{tmp_path}/{name}" for name in names]


@posix_only
def test_the_users_exclude_file_is_under_the_home_folder_by_default(tmp_path, git, monkeypatch):
    git[LIST] = ""
    monkeypatch.delenv("XDG_CONFIG_HOME")
    monkeypatch.setenv("HOME", str(tmp_path))
    assert Checkout(str(tmp_path)).exclude_files()[1] == f"{tmp_path}/.config/git/ignore"


@pytest.mark.parametrize(
    ("outcome", "message"),
    [
        (PermissionError("not allowed"), "not allowed"),
        (subprocess.CompletedProcess([], 128, b"", b"\nfatal: \xff\nhint"), "fatal: \ufffd"),
        (subprocess.CompletedProcess([], 3, b"", b""), "exit code 3"),
    ],
)
def test_a_git_that_fails_is_not_taken_for_a_missing_one(tmp_path, monkeypatch, outcome, message):
    def run(command, env, **options):
        assert command[:4] == ["git", "-c", "core.fsmonitor=false", "ls-files"]
        assert [name for name in env if name.startswith("GIT_")] == ["GIT_PAGER"]
        if isinstance(outcome, OSError):
            raise outcome
        return outcome

    for name in ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PAGER"):
        monkeypatch.setenv(name, "inherited")
    monkeypatch.setattr(subprocess, "run", run)
    (tmp_path / ".git").mkdir()
    repository = Checkout(tmp_path.as_posix())
    assert not repository.lacks_git
    with pytest.raises(GitError) as raised:
        list(repository.absent(bool))
    assert str(raised.value) == message


@pytest.mark.parametrize(
    ("patterns", "absent"),
    [("**", "b/gone.c lib"), ("** lib", "b/gone.c"), ("b", "b/gone.c"), ("b/gone.md", "b/gone.md"), ("*.c", "")],
)
def test_only_what_a_glob_would_take_is_missed(tmp_path, git, patterns, absent):
    files = [("H", "deleted.c"), ("S", "here.c"), ("S", "b/gone.c"), ("S", "b/gone.md")]
    git[LIST] = "".join(f"{tag} 100644 abc 0\t{name}\0" for tag, name in files) + "H 160000 def 0\tlib\0"
    write(tmp_path, {"here.c": "", "lib/.git": ""})
    tree, (first, *exclusions) = Tree(tmp_path, tmp_path, edition_of(2)), map(glob, patterns.split())
    assert tree.absent(first, exclusions) == [(tree.path_of(name), name == "lib") for name in absent.split()]


def test_a_submodule_is_at_its_head_or_else_at_its_pin(tmp_path, git):
    git[LIST] = "H 160000 pinned 0\tlib\0H 160000 pinned 0\tempty\0"
    write(tmp_path, {"lib/.git": ""})
    repository = Checkout(top := tmp_path.as_posix())
    assert repository.commit_of(f"{top}/lib") == "pinned"
    git["rev-parse --verify HEAD"] = "head\n"
    assert [repository.commit_of(f"{top}/{name}") for name in ("lib", "empty")] == ["head", "pinned"]


@pytest.mark.parametrize("is_sparse", [True, False])
def test_without_git_the_reviewed_paths_and_gitmodules_tell_what_is_absent(tmp_path, monkeypatch, is_sparse):
    monkeypatch.setattr(checkout, "_git", lambda *arguments: None)
    modules = 'path = empty\n\tpath = "known/"\npath = long_gone\n'
    write(tmp_path, {".git": "gitdir: store\n", ".gitmodules": modules})
    write(tmp_path, {"store/info/sparse-checkout": ""} if is_sparse else {})
    (tmp_path / "empty").mkdir()
    top = tmp_path.as_posix()
    repository = Checkout(top, [f"{top}/known/a.c", f"{top}-beside/b.c"])
    sparse = [(f"{top}/known/a.c", False)] if is_sparse else []
    assert repository.lacks_git
    assert list(repository.absent(bool)) == [*sparse, (f"{top}/empty", True), (f"{top}/known", True)]


def test_what_a_submodule_lacks_is_absent_too(tmp_path, git):
    git[LIST] = "H 160000 abc 0\tlib\0"
    write(tmp_path, {"lib/.git": "", "lib/a.c": ""})
    repository = Checkout(top := tmp_path.as_posix())
    assert list(repository.absent(bool)) == [(f"{top}/lib/lib", True)]
    assert repository.tracks(f"{top}/lib/lib")
    assert [folder for _, folder in repository.submodules(bool)] == [f"{top}/lib", f"{top}/lib/lib"]
    assert [folder for _, folder in repository.submodules(lambda folder: False)] == [f"{top}/lib"]


def test_where_git_fails_the_reviewed_paths_count_as_tracked(tmp_path, git):
    top = tmp_path.as_posix()
    repository = Checkout(top, [f"{top}/src/a.c"])
    assert [repository.tracks(f"{top}/{name}") for name in ("src", "src/a.c", "b.c")] == [True, True, False]


@pytest.mark.parametrize(
    ("start", "tops"), [("a/home/src", ["a/home"]), ("a/home/lib", ["a/home/lib", "a/home"]), ("a", ["a", "a/home"])]
)
def test_the_manifests_repository_is_asked_about_a_glob_that_starts_in_or_above_it(tmp_path, start, tops):
    write(tmp_path, {"a/home/.git": "", "a/home/lib/.git": "", "beside/.git": ""})
    tree, base = Tree(tmp_path / "a/home", tmp_path, edition_of(2)), tmp_path.as_posix()
    assert [around.top for around in tree._checkouts_around(f"{base}/{start}")] == [f"{base}/{top}" for top in tops]
    assert [around.top for around in tree._checkouts_around(f"{base}/beside")] == [f"{base}/beside"]


def test_a_folder_outside_the_repository_has_its_own_ignores(tmp_path):
    write(tmp_path, {"home/a.c": "", "sdk/.gitignore": "build/", "sdk/build/b.c": "", "sdk/c.c": ""})
    assert list(matches(tmp_path / "home", "../sdk")) == ["../sdk/c.c"]

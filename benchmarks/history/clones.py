"""Find git clones of public repositories, and read commits and files from them, without changing or running any."""

import subprocess
import sys
from pathlib import Path, PurePosixPath
from typing import NamedTuple

# Larger files are pictures, fonts and built firmware, which a partial clone may lack.
LARGEST_FILE_BYTES = 4 * 2**20
_REGULAR_FILE_MODES = ("100644", "100755")
_SUBMODULE_MODE = "160000"


class TreeEntry(NamedTuple):
    """A file, link or submodule as git lists it."""

    mode: str
    object_id: str

    @property
    def is_file(self):
        """Return whether this is a regular file."""
        return self.mode in _REGULAR_FILE_MODES

    @property
    def is_submodule(self):
        """Return whether this is a submodule, whose `object_id` is then its pinned commit."""
        return self.mode == _SUBMODULE_MODE


class Clone:
    """The git directory of one repository."""

    def __init__(self, repository, git_directory):
        self.repository = repository
        self.git_directory = git_directory

    def git(self, *arguments, stdin=b""):
        """Return what a git command prints, or exit with git's message if it fails."""
        command = ["git", "--literal-pathspecs", f"--git-dir={self.git_directory}", *arguments]
        process = subprocess.run(command, input=stdin, capture_output=True)
        if process.returncode:
            reason = process.stderr.decode(errors="replace").strip()
            sys.exit(
                f"git {arguments[0]} failed in {self.git_directory}: {reason}\nIs the clone shallow or out of date?"
            )
        return process.stdout

    def subject(self, commit):
        """Return the first line of a commit's message."""
        return self.git("log", "-1", "--format=%B", commit, "--").decode(errors="replace").partition("\n")[0].strip()

    def changed_paths(self, commit):
        """Return the paths that a commit adds, edits or deletes. A moved file has two."""
        listing = self.git("diff-tree", "-r", "-z", "--no-renames", "--name-only", f"{commit}^", commit, "--")
        return listing.decode(errors="surrogateescape").split("\0")[:-1]

    def tree(self, revision, paths=()):
        """Return the entries of a revision by path: all of them, or only those at `paths`."""
        listing = self.git("ls-tree", "-r", "-z", revision, "--", *paths).decode(errors="surrogateescape")
        entries = {}
        for line in listing.split("\0")[:-1]:
            details, _, path = line.partition("\t")
            mode, _, object_id = details.split()
            if _stays_inside(path):
                entries[path] = TreeEntry(mode, object_id)
        return entries

    def write_files(self, entries, folder):
        """Write the regular files among `entries` into a folder. Links and very large files are left out."""
        files = {path: entry for path, entry in entries.items() if entry.is_file}
        request = "".join(f"{entry.object_id}\n" for entry in files.values()).encode()
        answer = self.git("cat-file", "--batch", stdin=request)
        position = 0
        for path in files:
            header_end = answer.index(b"\n", position)
            header = answer[position:header_end].split()
            position = header_end + 1
            if header[-1] == b"missing":
                continue
            size = int(header[-1])
            if size < LARGEST_FILE_BYTES:
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (folder / path).write_bytes(answer[position : position + size])
            position += size + 1


def _stays_inside(path):
    """Return whether a path from somebody else's tree is safe to write below a folder of ours."""
    return not path.startswith("/") and not {"..", ".git"} & set(PurePosixPath(path.lower()).parts)


def _find_git_directory(folder, repository):
    """Return the git directory of `owner/name` under a folder of clones, or None.

    A clone is called `owner+name` or `owner/name`, with or without `.git`, or stands one folder below that.
    """
    names = [name + ending for name in (repository.replace("/", "+"), repository) for ending in ("", ".git")]
    for home in (folder / name for name in names):
        for candidate in (home / ".git", home, *sorted(home.glob("*/.git")), *sorted(home.glob("*/"))):
            if (candidate / "HEAD").is_file() and (candidate / "objects").is_dir():
                return candidate
    return None


def open_clones(folder, repositories):
    """Return a clone for each repository, or exit with the commands that clone the missing ones."""
    folder = Path(folder).resolve()
    directories = {repository: _find_git_directory(folder, repository) for repository in sorted(set(repositories))}
    if missing := [repository for repository, directory in directories.items() if directory is None]:
        commands = [
            f"git clone --bare https://github.com/{name} '{folder / name.replace('/', '+')}'" for name in missing
        ]
        sys.exit(
            "\n".join([f"{folder} lacks {len(missing)} of {len(directories)} repositories. To get them:", *commands])
        )
    return {repository: Clone(repository, directory) for repository, directory in directories.items()}

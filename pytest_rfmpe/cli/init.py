"""`rfmpe init`: a first manifest, with comments on what to fill in."""

import os
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.api import assess, read
from pytest_rfmpe.checks.engine import Progress
from pytest_rfmpe.cli import BAD_INPUT, OK
from pytest_rfmpe.cli.console import ProgressBar, show
from pytest_rfmpe.cli.plugins import load_plugins, load_registry
from pytest_rfmpe.core.discovery import is_manifest, reviewed_path
from pytest_rfmpe.core.errors import InputError, ManifestError, UsageError
from pytest_rfmpe.core.text import count, listing
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.guess.manifest import for_file, for_folder
from pytest_rfmpe.guess.proposal import Proposal, whole_manifest
from pytest_rfmpe.manifest.registry import Registry
from pytest_rfmpe.project.search import Project
from pytest_rfmpe.reports import terminal
from pytest_rfmpe.reports.terminal import Line
from pytest_rfmpe.watch.review import accept

_FILE = "rfmpe.yaml"
_ABSENT_SUBMODULE = re.compile(r"the submodule (.+) is watched and is not checked out")


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments of `rfmpe init`."""
    explanation = "a lab's report, a tune-up table or a firmware file to read, or a folder to watch (default: this one)"
    parser.add_argument("file", nargs="?", default=".", metavar="FILE", help=explanation)


def _propose(files: Files, path: Path, registry: Registry, progress: Progress) -> Proposal:
    """Return the proposal for a file or a folder, or raise UsageError if there can be none."""
    try:
        if path.is_dir():
            return for_folder(files, path, registry, progress)
        return for_file(files, path, registry, progress)
    except InputError as error:
        raise UsageError(str(error)) from None


def _write(manifest: Path, text: str) -> None:
    """Write the new manifest. An existing file is never overwritten."""
    try:
        with open(manifest, "x", encoding="utf-8", newline="\n") as stream:
            stream.write(text)
    except OSError as error:
        raise UsageError(f"cannot write {_FILE}: {error.strerror}") from None


class _Review(NamedTuple):
    """What became of a new manifest's first review."""

    written: str = ""
    notes: Sequence[str] = ()
    # Why there is no reviewed file, and what to do about it.
    obstacle: str = ""


def _obstacle(error: ManifestError) -> str:
    """Return why nothing could be reviewed. Submodules that are not checked out share one sentence."""
    matches = {str(problem): _ABSENT_SUBMODULE.match(problem.message) for problem in error.errors}
    lines = [text for text, match in matches.items() if not match]
    if names := [match[1] for match in matches.values() if match]:
        lines.append(
            f"These submodules are watched and not checked out: {listing(names)}. "
            f"Run 'git submodule update --init --recursive', or leave them out under 'watch' in {_FILE}."
        )
    return "\n  ".join(["Nothing is reviewed yet, so the gate cannot run. Mend this, then run 'rfmpe review':", *lines])


def _review(files: Files, plugins: Sequence[object]) -> _Review:
    """Write the new manifest's first reviewed file, and return what to say about it."""
    try:
        accepted = accept(read(files, plugins, with_record=False, with_watch=False), files)
    except ManifestError as error:
        return _Review(obstacle=_obstacle(error))
    except OSError as error:
        raise UsageError(f"cannot write {reviewed_path(files.manifest).name}: {error.strerror}") from None
    statements = count(sum(map(len, accepted.statements.values())), "statement")
    summary = f"{statements} in {count(len(accepted.statements), 'file')}"
    written = f"Wrote {accepted.path.name}: {summary}. A change to one now fails until 'rfmpe review' accepts it."
    return _Review(written, accepted.notes)


def _review_lines(review: _Review, verdict: Sequence[Line]) -> Iterator[Line]:
    """Yield the review's notes that the verdict does not repeat, and the line on the reviewed file."""
    yield from ((f"Note: {note}", "yellow") for note in review.notes if all(note not in text for text, _ in verdict))
    if review.written:
        yield review.written, "bold"


def _next_steps(text: str) -> Iterator[Line]:
    """Yield the lines that the manifest offers in comments, and how to lock it. The verdict lists the guesses."""
    matches = (re.fullmatch(r"\s*(# \S.*?)\s+# CHANGE:? ?(.*)", line) for line in text.splitlines())
    if offers := [(number, offer) for number, offer in enumerate(matches, 1) if offer]:
        yield "Offered in comments:", None
    for number, offer in offers:
        yield f"  {f'{_FILE}:{number}':<14} {offer[1]:<30} {offer[2]}".rstrip(), None
    yield f"Once the device is certified, 'rfmpe lock --link {_FILE}' records its powers, so a raise fails.\n", None


def run(arguments: Namespace) -> int:
    """Write a manifest and its reviewed file, check them, and return the exit code.

    A check that fails on the guesses is no error here. An invalid manifest is.
    """
    here, path = Path.cwd(), Path(os.path.abspath(arguments.file))
    manifest, plugins = here / _FILE, load_plugins(arguments.plugins)
    for taken, name in ((manifest, "gw.rfmpe.yaml"), (reviewed_path(manifest), "gw.reviewed.yaml")):
        if os.path.lexists(taken):
            raise UsageError(f"{taken.name} already exists, and is never overwritten; rename it, as in {name}")
    with ProgressBar(3) as bar:
        bar.begin("searching")
        proposal = _propose(Files(manifest, here), path, load_registry(arguments.plugins), bar.advance)
        _write(manifest, text := whole_manifest(proposal))
        bar.begin("reviewing")
        review = _review(Files(manifest, here), plugins) if "\nwatch:" in text else _Review()
        bar.begin("checking")
        assessment = assess(Files(manifest, here), plugins)
    verdict = list(terminal.summary([assessment], verbose=False, with_errors=True))
    show((line, None) for line in proposal.account)
    show(_review_lines(review, verdict))
    to_do = "Run" if proposal.only_watches else "Replace each value marked CHANGE, then run"
    show([(f"Wrote {_FILE}. {to_do} 'rfmpe check' or 'pytest {_FILE}'.\n", "bold")])
    # A table's guesses are in its account.
    show(_next_steps(text) if re.search("(?m)^(?:# )?watch:", text) and not proposal.only_watches else [])
    if not is_manifest(manifest, globs := Project.around([]).globs):
        show(
            [(f"Rename it so that it is found: your rfmpe_manifests option matches only {' '.join(globs)}\n", "yellow")]
        )
    # With no reviewed file, the verdict would only say that there is none.
    show([(review.obstacle, "red")] if review.obstacle else verdict)
    return OK if assessment.device else BAD_INPUT

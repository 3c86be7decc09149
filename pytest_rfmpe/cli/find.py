"""`rfmpe find`: where a source tree sets its transmit power, frequency and duty, and what the gate knows of it."""

from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pytest_rfmpe.cli import OK
from pytest_rfmpe.cli.console import ProgressBar, show
from pytest_rfmpe.cli.plugins import load_plugins
from pytest_rfmpe.core.text import clip, count, listing, one_line
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.guess.firmware.candidates import FirmwareCandidate, flow_map
from pytest_rfmpe.guess.firmware.coverage import Coverage
from pytest_rfmpe.guess.firmware.inventory import Inventory, UnreadFile, take_inventory
from pytest_rfmpe.guess.firmware.radio_settings import RadioSetting, find_radio_settings
from pytest_rfmpe.model.quantity import FREQUENCY
from pytest_rfmpe.project.search import Project
from pytest_rfmpe.reports.terminal import Line, bounded

_MOST_SETTINGS, _MOST_FILES, _MOST_RADIO_SETTINGS = 20, 10, 10
_FREQUENCY_HEADING = "Frequency settings:"
_DUTY_HEADING = "Duty settings, for a mode's 'duty'. Take credit only for timing that the firmware enforces:"


def add_arguments(parser: ArgumentParser) -> None:
    """Add the command's arguments to its parser."""
    parser.add_argument("paths", nargs="*", metavar="PATH", help="a file, or a folder to search (default: this one)")
    parser.add_argument("-v", "--verbose", action="store_true", help="list all, and not only the likeliest")


def _guards(readers: Collection[str | None], watcher: str | None) -> str:
    """Say which manifests read a setting's lines, and which watches its file. None stands for an unread line."""
    read = f"{'partly ' * (None in readers)}read by {listing(sorted(filter(None, readers)), 3)}"
    states = [*([read] if any(readers) else []), *([f"watched by {watcher}"] if watcher else [])]
    return f"[{', '.join(states) or 'not read or watched'}]"


def _setting_lines(candidate: FirmwareCandidate, coverage: Coverage) -> Iterator[Line]:
    """Yield a setting with what guards it, a reference to paste, and the guesses in that."""
    guards = _guards(coverage.readers(candidate), coverage.watcher(candidate.file))
    colour = None if coverage.guards(candidate) else "yellow"
    yield f"{candidate.at}  {candidate}  {guards}", colour
    doubts = [f"{entry.key}: {entry.doubt}" for entry in candidate.reference if entry.doubt]
    doubts += [f"for one build, add 'within: {one_line(candidate.within)}'"] if candidate.within else []
    yield f"    {candidate.form}: {flow_map(candidate.reference)}", None
    yield from ((f"    # CHANGE {doubt}", None) for doubt in doubts)


def _unread_line(unread: UnreadFile, coverage: Coverage) -> Line:
    """Return the line for a file whose statements about power no reference can read."""
    watcher = coverage.watcher(unread.at.file)
    guarded = f"{count(unread.statements, 'statement')}, {f'watched by {watcher}' if watcher else 'not watched'}"
    return f"  {unread.at}  {clip(unread.sample)}  [{guarded}]", None if watcher else "yellow"


def _more(everything: Sequence[object], shown: Sequence[object]) -> list[Line]:
    """Return a line that says how many were left out, if any were."""
    return [(f"and {len(everything) - len(shown):,} more; -v lists all", None)] if len(everything) > len(shown) else []


def _lines(inventory: Inventory, coverage: Coverage, verbose: bool) -> Iterator[Line]:
    """Yield the whole listing, and then its totals."""
    unguarded = [candidate for candidate in inventory.candidates if not coverage.guards(candidate)]
    unwatched = [unread for unread in inventory.unread if not coverage.watcher(unread.at.file)]
    # However unlikely, the first few that nothing guards are what a team most needs to see.
    most, most_files = (None, None) if verbose else (_MOST_SETTINGS, _MOST_FILES)
    settings = list(dict.fromkeys(inventory.candidates[:most] + unguarded[:most_files]))
    files = list(dict.fromkeys(inventory.unread[:most_files] + unwatched[:most_files]))
    for candidate in settings:
        yield from _setting_lines(candidate, coverage)
    yield from _more(inventory.candidates, settings)
    if files:
        yield "\n" * bool(settings) + "Other statements about power, which only 'watch' can guard:", "bold"
        yield from (_unread_line(unread, coverage) for unread in files)
        yield from _more(inventory.unread, files)
    yield from bounded(inventory.skipped, lambda reason: [(f"Skipped: {reason}", "yellow")], "skipped file", verbose)
    invalid = [f"{name} is invalid, so it guards nothing; 'rfmpe check' says why" for name in coverage.invalid]
    yield from bounded(invalid, lambda line: [(line, "red")], "invalid manifest", verbose)
    if not (settings or files):
        yield "No power setting was found. Prose and what git ignores are searched only when named.", "bold"
        return
    total = count(len(inventory.candidates), "power setting")
    yield f"\n{total}, {len(unguarded):,} not read or watched by any manifest.", "bold"
    if files:
        yield f"{count(len(inventory.unread), 'file')} with other statements, {len(unwatched):,} not watched.", "bold"


def _radio_setting_lines(settings: Sequence[RadioSetting], coverage: Coverage, verbose: bool) -> Iterator[Line]:
    """Yield the settings of frequency and then those of duty, each with a reference to paste."""
    for heading, is_frequency in ((_FREQUENCY_HEADING, True), (_DUTY_HEADING, False)):
        listed = [setting for setting in settings if (setting.quantity is FREQUENCY) == is_frequency]
        shown = listed if verbose else listed[:_MOST_RADIO_SETTINGS]
        if shown:
            yield f"\n{heading}", "bold"
        for setting in shown:
            readers = coverage.line_readers(setting.file, (reading.at.line for reading in setting.readings))
            yield f"  {setting.at}  {setting}  {_guards(readers, coverage.watcher(setting.file))}", None
            yield f"      {setting.quantity.key}: {setting.reference}", None
            if setting.doubt:
                yield f"      # CHANGE {setting.doubt}", None
        yield from _more(listed, shown)


def run(arguments: Namespace) -> int:
    """Search the paths, print what was found, and return the exit code."""
    searched, here = Project.around(arguments.paths), Project.around([])
    # A manifest may stand far from the firmware that it reads.
    manifests = replace(here, targets=[here.root, *filter(Path.is_dir, searched.targets)]).manifests()
    folders = {manifest.parent for manifest in manifests}
    manifest_folder = folders.pop() if len(folders) == 1 else Path.cwd()
    with ProgressBar(1) as bar:
        bar.begin("searching")
        files = Files(manifest_folder / "rfmpe.yaml", searched.root)
        inventory = take_inventory(files, searched.targets, bar.advance)
        radio_settings = find_radio_settings(files, searched.targets)
    coverage = Coverage(
        manifest_folder, [Files(path, here.root) for path in manifests], load_plugins(arguments.plugins)
    )
    inventory = inventory._replace(
        candidates=[candidate for candidate in inventory.candidates if coverage.is_firmware(candidate.file)],
        unread=[unread for unread in inventory.unread if coverage.is_firmware(unread.at.file)],
    )
    if manifest_folder != Path.cwd():
        show([(f"Paths are relative to {label(manifest_folder, Path.cwd())}/, where the manifests are.\n", None)])
    show(_lines(inventory, coverage, arguments.verbose))
    radio_settings = [setting for setting in radio_settings if coverage.is_firmware(setting.file)]
    show(_radio_setting_lines(radio_settings, coverage, arguments.verbose))
    return OK

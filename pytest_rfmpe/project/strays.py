"""Results for what has dropped out of the gate: records and reviewed files with no manifest, and manifests left out."""

import re
from dataclasses import replace
from pathlib import Path

from pytest_rfmpe.core.discovery import baseline_kind, reviewed_path
from pytest_rfmpe.core.errors import InputError, ManifestError, Problems
from pytest_rfmpe.files.disk import Files, identity, label
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.inheritance import read_manifest
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import Result
from pytest_rfmpe.project.search import Project

_CERTIFIED_LINE = re.compile(rb"""^certified: +["']?([\w./-]+)["']?(?: +#.*)?\r?$""", re.MULTILINE)


def named_record(manifest: Path, root: Path) -> Path | None:
    """Return the path of the record that a manifest names, even if the manifest is invalid."""
    files = Files(manifest, root)
    fields = Fields(files.label(manifest), Problems())
    try:
        # Look for the usual line first. That saves parsing a large manifest again, and works if its YAML is broken.
        if line := _CERTIFIED_LINE.search(files.read(manifest)):
            return files.beside(fields.file, line[1].decode())
        name = fields.get(read_manifest(files, fields).root, "certified", str.strip)
    except (InputError, ManifestError):
        return None
    return files.beside(fields.file, name) if name else None


class Strays:
    """Finds strays: records and reviewed files that no manifest names."""

    def __init__(self, project: Project, strict: bool) -> None:
        self._project = project
        self._strict = strict
        self._unread: list[Path] = []
        self._named: set[str] = set()
        self._searched = False

    def add(self, manifest: Path) -> None:
        """Note a manifest of this run. It is read only once there is a file that it might name."""
        self._unread.append(manifest)

    def _is_named(self, path: Path) -> bool:
        """Tell whether any manifest names a file. Those of this run are asked first, then all in the project."""
        root = self._project.root
        while self._unread:
            manifest = self._unread.pop()
            self._named.update(map(identity, filter(None, [named_record(manifest, root), reviewed_path(manifest)])))
        if identity(path) in self._named or self._searched:
            return identity(path) in self._named
        self._unread, self._searched = list(replace(self._project, targets=[root]).manifests()), True
        return self._is_named(path)

    def assess(self, path: Path) -> Assessment | None:
        """Return the assessment of a stray file, or None if the file is not ours or a manifest names it."""
        kind = baseline_kind(path)
        return self._stray_assessment(path, kind) if kind and not self._is_named(path) else None

    def _stray_assessment(self, path: Path, kind: str) -> Assessment:
        """Return a stray's failure. A record of format 1 only warns, unless the run is strict."""
        name = label(path, self._project.root)
        if kind == "reviewed file":
            headline = "No manifest belongs to this reviewed file, so its statements are no longer watched"
            cure = (
                f"restore its manifest, {path.name[: -len('.reviewed.yaml')]}.rfmpe.yaml, or rename this file to match"
            )
        else:
            headline = "No manifest names this certified record, so no power is compared with it"
            cure = f"restore the manifest under a name that is collected, with its line 'certified: {path.name}'"
        lines = [
            headline,
            "",
            "To pass, do one of these:",
            f"  - {cure}",
            f"  - if it has been retired, delete it, or keep it under another name, such as {path.name}.old",
        ]
        result = Result(
            id=f"{name}::record", device=None, rule=None, kind="record", outcome="failed", file=name, line=1
        )
        if kind == "record of format 1" and not self._strict:
            warning = f"no manifest names this certified record; name it again, or keep it as {path.name}.old"
            return Assessment(name, None, [replace(result, outcome="passed", warning=warning)], 1)
        return Assessment(name, None, [replace(result, message="\n".join(lines))], 1)


def uncollected(manifest: str) -> Assessment:
    """Return the failure of a manifest that `rfmpe check` would find, and that pytest did not collect."""
    note = (
        f"{manifest}:1: pytest did not collect this manifest, though 'rfmpe check' finds it; add its folder to "
        "'testpaths' or stop ignoring it, or leave it out with --ignore, which makes the run a partial one"
    )
    result = Result(
        id=f"{manifest}::manifest", device=None, rule=None, kind="manifest", outcome="failed", file=manifest, line=1
    )
    message = f"Manifest not collected, so nothing in it was checked\n\n{note}"
    return Assessment(manifest, None, [replace(result, notes=(note,), message=message)], 1)


def ignored(manifest: str) -> Assessment:
    """Return the assessment of a manifest that `--ignore` left out. It counts as one check that did not run."""
    return Assessment(manifest, None, [], 1)

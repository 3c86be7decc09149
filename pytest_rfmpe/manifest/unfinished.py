"""What is unfinished in a valid manifest: guesses still marked CHANGE, and overrides that nothing uses.

Each becomes a result that warns, and that fails in a strict run.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import yaml

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.text import count, one_line, quote
from pytest_rfmpe.model.device import Device, DraftLine, UnusedOverride
from pytest_rfmpe.model.results import MANIFEST, Result

# The word alone, so that `# CHANGELOG` and `# CHANGED in rev B` are ordinary comments.
_MARK = re.compile(r"#+[^\S\n]*CHANGE(?:ME)?(?![A-Za-z])")
_MAX_LINE_CHARS = 240


def _scalar_ends(text: str, lines: list[str]) -> dict[int, int]:
    """Return the column at which the last YAML scalar of each line ends. A comment can only start after it."""
    ends: dict[int, int] = {}
    for token in yaml.scan(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
        if isinstance(token, yaml.ScalarToken):
            # The line that opens a block, as in `reason: |`, may still have a comment.
            first = token.start_mark.line + (token.style in ("|", ">"))
            ends.update((number, len(lines[number])) for number in range(first, token.end_mark.line))
            if token.end_mark.line >= first:
                ends[token.end_mark.line] = token.end_mark.column
    return ends


def find_draft_lines(text: str, file: str) -> Iterator[DraftLine]:
    """Yield each line of valid YAML whose comment starts with CHANGE.

    `gain: 2 dBi  # CHANGE` is one. `name: "a # CHANGE"` and `# gain: 2 dBi  # CHANGE` are not.
    """
    if not _MARK.search(text):
        return
    lines = text.split("\n")
    scalar_ends = _scalar_ends(text, lines)
    for number, line in enumerate(lines):
        comment_start = line.find("#", scalar_ends.get(number, 0))
        if comment_start >= 0 and _MARK.match(line, comment_start):
            shown = one_line(line)
            if len(shown) > _MAX_LINE_CHARS:
                shown = f"{shown[: _MAX_LINE_CHARS // 2]} ... {one_line(line[comment_start:])[: _MAX_LINE_CHARS // 2]}"
            yield DraftLine(Location(file, number + 1), shown)


def _draft_result(device: Device, strict: bool) -> Result:
    """Return the one result that lists all of a device's lines marked CHANGE."""
    summary = f"DRAFT: {count(len(device.draft_lines), 'line')} marked CHANGE"
    advice = "Put in your device's own value on each line, then delete the comment"
    lines = [str(line) for line in device.draft_lines]
    first = device.draft_lines[0].at
    result = Result(
        id=f"{device.manifest}::{MANIFEST}::draft",
        device=device.name,
        rule=MANIFEST,
        kind="draft",
        outcome="passed",
        file=first.file,
        line=first.line,
        notes=(f"{summary}. {advice}.", *lines),
    )
    if not strict:
        return replace(result, warning=f"{summary}. {advice}")
    message = [f"{summary}, and a strict run does not accept a draft", "", *(f"  {line}" for line in lines)]
    return replace(result, outcome="failed", message="\n".join([*message, "", f"{advice}."]))


def _unused_result(device: Device, override: UnusedOverride, strict: bool) -> Result:
    """Return the result for one variable or antenna that nothing uses."""
    finding = f"the {override.kind} {quote(override.name)} is stated here, but nothing uses it"
    advice = "compare its name with those in the base, or remove it"
    name_in_id = re.sub(r"[^\w.-]", "-", override.name)
    result = Result(
        id=f"{device.manifest}::{MANIFEST}::unused[{override.kind}:{name_in_id}]",
        device=device.name,
        rule=MANIFEST,
        kind="unused",
        outcome="passed",
        file=override.at.file,
        line=override.at.line,
        notes=(f"{override.at}: {finding}; {advice}",),
    )
    if not strict:
        return replace(result, warning=f"{finding}; {advice}")
    headline = f"Unused {override.kind} {quote(override.name)}, which a strict run does not accept"
    return replace(result, outcome="failed", message=f"{headline}\n\n  {result.notes[0]}")


def unfinished_results(device: Device, strict: bool) -> list[Result]:
    """Return a result if the manifest is a draft, and one for each unused override. A finished manifest has none."""
    results = [_draft_result(device, strict)] if device.draft_lines else []
    return results + [_unused_result(device, override, strict) for override in device.unused_overrides]

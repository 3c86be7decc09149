"""Builds Markdown in which a user's text stays text, on a page that keeps within a size."""

import re
from collections.abc import Iterable, Sequence

from pytest_rfmpe.core.text import one_line

# GitHub refuses a comment of more than 65,536 characters.
COMMENT_BYTES = 60_000

_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "@": "@&#8203;"}
_SPECIAL = re.compile(r"[<>&@\\`*_\[\]|~$#!]|:(?=[\w/+-])|(?<=www)\.")
_SAFE_IN_CODE = re.compile(r"[\w.:+/\[\] -]+")
_MAX_TEXT = 500


def text(content: str) -> str:
    """Escape a user's text, so that it makes no markup, link or mention. Long text is cut."""
    content = one_line(content)
    content = content if len(content) <= _MAX_TEXT else content[:_MAX_TEXT] + "..."
    return _SPECIAL.sub(lambda match: _ENTITIES.get(match[0], "\\" + match[0]), content)


def code(content: str) -> str:
    """Return the text as inline code, or escaped as plain text if backticks could not hold it safely."""
    return f"`{content}`" if _SAFE_IN_CODE.fullmatch(content) and len(content) <= _MAX_TEXT else text(content)


def block(content: str) -> str:
    """Return a fenced code block, whose fence is longer than any run of backticks in the content."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", content))])
    return f"{fence}text\n{content}\n{fence}"


def folded(title: str, body: str) -> str:
    """Return a section that shows only its title until it is clicked."""
    return f"<details><summary>{title}</summary>\n\n{body}\n\n</details>"


def row(cells: Iterable[str]) -> str:
    """Return one row of a table."""
    return f"| {' | '.join(cells)} |"


class Page:
    """A Markdown page with a size limit. What does not fit is left out, and the page says so."""

    def __init__(self, max_bytes: int) -> None:
        self._parts: list[str] = []
        # Some is held back for saying what was left out.
        self._room = max_bytes - 200
        self._cut = False

    def add(self, part: str) -> None:
        """Add a paragraph or other block, if it fits."""
        if (size := len(part.encode()) + 2) <= self._room:
            self._parts.append(part)
            self._room -= size
        else:
            self._cut = True

    def table(self, head: Sequence[str], rows: Iterable[Sequence[str]], total: int, fold: str | None = None) -> None:
        """Add a table with as many rows as fit, and a count of the rest of the `total`. `fold` titles a folded one."""
        lines = [row(head), row("---" for _ in head)]
        room = self._room - 200 - sum(map(len, lines))
        for line in map(row, rows):
            if (room := room - len(line.encode()) - 1) < 0:
                break
            lines.append(line)
        if (left_out := total - len(lines) + 2) > 0:
            lines += ["", f"{left_out:,} more not shown."]
        if total:
            self.add(folded(fold, "\n".join(lines)) if fold else "\n".join(lines))

    def __str__(self) -> str:
        """Return the page's text."""
        return "\n\n".join(self._parts + ["Some details are left out to keep this short."] * self._cut) + "\n"

"""Selects the statements that pin the version of a dependency, such as `RadioLib @ 6.1.0`."""

import re

from pytest_rfmpe.syntax.tokens import Statement, spelled
from pytest_rfmpe.watch import definitions
from pytest_rfmpe.watch.names import Scorer
from pytest_rfmpe.watch.source import Source
from pytest_rfmpe.watch.vocabulary import common

_VERSION = re.compile(
    r"(?<![\d.])v?\d+\.\d+|\b(?=[a-f]*\d)[0-9a-f]{7,40}\b|\b(?:revision|rev|tag|GIT_TAG|branch|version)\b|#\w"
)
# Such as `.github/workflows/ci.yml`, whose versions are those of tools.
_TOOL_FILE = re.compile(r"(?:^|/)\.\w")
# The owner of a repository says nothing of what it is.
_URL_START = re.compile(r"://[^/\s]+/[^/\s]+/")


def _is_pin(statement: Statement, source: Source, scorer: Scorer) -> bool:
    """Return whether a statement gives a version, under one of the topic's names, among a project's dependencies."""
    text = spelled(statement.tokens)
    if not _VERSION.search(text) or text.startswith(("-D", "<")):
        return False
    keys = [spelled(block.head) for block in statement.blocks if block.kind in ("key", "list")]
    is_projects_own = (
        source.language in definitions.DATA
        and len(keys) == 1
        and text.startswith("version")
        and "depend" not in keys[0]
    )
    # The name is in the statement, or in the key or record that the version stands under.
    if is_projects_own or not scorer.score(_URL_START.sub(" ", " ".join([text, *keys[-1:]]))).grade:
        return False
    names = re.findall(r"\w+", " ".join([source.path.rpartition("/")[2], *keys, text]))
    return any(not scorer.edition.words(common.PINNING).isdisjoint(scorer.edition.words_of(name)) for name in names)


def pinned_versions(source: Source, scorer: Scorer) -> set[int]:
    """Return the statements that pin a dependency with one of the topic's names."""
    if source.is_code or _TOOL_FILE.search(source.path):
        return set()
    return {index for index, statement in enumerate(source.statements) if _is_pin(statement, source, scorer)}

"""The parser of each language, and the removal of its comments."""

from collections.abc import Callable

from pytest_rfmpe.syntax import (
    c,
    ccode,
    cmake,
    data,
    devicetree,
    go,
    ini,
    kconfig,
    make,
    patch,
    plain,
    python,
    rust,
    shell,
)
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.tokens import Statement, Token, keep_only


def _parser_of_patched(file: str) -> patch.Parse:
    """Return the parser for a file that a patch changes. A patch of a patch is read as plain lines."""
    language = language_of(file)
    return PARSERS[None if language == "patch" else language]


def _patch_statements(text: str, file: str) -> list[Statement]:
    """Return the statements that a patch adds or removes."""
    return patch.statements(text, file, _parser_of_patched)


# By the language that `language_of` gives. Each takes a file's text and its name for messages.
PARSERS: dict[str | None, patch.Parse] = {
    "c": ccode.statements,
    "rust": rust.statements,
    "go": go.statements,
    "python": python.statements,
    "devicetree": devicetree.statements,
    "kconfig": kconfig.statements,
    "cmake": cmake.statements,
    "make": make.statements,
    "shell": shell.statements,
    "ini": ini.statements,
    "json": data.json_statements,
    "yaml": data.yaml_statements,
    "toml": data.toml_statements,
    "patch": _patch_statements,
    None: plain.statements,
}
_LEXERS: dict[str | None, Callable[[str, str], list[Token]]] = {
    "c": c.tokens,
    "rust": rust.tokens,
    "go": go.tokens,
    "python": python.tokens,
    "devicetree": c.tokens,
    "kconfig": kconfig.tokens,
    "cmake": cmake.tokens,
    "make": make.tokens,
    "shell": shell.tokens,
    "ini": ini.tokens,
    "json": data.json_tokens,
    # YAML's comments are the shell's: a `#` after a space, outside quotes.
    "yaml": shell.tokens,
    "toml": data.toml_tokens,
}


def without_comments(text: str, file: str, language: str | None) -> str:
    """Return a text with spaces in place of its comments, so that offsets and line numbers still hold."""
    tokens = _LEXERS.get(language, plain.tokens)(text, file)
    return keep_only(text, ((token.start, token.end) for token in tokens))

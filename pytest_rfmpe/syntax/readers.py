"""The reader of each language."""

from pytest_rfmpe.syntax import (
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
from pytest_rfmpe.syntax.tokens import Statement


def _patch(text: str, file: str) -> list[Statement]:
    # A patch of a patch is read by its lines.
    return patch.statements(
        text, file, lambda target: READERS[None if (found := language_of(target)) == "patch" else found]
    )


READERS: dict[str | None, patch.Read] = {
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
    "patch": _patch,
    None: plain.statements,
}

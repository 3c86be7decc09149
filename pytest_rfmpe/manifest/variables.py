"""The `vars` key, and `${name}` in a manifest's values."""

import re
from collections.abc import Iterable, Mapping

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import quote, suggest
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.files.yamltree import List, Map, Node, Scalar
from pytest_rfmpe.manifest.fields import Fields

# Either the escape `$${`, or `${name}`, whose closing brace may be missing.
_VARIABLE = re.compile(r"\$\$\{|\$\{(?P<name>[^{}]*)(?P<closed>\}?)")
_MAX_DEPTH = 32
_MAX_VALUE_CHARS = 10_000


def read_variables(fields: Fields, root: Map) -> dict[str, Scalar]:
    """Return the variables that one file states under `vars`, and report any that is not a single value."""
    stated = fields.mapping(root.entries["vars"], "'vars'", "{amplifier: 18 dB}") if "vars" in root.entries else None
    variables = {}
    for name, node in stated.entries.items() if stated else ():
        if name == "here":
            fields.complain(node, "the variable 'here' is always the manifest's folder; choose another name")
        elif fields.value(node, f"the variable {quote(name)}", str) and isinstance(node, Scalar):
            variables[name] = node
    return variables


def variables_used(nodes: Iterable[Node], variables: Mapping[str, Scalar]) -> set[str]:
    """Return the names of the variables that these trees use, directly or through other variables."""
    used: set[str] = set()
    pending = list(nodes)
    while pending:
        node = pending.pop()
        if isinstance(node, Scalar):
            names = {match["name"] for match in _VARIABLE.finditer(node.text)} & variables.keys()
            pending += [variables[name] for name in names - used]
            used |= names
        else:
            pending += node.items if isinstance(node, List) else node.entries.values()
    return used


class Variables:
    """Replaces `${name}` in a tree. A `chain` is the variables being expanded, by which a cycle is noticed."""

    def __init__(self, files: Files, fields: Fields, variables: Mapping[str, Scalar]) -> None:
        self._files = files
        self._fields = fields
        self._variables = variables
        # By name and by the file that uses it, since `${here}` depends on that file.
        self._expanded: dict[tuple[str, str], str] = {}

    def fill(self, node: Node) -> Node:
        """Return a copy of a tree with its variables filled in. Mistakes are reported, and left as they are."""
        if isinstance(node, Scalar):
            return self._fill_scalar(node) if "${" in node.text else node
        if isinstance(node, List):
            return List(node.file, node.line, [self.fill(item) for item in node.items])
        return self.fill_mapping(node)

    def fill_mapping(self, node: Map) -> Map:
        """Return a copy of a mapping with its variables filled in."""
        filled = Map(node.file, node.line, {key: self.fill(child) for key, child in node.entries.items()})
        for key, child in node.entries.items():
            if (filled.entries[key].file, filled.entries[key].line) == (child.file, child.line):
                filled.key_lines[key] = node.line_of(key)
        return filled

    def _fill_scalar(self, node: Scalar) -> Scalar:
        """Fill in one value. A value that is one variable and nothing else takes that variable's file and line."""
        chain: tuple[str, ...] = ()
        try:
            while (match := _VARIABLE.fullmatch(node.text)) and match["closed"] and match["name"] != "here":
                node, chain = self._look_up(match["name"], chain), (*chain, match["name"])
            return Scalar(node.file, node.line, self._expand(node.text, node.file, chain))
        except InputError as error:
            self._fields.complain(node, str(error))
            return node

    def _look_up(self, name: str, chain: tuple[str, ...]) -> Scalar:
        """Return a variable's definition. Raise InputError if it is unknown or part of a cycle."""
        if name in chain or len(chain) > _MAX_DEPTH:
            raise InputError(f"the variable {quote(name)} leads back to itself; give it a value")
        if name not in self._variables:
            advice = suggest(name, [*self._variables, "here"])
            raise InputError(f"unknown variable {quote(name)}; add it to 'vars', or {advice}")
        return self._variables[name]

    def _expand(self, text: str, file: str, chain: tuple[str, ...]) -> str:
        """Return the text with each variable replaced, as it reads in the given file."""

        def replacement(match: re.Match[str]) -> str:
            """Return what one `${name}` or `$${` stands for."""
            if (name := match["name"]) is None:
                return "${"
            if not match["closed"]:
                raise InputError(f"the variable in {quote(text)} is not closed; end it with }}, or write $${{ for ${{")
            if name == "here":
                # Relative, as every path is, to the file that states it.
                return label(self._files.manifest.parent, self._files.beside(file, "."))
            if (name, file) not in self._expanded:
                self._expanded[name, file] = self._expand(self._look_up(name, chain).text, file, (*chain, name))
            return self._expanded[name, file]

        if len(filled := _VARIABLE.sub(replacement, text)) > max(_MAX_VALUE_CHARS, len(text)):
            raise InputError(f"with its variables this value is over the limit of {_MAX_VALUE_CHARS:,} characters")
        return filled

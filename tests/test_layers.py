import ast
from graphlib import TopologicalSorter

from support import REPO

PACKAGE = REPO / "pytest_rfmpe"
# From the top. A module imports only its own package, and what stands later in this list.
LAYERS = [
    *("__main__", "__init__", "plugin", "cli", "guess", "project", "api", "reports", "watch", "certified", "checks"),
    *("manifest", "hookspecs", "tables", "firmware", "syntax", "files", "words", "model", "rules", "core"),
]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): list(imports(path)) for path in PACKAGE.rglob("*.py")
}


def test_layers_import_one_way():
    graph = {}
    for module, names in MODULES.items():
        ours = [name.removeprefix("pytest_rfmpe.") for name in names if name.startswith("pytest_rfmpe.")]
        for name in ours:
            assert LAYERS.index(name.partition(".")[0]) >= LAYERS.index(module.partition(".")[0]), (module, name)
        graph[module] = [name if name in MODULES else name.rpartition(".")[0] for name in ours]
    assert set(TopologicalSorter(graph).static_order()) >= MODULES.keys()


def test_only_the_adapter_imports_pytest_and_only_its_public_names():
    users = {
        module: {name.partition(".")[0] for name in names} & {"pytest", "_pytest"} for module, names in MODULES.items()
    }
    assert {module.partition(".")[0] for module, found in users.items() if found} == {"plugin"}
    assert set().union(*users.values()) == {"pytest"}

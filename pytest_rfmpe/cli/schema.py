"""`rfmpe schema`: the manifest's JSON Schema."""

import json
from argparse import ArgumentParser, Namespace

from pytest_rfmpe.cli import OK
from pytest_rfmpe.cli.plugins import load_registry
from pytest_rfmpe.manifest.schema import json_schema


def add_arguments(parser: ArgumentParser) -> None:
    """Declare no arguments, since `rfmpe schema` takes none."""


def run(arguments: Namespace) -> int:
    """Print the schema, and return the exit code."""
    print(json.dumps(json_schema(load_registry(arguments.plugins)), indent=2))
    return OK

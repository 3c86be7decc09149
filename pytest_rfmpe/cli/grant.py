"""`rfmpe grant`: prints the terms of FCC grants as a block to paste into a manifest."""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from pytest_rfmpe.cli import OK
from pytest_rfmpe.cli.console import ProgressBar, show
from pytest_rfmpe.core.errors import InputError, UsageError
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.guess.documents.grants import PrintedGrant, read_grants, render
from pytest_rfmpe.guess.documents.opening import open_document


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments of `rfmpe grant`."""
    parser.add_argument("paths", nargs="+", metavar="FILE", help="an FCC grant, as PDF, DOCX or plain text")


def run(arguments: Namespace) -> int:
    """Print a `grant` block for each FCC ID. If any file is no grant of a transmitter, print none."""
    files = Files(Path.cwd() / "rfmpe.yaml", Path.cwd())
    grants: list[PrintedGrant] = []
    with ProgressBar(len(arguments.paths)) as bar:
        for path in (Path(os.path.abspath(name)) for name in arguments.paths):
            bar.begin(files.label(path))
            try:
                grants += read_grants(open_document(files.label(path), files.read(path, "check the path"), bar.advance))
            except InputError as error:
                raise UsageError(str(error)) from None
    show([(render(grants), None)], whole=True)
    return OK

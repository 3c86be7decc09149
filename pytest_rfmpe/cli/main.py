"""The `rfmpe` command: the same engine as under pytest, without pytest."""

import argparse
import gc
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from pytest_rfmpe.cli import BAD_INPUT
from pytest_rfmpe.cli.streams import with_guarded_streams
from pytest_rfmpe.core.errors import UsageError
from pytest_rfmpe.core.version import VERSION

_INTERRUPTED = 130
# For each verb, which is also the name of its module: its job, then examples.
_VERBS = {
    "check": ("run every check, without pytest", "rfmpe check", "rfmpe check devices/ --strict --html=exhibit.html"),
    "init": (
        "write a first manifest, rfmpe.yaml",
        "rfmpe init",
        "rfmpe init sdkconfig",
        "rfmpe init mpe-report.pdf",
        "rfmpe init tuneup/cell.csv",
    ),
    "grant": ("print the terms of FCC grants, to paste into a manifest", "rfmpe grant dts.pdf dss.pdf"),
    "find": ("list the power settings in a source tree", "rfmpe find", "rfmpe find firmware/"),
    "review": ("accept the watched statements as they are", "rfmpe review", "rfmpe review gw.rfmpe.yaml"),
    "lock": ("write certified records", "rfmpe lock boards/", "rfmpe lock --link gw.rfmpe.yaml"),
    "diff": (
        "show how the margins differ from those at a git revision",
        "rfmpe diff origin/main",
        "rfmpe diff v1.4 devices/ --markdown > diff.md",
    ),
    "history": (
        "show the margins at each commit that changed an input",
        "rfmpe history",
        "rfmpe history v1.0..HEAD devices/ --html=trend.html",
    ),
    "rules": ("list the rule sets, or show the limits of one", "rfmpe rules", "rfmpe rules rss102-6 --at 777MHz"),
    "schema": ("print the manifest's JSON Schema, for editors", "rfmpe schema > rfmpe.schema.json"),
}
_EXIT_CODES = "exit codes: 0 all pass; 1 a check failed; 2 bad usage, invalid input or no manifest found"


def _examples(lines: Sequence[str]) -> str:
    """Return the examples that end a help text."""
    return "examples:\n" + "\n".join(f"  {line}" for line in lines)


def _add_plugin_option(parser: argparse.ArgumentParser, destination: str) -> None:
    """Add `-p`, which may stand before the verb or after it."""
    explanation = "load rule sets and table readers from a module, such as conftest"
    parser.add_argument("-p", dest=destination, metavar="MODULE", action="append", default=[], help=explanation)


class _VerbParser(argparse.ArgumentParser):
    """The parser of one verb. It imports the verb's module only once that verb is chosen."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Let the verb's module declare its arguments, then parse them."""
        module = import_module(f"{__package__}.{self.get_default('verb')}")
        _add_plugin_option(self, "plugins")
        module.add_arguments(self)
        self.set_defaults(run=module.run)
        return super().parse_known_args(args, namespace)


def _parser() -> argparse.ArgumentParser:
    """Build the parser of the whole command."""
    style: dict[str, Any] = {"formatter_class": argparse.RawDescriptionHelpFormatter, "allow_abbrev": False}
    parser = argparse.ArgumentParser(
        prog="rfmpe",
        description="Check radio devices against RF exposure limits.",
        epilog=f"{_examples([lines[-1] for lines in _VERBS.values()])}\n\n{_EXIT_CODES}",
        **style,
    )
    parser.add_argument("--version", action="version", version=f"rfmpe {VERSION}")
    _add_plugin_option(parser, "early_plugins")
    verbs = parser.add_subparsers(metavar="COMMAND", required=True, parser_class=_VerbParser)
    for verb, (job, *examples) in _VERBS.items():
        description = f"{job[0].upper()}{job[1:]}."
        verbs.add_parser(verb, help=job, description=description, epilog=_examples(examples), **style).set_defaults(
            verb=verb
        )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, and return its exit code."""
    parser = _parser()
    arguments, leftovers = parser.parse_known_args(argv)
    # argparse cannot place paths that come after an option.
    if leftovers and hasattr(arguments, "paths") and not any(word.startswith("-") for word in leftovers):
        arguments.paths += leftovers
    elif leftovers:
        parser.error(f"unrecognized arguments: {' '.join(leftovers)}")
    arguments.plugins = [*arguments.early_plugins, *arguments.plugins]
    try:
        status: int = arguments.run(arguments)
    except UsageError as error:
        print(f"rfmpe: error: {error}", file=sys.stderr)
        return BAD_INPUT
    return status


def run() -> None:
    """Run the command as a process of its own, and exit.

    Unlike `main`, this changes settings of the whole process, such as the garbage collector's.
    """
    # Nearly all that a run makes lives until its end, so looking for cycles would only cost time.
    gc.disable()
    try:
        status = with_guarded_streams(main)
    except KeyboardInterrupt:
        status = _INTERRUPTED
    gc.freeze()
    sys.exit(status)

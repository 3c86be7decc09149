"""The process that parses a PDF or a DOCX file, under limits of memory and time.

A file of a few kilobytes can unpack to gigabytes inside a library, where only the end of its process stops it.
The file comes on stdin. Each page, or the reason for a refusal, goes to stdout as a line of JSON.
"""

import faulthandler
import json
import sys
from contextlib import suppress
from importlib import import_module

from pytest_rfmpe.core.errors import InputError

MAX_MEMORY_BYTES = 2**30
MAX_PAGE_S = 15


def _limit_memory() -> None:
    """Cap this process's memory, where the system can. A lower cap that is already set stays."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))


def main(module: str) -> int:
    """Parse stdin with the named module of this package, and return the exit code."""
    _limit_memory()
    parts = import_module(f"{__package__}.{module}").parts
    try:
        faulthandler.dump_traceback_later(MAX_PAGE_S, exit=True)
        for done, lines in parts(sys.stdin.buffer.read()):
            print(json.dumps({"done": done, "lines": lines}), flush=True)
            faulthandler.dump_traceback_later(MAX_PAGE_S, exit=True)
    except InputError as error:
        print(json.dumps({"refusal": str(error)}))
    # Any other error ends the process. The libraries raise nearly any type for a damaged file, or for lack of memory.
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))

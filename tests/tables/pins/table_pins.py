"""Pins what the table reader and `rfmpe init` give for each table of corpus.jsonl, and for seeded edits of it.

A pin says that nothing changed, not that the result is right. Outcomes are pinned apart from the wording of messages.

    python tests/tables/pins/table_pins.py diff              what changed since HEAD, with each table, in full
    python tests/tables/pins/table_pins.py diff --edits 40 --against main --wording
    python tests/tables/pins/table_pins.py write             rewrite outcomes.txt and wording.txt
    python tests/tables/pins/table_pins.py dump FILE --edits 40
    python tests/tables/pins/table_pins.py compare BEFORE AFTER
"""

import argparse
import base64
import difflib
import hashlib
import io
import json
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from random import Random

import openpyxl
from table_edits import edited

from pytest_rfmpe.cli.plugins import load_registry
from pytest_rfmpe.core.errors import InputError, ManifestError, Problems
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.guess.tables import propose
from pytest_rfmpe.manifest.device import read_device

HERE = Path(__file__).resolve().parent
PINNED_EDITS = 2
_TOP = "device: Pinned\ndistance: 20 cm\n"
_ANTENNAS = (
    "antennas: {a: {gain: 2 dBi}, b: {gain: 5 dBi}, lossy: {gain: -3 dBi}, pair: {gain: [2 dBi, 2 dBi]}, "
    "whip: {gain: 2 dBi}, rod: {gain: 2 dBi}}\n"
)
# Nothing is read from this folder or written to it.
_MANIFEST = HERE / "rfmpe.yaml"


def _bytes_of(case):
    if "sheets" not in case:
        return case["text"].encode() if "text" in case else base64.b64decode(case["base64"])
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in case["sheets"].items():
        sheet = book.create_sheet(name)
        for line, cells in rows.items():
            for column, cell in enumerate(cells, 1):
                sheet.cell(int(line), column, cell or None)
    book.save(stream)
    return stream.getvalue()


def _files(manifest, table):
    return Files(_MANIFEST, HERE, lambda path, _: manifest.encode() if path == _MANIFEST else table)


def _emission_line(combination, emission):
    power = emission.power
    return (
        f"{power.at.line} {combination.name} {emission.span} {power.form} {power.stated_dbm:.2f}"
        f"+{power.tolerance_db:.2f} eirp {emission.eirp_dbm:.2f} at {emission.distance_cm:g}"
    )


def _gate(manifest, table, registry):
    """Return the outcome of loading a manifest, and its messages, each as lines."""
    problems = Problems()
    try:
        device = read_device(_files(_TOP + manifest, table), registry, problems)
        problems.raise_any()
    except ManifestError as error:
        places = dict.fromkeys(f"error {problem.file}:{problem.line}" for problem in error.errors)
        return list(places), [str(problem) for problem in error.errors]
    pairs = [(combination, emission) for combination in device.combinations for emission in combination.emissions]
    notes = {note for _, emission in pairs if emission.power.origin for note in emission.power.origin.notes}
    return [_emission_line(*pair) for pair in pairs], sorted(notes)


def _init(file, table, registry):
    """Return the manifest that `init` proposes less its comments, and all that it says, as lines."""
    try:
        proposal = propose(_files("", table), HERE / file, registry)
    except InputError as error:
        return "", [str(error)]
    lines = (re.sub(r"(^|\s+)#( .*|$)", "", line) for line in proposal.text.splitlines())
    comments = re.findall(r"(?m)(?:^|\s)# (.*)", proposal.text)
    return "".join(f"{line}\n" for line in lines if line), [*comments, *proposal.account]


def _result(name, case, manifest, registry):
    table = _bytes_of(case)
    proposed, init_wording = _init(case["file"], table, registry)
    gate, gate_wording = _gate(manifest or proposed, table, registry)
    init_read, init_errors = _gate(proposed, table, registry) if manifest else ([], [])
    return {
        "name": name,
        "table": case.get("text") or str(case.get("sheets") or table),
        "manifest": manifest or proposed,
        "gate": gate,
        "init": [*proposed.splitlines(), *init_read],
        "wording": [*gate_wording, *init_wording, *init_errors],
    }


def results(edits=PINNED_EDITS):
    """Yield a list for each case: the result of its table, then that of each edit.

    A case with no `radio` is read, edits and all, with the manifest that `init` proposes for the unedited table.
    """
    registry = load_registry([])
    for line in (HERE / "corpus.jsonl").read_bytes().splitlines():
        case = json.loads(line)
        manifest = f"{_ANTENNAS}radios:\n  r: {case['radio']}\nsimultaneous: [[r]]\n" if "radio" in case else None
        family = [_result(case["id"], case, manifest, registry)]
        for number in range(edits if "text" in case else 0):
            name = f"{case['id']}.{number}"
            changed = {**case, "text": edited(case["text"], Random(name))}
            family.append(_result(name, changed, family[0]["manifest"], registry))
        yield family


def _digest(*parts):
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:6]


def pins():
    """Return the lines of each file of pins, by its name."""
    outcomes, wording = [], []
    for family in results():
        name, digests = family[0]["name"], (_digest(result["gate"], result["init"]) for result in family)
        outcomes.append(f"{name} {' '.join(digests)} | {'; '.join(family[0]['gate'])}")
        wording.append(f"{name} {' '.join(_digest(result['wording']) for result in family)}")
    return {"outcomes.txt": outcomes, "wording.txt": wording}


def _dump(path, edits):
    with open(path, "w", encoding="utf-8") as stream:
        stream.writelines(json.dumps(result) + "\n" for family in results(edits) for result in family)


def _compare(before_path, after_path, with_wording):
    before, after = (
        {result["name"]: result for result in map(json.loads, Path(path).read_bytes().splitlines())}
        for path in (before_path, after_path)
    )
    parts = ("gate", "init", "wording") if with_wording else ("gate", "init")
    shared = [name for name in after if name in before]
    changed = [name for name in shared if any(before[name][part] != after[name][part] for part in parts)]
    for name in changed:
        print(f"=== {name}\n{after[name]['table'].rstrip()}")
        for part in ("gate", "init", "wording"):
            lines = difflib.ndiff(before[name][part], after[name][part])
            print("".join(f"  {part} {line}\n" for line in lines if line[0] in "+-"), end="")
    print(f"{len(changed)} of {len(shared)} tables differ.")


def _diff(revision, edits, with_wording):
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(
            ["git", "archive", "--format=zip", revision, "pytest_rfmpe"], cwd=HERE.parents[2]
        )
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        before, after = Path(folder, "before.jsonl"), Path(folder, "after.jsonl")
        command = [sys.executable, __file__, "dump", before, "--edits", str(edits)]
        subprocess.run(command, env={**os.environ, "PYTHONPATH": folder}, check=True)
        _dump(after, edits)
        _compare(before, after, with_wording)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("command", choices=["diff", "write", "dump", "compare"])
    parser.add_argument("files", nargs="*")
    parser.add_argument("--edits", type=int, default=PINNED_EDITS, help="how many edits of each table")
    parser.add_argument("--against", default="HEAD", help="the git revision that 'diff' compares with")
    parser.add_argument("--wording", action="store_true", help="also list tables where only the wording differs")
    arguments = parser.parse_args()
    if arguments.command == "write":
        for name, lines in pins().items():
            (HERE / name).write_bytes("".join(f"{line}\n" for line in lines).encode())
    elif arguments.command == "dump":
        _dump(*arguments.files, arguments.edits)
    elif arguments.command == "compare":
        _compare(*arguments.files, arguments.wording)
    else:
        _diff(arguments.against, arguments.edits, arguments.wording)


if __name__ == "__main__":
    main()

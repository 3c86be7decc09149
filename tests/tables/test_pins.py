"""The reader and `rfmpe init` give what they gave when the pins were last written."""

from importlib import import_module
from pathlib import Path

import pytest

PINS = Path(__file__).with_name("pins")
ADVICE = "see why with 'python tests/tables/pins/table_pins.py diff --wording', and accept it with 'write'"


@pytest.fixture(scope="module")
def pins():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(PINS)
        return import_module("table_pins").pins()


@pytest.mark.parametrize("file", ["outcomes.txt", "wording.txt"])
def test_tables_give_what_is_pinned(pins, file):
    pinned = (PINS / file).read_text(encoding="utf-8").splitlines()
    changed = sorted({line.split()[0] for line in set(pinned) ^ set(pins[file])})
    assert not changed, f"the cases {', '.join(changed)} differ from {file}; {ADVICE}"

import json

import jsonschema
import pytest
import yaml
from support import MANIFEST, REPO, simple

import pytest_rfmpe


@pytest.fixture
def validator(bench):
    schema = json.loads(bench.rfmpe("schema").out)
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def as_an_editor_sees(text):
    return json.loads(json.dumps(yaml.safe_load(text), default=str))


def keys_in(value, path=()):
    pairs = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, child in pairs:
        yield (*path, key)
        yield from keys_in(child, (*path, key))


EXAMPLES = [*(REPO / "example_project").rglob("*.rfmpe.yaml"), REPO / "tests/formats/1" / MANIFEST]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_the_schema_and_the_reader_agree(bench, validator, path):
    """What the reader takes, the schema takes; and an unknown key, wherever it is put, both refuse."""
    for name in pytest_rfmpe.load(path).inputs:
        bench.write(name, (path.parent / name).read_bytes())
    text = path.read_text(encoding="utf-8")
    validator.validate(as_an_editor_sees(text))
    for keys in [(), *keys_in(as_an_editor_sees(text))]:
        document = target = as_an_editor_sees(text)
        for key in keys:
            target = target[key]
        if isinstance(target, dict):
            target["surprise"] = [[]]
            assert not validator.is_valid(document), keys
            assert bench.errors(document)


def test_the_schema_takes_every_form_of_duty_and_frequency(validator):
    validator.validate(as_an_editor_sees((REPO / "tests/formats/3" / MANIFEST).read_text(encoding="utf-8")))
    for duty in ("{airtime: 1 s}", "{lora: {sf: 7}, every: 1 s}", "{airtime: 1 s, every: {file: a.h, key: T}}"):
        assert not validator.is_valid(as_an_editor_sees(simple(f"{{power: 1 mW, duty: {duty}}}")))


@pytest.mark.parametrize(
    "manifest",
    [
        simple("18"),
        simple("{power: 1 mW, erp: 1 mW}"),
        simple(radio="duty: 50%"),
        simple(top="rules: [ised]"),
        simple(gain="[]"),
    ],
    ids=range(5),
)
def test_the_schema_refuses_plain_mistakes(bench, validator, manifest):
    assert bench.errors(manifest)
    assert not validator.is_valid(as_an_editor_sees(manifest))

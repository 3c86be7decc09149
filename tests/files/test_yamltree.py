import pytest

from pytest_rfmpe.core.errors import InputError, Problems
from pytest_rfmpe.files.yamltree import parse


def nested(levels, inside):
    return "[" * levels + inside + "]" * levels


def test_an_alias_counts_as_all_the_nodes_of_its_anchor():
    # The outer list, and three times a list of two.
    text, nodes = "- &a [1, 2]\n- *a\n- *a", 1 + 3 * 3
    (root,) = parse(text, "f", Problems(), max_nodes=nodes)
    assert [[scalar.text for scalar in pair.items] for pair in root.items] == [["1", "2"]] * 3
    with pytest.raises(InputError, match="with aliases expanded") as caught:
        parse(text, "f", Problems(), max_nodes=nodes - 1)
    assert caught.value.at.line == 3


def test_an_alias_counts_as_all_the_levels_of_its_anchor():
    # The outer list and *b take 1 + 10 + 10 of the 32 levels allowed.
    anchors = f"- &a {nested(10, '1')}\n- &b [{nested(9, '*a')}, []]\n"
    (root,) = parse(f"{anchors}- {nested(11, '*b')}", "f", Problems())
    assert len(root.items) == 3
    with pytest.raises(InputError, match="32 levels") as caught:
        parse(f"{anchors}- {nested(12, '*b')}", "f", Problems())
    assert caught.value.at.line == 3

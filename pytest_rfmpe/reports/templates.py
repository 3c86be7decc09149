"""Jinja, set up for the HTML reports."""

from collections.abc import Iterable, Sequence
from typing import Any

import jinja2


def environment(reports: Sequence[str], helpers: Iterable[Any]) -> jinja2.Environment:
    """Return a Jinja environment with the templates of these reports, and each helper under its own name."""
    jinja = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(f"{__package__}.{report}") for report in reports]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    jinja.globals.update({helper.__name__.lstrip("_"): helper for helper in helpers})
    return jinja

"""Reads the `waivers` key. Whether a waiver fits any check is for `checks/` to find."""

import datetime
import re

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.files.yamltree import Node
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.shapes import TEXT, quantity, with_keys
from pytest_rfmpe.model.device import Waiver

WAIVER_KEYS = {
    "check": TEXT,
    "reason": TEXT,
    "until": {"type": "string"},
    "down_to": quantity("The lowest margin that is waived, such as -1.5 dB"),
    "up_to": quantity("The largest raise since certification that is waived, such as 0.5 dB"),
}
WAIVER = with_keys(WAIVER_KEYS, "check", "reason", "until")

_REQUIRED = {"check": '"fcc::exposure[lte:b13:*]"', "reason": "new antenna in test", "until": "2027-03-01"}


def _date(text: str) -> datetime.date:
    """Return the date that a text such as 2027-03-01 states."""
    try:
        if re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
            return datetime.date.fromisoformat(text)
    except ValueError:
        pass
    raise InputError(f"{quote(text)} is not a date; write year, month and day, as in 2027-03-01")


def read_waivers(fields: Fields, node: Node) -> tuple[Waiver, ...]:
    """Return the valid waivers of a manifest, and add a problem for each mistake in the others."""
    waivers = []
    for item in fields.items(node, "'waivers'"):
        if body := fields.mapping(item, "the waiver", "{check: ..., reason: ..., until: 2027-03-01}"):
            fields.keys(body, "a waiver", WAIVER_KEYS)
            fields.require(body, "the waiver", _REQUIRED)
            check, reason = fields.text(body, "check"), fields.text(body, "reason")
            until, down_to_db = fields.get(body, "until", _date), fields.get(body, "down_to", quantities.difference_db)
            up_to_db = fields.get(body, "up_to", quantities.non_negative_db)
            if check and reason and until:
                waivers.append(Waiver(check.lower(), reason, until, down_to_db, fields.at(body), up_to_db))
    return tuple(waivers)

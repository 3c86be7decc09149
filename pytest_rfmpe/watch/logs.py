"""Statements that only tell people something."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from pytest_rfmpe.syntax.tokens import Token
from pytest_rfmpe.watch import vocabulary
from pytest_rfmpe.watch.names import sense_of_name, words_of
from pytest_rfmpe.watch.vocabulary import Grade

_LOGGING = frozenset(vocabulary.LOGGING.split())
_STOPPING = frozenset(vocabulary.STOPPING.split())
_PRINTING = frozenset(vocabulary.PRINTING.split())
_CONSOLES = frozenset(vocabulary.CONSOLES.split())
_IN_CALLEE = frozenset({".", "->", "::", "!", "(", ")", ",", "<<", "&"})
_CHANGING = frozenset({"=", "+=", "-=", "|=", "&=", "++", "--"})
_ACTING = frozenset({"set", "write", "enable", "disable", "config", "configure", "apply", "send", "init", "begin"})
# Text that a module or a tool would obey.
_COMMAND = re.compile(r"""\W*(?:AT[+#$%^!*A-Z]|at\+|(?:radio|mac) set |(?:iw|iwconfig|iwpriv|wl|uci) )""")


def is_log(tokens: Sequence[Token]) -> bool:
    """Whether a statement is a call that logs or prints, so that its strings are only text."""
    strings = [token.text for token in tokens if token.kind == "string"]
    if [token.text for token in tokens[:3]] in (["$", "(", "info"], ["$", "(", "warning"]):
        return True
    tokens = tokens[tokens[0].text == "@" :] or tokens
    if any(map(_COMMAND.match, strings)) or tokens[0].kind != "name" or len(tokens) < 2:
        return False
    if tokens[0].text in ("echo", "printf", "logger") and tokens[1].text != "(":
        return not any(token.text in (">", "|", "`", "&", ";") or "$(" in token.text for token in tokens)
    lead = list(takewhile(lambda token: token.kind == "name" or token.text in _IN_CALLEE, tokens))
    if not any(token.text in ("(", "<<") for token in lead):
        return False
    # The names of the call itself, without those among its arguments.
    callee, depth = [], 0
    for token in takewhile(lambda token: token.text != "<<", lead):
        depth += (token.text == "(") - (token.text == ")")
        callee += [token.text] if token.kind == "name" and not depth else []
    if not callee or any(sense_of_name(name).grade >= Grade.POSSIBLE for name in callee):
        return False
    words = [word for name in callee for word in words_of(name)]
    if not _ACTING.isdisjoint(words):
        return False
    if "fprintf" in words:
        return any(token.text in ("stderr", "stdout") for token in lead)
    if not _PRINTING.isdisjoint(words):
        return set(words) <= _PRINTING | _CONSOLES or not _LOGGING.isdisjoint(words)
    return bool(strings) and (
        callee == ["message"] or not _LOGGING.isdisjoint(words_of(callee[-1]) + words_of(callee[0]))
    )


def has_effect(tokens: Sequence[Token]) -> bool:
    """Whether a log does more than tell, as `assert(power < 20, "...")` and `log("%d", set_power(22))` do."""
    calls = [
        words_of(name.text) for name, token in pairwise(tokens) if name.kind == "name" and token.text in ("(", "!")
    ]
    if any(token.text in _CHANGING for token in tokens) or not _STOPPING.isdisjoint(words_of(tokens[0].text)):
        return True
    return any(not _ACTING.isdisjoint(words) or not _STOPPING.isdisjoint(words) for words in calls)


def without_text(tokens: Sequence[Token]) -> tuple[Token, ...]:
    """With `"..."` for each run of strings."""
    kept: list[Token] = []
    for token in tokens:
        if token.kind != "string":
            kept.append(token)
        elif not (kept and kept[-1].kind == "string"):
            kept.append(token._replace(text='"..."'))
    return tuple(kept)

"""Recognises logs, so that their messages can change freely."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from pytest_rfmpe.syntax.tokens import Token
from pytest_rfmpe.watch.names import Scorer
from pytest_rfmpe.watch.vocabulary import common
from pytest_rfmpe.watch.vocabulary.rules import Grade

_MARKS_IN_CALL = frozenset({".", "->", "::", "!", "(", ")", ",", "<<", "&"})
CHANGING = frozenset({"=", "+=", "-=", "|=", "&=", "++", "--"})
_SHELL_OPERATORS = frozenset({">", "|", "`", "&", ";"})
# Text that a module or a tool would obey.
_COMMAND = re.compile(r"""\W*(?:AT[+#$%^!*A-Z]|at\+|(?:radio|mac) set |(?:iw|iwconfig|iwpriv|wl|uci) )""")


def has_command(tokens: Sequence[Token]) -> bool:
    """Return whether some tokens have a string that a module or a tool would obey."""
    return any(token.kind == "string" and _COMMAND.match(token.text) for token in tokens)


def _has_string(tokens: Sequence[Token]) -> bool:
    """Return whether any of some tokens is a string."""
    return any(token.kind == "string" for token in tokens)


def _callee(call: Sequence[Token]) -> list[str]:
    """Return the names of what a call calls, without its arguments: `a.b(c).d(e)` gives a, b and d."""
    names, depth = [], 0
    for token in takewhile(lambda token: token.text != "<<", call):
        depth += (token.text == "(") - (token.text == ")")
        if token.kind == "name" and not depth:
            names.append(token.text)
    return names


def _is_logging_call(tokens: Sequence[Token], scorer: Scorer) -> bool:
    """Return whether a statement calls a logger, or prints to a console and not to a port that a module may be on."""
    edition, logging = scorer.edition, scorer.edition.words(common.LOGGING)
    call = list(takewhile(lambda token: token.kind == "name" or token.text in _MARKS_IN_CALL, tokens))
    if {"(", "<<"}.isdisjoint(token.text for token in call):
        return False
    callee = _callee(call)
    words = {word for name in callee for word in edition.words_of(name)}
    if words & edition.words(common.ACTING) or any(scorer.score_name(name).grade >= Grade.POSSIBLE for name in callee):
        return False
    if "fprintf" in words:
        return not {"stderr", "stdout"}.isdisjoint(token.text for token in call)
    if words & edition.words(common.PRINTING):
        return words <= edition.words(f"{common.PRINTING} {common.CONSOLES}") or bool(words & logging)
    outer_words = edition.words_of(callee[0]) + edition.words_of(callee[-1])
    return (callee == ["message"] or not logging.isdisjoint(outer_words)) and _has_string(tokens)


def is_log(tokens: Sequence[Token], scorer: Scorer) -> bool:
    """Return whether a statement logs or prints, so that its strings are only text."""
    if [token.text for token in tokens[:3]] in (["$", "(", "info"], ["$", "(", "warning"]):
        return True
    # In a Makefile, `@` only keeps a command from being shown.
    tokens = tokens[1:] if tokens and tokens[0].text == "@" else tokens
    if len(tokens) < 2 or tokens[0].kind != "name":
        return False
    if has_command(tokens):
        return False
    if tokens[0].text in ("echo", "printf", "logger") and tokens[1].text != "(":
        return not any(token.text in _SHELL_OPERATORS or "$(" in token.text for token in tokens)
    return _is_logging_call(tokens, scorer)


def has_effect(tokens: Sequence[Token], scorer: Scorer) -> bool:
    """Return whether a log does more than tell, as `assert(power < 20, "...")` and `log("%d", set_power(22))` do."""
    edition = scorer.edition
    if any(token.text in CHANGING for token in tokens):
        return True
    if not edition.words(common.STOPPING).isdisjoint(edition.words_of(tokens[0].text)):
        return True
    called = (name.text for name, after in pairwise(tokens) if name.kind == "name" and after.text in ("(", "!"))
    effects = edition.words(f"{common.ACTING} {common.STOPPING}")
    return any(not effects.isdisjoint(edition.words_of(name)) for name in called)


def without_message(tokens: Sequence[Token], scorer: Scorer) -> Sequence[Token]:
    """Return a statement's tokens, with `"..."` for each run of strings if it is a log."""
    if not _has_string(tokens) or not is_log(tokens, scorer):
        return tokens
    kept: list[Token] = []
    for token in tokens:
        if token.kind != "string":
            kept.append(token)
        elif kept[-1].kind != "string":
            kept.append(token._replace(text='"..."'))
    return kept

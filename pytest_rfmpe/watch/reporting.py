"""Recognises statements that only report a figure: they log it, draw it, copy it into a status, or read it back."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from pytest_rfmpe.syntax.tokens import Statement, Token
from pytest_rfmpe.watch import definitions, logs
from pytest_rfmpe.watch.names import Scorer
from pytest_rfmpe.watch.source import is_constant_token
from pytest_rfmpe.watch.vocabulary import common

# A format for people: a label with a colon, or a figure with its unit.
_SHOWN_FIGURE = re.compile(r": ?%|%[\d.]*[a-z]{1,2} ?(?:dBm|mW|[MkG]?Hz)")
_ARITHMETIC = frozenset({"+", "-", "*", "/", "<<", ">>", "?", "return"})


def _shows(callee: Sequence[str], arguments: Sequence[Token], scorer: Scorer) -> bool:
    """Return whether a call draws or publishes its arguments, or formats them for people."""
    edition, name = scorer.edition, " ".join(callee)
    if edition.has_word(name, common.SHOWING):
        return not scorer.score(name).grade
    return edition.has_word(name, common.FORMATTING) and any(_SHOWN_FIGURE.search(token.text) for token in arguments)


def _copies_into_report(target: Sequence[str], value: Sequence[Token], scorer: Scorer) -> bool:
    """Return whether an assignment copies a variable into a report, as `status["power"] = power` does."""
    if len(target) < 2 or target[1] not in ("[", ".", "->") or any(map(is_constant_token, value)):
        return False
    reports = f"{common.REPORTS} {common.DOCUMENTS}" if target[1] == "[" else common.REPORTS
    return not scorer.edition.words(reports).isdisjoint(scorer.edition.words_of(target[0])[-1:])


def _is_report(tokens: Sequence[Token], scorer: Scorer) -> bool:
    """Return whether a statement shows figures or copies one into a report, and does nothing else."""
    start = [token.text for token in takewhile(lambda token: token.text not in ("=", "(", "+="), tokens)]
    rest = tokens[len(start) + 1 :]
    if not start or not rest or logs.has_command(tokens) or logs.has_effect(rest, scorer):
        return False
    is_call = tokens[len(start)].text == "("
    return _shows(start, rest, scorer) if is_call else _copies_into_report(start, rest, scorer)


def _is_in_reporting_function(statement: Statement, scorer: Scorer) -> bool:
    """Return whether a statement stands in a function such as `print_status`, whose name sets nothing."""
    function = definitions.function_of(statement)
    name = definitions.function_name(function) if function else ""
    return scorer.edition.has_word(name, common.REPORTING_FUNCTIONS) and not scorer.edition.has_word(
        name, common.ACTING
    )


def _may_set(name: str, mark: str, scorer: Scorer) -> bool:
    """Return whether a name, by the mark that follows it, may set the topic: it is assigned to, or is no getter."""
    has_word, is_telling = scorer.edition.has_word, bool(scorer.score_name(name).grade)
    if mark != "(":
        return is_telling and mark in logs.CHANGING
    return has_word(name, f"{common.ACTING} {common.LIMITS}") or (is_telling and not has_word(name, "get"))


def _only_reads(statement: Statement, scorer: Scorer) -> bool:
    """Return whether a statement reads a setting back as it is, like `x = getTxPower()`, or reads it for a report."""
    tokens = statement.tokens
    names = [(token.text, after.text) for token, after in pairwise(tokens) if token.kind == "name"]
    marks_after_telling = [mark for name, mark in names if scorer.score_name(name).grade]
    if not marks_after_telling or any(_may_set(name, mark, scorer) for name, mark in names):
        return False
    is_plain = not any(is_constant_token(token) or token.text in _ARITHMETIC for token in tokens)
    return ("(" in marks_after_telling and is_plain) or _is_in_reporting_function(statement, scorer)


def only_reports(statement: Statement, scorer: Scorer) -> bool:
    """Return whether a statement is a log or a report with no other effect. The first edition knows only logs."""
    tokens = statement.tokens
    if logs.is_log(tokens, scorer) and not logs.has_effect(tokens, scorer):
        return True
    if not scorer.edition.skips_reports or statement.opens or tokens[0].text == "#":
        return False
    is_compile_time = tokens[0].text.lower() in ("static_assert", "_static_assert")
    return is_compile_time or _is_report(tokens, scorer) or _only_reads(statement, scorer)

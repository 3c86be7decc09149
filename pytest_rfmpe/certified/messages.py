"""The words of a failing change check."""

from collections.abc import Sequence

from pytest_rfmpe.certified.moves import Move
from pytest_rfmpe.certified.record import Record
from pytest_rfmpe.checks.arithmetic import remedies
from pytest_rfmpe.checks.arithmetic.timing import duty_working
from pytest_rfmpe.checks.arithmetic.working import firmware_lines
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.text import one_line, quote
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.differences import Difference

STILL_THERE = "Its file is still there, so the device may still transmit this way, and nothing would check it any more."
UNRECORDED = "The record does not hold all that is now read from this file. Run 'rfmpe lock' again to guard it."
UNRECORDED_GRANT = "The record does not hold this grant. Run 'rfmpe lock' again to guard its terms."
# For the records that guard less than a new one would, by their format.
OLD_FORMAT_NOTES = {
    1: "The record is of format 1, which does not know where each power came from. "
    "While nothing has changed, run 'rfmpe lock' again: the new record guards more.",
    2: "The record is of format 2, which holds the numbers that are read, but not the text around them. "
    "While nothing has changed, run 'rfmpe lock' again: the new record guards more.",
}

_MAX_LISTED = 20
_MAX_TEXT_CHARS = 200
_CHARS_BEFORE_CHANGE = 60


def filing_advice(manifest: str, record_file: str) -> list[str]:
    """Return the closing lines of a check that found more exposure: why it matters, and how to pass."""
    choices = [
        f"go back to what {record_file} records",
        f"clear the change with your certification body, then run: rfmpe lock {manifest}",
    ]
    return [
        "",
        "A device can be well within its exposure limit and still need a new filing: more power than was granted",
        "is not a permissive change, and worse results than those filed must be reported (47 CFR 2.1043).",
        *remedies.choices(choices),
    ]


def of_moves(moves: Sequence[Move], combination: Combination) -> list[str]:
    """Return the lines that list a combination's moves, with the firmware values and the timing behind them."""
    more = f", and {len(moves) - 1} more" if len(moves) > 1 else ""
    lines = [f"Changed since certification: {moves[0]}{more}", ""]
    lines += [
        f"  {move.at}: {move.what}: certified {move.certified}, now {move.present}" for move in moves[:_MAX_LISTED]
    ]
    places = {move.at for move in moves}
    for power in (emission.power for emission in combination.emissions):
        if power.firmware and power.firmware.readings and power.at in places:
            lines += firmware_lines(power.firmware, power.stated_dbm)
    retimed = (emission for emission in combination.emissions if emission.timing and emission.place("duty") in places)
    if (emission := next(retimed, None)) and emission.timing:
        lines += ["", *(f"  {line}" for line in duty_working(emission.timing))]
    return lines


def of_concurrency(at: Location, reason: str, record: Record) -> list[str]:
    """Return the lines that set a new group of transmitters beside the certified ones."""
    groups = ["+".join(member.label for member in group.members) for group in record.groups[:_MAX_LISTED]]
    lines = [f"Changed since certification: {reason}", "", f"  {at}: the present group"]
    return [*lines, *(f"  certified: {group}" for group in groups)]


def _excerpts(difference: Difference) -> tuple[str, str]:
    """Return the certified and the present text, each cut so that the first character that differs is in view."""
    texts = one_line(difference.certified), one_line(difference.present)
    if max(map(len, texts)) <= _MAX_TEXT_CHARS:
        return texts
    differing = (index for index, (old, new) in enumerate(zip(*texts, strict=False)) if old != new)
    start = max(next(differing, min(map(len, texts))) - _CHARS_BEFORE_CHANGE, 0)
    end = start + _MAX_TEXT_CHARS
    old, new = ("..." * bool(start) + text[start:end] + "..." * (len(text) > end) for text in texts)
    return old, new


def sentence(difference: Difference) -> str:
    """Return a difference in a few words."""
    old, new = _excerpts(difference)
    if not (old and new):
        return f"{difference.what} was {'deleted' if old else 'added'}: {quote(old or new)}"
    return f"{difference.what} changed from '{old}' to '{new}'"


def of_differences(differences: Sequence[Difference], is_table: bool, manifest: str, record_file: str) -> list[str]:
    """Return the message for a file that has changed in ways that are not known to be safe."""
    more = f", and {len(differences) - 1} more" if len(differences) > 1 else ""
    lines = [f"Changed since certification: {sentence(differences[0])}{more}", ""]
    for difference in differences[:_MAX_LISTED]:
        old, new = _excerpts(difference)
        lines += [f"  {difference.places[0]}: {difference.what}"]
        lines += [f"    certified: {old or '(not there)'}", f"    now:       {new or '(not there)'}"]
    if len(differences) > _MAX_LISTED:
        lines.append(f"  and {len(differences) - _MAX_LISTED:,} more")
    choices = [
        f"go back to what {record_file} records",
        f"have someone confirm that it raises nothing, or clear it with your lab, then run: rfmpe lock {manifest}",
    ]
    if is_table:
        choices.append(
            "if this part of the table never bears on exposure, list its heading, sheet or range under the table's "
            "'free', as in 'free: [Remarks, A1:F2]', and lock once more"
        )
    reason = "The gate cannot judge this change. It passes only edits that it knows to be safe, such as a lower power."
    return [*lines, "", reason, *remedies.choices(choices)]

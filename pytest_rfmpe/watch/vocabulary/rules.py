"""The shapes in which the vocabulary is written. A text of words parts them by white space."""

from enum import IntEnum
from typing import NamedTuple


class Grade(IntEnum):
    """How surely a name is about a topic. "Near" means in the statement, its blocks or the file's path."""

    NONE = 0
    # Counts where it is given a value, with a radio's word near.
    SETTING = 1
    # Counts with a radio's word near.
    POSSIBLE = 2
    # Counts unless a word of another trade is near and no radio's word is.
    LIKELY = 3
    SURE = 4


class Rule(NamedTuple):
    """Gives its grade to a name with one of `words`, one of `beside` if there are any, and none of `unless`."""

    grade: Grade
    words: str
    beside: str = ""
    unless: str = ""


class Topic(NamedTuple):
    """All that the watch knows about one thing that sets exposure."""

    name: str
    rules: tuple[Rule, ...]
    # Regular expressions for a part of a name, in lower case, that is surely about the topic.
    name_patterns: str = ""
    # Regular expressions for commands to modules and tools, whose names are too short to tell. Case does not count.
    commands: str = ""
    # A regular expression with two groups, for two words that count as one name, such as "tx power".
    phrase: str = ""
    # A regular expression for a weak name that needs no radio's word because it is given a number.
    bare_amount: str = ""
    # A regular expression for text that has a word of the topic and does not speak of it.
    look_alike: str = ""
    # Calls that take a setting by its position among many arguments. Each name must contain the first.
    starting_calls: str = ""
    # Files that are watched whole: globs for their names, and regular expressions for the start of a line in them.
    whole_files: str = ""
    whole_file_lines: str = ""

"""The shapes in which the vocabulary is written. A text of words parts them by white space."""

from enum import Enum, IntEnum, auto
from typing import NamedTuple


class Grade(IntEnum):
    """How surely a name is about a topic. "Near" means in the statement, its blocks or the file's path."""

    NONE = 0
    # Counts where it is defined, with a radio's word near.
    SETTING = 1
    # Counts with a radio's word near.
    POSSIBLE = 2
    # Counts unless a word of another trade is near and no radio's word is.
    LIKELY = 3
    SURE = 4


class Reach(Enum):
    """Which of the statements with a topic's names are watched."""

    # Every one, with all of a function, table or branch that has such a name.
    MENTIONS = auto()
    # Those that set something or test a limit. `radio.setChannel` counts as one name.
    SETTINGS = auto()
    # Those that pin the version of a dependency.
    VERSIONS = auto()


class Rule(NamedTuple):
    """Gives its grade to a name with one of `words`, one of `beside` if there are any, and none of `unless`."""

    grade: Grade
    words: str
    beside: str = ""
    unless: str = ""
    # The rule fits no name with more words than this.
    most_words: int = 99
    # The first edition that has the rule, and the first that has it no longer.
    since: int = 1
    until: int | None = None


class Topic(NamedTuple):
    """All that the watch knows about one thing that sets exposure."""

    name: str
    # What a change may raise or lower, for messages.
    effect: str
    rules: tuple[Rule, ...]
    since: int = 1
    reach: Reach = Reach.MENTIONS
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
    # Words of the other things that have such a setting. With one near, only a strong name counts.
    elsewhere: str = ""
    # A name with one of these words counts only where it is called or defined.
    verbs: str = ""
    # Keys that switch on the node or section that they stand in. They count where that has a leading word.
    switches: str = ""
    # Files that are watched whole: globs for their names, and regular expressions for the start of a line in them.
    whole_files: str = ""
    whole_file_lines: str = ""

"""Folds a flood of like notes into one line, so that it does not hide the note that is different."""

import re
from collections.abc import Iterable

_MOST_ALIKE = 3  # an assumption: up to this many like notes are quicker to read than to wonder about

# What like notes differ in: a file's name before a colon, a quotation, a number, and the s of a plural.
_PARTICULARS = re.compile(r"^[^:]*\.[A-Za-z]\w*:|'[^']*'|\d[\d,.]*|s\b")


def folded(notes: Iterable[str]) -> list[str]:
    """Return the notes in order, with each flood of like ones cut to its first and a count of the rest.

    >>> folded([f"{day}.csv: Skipped {day} rows." for day in range(1, 6)] + ["It is calm."])
    ['1.csv: Skipped 1 rows. There are 4 more notes like this one.', 'It is calm.']
    """
    by_wording: dict[str, list[str]] = {}
    for note in notes:
        by_wording.setdefault(_PARTICULARS.sub("", note), []).append(note)

    lines = []
    for alike in by_wording.values():
        if len(alike) <= _MOST_ALIKE:
            lines += alike
        else:
            lines.append(f"{alike[0]} There are {len(alike) - 1:,} more notes like this one.")
    return lines

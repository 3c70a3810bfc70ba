"""A document of headed, labelled lines, which can be sent as a message or printed."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from survsearch.reports.exercise import EXERCISE_BANNER

NOT_GIVEN = "not given"  # stands for a part of the briefing that the planner left blank

_TELEX_LINE_CHARACTERS = 69
_RUN_ON_INDENT = "    "
_PLAIN_SIGNS = str.maketrans({"×": "x", "±": "+/-", "°": "deg ", "–": "-", "→": "->"})


class Line(NamedTuple):
    """One fact in a paper, such as "Channels: 16 and 67"."""

    label: str  # empty for a sentence that stands alone
    text: str


Sections = dict[str, list[Line]]
"""The lines under each heading, in the order in which they are printed."""


def unlabelled(text: str) -> Line:
    """Return a line that has no label."""
    return Line("", text)


def lines_of(facts: Iterable[tuple[str, str]]) -> list[Line]:
    """Return a line for each pair of a label and a text."""
    return [Line(label, text) for label, text in facts]


def joined(parts: Iterable[str], separator: str = "; ") -> str:
    """Join the parts that are not empty."""
    return separator.join(part for part in parts if part)


@dataclass(frozen=True)
class Paper:
    """A message or a report, apart from whether it goes out as text or on pages."""

    title: str
    byline: str  # under the title: when it was written, and perhaps by whom and for whom
    sections: Sections
    is_exercise: bool

    def as_text(self) -> str:
        """Return the paper in lines that fit a telex. An exercise is marked in the first and the last."""
        paragraphs = [self.title, self.byline]
        for heading, lines in self.sections.items():
            paragraphs += ["", heading]
            paragraphs += [_as_one_text(line) for line in lines]
        if self.is_exercise:
            paragraphs = [EXERCISE_BANNER, *paragraphs, "", EXERCISE_BANNER]
        return "".join(f"{_for_telex(paragraph)}\n" for paragraph in paragraphs)


def _as_one_text(line: Line) -> str:
    """Return a line as one text, with its label in front if it has one."""
    if line.label:
        return f"{line.label}: {line.text}"
    return line.text


def _for_telex(paragraph: str) -> str:
    """Replace the signs that a telex lacks, and wrap the paragraph.

    No line breaks at a hyphen, since that would cut a position such as 57-54.0N in two.
    """
    return textwrap.fill(
        paragraph.translate(_PLAIN_SIGNS),
        _TELEX_LINE_CHARACTERS,
        subsequent_indent=_RUN_ON_INDENT,
        break_on_hyphens=False,
    )

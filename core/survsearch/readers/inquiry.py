"""Keeps the planner's answers about a file, and all that a reader decided, skipped or assumed.

A reader never waits for an answer. Where a file has several meanings and none is likely, it raises the
question as an `AmbiguousInput`. The caller gets the planner's answer, and reads the file again from the
start with a new `Inquiry` that holds it. Likely choices are recorded in the same way, so that the
planner can see and overrule them.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from survsearch.errors import AmbiguousInput

# A date in a title, such as "2026-09-14" or "14/Sep/26", or the epoch in "hours since 2026-09-14 06:00".
_DATE = re.compile(r"\bsince \d.*|\d+[-/.]\w+[-/.]\d+")


@dataclass(frozen=True)
class Files:
    """Files to be read as one, with the answers already given about them."""

    paths: Sequence[Path]
    answers: Mapping[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return ", ".join(path.name for path in self.paths)


@dataclass(frozen=True)
class Decision:
    """One choice about the meaning of a file, as it is shown to the planner."""

    title: str
    choices: Mapping[str, str]  # the words to show for each possible answer
    chosen: str | None  # a key of `choices`, or None while it is an open question
    column: int | None  # the table's column that it is about, from 0, if there is one
    likely: str | None = None  # what the reader would choose with no answer
    # The choices that the file speaks against. None means that `likely` is all that the file has to say.
    unfit: frozenset[str] | None = None


class Inquiry:
    """The record of one reading of a file."""

    def __init__(
        self,
        answers: Mapping[str, str] | None = None,
        prefix: str = "",
        reopened: Mapping[str, str] | None = None,
    ) -> None:
        """Start a reading with the planner's answers so far, by option.

        prefix: goes before each option, so that the answers about a wind and a current can be told apart.
        reopened: the questions to ask even if one choice is likely, by option, each with the reason.
        """
        self.answers = dict(answers or {})
        self.prefix = prefix
        self.reopened = dict(reopened or {})
        self.headers: set[tuple[str, ...]] = set()  # of each file: its columns, or its variables
        self.notes: list[str] = []  # what was skipped or assumed
        self.doubts: list[str] = []  # those notes that still matter once the file is accepted
        self.decisions: dict[str, Decision] = {}  # by option
        self.first_rows: list[list[str]] = []  # a table's header, and some rows as they are written

    def option(self, name: str) -> str:
        """Return the key under which the planner answers a question, such as "wind_units" for "units"."""
        # One answer about the order of dates serves the wind and the current alike.
        if not self.prefix or name == "date_order":
            return name
        return f"{self.prefix}_{name}"

    def answer(self, name: str) -> str | None:
        """Return the planner's answer to a question, or None if there is none."""
        return self.answers.get(self.option(name))

    def record_headers(self, titles: Iterable[str]) -> None:
        """Record a file's column titles, or its variables with their units, by which its kind is known."""
        self.headers.add(tuple(without_dates(title) for title in titles))

    def note(self, text: str) -> None:
        """Record something that was skipped or assumed, unless it has been said already."""
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """Record a note that will still matter once the file is accepted."""
        self.note(text)
        self.doubts.append(text)

    def decide(
        self,
        name: str,
        title: str,
        choices: Mapping[str, str],
        likely: str | None,
        doubt: str = "",
        column: int | None = None,
        unfit: Collection[str] | None = None,
    ) -> str:
        """Return the planner's answer to a question, or else the likely one, and record the decision.

        Raises an `AmbiguousInput` if there is neither, or if the answer is not among the choices.

        name: identifies the question; `option` makes its key from this.
        title: what the planner sees beside the choices.
        choices: the words to show for each possible answer.
        likely: the key of the choice to make without asking, or None if the planner must be asked.
        doubt: says why the planner must be asked.
        column: the table's column that the question is about, from 0.
        unfit: the choices that the file speaks against, if `likely` may be no more than a custom.
        """
        option = self.option(name)
        answer = self.answer(name)
        if answer is None and option in self.reopened:
            chosen = None
            doubt = self.reopened[option]
        elif answer is None:
            chosen = likely
        elif answer in choices:
            chosen = answer
        else:
            chosen = None
            doubt = f"'{answer:.40}' is no answer to '{title}'"

        # One answer serves all the files of a reading, so what any of them speaks against is unfit.
        all_unfit = None
        if unfit is not None:
            earlier = self.decisions.get(option)
            all_unfit = frozenset(unfit)
            if earlier and earlier.unfit:
                all_unfit |= earlier.unfit

        # An open question is recorded too, so that it can be shown among the decisions.
        self.decisions[option] = Decision(title, choices, chosen, column, likely, all_unfit)
        if chosen is None:
            raise AmbiguousInput(doubt, option, choices)
        return chosen


def without_dates(title: str) -> str:
    """Return a title without any date in it, which would differ from one day's file to the next."""
    return _DATE.sub("", title).strip()


def same(*keys: str) -> dict[str, str]:
    """Return choices for `Inquiry.decide` that are shown in the same words as they are answered."""
    return {key: key for key in keys}

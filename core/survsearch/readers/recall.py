"""Reads a file with the answers that the planner gave about an earlier file with the same headers.

A station reads the same kind of file every day, and should be asked about it only once. But an old answer
must never make a new file say what it does not. So the file is first read with no old answer, which shows
what the reader would decide by itself. Each old answer is then weighed against that decision. One that fits
is added, one that does not becomes a question, and the file is read again until nothing changes.

Nothing here touches the disk. The window keeps the answers, and the command line uses none.
"""

import hashlib
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.numbers import shortened
from survsearch.readers.identify.columns import UNREAD
from survsearch.readers.inquiry import Decision, Inquiry, without_dates
from survsearch.record import Record

Result = TypeVar("Result")

# The answers to these questions belong to one file, one place or one season, and not to the headers.
_NEVER_REMEMBERED = {
    "beyond",
    "date",
    "file",
    "midnight",
    "route",
    "sentences",
    "sheet",
    "ship",
    "station",
    "time_units",  # it names the date from which the times count
    "variation",
    "zone",
    "zone_of_rows",  # it settles which of two offsets from UTC holds
}

# The option that says what a column means, such as "column_3" or "wind_column_3".
MEANING_OPTION = re.compile(r"(^|_)column_\d+$")

_MOST_CHARACTERS_QUOTED = 60  # of a title or a choice, so that several fit on a line


class KeptAnswer(Record):
    """An answer, with enough of its question to tell whether a later file asks the same."""

    choice: str
    title: str = ""  # of the question, without dates. It is empty if the answer put an end to the question
    words: str = ""  # in which the choice was shown
    overruled: str | None = None  # what the reader would have chosen, or None if it had to ask


KeptAnswers = Mapping[str, KeptAnswer]
"""The answers for one set of headers, by option."""


@dataclass
class Reading(Generic[Result]):
    """One reading of a file. It has a result or an error."""

    inquiry: Inquiry
    result: Result | None = None
    error: InputError | None = None
    recalled: dict[str, KeptAnswer] = field(default_factory=dict)  # the old answers that were used

    @property
    def key(self) -> str | None:
        """Return a digest of the headers and the subject, or None unless there is just one set of headers."""
        if len(self.inquiry.headers) != 1:
            return None
        [titles] = self.inquiry.headers
        if not any(titles):
            return None
        return hashlib.sha256(ascii((self.inquiry.prefix, titles)).encode()).hexdigest()

    def answers_to_keep(self) -> dict[str, KeptAnswer]:
        """Return those of the answers, old and new, that would hold for another file with these headers."""
        kept = {}
        for option, choice in self.inquiry.answers.items():
            if option.removeprefix(f"{self.inquiry.prefix}_") in _NEVER_REMEMBERED:
                continue
            decision = self.inquiry.decisions.get(option)
            if option in self.recalled:
                kept[option] = self.recalled[option]
            elif decision is None:
                kept[option] = KeptAnswer(choice=choice)
            else:
                kept[option] = KeptAnswer(
                    choice=choice,
                    title=without_dates(decision.title),
                    words=decision.choices.get(choice, ""),
                    overruled=decision.likely,
                )
        return kept

    def still_standing(self, earlier: KeptAnswers) -> dict[str, KeptAnswer]:
        """Return the earlier answers that this reading leaves standing: all but the columns' meanings.

        Those are replaced as a set, since two columns must never be left with one meaning.
        """
        return {option: old for option, old in earlier.items() if not MEANING_OPTION.search(option)}

    def recalled_in_words(self) -> str:
        """Return a sentence that lists the old answers that were used, or "" if there were none."""
        phrases = []
        for option, answer in self.recalled.items():
            decision = self.inquiry.decisions.get(option)
            if decision is None:
                phrases.append(f"{option}: {answer.choice}")
                continue
            title = shortened(decision.title, _MOST_CHARACTERS_QUOTED) or "A column with no title"
            words = shortened(decision.choices.get(answer.choice, answer.choice), _MOST_CHARACTERS_QUOTED)
            phrases.append(f"{title}: {words}")
        if not phrases:
            return ""
        return f"Remembered from a file with the same headers. {'; '.join(phrases)}."


def read_recalling(
    read: Callable[[Inquiry], Result],
    answers: Mapping[str, str],
    prefix: str,
    memory: Mapping[str, KeptAnswers],
) -> Reading[Result]:
    """Read a file with the planner's answers, and with those old answers that fit it.

    answers: those given about this very file. They overrule any old one.
    prefix: as for `Inquiry`.
    memory: the old answers, by `Reading.key`.
    """
    recalled: dict[str, KeptAnswer] = {}
    reopened: dict[str, str] = {}
    reading = _read_once(read, Inquiry(answers, prefix), recalled)
    key = reading.key
    untried = {option: old for option, old in memory.get(key or "", {}).items() if option not in answers}

    # Each round uses up at least one old answer, so this ends.
    while options := _next_to_try(untried, reading.inquiry):
        for option in options:
            old = untried.pop(option)
            decision = reading.inquiry.decisions[option]
            if MEANING_OPTION.search(option):
                if _meaning_fits(old, decision, answers):
                    recalled[option] = old
            elif not _fits(old, decision):
                reopened[option] = _doubt_about(decision.title)
            elif decision.chosen != old.choice:
                recalled[option] = old

        old_choices = {option: old.choice for option, old in recalled.items()}
        reading = _read_once(read, Inquiry({**old_choices, **answers}, prefix, reopened), recalled)

    if recalled and (reading.key != key or _is_contradicted(reading)):
        return _ask_again(read, answers, reading)

    # Swapped columns are only asked about when they make a latitude impossible, which they need not do.
    if any(old.choice == "swapped" for old in untried.values()):
        reading.inquiry.note(
            "An earlier file with these headers had latitude and longitude swapped. "
            "This one was read as it is written: check its positions."
        )
    return reading


def _read_once(read: Callable[[Inquiry], Result], inquiry: Inquiry, recalled: KeptAnswers) -> Reading[Result]:
    """Read the file, and return its result or its refusal."""
    try:
        return Reading(inquiry, result=read(inquiry), recalled=dict(recalled))
    except InputError as error:
        return Reading(inquiry, error=error, recalled=dict(recalled))


def _next_to_try(untried: KeptAnswers, inquiry: Inquiry) -> list[str]:
    """Return the options of the old answers whose questions the reading has reached.

    The columns' meanings come first and alone, since every other decision depends on them.
    """
    reached = [option for option in untried if option in inquiry.decisions]
    meanings = [option for option in reached if MEANING_OPTION.search(option)]
    return meanings or reached


def _meaning_fits(old: KeptAnswer, decision: Decision, answers: Mapping[str, str]) -> bool:
    """Return whether a column can have its old meaning, which the planner may have given to another."""
    meanings_given = {choice for option, choice in answers.items() if MEANING_OPTION.search(option)}
    is_taken = old.choice != UNREAD and old.choice in meanings_given
    return old.choice in decision.choices and not is_taken


def _fits(old: KeptAnswer, decision: Decision) -> bool:
    """Return whether an old answer is still a choice, and nothing in the file speaks against it."""
    if old.choice not in decision.choices:
        return False
    if old.title and old.title != without_dates(decision.title):
        return False

    # A number is only a place in a list, such as that of the levels, and another level may have that place.
    if old.choice.isdigit() and old.words != decision.choices[old.choice]:
        return False

    if decision.unfit is not None:
        return old.choice not in decision.unfit
    return decision.likely in (None, old.choice, old.overruled)


def _is_contradicted(reading: Reading[Result]) -> bool:
    """Return whether a reading with old answers was refused, or a later file of it speaks against one."""
    error = reading.error
    if isinstance(error, AmbiguousInput):
        if error.option in reading.recalled:
            return True
    elif error is not None:
        return True

    for option, old in reading.recalled.items():
        decision = reading.inquiry.decisions.get(option)
        if decision and old.choice in (decision.unfit or ()):
            return True
    return False


def _ask_again(
    read: Callable[[Inquiry], Result], answers: Mapping[str, str], failed: Reading[Result]
) -> Reading[Result]:
    """Read the file with no old answer, and ask the questions that those of a failed reading had settled."""
    reopened = dict(failed.inquiry.reopened)
    for option, old in failed.recalled.items():
        if not MEANING_OPTION.search(option):
            reopened[option] = _doubt_about(old.title or option)

    inquiry = Inquiry(answers, failed.inquiry.prefix, reopened)
    inquiry.note("The remembered answers do not fit this file, and were not used.")
    return _read_once(read, inquiry, recalled={})


def _doubt_about(title: str) -> str:
    """Return why a question is asked although its answer was remembered."""
    return f"the remembered answer to '{title:.60}' does not fit this file"

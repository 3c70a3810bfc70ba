"""One reading of a file: the planner's answers, and all that was decided, skipped or assumed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from survsearch.errors import AmbiguousInput


@dataclass(frozen=True)
class Files:
    """Files to be read as one, with the answers already given about them."""

    paths: Sequence[Path]
    answers: Mapping[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return ", ".join(path.name for path in self.paths)


@dataclass(frozen=True)
class Decision:
    title: str
    choices: Mapping[str, str]
    chosen: str | None  # None while it is an open question
    column: int | None  # of a table, if it is about one


class Inquiry:
    """prefix: goes before each option, so that the answers about a wind and a current can be told apart."""

    def __init__(self, answers: Mapping[str, str] | None = None, prefix: str = "") -> None:
        self.answers, self.prefix = dict(answers or {}), prefix
        self.notes: list[str] = []
        self.doubts: list[str] = []  # those notes that still matter once the file is accepted
        self.decisions: dict[str, Decision] = {}
        self.first_rows: list[list[str]] = []  # a table's header, and some rows as they are written

    def option(self, name: str) -> str:
        return f"{self.prefix}_{name}" if self.prefix and name != "date_order" else name

    def answer(self, name: str) -> str | None:
        return self.answers.get(self.option(name))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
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
    ) -> str:
        """The planner's answer, or else the likely one. With neither, `doubt` is raised as a question."""
        answer = self.answer(name)
        chosen = answer if answer in choices or answer is None else None
        if answer is None:
            chosen = likely
        self.decisions[self.option(name)] = Decision(title, choices, chosen, column)
        if chosen is None:
            doubt = doubt if answer is None else f"'{answer:.40}' is no answer to '{title}'"
            raise AmbiguousInput(doubt, self.option(name), choices)
        return chosen


def same(*keys: str) -> dict[str, str]:
    """Choices that are shown as they are answered."""
    return {key: key for key in keys}

"""One remark on a plan, and what the planner can do about it."""

from dataclasses import dataclass
from typing import Literal

from survsearch.case.searches import SortieKey

Topic = Literal["log", "stop", "plan", "defaults", "trust", "sorties", "advice"]
"""What a remark is about. Each paper and panel picks the topics that it shows."""

Remedy = Literal[
    "plan_again",
    "report",
    "amend",
    "wait",
    "start",
    "log",
    "units",
    "incident",
    "orders",
    "tables",
    "analysis",
]
"""What the button beside a remark does. The first five are commands; the others open a form or a panel."""

_MOST_GIST_CHARACTERS = 125  # about one line of the window


@dataclass(frozen=True)
class Remark:
    """Something that the planner should know about a plan."""

    topic: Topic
    text: str
    is_warning: bool
    remedy: Remedy
    sortie: SortieKey | None = None  # the one that the remedy is for

    @property
    def gist(self) -> str:
        """Return the whole of a short remark, or the first sentence of a long one."""
        if len(self.text) <= _MOST_GIST_CHARACTERS:
            return self.text
        first_sentence, _, _rest = self.text.partition(". ")
        return first_sentence.removesuffix(".") + "."


def warning(topic: Topic, text: str, *, remedy: Remedy, sortie: SortieKey | None = None) -> Remark:
    """Return a remark that the planner should act on, or at least check."""
    return Remark(topic, text, is_warning=True, remedy=remedy, sortie=sortie)


def note(topic: Topic, text: str, *, remedy: Remedy) -> Remark:
    """Return a remark that only informs."""
    return Remark(topic, text, is_warning=False, remedy=remedy)

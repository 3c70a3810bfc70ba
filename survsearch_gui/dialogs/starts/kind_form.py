"""What the form of every kind of start offers, and the rows that most of them have."""

from contextlib import suppress
from datetime import datetime
from typing import Any, ClassVar, NamedTuple

from survsearch.drift.starts.start import Sketch, Start
from survsearch.errors import InputError
from survsearch.notation.positions import Position
from survsearch.notation.times import HOUR, from_unix
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.entries import Clock, Entry, PositionText, moment
from survsearch_gui.widgets.form import Form
from survsearch_gui.widgets.rows_entry import Rows

# An incident has happened already. A time with no date is read as the one nearest to 11 hours ago, and so
# lies from 23 hours ago to 1 hour ahead.
START_EXPECTED_FROM_NOW = -11 * HOUR

# A start's shape is drawn before its time is typed, so this stands in for the time.
ANY_TIME = from_unix(0)


class Context(NamedTuple):
    """What a start's form may need to know of its surroundings."""

    state: AppState  # for reading files in the background
    now: Clock | None = None  # a running case's clock; None is the computer's


class KindForm(Form):
    """The rows of one kind of start. Its name, weight and objects are asked for by the form around it."""

    title: ClassVar[str]  # the answer to "What do you know?"
    further_rows: ClassVar[tuple[str, ...]] = ()  # folded away until the planner asks for more

    def __init__(self, context: Context, **rows: tuple[str, Entry]) -> None:
        super().__init__(**rows)
        self.context = context

    @classmethod
    def can_show(cls, start: Start) -> bool:
        """Say whether this is the form for a saved start."""
        raise NotImplementedError

    def show_start(self, start: Start) -> None:
        """Fill the rows from a saved start, so that `starts` gives it back unchanged."""
        raise NotImplementedError

    def starts(self) -> tuple[Start, ...]:
        """Return what is entered, or raise `InputError`. Most kinds give one start.

        Several share the form's weight, each in proportion to its own.
        """
        raise NotImplementedError

    def previewed(self) -> tuple[Start, ...]:
        """Return the starts as far as is needed to draw them, perhaps at `ANY_TIME`. Raise `InputError`."""
        return self.starts()

    def focus_first_row(self) -> None:
        next(iter(self.entries.values())).setFocus()

    def take_click(self, position: Position) -> None:
        """Enter a position that was clicked on the chart, and emit `edited`. By default it is ignored."""

    def click_hint(self) -> str:
        """Say under the chart what a click on it does, or nothing if this kind ignores clicks."""
        if type(self).take_click is KindForm.take_click:
            return ""
        return "Click the chart to enter a position."

    def unfinished_sketch(self) -> Sketch:
        """Return what to draw while `previewed` is refused. By default, a cross at each position so far."""
        crosses: list[Position] = []
        for entry in self.entries.values():
            if entry.isVisibleTo(self):
                with suppress(InputError):  # it may be half typed
                    crosses += _positions_in(entry)
        return Sketch(crosses=crosses)


def _positions_in(entry: Entry) -> list[Position]:
    """Return an entry's position, or those in the first column of its table. Raise `InputError`."""
    cells: list[Any] = []
    if isinstance(entry, PositionText):
        cells = [entry.value()]
    elif isinstance(entry, Rows):
        cells = [first_cell for first_cell, *_ in entry.value()]
    return [cell for cell in cells if type(cell) is tuple]  # a position is the only plain tuple there


def time_rows(context: Context, title: str = "Time, UTC") -> dict[str, tuple[str, Entry[datetime | None]]]:
    """Make the rows "earliest" and "latest", for a time that may be a window."""
    earliest = moment(now=context.now, around=START_EXPECTED_FROM_NOW)
    latest = moment("if the time is uncertain", optional=True, now=context.now)
    return {"earliest": (title, earliest), "latest": ("Until", latest)}

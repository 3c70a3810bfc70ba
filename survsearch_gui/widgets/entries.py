"""The kinds of entry that forms are made of: typed text, numbers, positions, times, choices and switches.

Numbers are typed as text and never into a spin box, which reads "0,5" as 5 in an English locale.
"""

import re
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from functools import lru_cache, partial
from typing import Generic, TypeVar

from PySide6.QtCore import QStringListModel, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QLineEdit, QPlainTextEdit, QWidget

from survsearch.errors import InputError
from survsearch.notation.numbers import exact, parse_amount, parse_whole
from survsearch.notation.positions import Position, format_position
from survsearch.notation.times import format_group, format_lapse, format_time, parse_near, utc_now
from survsearch.notation.units import unit_named
from survsearch.sea.places import from_nearest_town, parse_place, position_or_town
from survsearch_gui.widgets.basic import row, with_literal_ampersands

Value = TypeVar("Value")

Clock = Callable[[], datetime]
"""A function that returns the present time. An exercise has a clock of its own."""

_NO_TIME = timedelta()
_NO_UPPER_LIMIT = 1e12  # finite, but far above any quantity in a search
_MINUTE_DECIMALS = 2  # of a position: a hundredth of a minute of latitude is about 19 m
_MOST_QUOTED_CHARACTERS = 40  # of what was typed, so that a long paste cannot swamp an error message

# What may follow the unit in a title: a remark in brackets, or the "of ..." in "% of the wind".
_AFTER_THE_UNIT = re.compile(r"\(.*| of .*")

# A drop-down box stays narrow however long its choices are. Its open list is wide enough for all of them.
_CHOICE_WIDTH_CHARACTERS = 12
_LIST_SCROLL_BAR_PX = 24
_MOST_CHOICES_SHOWN = 20  # a longer list scrolls, so that it fits a small screen
_MOST_MATCHES_SHOWN = 15  # the same, for the list under a search

_PROSE_LINES = 3  # longer prose scrolls
_PROSE_FRAME_PX = 4  # room for the box's border


class Entry(QWidget, Generic[Value]):
    """One place in a form where a value is entered. It wraps the `inner` widget, which takes the focus."""

    edited = Signal()  # emitted when the planner changes it, but not when `load` does

    def __init__(self, inner: QWidget) -> None:
        super().__init__()
        self.setLayout(row(inner))
        self.setFocusProxy(inner)

    def value(self) -> Value:
        """Return what is entered, or raise `InputError` with the reason why it cannot be read."""
        raise NotImplementedError

    def load(self, value: Value) -> None:
        """Show this value in place of what is entered."""
        raise NotImplementedError

    def echo(self) -> str:
        """Return in words what was understood, or nothing where that is plain to see."""
        return ""

    def is_blank(self) -> bool:
        """Return whether nothing is entered."""
        return False


class Text(Entry[Value | None]):
    """One line of text, which stands for a value of any type.

    `parse` turns the text into a value or raises `InputError`, and `write` turns a value into text.
    `echo` says in words what a value means. The `hint` shows while the line is blank.
    If the entry is `optional`, a blank line has the value None, and the hint should say what that means.
    """

    def __init__(
        self,
        parse: Callable[[str], Value] = str,  # type: ignore[assignment]  # Value is then str
        write: Callable[[Value], str] = str,
        *,
        hint: str = "",
        optional: bool = False,
        echo: Callable[[Value], str] | None = None,
    ) -> None:
        self.line = QLineEdit(placeholderText=hint)
        super().__init__(self.line)
        self._parse = parse
        self._write = write
        self._is_optional = optional
        self._describe = echo
        self._loaded: Value | None = None
        self.line.textEdited.connect(self.edited)

    def load(self, value: Value | None) -> None:
        self._loaded = value
        if value is None:
            self.line.setText("")
        else:
            self.line.setText(self._write(value))

    def value(self) -> Value | None:
        text = self.line.text()

        # A loaded value may have more digits than it shows. It keeps them until its text is changed.
        if self._loaded is not None and text == self._write(self._loaded):
            return self._loaded

        if self._is_optional and self.is_blank():
            return None
        return self._parse(text.strip())

    def echo(self) -> str:
        if self._describe is None or self.is_blank():
            return ""
        value = self.value()
        if value is None:
            return ""
        return self._describe(value)

    def is_blank(self) -> bool:
        return not self.line.text().strip()


class Number(Text[float]):
    """A number from `least` to `most`.

    It may be typed with a unit. It is then converted to the unit that its title names, so that "10 km"
    under the title "Visibility, NM" is 5.4.
    """

    def __init__(self, least: float, most: float, hint: str, optional: bool) -> None:
        super().__init__(self._parse_amount, exact, hint=hint, optional=optional)
        self.title = ""  # set by the form that holds it
        self._least = least
        self._most = most

    def _parse_amount(self, text: str) -> float:
        """Return the typed number in the title's unit."""
        ends_with_unit = text[-1:].isalpha() or text.endswith("%")
        wanted_unit = ""
        if ends_with_unit:
            wanted_unit = _unit_in_title(self.title)
        return parse_amount(text, self._least, self._most, wanted_unit)


def _unit_in_title(title: str) -> str:
    """Return the last unit that a title names between its commas, or nothing if it names none."""
    for part in reversed(title.split(",")):
        unit = unit_named(_AFTER_THE_UNIT.sub("", part))
        if unit:
            return unit
    return ""


def number(
    least: float = 0, most: float = _NO_UPPER_LIMIT, *, hint: str = "", optional: bool = False
) -> Number:
    """Make an entry for a number from `least` to `most`."""
    return Number(least, most, hint, optional)


def whole(least: int, most: int, *, hint: str = "", optional: bool = False) -> Text[int]:
    """Make an entry for a whole number from `least` to `most`."""
    return Text(lambda text: parse_whole(text, least, most), hint=hint, optional=optional)


class PositionText(Text[Position]):
    """A position, a town, or a bearing and a distance from one."""

    def __init__(self, near: Position | None) -> None:
        parse = partial(position_or_town, near=near)
        super().__init__(parse, written_position, hint="57-54.0N/009-36.0W, or 5 NM S of Penzance")
        self._near = near

    def echo(self) -> str:
        """Say where the position is, and from which town it was measured if one was named."""
        where = self.value()
        if where is None:
            return ""
        understood_as = parse_place(self.line.text().strip(), self._near).understood_as
        if understood_as:
            return f"{written_position(where)} = {understood_as}"
        return _describe_position(where)


def position(near: Position | None = None) -> Text[Position]:
    """Make an entry for a position. If it is known to lie `near` some place, far towns do not count."""
    return PositionText(near)


def written_position(where: Position) -> str:
    """Return a position in degrees and minutes, as an entry shows it."""
    latitude, longitude = where
    return format_position(latitude, longitude, _MINUTE_DECIMALS)


def _describe_position(where: Position) -> str:
    """Return a position in two notations and from the nearest town, so that a slip in typing stands out."""
    latitude, longitude = where
    return f"{written_position(where)} = {latitude:.4f}, {longitude:.4f}, {from_nearest_town(where)}"


def moment(
    hint: str = "0610, 40 min ago, or 121830Z DEC 26",
    *,
    optional: bool = False,
    now: Clock | None = None,
    around: datetime | timedelta = _NO_TIME,
) -> Text[datetime]:
    """Make an entry for a time. `now` and `around` are as in `typed_time`."""
    # "40 min ago" is counted from when it is typed, however long the form then stays open.
    # So the first reading of the text is kept until the next edit.
    parse = lru_cache(maxsize=1)(partial(typed_time, now=now, around=around))
    describe = partial(_describe_time, now=now)

    entry = Text(parse, written_time, hint=hint, optional=optional, echo=describe)
    entry.edited.connect(lambda: parse.cache_clear())
    return entry


def typed_time(text: str, now: Clock | None = None, around: datetime | timedelta = _NO_TIME) -> datetime:
    """Read a time as a planner types it, such as "0610" or "40 min ago".

    `now` is a case's own clock, to use in place of the computer's. A time with no date is taken to be
    the one nearest to `around`, which is either a moment or how long after now.
    """
    present = _read_clock(now)
    if isinstance(around, timedelta):
        around = present + around
    return parse_near(text, present, around)


def written_time(when: datetime) -> str:
    """Return a UTC time with its whole date, as an entry shows it."""
    return f"{when:%Y-%m-%d %H:%M}Z"


def _describe_time(when: datetime, now: Clock | None) -> str:
    """Return a time in words, as a date-time group and from now, so that a wrong day stands out."""
    lapse = when - _read_clock(now)
    if lapse > _NO_TIME:
        from_now = f"in {format_lapse(lapse)}"
    elif lapse < _NO_TIME:
        from_now = f"{format_lapse(lapse)} ago"
    else:
        from_now = "now"
    return f"{format_time(when)} {when.year} = {format_group(when)}, {from_now}"


def _read_clock(clock: Clock | None) -> datetime:
    """Return the time by this clock, or by the computer's if there is none."""
    if clock is None:
        return utc_now()
    return clock()


class Choice(Entry[Value]):
    """A drop-down list. `choices` maps each value to the words that stand for it."""

    def __init__(self, choices: Mapping[Value, str]) -> None:
        self.combo = QComboBox(
            minimumContentsLength=_CHOICE_WIDTH_CHARACTERS, maxVisibleItems=_MOST_CHOICES_SHOWN
        )
        super().__init__(self.combo)
        self._choice_values = list(choices)

        self.combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.combo.addItems(list(choices.values()))
        open_list = self.combo.view()
        open_list.setMinimumWidth(open_list.sizeHintForColumn(0) + _LIST_SCROLL_BAR_PX)
        self.combo.activated.connect(self.edited)

    def load(self, value: Value) -> None:
        self.combo.setCurrentIndex(self._choice_values.index(value))

    def value(self) -> Value:
        return self._choice_values[self.combo.currentIndex()]


class SearchedChoice(Choice[Value]):
    """A long drop-down list, which is narrowed by typing any of a choice's words.

    When the planner leaves it, the best match is taken and is shown in full.
    """

    def __init__(self, choices: Mapping[Value, str]) -> None:
        super().__init__(choices)
        self._line = QLineEdit(placeholderText="Type to search")
        self._offered = QStringListModel(self)
        # Whether the planner has typed since a match was last taken. The line's own `isModified` will not do,
        # since the list of matches clears it.
        self._is_searching = False
        self.combo.setLineEdit(self._line)
        self.combo.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)

        # Qt's own completer matches only the start of a choice. This one shows all that `_matches` finds.
        completer = QCompleter(self._offered, self, maxVisibleItems=_MOST_MATCHES_SHOWN)
        completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.combo.setCompleter(None)  # type: ignore[arg-type]
        self._line.setCompleter(completer)

        self._line.textEdited.connect(self._offer_matches)
        self._line.editingFinished.connect(self._take_best_match)
        completer.activated.connect(self._take_best_match)
        self.combo.currentIndexChanged.connect(self._show_start_of_text)

    def value(self) -> Value:
        matches = self._matches()
        if self.is_blank() or not matches:
            typed = self._line.text()[:_MOST_QUOTED_CHARACTERS]
            raise InputError(f"nothing in the list has the words '{typed}'")
        return self._choice_values[self.combo.findText(matches[0])]

    def is_blank(self) -> bool:
        return not self._line.text().strip()

    def _matches(self) -> list[str]:
        """Return the choices that hold every typed word, in capitals or not, with the best first."""
        typed = self._line.text().casefold()
        words = typed.replace(",", " ").split()

        same_as_typed = []
        beginning_as_typed = []
        others = []
        for index in range(self.combo.count()):
            text = self.combo.itemText(index)
            folded = text.casefold()
            if folded == typed:
                same_as_typed.append(text)
            elif folded.startswith(typed):
                beginning_as_typed.append(text)
            elif all(word in folded for word in words):
                others.append(text)
        return same_as_typed + beginning_as_typed + others

    def _offer_matches(self) -> None:
        """Fill the list under the line with the choices that match what is typed so far."""
        self._is_searching = True
        self._offered.setStringList(self._matches())

    def _take_best_match(self) -> None:
        """Choose the best match for newly typed words, if there is one, and show it in their place."""
        matches = self._matches()
        if self.is_blank() or not matches:
            return

        chosen_text = self.combo.itemText(self.combo.currentIndex())
        is_untouched = not self._is_searching and self._line.text() == chosen_text
        if is_untouched:
            return

        self._is_searching = False
        best_match = matches[0]
        self.combo.setCurrentIndex(self.combo.findText(best_match))
        self._line.setText(best_match)
        self._show_start_of_text()
        self.edited.emit()

    def _show_start_of_text(self) -> None:
        """Scroll the line back, since Qt shows the end of a choice that is too long for it."""
        self._line.setCursorPosition(0)


class Switch(Entry[bool]):
    """A check box."""

    def __init__(self, text: str) -> None:
        self.box = QCheckBox(with_literal_ampersands(text))
        super().__init__(self.box)
        self.box.clicked.connect(self.edited)

    def load(self, value: bool) -> None:
        self.box.setChecked(bool(value))

    def value(self) -> bool:
        return self.box.isChecked()


class Prose(Entry[str]):
    """A few lines of free text. Tab goes on to the next entry. It never emits `edited`."""

    def __init__(self) -> None:
        self.box = QPlainTextEdit(tabChangesFocus=True)
        super().__init__(self.box)
        self.box.setFixedHeight(_PROSE_LINES * self.fontMetrics().lineSpacing() + _PROSE_FRAME_PX)

    def load(self, value: str) -> None:
        self.box.setPlainText(value)

    def value(self) -> str:
        return self.box.toPlainText()

"""The kinds of entry that forms are made of. Each reads its value, or raises `InputError` with the reason."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from functools import lru_cache, partial
from typing import Generic, TypeVar

from PySide6.QtCore import QStringListModel, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QLineEdit, QPlainTextEdit, QWidget

from survsearch.errors import InputError
from survsearch.notation.numbers import exact, parse_amount, parse_whole
from survsearch.notation.positions import Position, format_position, parse_position
from survsearch.notation.times import (
    format_group,
    format_lapse,
    format_time,
    parse_near,
    utc_now,
)
from survsearch.notation.units import unit_named
from survsearch.sea.places import from_nearest_town, position_or_town
from survsearch_gui.widgets.basic import row

V = TypeVar("V")
Clock = Callable[[], datetime]


class Entry(QWidget, Generic[V]):
    edited = Signal()  # by the planner, not by `load`

    def __init__(self, inner: QWidget) -> None:
        super().__init__()
        self.setLayout(row(inner))
        self.setFocusProxy(inner)

    def value(self) -> V:
        raise NotImplementedError

    def load(self, value: V) -> None:
        raise NotImplementedError

    def echo(self) -> str:
        """What was understood, where that is not plain to see."""
        return ""

    def is_blank(self) -> bool:
        return False


class Text(Entry[V | None]):
    """With `optional`, a blank is None, and the placeholder says what that means."""

    def __init__(
        self,
        parse: Callable[[str], V] = str,  # type: ignore[assignment]  # V is then str
        write: Callable[[V], str] = str,
        *,
        hint: str = "",
        optional: bool = False,
        echo: Callable[[V], str] | None = None,
    ) -> None:
        self.line = QLineEdit(placeholderText=hint)
        super().__init__(self.line)
        self._parse, self._write, self._optional, self._echo = parse, write, optional, echo
        self._loaded: V | None = None
        self.line.textEdited.connect(self.edited)

    def load(self, value: V | None) -> None:
        self._loaded = value
        self.line.setText("" if value is None else self._write(value))

    def value(self) -> V | None:
        text = self.line.text()
        # What was loaded may have more digits than it shows.
        if self._loaded is not None and text == self._write(self._loaded):
            return self._loaded
        return None if self._optional and self.is_blank() else self._parse(text.strip())

    def echo(self) -> str:
        if self._echo is None or self.is_blank():
            return ""
        value = self.value()
        return "" if value is None else self._echo(value)

    def is_blank(self) -> bool:
        return not self.line.text().strip()


class Number(Text[float]):
    """It may be typed with a unit, which is converted to the one that its title names."""

    def __init__(self, least: float, most: float, hint: str, optional: bool) -> None:
        super().__init__(self._amount, exact, hint=hint, optional=optional)
        self.title, self._bounds = "", (least, most)

    def _amount(self, text: str) -> float:
        has_unit = text[-1:].isalpha() or text.endswith("%")
        named = (unit_named(re.sub(r"\(.*| of .*", "", part)) for part in reversed(self.title.split(",")))
        return parse_amount(text, *self._bounds, next(filter(None, named), "") if has_unit else "")


def number(least: float = 0, most: float = 1e12, *, hint: str = "", optional: bool = False) -> Number:
    return Number(least, most, hint, optional)


def whole(least: int, most: int, *, hint: str = "", optional: bool = False) -> Text[int]:
    return Text(lambda text: parse_whole(text, least, most), hint=hint, optional=optional)


def written_position(where: Position) -> str:
    return format_position(*where, 2)


def position(near: Position | None = None) -> Text[Position]:
    """With `near`, a town's name will do."""

    def echo(where: Position) -> str:
        return f"{written_position(where)} = {where[0]:.4f}, {where[1]:.4f}, {from_nearest_town(where)}"

    parse = partial(position_or_town, near=near) if near else parse_position
    return Text(
        parse, written_position, hint="a town, or a position" if near else "57-54.0N/009-36.0W", echo=echo
    )


def typed_time(text: str, now: Clock | None = None, around: datetime | timedelta = timedelta()) -> datetime:
    """now: a case's, in place of the computer's. around: a moment, or how long after now."""
    present = (now or utc_now)()
    return parse_near(text, present, present + around if isinstance(around, timedelta) else around)


def written_time(when: datetime) -> str:
    return f"{when:%Y-%m-%d %H:%M}Z"


def moment(
    hint: str = "0610, 40 min ago, or 121830Z DEC 26", *, optional: bool = False, now: Clock | None = None,
    around: datetime | timedelta = timedelta(),
) -> Text[datetime]:  # fmt: skip
    def echo(when: datetime) -> str:
        lapse = when - (now or utc_now)()
        relative = (
            f"in {format_lapse(lapse)}"
            if lapse > timedelta()
            else f"{format_lapse(lapse)} ago"
            if lapse
            else "now"
        )
        return f"{format_time(when)} {when.year} = {format_group(when)}, {relative}"

    # "40 min ago" is counted from when it is typed, however long the form then stays open.
    parse = lru_cache(maxsize=1)(partial(typed_time, now=now, around=around))
    entry = Text(parse, written_time, hint=hint, optional=optional, echo=echo)
    entry.edited.connect(lambda: parse.cache_clear())
    return entry


class Choice(Entry[V]):
    def __init__(self, choices: Mapping[V, str]) -> None:
        self.combo = QComboBox(minimumContentsLength=12, maxVisibleItems=20)
        super().__init__(self.combo)
        self.combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._keys = list(choices)
        self.combo.addItems(list(choices.values()))
        self.combo.view().setMinimumWidth(self.combo.view().sizeHintForColumn(0) + 24)
        self.combo.activated.connect(self.edited)

    def load(self, value: V) -> None:
        self.combo.setCurrentIndex(self._keys.index(value))

    def value(self) -> V:
        return self._keys[self.combo.currentIndex()]


class SearchedChoice(Choice[V]):
    """For a long list: typing any words narrows it. On leaving, the first that fits is taken, and shown."""

    def __init__(self, choices: Mapping[V, str]) -> None:
        super().__init__(choices)
        self._line, self._fitting = QLineEdit(placeholderText="Type to search"), QStringListModel(self)
        self.combo.setLineEdit(self._line)
        self.combo.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        completer = QCompleter(self._fitting, self, maxVisibleItems=15)
        completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.combo.setCompleter(None)  # type: ignore[arg-type]
        self._line.setCompleter(completer)
        self._line.textEdited.connect(lambda: self._fitting.setStringList(self._found()))
        self._line.editingFinished.connect(self._settle)
        completer.activated.connect(self._settle)
        self.combo.currentIndexChanged.connect(lambda: self._line.setCursorPosition(0))

    def _found(self) -> list[str]:
        typed = self._line.text().casefold()
        texts = [self.combo.itemText(index) for index in range(self.combo.count())]
        fitting = [
            text for text in texts if all(word in text.casefold() for word in typed.replace(",", " ").split())
        ]
        return sorted(
            fitting, key=lambda text: (text.casefold() != typed, not text.casefold().startswith(typed))
        )

    def _settle(self) -> None:
        found = self._found()
        if (
            found
            and not self.is_blank()
            and (
                self._line.isModified() or self._line.text() != self.combo.itemText(self.combo.currentIndex())
            )
        ):
            self.combo.setCurrentIndex(self.combo.findText(found[0]))
            self._line.setText(found[0])
            self._line.setCursorPosition(0)
            self.edited.emit()

    def is_blank(self) -> bool:
        return not self._line.text().strip()

    def value(self) -> V:
        if self.is_blank() or not (found := self._found()):
            raise InputError(f"nothing in the list has the words '{self._line.text():.40}'")
        return self._keys[self.combo.findText(found[0])]


class Switch(Entry[bool]):
    def __init__(self, text: str) -> None:
        self.box = QCheckBox(text.replace("&", "&&"))
        super().__init__(self.box)
        self.box.clicked.connect(self.edited)

    def load(self, value: bool) -> None:
        self.box.setChecked(bool(value))

    def value(self) -> bool:
        return self.box.isChecked()


class Prose(Entry[str]):
    def __init__(self) -> None:
        self.box = QPlainTextEdit(tabChangesFocus=True)
        super().__init__(self.box)
        self.box.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 4)

    def load(self, value: str) -> None:
        self.box.setPlainText(value)

    def value(self) -> str:
        return self.box.toPlainText()

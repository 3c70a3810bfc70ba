"""The search objects as tabs. An object that another may become has a tab of its own, which says when."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache, partial

from PySide6.QtWidgets import QToolButton, QWidget

from survsearch.case.conditions import Conditions
from survsearch.case.later_objects import LaterObject, as_first, changes_among
from survsearch.case.objects import SearchObject
from survsearch.drift.changes import Change
from survsearch.errors import InputError
from survsearch.notation.chances import parse_chance, written_chance
from survsearch.notation.times import HOUR, format_group, format_time, utc_now
from survsearch_gui.dialogs.object_form import ObjectForm
from survsearch_gui.widgets.basic import Label, column, holder, row, small_button
from survsearch_gui.widgets.entries import Clock, Text, typed_time, written_time
from survsearch_gui.widgets.form import FieldError, Form
from survsearch_gui.widgets.repeated import Repeated

_MOST_OBJECTS = 8  # as many as a case accepts

# A time with no date is read as the one nearest to 11 hours after the moment that it follows, and so lies
# from 1 hour before that moment to 23 hours after it.
_EXPECTED_AFTER = 11 * HOUR


def _time_after(follows: Clock, now: Clock, hint: str, *, optional: bool = False) -> Text[datetime]:
    """Make an entry for a time that takes any missing date from the moment that it `follows`."""

    # "40 min ago" is counted from when it is typed, so the first reading is kept until the next edit.
    @lru_cache(maxsize=1)
    def parse_around(text: str, expected: datetime) -> datetime:
        return typed_time(text, now, expected)

    def parse(text: str) -> datetime:
        return parse_around(text, follows() + _EXPECTED_AFTER)

    def describe(when: datetime) -> str:
        return f"{format_time(when)} = {format_group(when)}"

    entry = Text(parse, written_time, hint=hint, optional=optional, echo=describe)
    entry.edited.connect(lambda: parse_around.cache_clear())
    return entry


class ChangeForm(Form):
    """When an object changes, and how likely that is. It `follows` the incident, or the change before it."""

    def __init__(self, follows: Clock, now: Clock) -> None:
        super().__init__(
            earliest=("Between, UTC", _time_after(follows, now, "0200")),
            latest=("And", _time_after(self.opens, now, "0600; blank if the time is known", optional=True)),
            chance=("How likely", Text(parse_chance, written_chance, hint="sure, 1 in 3, or 33 %")),
        )
        self._follows = follows

    def opens(self) -> datetime:
        """Return the change's earliest time or, while that cannot be read, the moment that it follows."""
        try:
            return self.value("earliest")
        except InputError:
            return self._follows()

    def change_from(self, before: int) -> Change:
        """Return the change of the object at this place in the list, or raise `InputError`."""
        values = self.values()
        earliest = values["earliest"]
        latest = values["latest"] or earliest
        if latest < earliest:
            cause = f"the change ends at {format_group(latest)}, before it begins at {format_group(earliest)}"
            raise FieldError(cause, self.entries["latest"])
        return Change(before=before, earliest=earliest, latest=latest, chance=values["chance"])


@dataclass
class _Page:
    """What a tab holds beside its object's form."""

    heading: Label  # names the object that changes into this one
    change: ChangeForm
    may_become: QToolButton
    origin: ObjectForm | None = None  # the form of the object that changes; None for a first object


class ObjectTabs(Repeated[SearchObject, ObjectForm]):
    """A tab for each search object. Each has a button that adds a tab for what it may become.

    `conditions` is as in `ObjectForm`. `began` returns when the drift began, or raises `InputError` while
    that is half typed. `now` is the case's clock.
    """

    def __init__(
        self,
        objects: Sequence[SearchObject],
        conditions: Callable[[], Conditions],
        began: Clock,
        now: Clock = utc_now,
    ) -> None:
        self._began = began
        self._now = now
        self._time_opened = now()
        self.pages: dict[ObjectForm, _Page] = {}
        make_form = partial(ObjectForm, conditions=conditions)
        super().__init__("object", make_form, [as_first(each) for each in objects], _MOST_OBJECTS)

        for after, change in changes_among(objects).items():
            page = self.pages[self.forms[after]]
            page.origin = self.forms[change.before]
            page.change.load(change)
        self._number_of_forms_changed()

    def fold(self, *names: str) -> None:
        """Fold these rows away in every form. While any are folded, so are the buttons that add a change."""
        super().fold(*names)
        for page in self.pages.values():
            page.may_become.setVisible(not names)

    def show_dates(self) -> None:
        """Say again under each time how it is read, since its date follows the times before it."""
        for page in self.pages.values():
            page.change.fold()

    def _record_of(self, form: ObjectForm) -> SearchObject:
        """Return a tab's object, with the change that leads to it if there is one."""
        page = self.pages[form]
        if page.origin is None:
            return form.record()
        change = page.change.change_from(self.forms.index(page.origin))
        return LaterObject.of(form.record(), change)

    def _page_for(self, form: ObjectForm) -> QWidget:
        """Put the rows of a change above an object's form, and the button that adds a change below it."""
        change = ChangeForm(partial(self._moment_before, form), self._now)
        page = _Page(Label(bold=True), change, small_button("May become…"))
        self.pages[form] = page

        page.may_become.setToolTip("It may capsize or swamp, or its crew may take to a raft.")
        page.may_become.clicked.connect(lambda: self._add_change_of(form))
        form.edited.connect(self._name_origins)
        change.edited.connect(self.show_dates)
        return holder(column(page.heading, change, form, row(page.may_become, None), None))

    def _moment_before(self, form: ObjectForm) -> datetime:
        """Return the moment that the change to a form's object follows, as far as that can be read yet."""
        origin = self.pages[form].origin
        if origin is not None and self.pages[origin].origin is not None:
            return self.pages[origin].change.opens()
        try:
            return self._began()
        except InputError:
            return self._time_opened

    def _add_change_of(self, origin: ObjectForm) -> None:
        """Add a tab for what an object may become, and bring it to the front."""
        self._add_blank_form()
        page = self.pages[self.forms[-1]]
        page.origin = origin
        self._number_of_forms_changed()
        page.change.entries["earliest"].setFocus()

    def _remove_form(self, index: int) -> None:
        """Remove a tab. What its object became then comes from the one before it, or is a first object."""
        form = self.forms[index]
        removed = self.pages.pop(form)
        for page in self.pages.values():
            if page.origin is form:
                page.origin = removed.origin
        super()._remove_form(index)

    def _number_of_forms_changed(self) -> None:
        """Show on each tab what suits it: a first object has a weight, and a later one has a change."""
        super()._number_of_forms_changed()
        n_first = sum(page.origin is None for page in self.pages.values())
        for index, form in enumerate(self.forms):
            page = self.pages[form]
            is_later = page.origin is not None
            page.heading.setVisible(is_later)
            page.change.setVisible(is_later)
            page.may_become.setEnabled(len(self.forms) < _MOST_OBJECTS)
            form.show_rows(weight=not is_later and n_first > 1)
            form.retitle(leeway="It becomes" if is_later else "What is adrift")
            if page.origin is not None:
                self.setTabText(index, f"Object {index + 1}, from {self.forms.index(page.origin) + 1}")
        self._name_origins()

    def _name_origins(self) -> None:
        """Say above each change which object it is that changes."""
        for page in self.pages.values():
            if page.origin is not None:
                number = self.forms.index(page.origin) + 1
                name = page.origin.entries["leeway"].combo.currentText()
                page.heading.setText(f"A change of object {number}: {name}")

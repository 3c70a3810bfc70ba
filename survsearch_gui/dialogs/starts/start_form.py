"""The form of one account of how the incident began. It shows only the rows of the kind that is chosen."""

import re
from collections.abc import Sequence
from itertools import pairwise
from string import ascii_uppercase

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from survsearch.drift.starts.alert import AlertStart
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.numbers import parse_number
from survsearch.notation.weights import StatedWeight, parse_stated_weight, written_weight
from survsearch.record import MAX_NAME_LENGTH
from survsearch_gui.dialogs.starts.kind_form import Context, KindForm
from survsearch_gui.dialogs.starts.kinds import KIND_FORMS
from survsearch_gui.dialogs.starts.own_objects import ObjectOnOffer, OwnObjects
from survsearch_gui.widgets.basic import Label, column
from survsearch_gui.widgets.entries import Choice, Text
from survsearch_gui.widgets.form import Form


class StartForm(QWidget):
    """The choice of a kind, that kind's own form, and the rows that every start has."""

    edited = Signal(str)

    def __init__(self, context: Context, start: Start | None) -> None:
        super().__init__()
        self._context = context
        self._start_before = start
        self._is_folded = False
        self._is_one_of_several = False
        self._forms: dict[type[KindForm], KindForm] = {}  # each is made when it is first chosen, and kept

        self.choice = Form(kind=("What do you know?", Choice({kind: kind.title for kind in KIND_FORMS})))
        weight = Text(parse_stated_weight, written_weight, hint="likely, possible, unlikely, 3, or 60 %")
        self.shared = Form(
            name=("Name", Text(hint="such as Engine failure off the point")),
            weight=("How likely", weight),
            objects=("Its objects", OwnObjects()),
            initial_survival=("Alive at first, %", _chance_in_per_cent()),
        )
        self.shared.entries["name"].line.setMaxLength(MAX_NAME_LENGTH)
        self.advice = Label(tone="warning")
        self.advice.hide()

        self.saved_weight = start.weight if start else 1.0
        if start:
            self.choice.load({"kind": next(kind for kind in KIND_FORMS if kind.can_show(start))})
            self.shared.load(vars(start) | {"weight": StatedWeight(start.weight)})
        else:
            self.shared.load({"weight": StatedWeight(1.0), "initial_survival": 1.0}, defaults=["weight"])
        first_form = self._new_form(self.choice.value("kind"))
        self._column = column(self.choice, first_form, self.advice, self.shared)
        self.setLayout(self._column)
        self._show_chosen_kind()
        if start:
            self.kind_form.show_start(start)

        self.choice.edited.connect(self._show_chosen_kind)
        self.choice.edited.connect(self.edited)
        self.shared.edited.connect(self.edited)

    @property
    def kind_form(self) -> KindForm:
        return self._forms[self.choice.value("kind")]

    def _new_form(self, kind: type[KindForm]) -> KindForm:
        """Make the form of a kind, and keep it."""
        form = kind(self._context)
        form.edited.connect(self.edited)
        self._forms[kind] = form
        return form

    def _show_chosen_kind(self) -> None:
        kind = self.choice.value("kind")
        if kind not in self._forms:
            form = self._new_form(kind)
            self._column.insertWidget(1, form)
            self._put_next_in_tab_order(form)
        for own_kind, form in self._forms.items():
            form.setVisible(own_kind is kind)
        self._fold_rows()

    def _put_next_in_tab_order(self, new_form: KindForm) -> None:
        """Make Tab go from the choice of a kind into a new form's rows. Qt would put them last."""
        for stop, next_stop in pairwise([*_tab_stops_in(self.choice), *_tab_stops_in(new_form)]):
            QWidget.setTabOrder(stop, next_stop)

    def show_rows(self, *, weight: bool) -> None:
        """Show the weight, and what else tells starts apart, only while there are several."""
        self._is_one_of_several = weight
        self._fold_rows()

    def offer_objects(self, objects: Sequence[ObjectOnOffer]) -> None:
        self.shared.entries["objects"].offer(objects)

    def fold(self, *names: str) -> None:
        """Fold away the rows that few incidents need if any are named, and otherwise unfold them."""
        self._is_folded = bool(names)
        self._fold_rows()

    def _fold_rows(self) -> None:
        """Leave in sight only the rows that apply. One that holds something is never put away."""
        if self._is_folded:
            self.kind_form.fold(*self.kind_form.further_rows)
        else:
            self.kind_form.fold()

        objects = self.shared.entries["objects"]
        has_choice_of_objects = self._is_one_of_several and len(objects.on_offer) > 1
        is_in_sight = {
            "name": self._is_one_of_several or not self._is_folded or bool(self.typed_name()),
            "weight": self._is_one_of_several,
            "objects": has_choice_of_objects or not objects.is_blank(),
            "initial_survival": not self._is_folded,
        }
        self.shared.fold(*[name for name, is_shown in is_in_sight.items() if not is_shown])
        self.shared.setVisible(any(is_in_sight.values()))

    def show_advice(self, starts: Sequence[Start]) -> None:
        """Say under the kind's rows what the planner should be told of these starts."""
        sentences = [sentence for start in starts for sentence in start.advice()]
        self.advice.say_or_hide("\n".join(dict.fromkeys(sentences)), "warning")

    # Each position of a saved alert has a tab of its own, but a new text takes the place of them all.

    @property
    def saved_alert_text(self) -> str:
        """Return the text of the saved alert that this form was filled from, or nothing if there is none."""
        if isinstance(self._start_before, AlertStart):
            return self._start_before.text
        return ""

    def has_new_alert(self) -> bool:
        """Say whether a saved alert's text has been changed to another that can be read."""
        try:
            starts = self.kind_form.starts() if self.saved_alert_text else ()
        except InputError:
            return False
        return any(isinstance(start, AlertStart) and start.text != self.saved_alert_text for start in starts)

    def stand_for_whole_alert(self, weight: float) -> None:
        """Give every position of the new text from now on, with this weight between them."""
        assert isinstance(self._start_before, AlertStart)
        source = re.escape(self._start_before.source)
        name = re.sub(rf"(^|[:,] ){source}$", "", self.typed_name(), flags=re.IGNORECASE)
        self._start_before = None
        self.saved_weight = weight
        self.shared.load({"name": name, "weight": StatedWeight(weight)})

    # Reading the form

    def typed_name(self) -> str:
        return self.shared.value("name")

    def stated_weight(self) -> StatedWeight:
        """Return the weight as it is typed, or raise `InputError`. A lone start's is not read."""
        if not self._is_one_of_several:
            return StatedWeight(self.saved_weight)
        return self.shared.value("weight")

    def previewed(self) -> tuple[Start, ...]:
        """Return the starts as far as is needed to draw and name them, or raise `InputError`."""
        try:
            return self._named(self.kind_form.starts())  # advice may depend on the time
        except InputError:
            return self._named(self.kind_form.previewed())

    def starts(self, weight: float = 1.0) -> tuple[Start, ...]:
        """Return the starts that are entered, which share this weight, or raise `InputError`."""
        own_starts = self._named(self.kind_form.starts())
        total_weight = sum(start.weight for start in own_starts)
        fields = {name: self.shared.value(name) for name in ("initial_survival", "objects")}
        return tuple(
            start.changed(weight=weight * (start.weight / total_weight), **fields) for start in own_starts
        )

    def _named(self, starts: tuple[Start, ...]) -> tuple[Start, ...]:
        """Return those of the kind's starts that belong to this tab, each with a name of its own."""
        name = self.typed_name()
        before = self._start_before
        if before and len(starts) > 1:
            # Each of a saved pair reopens in a tab of its own, which must not give the other one again.
            starts = tuple(start for start in starts if start.points == before.points)[:1] or starts
            if len(starts) > 1 and name == before.name:
                name = ""  # it is the name of a start of another kind, which these replace

        if len(starts) == 1:
            return tuple(start.changed(name=name or start.name) for start in starts)
        named = []
        for letter, start in zip(ascii_uppercase, starts, strict=False):
            own_name = start.name or f"Position {letter}"
            if name:
                own_name = f"{name}: {own_name}"
            named.append(start.changed(name=own_name[-MAX_NAME_LENGTH:]))
        return (*named, *starts[len(named) :])


def _tab_stops_in(form: Form) -> list[QWidget]:
    """Return the widgets of a form that the Tab key stops at, row by row. An entry only wraps those."""
    stops = []
    for entry in form.entries.values():
        for widget in entry.findChildren(QWidget):
            takes_tab = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.focusProxy() is None
            if takes_tab and entry.isAncestorOf(widget):  # a list that drops down is a window of its own
                stops.append(widget)
    return stops


def _chance_in_per_cent() -> Text[float]:
    """Return an entry whose value is from 0 to 1, and is typed and shown in per cent."""

    def parse(text: str) -> float:
        per_cent = parse_number(text.removesuffix("%").strip(), 0, 100)
        return per_cent / 100

    def write(chance: float) -> str:
        return f"{100 * chance:g}"

    return Text(parse, write)

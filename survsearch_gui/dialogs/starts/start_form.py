"""The form of one account of how the incident began. It shows only the rows of the kind that is chosen."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from survsearch.drift.starts.start import Start
from survsearch.notation.numbers import parse_number
from survsearch_gui.dialogs.ranges import Range
from survsearch_gui.dialogs.starts.kind_form import Context, KindForm
from survsearch_gui.dialogs.starts.kinds import KIND_FORMS
from survsearch_gui.widgets.basic import column
from survsearch_gui.widgets.entries import Choice, Text, number
from survsearch_gui.widgets.form import Form

# This limit is an assumption, which only refuses a slip in typing. Weights count only relative to each other.
_WEIGHT = Range(1e-6, 1e6)


class StartForm(QWidget):
    """The choice of a kind, that kind's own form, and the rows that every start has."""

    edited = Signal(str)

    def __init__(self, context: Context, start: Start | None) -> None:
        super().__init__()
        self._context = context
        self._start_before = start
        self._is_folded = False
        self._forms: dict[type[KindForm], KindForm] = {}  # each is made when it is first chosen, and kept

        self.choice = Form(kind=("What do you know?", Choice({kind: kind.title for kind in KIND_FORMS})))
        self.shared = Form(
            weight=("Weight", number(*_WEIGHT)),
            initial_survival=("Alive at first, %", _chance_in_per_cent()),
        )
        self._column = column(self.choice, self.shared)
        self.setLayout(self._column)

        if start:
            self.choice.load({"kind": next(kind for kind in KIND_FORMS if kind.can_show(start))})
            self.shared.load(start)
        else:
            self.shared.load({"weight": 1.0, "initial_survival": 1.0})
        self._show_chosen_kind()
        if start:
            self.kind_form.show_start(start)

        self.choice.edited.connect(self._show_chosen_kind)
        self.choice.edited.connect(self.edited)
        self.shared.edited.connect(self.edited)

    @property
    def kind_form(self) -> KindForm:
        return self._forms[self.choice.value("kind")]

    def _show_chosen_kind(self) -> None:
        kind = self.choice.value("kind")
        if kind not in self._forms:
            form = kind(self._context)
            form.edited.connect(self.edited)
            self._forms[kind] = form
            self._column.insertWidget(1, form)
        for own_kind, form in self._forms.items():
            form.setVisible(own_kind is kind)
        self._fold_rows()

        # Qt would put the new rows last in the order of the Tab key.
        earlier: QWidget = self.choice.entries["kind"]
        for entry in (*self.kind_form.entries.values(), *self.shared.entries.values()):
            QWidget.setTabOrder(earlier, entry)
            earlier = entry

    def show_rows(self, *, weight: bool) -> None:
        """Show the weight only while there are several starts to weigh."""
        self.shared.show_rows(weight=weight)

    def fold(self, *names: str) -> None:
        """Fold away the rows that few incidents need if any are named, and otherwise unfold them."""
        self._is_folded = bool(names)
        self._fold_rows()

    def _fold_rows(self) -> None:
        if self._is_folded:
            self.kind_form.fold(*self.kind_form.further_rows)
            self.shared.fold("initial_survival")
        else:
            self.kind_form.fold()
            self.shared.fold()

    def starts(self) -> tuple[Start, ...]:
        """Return the starts that are entered, or raise `InputError`."""
        own_starts = self.kind_form.starts()
        total_weight = sum(start.weight for start in own_starts)
        weight = self.shared.value("weight")
        fields = {"initial_survival": self.shared.value("initial_survival")}
        if self._start_before:
            fields |= {"name": self._start_before.name, "objects": self._start_before.objects}
        return tuple(
            start.changed(weight=weight * (start.weight / total_weight), **fields) for start in own_starts
        )


def _chance_in_per_cent() -> Text[float]:
    """Return an entry whose value is from 0 to 1, and is typed and shown in per cent."""

    def parse(text: str) -> float:
        per_cent = parse_number(text.removesuffix("%").strip(), 0, 100)
        return per_cent / 100

    def write(chance: float) -> str:
        return f"{100 * chance:g}"

    return Text(parse, write)

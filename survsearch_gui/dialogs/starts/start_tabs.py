"""The accounts of how an incident began, as tabs that carry their names and show their shares."""

from collections.abc import Sequence
from functools import partial

from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.numbers import chance, shortened
from survsearch.notation.weights import StatedWeight, weights_from
from survsearch_gui.dialogs.starts.kind_form import Context
from survsearch_gui.dialogs.starts.own_objects import ObjectOnOffer
from survsearch_gui.dialogs.starts.start_form import StartForm
from survsearch_gui.widgets.basic import sentence, with_literal_ampersands
from survsearch_gui.widgets.form import FieldError
from survsearch_gui.widgets.repeated import Repeated

_MOST_STARTS = 20  # an assumption: each is a tab
_MOST_CHARACTERS_OF_NAME = 22  # on a tab, so that three fit side by side


class StartTabs(Repeated[Start, StartForm]):  # type: ignore[type-var]  # a tab may give several starts
    """A tab for each of `starts`. Those `beside` have no tab, but count in the shares."""

    def __init__(
        self, context: Context, starts: Sequence[Start], beside: Sequence[Start], first_number: int
    ) -> None:
        self._first_number = first_number  # of the first tab's start, among all the case's
        self._beside = beside
        self._objects_on_offer: Sequence[ObjectOnOffer] = ()
        self._folded_names: tuple[str, ...] = ()
        super().__init__("start", partial(StartForm, context), starts, _MOST_STARTS)
        self.add_button.setToolTip("Add another account of how it began, which may be true instead.")
        self.edited.connect(self._drop_replaced_alerts)
        self.edited.connect(self._show_names_and_shares)

    @property
    def form_in_front(self) -> StartForm:
        return self.forms[min(self.currentIndex(), len(self.forms) - 1)]

    def starts(self) -> tuple[Start, ...]:
        """Return every tab's starts. If one raises `InputError`, bring it to the front and raise that."""
        for index, form in enumerate(self.forms):
            try:
                form.starts()
                form.stated_weight()
            except InputError:
                self.setCurrentIndex(index)
                raise

        starts: list[Start] = []
        for form, weight in zip(self.forms, self._weights(), strict=True):
            starts += form.starts(weight)
        return tuple(starts)

    def offer_objects(self, objects: Sequence[ObjectOnOffer]) -> None:
        """Let each start name its own objects from among these."""
        self._objects_on_offer = objects
        self._show_rows_that_apply()

    def fold(self, *names: str) -> None:
        """Fold away the rows that few incidents need, if any are named. "Add start" stays in sight."""
        self._folded_names = names
        self._show_rows_that_apply()

    def _weights(self) -> list[float]:
        """Return each tab's weight, or raise `InputError`."""
        if not self._has_several():
            return [self.forms[0].saved_weight]

        stated = [StatedWeight(start.weight) for start in self._beside]
        stated += [form.stated_weight() for form in self.forms]
        try:
            return weights_from(stated)[len(self._beside) :]
        except InputError as error:
            raise FieldError(str(error), self.form_in_front.shared.entries["weight"]) from None

    def _drop_replaced_alerts(self) -> None:
        """When one tab of a saved alert gets a new text, close its other tabs and give it their weight."""
        changed = next((form for form in self.forms if form.has_new_alert()), None)
        if changed is None:
            return
        of_same_alert = [form for form in self.forms if form.saved_alert_text == changed.saved_alert_text]
        changed.stand_for_whole_alert(sum(form.saved_weight for form in of_same_alert))
        for form in of_same_alert:
            if form is not changed:
                self._remove_form(self.forms.index(form))

    def _has_several(self) -> bool:
        return len(self.forms) + len(self._beside) > 1

    def _add_blank_form(self) -> None:
        super()._add_blank_form()
        self.form_in_front.choice.entries["kind"].setFocus()

    def _number_of_forms_changed(self) -> None:
        super()._number_of_forms_changed()
        self._show_rows_that_apply()

    def _show_rows_that_apply(self) -> None:
        for form in self.forms:
            form.offer_objects(self._objects_on_offer)
            form.fold(*self._folded_names)
            form.show_rows(weight=self._has_several())
        self._show_names_and_shares()

    def _show_names_and_shares(self) -> None:
        """Title each tab with its start's name and share, and say the share under its weight too."""
        titles = []
        for number, form in enumerate(self.forms, self._first_number):
            usual_title = f"Start {number}" if self._has_several() else "Start"
            titles.append(shortened(form.typed_name() or usual_title, _MOST_CHARACTERS_OF_NAME))

        if self._has_several():
            for index, share in enumerate(self._shown_shares()):
                titles[index] += f" ({chance(share)})"
        for index, title in enumerate(titles):
            self.setTabText(index, with_literal_ampersands(title))

    def _shown_shares(self) -> list[float]:
        """Say each tab's share under its weight, and return them. If there are none yet, say why."""
        try:
            weights = self._weights()
        except InputError as error:
            for form in self.forms:
                form.shared.remark("weight", sentence(error), "warning")
            return []

        whole = sum(weights) + sum(start.weight for start in self._beside)
        shares = [weight / whole for weight in weights]
        for form, share in zip(self.forms, shares, strict=True):
            form.shared.remark("weight", f"A chance of {chance(share)} that it began so, before any search.")
        return shares

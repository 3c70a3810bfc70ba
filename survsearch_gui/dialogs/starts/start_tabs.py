"""The accounts of how an incident began, as tabs."""

from collections.abc import Sequence
from functools import partial

from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch_gui.dialogs.starts.kind_form import Context
from survsearch_gui.dialogs.starts.start_form import StartForm
from survsearch_gui.widgets.repeated import Repeated

_MOST_STARTS = 20  # an assumption: each is a tab


class StartTabs(Repeated[Start, StartForm]):  # type: ignore[type-var]  # a tab may give several starts
    def __init__(self, context: Context, starts: Sequence[Start]) -> None:
        super().__init__("start", partial(StartForm, context), starts, _MOST_STARTS)

    def starts(self) -> tuple[Start, ...]:
        """Return every tab's starts. If one raises `InputError`, bring it to the front and raise that."""
        starts: list[Start] = []
        for index, form in enumerate(self.forms):
            try:
                starts += form.starts()
            except InputError:
                self.setCurrentIndex(index)
                raise
        return tuple(starts)

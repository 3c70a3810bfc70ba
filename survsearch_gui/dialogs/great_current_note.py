"""The line in the incident form that asks for a forecast or a buoy when a start is in a great current."""

from contextlib import suppress

from survsearch.case.case import ChartedCase
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.reports.remarks.on_unknown_flows import great_current_request, has_logged_current
from survsearch_gui.dialogs.forcing_entry import ForcingEntry
from survsearch_gui.dialogs.starts.start_tabs import StartTabs
from survsearch_gui.widgets.basic import Label
from survsearch_gui.widgets.style import SMALL_TEXT


class GreatCurrentNote(Label):
    """It follows the starts and the current as they are typed, and takes no room while it has no text."""

    def __init__(self, starts: StartTabs, current: ForcingEntry, earlier: ChartedCase | None) -> None:
        super().__init__(size=SMALL_TEXT)
        self._starts = starts
        self._current = current
        self._is_answered_in_log = earlier is not None and has_logged_current(earlier)
        starts.edited.connect(self.follow)
        current.edited.connect(self.follow)

    def follow(self) -> None:
        """Ask, or cease to, as the form now stands."""
        starts: list[Start] = []
        if not self._is_answered_in_log and not self._has_forecast():
            for form in self._starts.forms:
                with suppress(InputError):  # it may be half typed
                    starts += form.starts()
        self.say_or_hide(great_current_request(starts), "warning")

    def _has_forecast(self) -> bool:
        if self._current.files:
            return True
        with suppress(InputError):
            current = self._current.value()
            return bool(current and current.forecast)
        return False

"""Follow the computer's clock in a live case, and say when it jumps."""

from datetime import timedelta
from functools import partial

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from survsearch.notation.times import format_lapse, format_time, utc_now
from survsearch_gui.commands.log import plan_again
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import ask

_LEAST_JUMP = timedelta(minutes=5)


class ClockWatch(QObject):
    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self._state, self._minute, self._untold = state, utc_now(), timedelta()
        timer = QTimer(self, interval=1000)
        timer.timeout.connect(self._tick)
        timer.start()
        state.document.opened.connect(self._opened)

    def _opened(self) -> None:
        self._minute, self._untold = utc_now(), timedelta()

    def _tick(self) -> None:
        before, self._minute = self._minute, utc_now()
        case, jump = self._state.charted, self._minute - before
        if not (case and case.is_live):
            return
        if jump:
            self._state.minute_passed.emit()
        if abs(jump) >= _LEAST_JUMP and not case.log.found:
            self._untold += jump
        # To plan again under an open form would change the case that the form is for.
        if self._untold and not QApplication.activeModalWidget():
            self._tell(self._untold)
            self._untold = timedelta()

    def _tell(self, jump: timedelta) -> None:
        what = (
            f"The computer slept for {format_lapse(jump)}, or its clock was put forward."
            if jump > timedelta()
            else f"The computer's clock was put back by {format_lapse(jump)}."
        )
        text = (
            f"{what} It is now {format_time(self._minute)} {self._minute.year}, and nothing is lost. "
            "If that time is right, plan again. If not, set the clock before you enter anything."
        )
        choices = {"Plan again": partial(plan_again, self._state), "Not now": None}
        # It comes unasked, so a key meant for something else must change nothing.
        ask(self._state.window, text, choices, default="Not now")

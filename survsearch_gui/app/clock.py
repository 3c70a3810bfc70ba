"""Follow the computer's clock in a live case, and say when it jumps."""

from datetime import timedelta
from functools import partial

from PySide6.QtCore import QObject, QTimer

from survsearch.notation.times import format_day, format_lapse, utc_now
from survsearch_gui.commands.log import plan_again
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import ask, tell

_LEAST_JUMP = timedelta(minutes=5)


class ClockWatch(QObject):
    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self._state, self._minute = state, utc_now()
        timer = QTimer(self, interval=1000)
        timer.timeout.connect(self._tick)
        timer.start()
        state.document.opened.connect(self._opened)

    def _tick(self) -> None:
        before, self._minute = self._minute, utc_now()
        case, jump = self._state.charted, self._minute - before
        if not (jump and case and case.is_live):
            return
        self._state.minute_passed.emit()
        if abs(jump) < _LEAST_JUMP or case.log.found:
            return
        now = f"It now reads {format_day(self._minute)}, and nothing is lost."
        if jump > timedelta():
            text = (
                f"The computer slept for {format_lapse(jump)}, or its clock was put forward. {now} "
                "If that time is right, plan again. If not, set the clock before you enter anything."
            )
            choices = {"Plan again": partial(plan_again, self._state), "Not now": None}
            # It comes unasked, so a key meant for something else must change nothing.
            ask(self._state.window, text, choices, default="Not now")
        else:
            text = f"The computer's clock was put back by {format_lapse(jump)}. {now} {self._lead()}"
            tell(self._state.window, text.strip())

    def _opened(self) -> None:
        self._minute = utc_now()
        if lead := self._lead():
            tell(self._state.window, f"The computer's clock reads {format_day(self._minute)}. {lead}")

    def _lead(self) -> str:
        case = self._state.charted
        if not (case and case.is_live) or case.planned_from < self._minute + _LEAST_JUMP:
            return ""
        return (
            f"The case has already reached {format_day(case.planned_from)}, and plans nothing earlier. "
            "If the computer is right, retract what was entered under the wrong time, and plan again."
        )

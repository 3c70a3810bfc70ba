"""The case's now, at the end of the toolbar."""

from datetime import datetime

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QSizePolicy

from survsearch.notation.times import format_day
from survsearch_gui.commands.log import are_old
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.widgets.basic import Label, action_button, row


class Clock(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.label, self.warning = (
            Label(wraps=False, bold=True),
            Label("The proposals are old.", "warning", wraps=False),
        )
        self._again, self._set = (action_button(state.actions[name]) for name in ("plan_again", "set_clock"))
        self.setLayout(row(None, self.warning, self._again, self.label, self._set, margin=2))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._minute: datetime | None = None
        timer = QTimer(self, interval=1000)
        timer.timeout.connect(self._tick)
        timer.start()
        state.minute_passed.connect(self.invalidate)

    def _tick(self) -> None:
        case = self.state.charted
        if case and case.is_live and case.time_now() != self._minute:
            self._minute = case.time_now()
            self.state.minute_passed.emit()

    def refresh(self) -> None:
        case = self.state.charted
        self.label.say_or_hide(
            f"{'Now' if case.is_live else 'Exercise'} {format_day(case.time_now())}" if case else ""
        )
        self._set.setVisible(bool(case and not case.is_live))
        for widget in (self.warning, self._again):
            widget.setVisible(are_old(self.state))

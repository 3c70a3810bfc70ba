"""The dialog into which a beacon's further alerts are pasted."""

from survsearch.case.case import ChartedCase
from survsearch.errors import InputError, Tick
from survsearch.notation.numbers import counted
from survsearch.operations.alert_edits import NewAlerts, new_alerts, with_alerts
from survsearch_gui.dialogs.news_dialogs import NewsDialog, Values
from survsearch_gui.dialogs.starts.alert_form import ALERT_HINT, TIME_HINT
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.widgets.basic import sentence
from survsearch_gui.widgets.entries import Switch, moment
from survsearch_gui.widgets.form import Form
from survsearch_gui.widgets.pasted_text import PastedText


def alert_dialog(state: AppState, case: ChartedCase) -> NewsDialog:
    """Make the dialog for further alerts. It says what was understood as soon as a text is pasted."""
    form = Form(
        text=("Alert", PastedText(ALERT_HINT)),
        time=("Received, UTC", moment(TIME_HINT, optional=True, now=case.time_now)),
        is_ours=("", Switch("Enter it as ours, though its beacon is new to this case")),
    )

    def read(values: Values) -> NewAlerts:
        return new_alerts(case, values["text"], values["time"], is_ours=values["is_ours"])

    def show_understood(edited_row: str) -> None:
        if form.entries["text"].is_blank():
            return
        try:
            form.remark("text", _summary(read(form.values())))
        except InputError as error:
            form.remark("text", sentence(error), "warning")

    def enter(values: Values, answers: Answers, tick: Tick) -> ChartedCase:
        return with_alerts(case, read(values), tick)

    form.edited.connect(show_understood)
    note = "Each alert is a sighting with its own error. Several may be pasted at once."
    return NewsDialog(state, case, "Beacon alert", form, enter, note)


def _summary(new: NewAlerts) -> str:
    """Say what was understood. Of several alerts only the last is told in full, so that the dialog fits."""
    if len(new.alerts) <= 1:
        return "\n".join(new.understood())
    latest = max(new.alerts, key=lambda alert: alert.time)
    heading = f"{counted(len(new.alerts), 'new alert')}. The latest:"
    return "\n".join([heading, *latest.understood(), *new.notes])

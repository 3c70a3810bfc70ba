"""The dialog that adds to the log a start which was learned later."""

from survsearch.case.case import ChartedCase
from survsearch.drift.leeway import leeway_table
from survsearch.errors import InputError, Tick
from survsearch.notation.times import format_lapse, format_time
from survsearch.operations.start_edits import start_at_stray_sighting, with_starts
from survsearch.reports.log_lines import consequences
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.progress import add_progress_bar
from survsearch_gui.dialogs.starts.kind_form import Context
from survsearch_gui.dialogs.starts.starts_with_chart import StartsWithChart
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.widgets.basic import tell
from survsearch_gui.widgets.entries import SearchedChoice
from survsearch_gui.widgets.form import Form, FormDialog

_ENTERING_JOB = "Entering it in the log"
_SIZE_PX = (1040, 620)  # room for the form beside its chart, within a laptop's screen
_AS_THE_INCIDENT = ""  # in place of a key of the leeway table


class StartDialog(FormDialog):
    """A start's form beside a chart of the case's other starts. It stays open until the entry is made.

    If no path agrees with some sighting, the form begins with that sighting as the start.
    """

    def __init__(self, state: AppState, case: ChartedCase) -> None:
        self._state = state
        self._case = case

        incident = case.known_incident
        stray = start_at_stray_sighting(case)
        self.starts_with_chart = StartsWithChart(
            Context(state, case.time_now), [stray] if stray else [], incident.starts if incident else ()
        )
        self.starts = self.starts_with_chart.tabs
        self.starts.fold("initial_survival")

        objects = {_AS_THE_INCIDENT: "The same as in the incident"}
        objects |= {key: row["description"] for key, row in leeway_table().items()}
        self.form = Form(leeway=("What is adrift", SearchedChoice(objects)))
        self.form.load({"leeway": _AS_THE_INCIDENT})
        self.starts_with_chart.add_under_form(self.form)

        note = "Another account of how it began, which may be true instead. Searches so far count against it."
        super().__init__(state.window, "Another start", self.starts_with_chart, self._submit, note)
        self.resize(*_SIZE_PX)
        add_progress_bar(self, state.tasks)
        self.finished.connect(self._stop_work)
        self.starts.forms[0].kind_form.focus_first_row()

    def _submit(self) -> bool:
        """Start making the entry in the background. Return False, to stay open."""
        case = self._case
        starts = self.starts_with_chart.starts()
        leeway_key = self.form.value("leeway")
        object_keys = [leeway_key] if leeway_key else []

        # An exercise's clock just moves on to later news. A real one cannot, so this is a slip.
        earliest = min(start.earliest for start in starts)
        lead = earliest - case.time_now()
        if case.is_live and lead > ranges.CLOCK_SLACK:
            raise InputError(f"{format_time(earliest)} is {format_lapse(lead)} in the future: check the time")

        messages: list[str] = []

        def make_entry(answers: Answers, tick: Tick) -> ChartedCase:
            case_after = with_starts(case, starts, object_keys, tick)
            messages.extend(consequences(case, case_after))
            return case_after

        def take_entry(case_after: ChartedCase) -> None:
            self.accept()
            self._state.recorded(case, case_after)
            if messages:
                tell(self._state.window, "\n\n".join(messages))

        self._state.tasks.cancel(_ENTERING_JOB)
        self.starts_with_chart.setEnabled(False)
        self._state.run(_ENTERING_JOB, make_entry, take_entry, failed=self.refuse, parent=self)
        return False

    def refuse(self, error: InputError) -> None:
        """Say what is wrong, and let the planner edit the form again."""
        self.starts_with_chart.setEnabled(True)
        super().refuse(error)

    def _stop_work(self) -> None:
        self._state.tasks.cancel(_ENTERING_JOB)
        self.starts_with_chart.stop_work()

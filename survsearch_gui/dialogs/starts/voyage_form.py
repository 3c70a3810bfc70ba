"""The form of a start somewhere on a voyage."""

from survsearch.drift.starts.start import Start
from survsearch.drift.starts.voyage import VoyageStart
from survsearch.notation.positions import parse_position
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.starts.kind_form import ANY_TIME, Context, KindForm, time_rows
from survsearch_gui.widgets.entries import number, written_position
from survsearch_gui.widgets.rows_entry import Rows

_USUAL_ERROR_NM = 1.0  # an assumption, which is marked as a default until it is typed over


class VoyageForm(KindForm):
    title = "An overdue voyage"

    def __init__(self, context: Context) -> None:
        super().__init__(
            context,
            points=("Positions", Rows(("In order", parse_position, written_position))),
            error_nm=("Error, NM (50 %)", number(*ranges.POSITION_ERROR_NM)),
            **time_rows(context, "Departed, UTC"),
        )
        self.load({"error_nm": _USUAL_ERROR_NM}, defaults=["error_nm"])

    @classmethod
    def can_show(cls, start: Start) -> bool:
        return isinstance(start, VoyageStart)

    def show_start(self, start: Start) -> None:
        self.load(vars(start) | {"points": [(where,) for where in start.points]})

    def starts(self) -> tuple[Start, ...]:
        [timeless] = self.previewed()
        return (timeless.changed(earliest=self.value("earliest"), latest=self.value("latest")),)

    def previewed(self) -> tuple[Start, ...]:
        points = tuple(where for (where,) in self.value("points"))
        return (VoyageStart(points=points, error_nm=self.value("error_nm"), earliest=ANY_TIME),)

"""The form of a start at a last known position."""

from survsearch.drift.starts.position import PositionStart
from survsearch.drift.starts.start import Start
from survsearch.notation.positions import Position
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.starts.kind_form import ANY_TIME, Context, KindForm, time_rows
from survsearch_gui.widgets.entries import number, position

_USUAL_ERROR_NM = 1.0  # an assumption, which is marked as a default until it is typed over


class PositionForm(KindForm):
    """A position, its error and its time."""

    title = "A position"
    further_rows = ("latest",)

    def __init__(self, context: Context) -> None:
        super().__init__(
            context,
            position=("Position", position()),
            error_nm=("Error, NM (50 %)", number(*ranges.POSITION_ERROR_NM)),
            **time_rows(context),
        )
        self.load({"error_nm": _USUAL_ERROR_NM}, defaults=["error_nm"])

    @classmethod
    def can_show(cls, start: Start) -> bool:
        return isinstance(start, PositionStart)

    def show_start(self, start: Start) -> None:
        self.load(vars(start) | {"position": start.points[0]})

    def starts(self) -> tuple[Start, ...]:
        [timeless] = self.previewed()
        return (timeless.changed(earliest=self.value("earliest"), latest=self.value("latest")),)

    def take_click(self, position: Position) -> None:
        self.load({"position": position})
        self.edited.emit("position")

    def previewed(self) -> tuple[Start, ...]:
        points = (self.value("position"),)
        return (PositionStart(points=points, error_nm=self.value("error_nm"), earliest=ANY_TIME),)

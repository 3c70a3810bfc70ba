"""The form of a start somewhere in an area, whose corners are clicked on the chart or typed."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from PySide6.QtCore import Qt

from survsearch.drift.starts.area import AreaStart
from survsearch.drift.starts.start import Sketch, Start
from survsearch.errors import InputError
from survsearch.notation.positions import Position
from survsearch.sea.places import position_or_town
from survsearch.sea.projection import projection_at
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.starts.kind_form import ANY_TIME, Context, KindForm, time_rows
from survsearch_gui.widgets.basic import sentence, small_button
from survsearch_gui.widgets.entries import number, written_position
from survsearch_gui.widgets.form import FieldError
from survsearch_gui.widgets.rows_entry import Rows

_USUAL_ERROR_NM = 1.0  # an assumption, which is marked as a default until it is typed over
_LEAST_CORNERS = 3


class AreaForm(KindForm):
    """An area's corners in order, the error of its edge, and its time."""

    title = "An area"

    def __init__(self, context: Context) -> None:
        corners = Rows(("In order round the area", position_or_town, written_position))
        super().__init__(
            context,
            points=("Corners", corners),
            error_nm=("Error, NM (50 %)", number(*ranges.POSITION_ERROR_NM)),
            **time_rows(context),
        )
        self.load({"error_nm": _USUAL_ERROR_NM}, defaults=["error_nm"])

        take_back = small_button("Take back")
        take_back.setToolTip("Remove the last corner.")
        take_back.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # from the keyboard, Delete clears a corner
        take_back.clicked.connect(self._take_back_corner)
        beside_table = corners.layout()
        if beside_table:
            beside_table.addWidget(take_back)
        self.edited.connect(self._warn_of_crossed_sides)

    @classmethod
    def can_show(cls, start: Start) -> bool:
        return isinstance(start, AreaStart)

    def show_start(self, start: Start) -> None:
        self.load(vars(start) | {"points": [(where,) for where in start.points]})

    def starts(self) -> tuple[Start, ...]:
        [timeless] = self.previewed()
        return (timeless.changed(earliest=self.value("earliest"), latest=self.value("latest")),)

    def previewed(self) -> tuple[Start, ...]:
        corners = self._corners()
        error_nm = self.value("error_nm")
        try:
            return (_area_with(corners, error_nm),)
        except InputError as error:
            raise FieldError(str(error), self.entries["points"]) from None

    def unfinished_sketch(self) -> Sketch:
        """Return the corners so far, joined by an open line."""
        with suppress(InputError):
            corners = self._corners()
            if corners:
                return Sketch(outlines=[corners], crosses=corners)
        return Sketch()

    def click_hint(self) -> str:
        return "Click each corner on the chart, in order."

    def take_click(self, position: Position) -> None:
        """Add a corner, unless the side to it would cross another."""
        try:
            corners = [*self._corners(), position]
        except InputError:
            return  # the note under the table says which row must be mended first
        if _crosses_itself(corners):
            self.remark("points", "That corner was not taken: its side would cross another.", "warning")
        else:
            self._show_corners(corners)

    def _take_back_corner(self) -> None:
        with suppress(InputError):
            self._show_corners(self._corners()[:-1])

    def _corners(self) -> list[Position]:
        return [where for (where,) in self.value("points")]

    def _show_corners(self, corners: Sequence[Position]) -> None:
        self.load({"points": [(where,) for where in corners]})
        self.entries["points"].table.scrollToBottom()
        self.edited.emit("points")

    def _warn_of_crossed_sides(self) -> None:
        """Say at once if the corners make no area. The closing side may cross until more are added."""
        try:
            corners = self._corners()
        except InputError:
            return  # the note under the table says so already
        if len(corners) < _LEAST_CORNERS:
            return
        try:
            _area_with(corners, error_nm=0)
        except InputError as error:
            self.remark("points", sentence(error), "warning")


def _area_with(corners: Sequence[Position], error_nm: float) -> AreaStart:
    """Return an area with no time yet. Raise `InputError` if no place can be drawn from it."""
    area = AreaStart(points=tuple(corners), error_nm=error_nm, earliest=ANY_TIME)
    area.sample(1, np.random.default_rng(0))
    return area


def _crosses_itself(corners: Sequence[Position]) -> bool:
    """Say whether the open line through some corners crosses itself."""
    import shapely

    if len(corners) < _LEAST_CORNERS:
        return False
    corners_nm = projection_at(*corners[0]).flatten(*np.transpose(corners))
    return not shapely.is_simple(shapely.linestrings(corners_nm.real, corners_nm.imag))

"""The forms of some starts beside their chart, as one widget for any dialog that asks for starts."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from survsearch.drift.starts.start import Sketch, Start
from survsearch.errors import InputError, Tick
from survsearch.notation.positions import Position
from survsearch_gui.dialogs.starts.home_waters import home_waters
from survsearch_gui.dialogs.starts.kind_form import Context
from survsearch_gui.dialogs.starts.land_check import Scatter, scatter_of
from survsearch_gui.dialogs.starts.start_chart import Shape, StartChart
from survsearch_gui.dialogs.starts.start_tabs import StartTabs
from survsearch_gui.dialogs.starts.world_map import WorldMap
from survsearch_gui.document.jobs import Job
from survsearch_gui.drawing.layers.starts import start_label
from survsearch_gui.widgets.basic import Label, column, row, scrolling, small_button

_PREVIEW_DELAY_MS = 200  # after the last key, so that the chart is not drawn again for each digit

# A chart's *reach* is the distance from its middle to its edge. These are assumptions: a longer reach shows
# more coast to know the place by, and a shorter one allows a finer click.
_LEAST_REACH_FOR_STARTS_NM = 15
_REACH_AT_HOME_NM = 50
_REACH_FROM_THE_WORLD_NM = 300
_ZOOM_OF_A_BUTTON = 2

# The left side, which must be filled in, is a little the wider.
_LEFT_STRETCH = 6
_RIGHT_STRETCH = 5
_RIGHT_MARGIN_PX = 6


class StartsWithChart(QWidget):
    """The starts' tabs on the left, and on the right a chart that shows them and passes its clicks to them.

    `starts` are those to edit; with none there is one blank form. The case's other starts are drawn and
    count in the shares, but cannot be edited here: those `beside` come first in its list, and those `later`
    come last. The owner reads `starts()`, tells `tabs.offer_objects` what may be adrift, and calls
    `stop_work` before it is deleted.
    """

    usual_object_changed = Signal(str)  # the leeway key that all the starts suggest, or nothing

    def __init__(
        self,
        context: Context,
        starts: Sequence[Start] = (),
        beside: Sequence[Start] = (),
        later: Sequence[Start] = (),
    ) -> None:
        super().__init__()
        self._beside = beside
        self._later = later
        self._is_edit_a_click = False
        self._usual_object = _usual_object_of([*beside, *starts, *later])
        self._shown_starts: dict[int, Start] = {}  # by their places among the chart's shapes

        self.tabs = StartTabs(context, starts, [*beside, *later], first_number=len(beside) + 1)
        self.chart = StartChart()
        self.world = WorldMap(self.chart.lane)
        self.land_warning = Label(tone="warning", bold=True)
        self.land_warning.hide()
        self.hint = Label(tone="faint")
        self._lay_out()

        self._preview_timer = QTimer(self, singleShot=True, interval=_PREVIEW_DELAY_MS)
        self._preview_timer.timeout.connect(self._preview)
        self.tabs.edited.connect(self._follow_typing)
        self.tabs.currentChanged.connect(self._show_hint)
        self.chart.clicked.connect(self._pass_click_on)
        self.world.chosen.connect(self._look_at_sea)

        self._preview()
        if not self._shown_starts:
            self._look_at_home(home_waters(context.state))

    def _lay_out(self) -> None:
        self._views = QStackedWidget()
        self._views.addWidget(self.chart)
        self._views.addWidget(self.world)
        self._views.currentChanged.connect(self._show_hint)

        under_chart = row(self.hint)
        under_chart.setStretchFactor(self.hint, 1)
        actions = {
            "+": partial(self._zoom, _ZOOM_OF_A_BUTTON),
            "−": partial(self._zoom, 1 / _ZOOM_OF_A_BUTTON),
            "Fit": self._frame_starts,
            "World": self._show_world,
        }
        for text, act in actions.items():
            view_button = small_button(text)
            view_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the cursor stays in the form
            view_button.clicked.connect(lambda _is_checked=False, act=act: act())
            under_chart.addWidget(view_button)

        self._left = column(self.tabs, None)
        self._right = column(self._views, under_chart, self.land_warning, margin=_RIGHT_MARGIN_PX)
        self._right.setStretchFactor(self._views, 1)
        body = row()
        body.addWidget(scrolling(self._left), _LEFT_STRETCH)
        body.addWidget(scrolling(self._right), _RIGHT_STRETCH)
        self.setLayout(body)

    def add_under_form(self, *parts: QWidget) -> None:
        """Put more of the owner's form on the left."""
        for part in parts:
            self._left.insertWidget(self._left.count() - 1, part)  # before the stretch

    def add_under_chart(self, *parts: QWidget) -> None:
        """Put more of the owner's form on the right."""
        for part in parts:
            self._right.addWidget(part)

    def starts(self) -> tuple[Start, ...]:
        """Return the starts that are entered, without the case's others, or raise `InputError`."""
        if self._preview_timer.isActive():
            self._preview()  # the last keys may have changed the usual object
        return self.tabs.starts()

    def stop_work(self) -> None:
        """End the work in the background, for good."""
        self._preview_timer.stop()
        self.chart.lane.close()

    # Following the forms

    def _follow_typing(self) -> None:
        self._is_edit_a_click = False
        self._preview_timer.start()

    def _pass_click_on(self, position: Position) -> None:
        """Give a click to the form in front, and draw the result without moving the chart."""
        self.tabs.form_in_front.kind_form.take_click(position)
        self._is_edit_a_click = True
        self._preview()

    def _preview(self) -> None:
        """Draw each start as far as it can be read, and frame them if typing has changed a shape."""
        self._preview_timer.stop()
        sketches_before = [shape.sketch for shape in self.chart.shapes]
        starts_before = self._shown_starts

        entered: list[Start | Sketch] = [*self._beside]
        for form in self.tabs.forms:
            try:
                starts = form.previewed()
                entered += starts
            except InputError:
                starts = ()
                entered.append(form.kind_form.unfinished_sketch())
            form.show_advice(starts)
        self._show_shapes([*entered, *self._later])
        self._show_hint()

        if self._shown_starts != starts_before:
            self._look_for_land()
        has_new_shape = any(
            _places_in(shape.sketch) not in map(_places_in, sketches_before) for shape in self.chart.shapes
        )
        if has_new_shape and not self._is_edit_a_click and not self._are_only_points_gone(sketches_before):
            self._frame_starts()
        self._report_usual_object()

    def _are_only_points_gone(self, sketches_before: Sequence[Sketch]) -> bool:
        """Say whether the edit only took back a marked point, which is no reason to move the chart."""
        crosses_before = {cross for sketch in sketches_before for cross in sketch.crosses}
        crosses = {cross for shape in self.chart.shapes for cross in shape.sketch.crosses}
        return crosses < crosses_before

    def _show_shapes(self, entered: Sequence[Start | Sketch]) -> None:
        """Give the chart a shape for each start, or for the sketch of one that is not finished."""
        shapes = []
        self._shown_starts = {}
        for index, each in enumerate(entered):
            if isinstance(each, Start):
                self._shown_starts[index] = each
                shapes.append(Shape(each.sketch(), start_label(each, index, len(entered)), each.points[0]))
            else:
                shapes.append(Shape(each, label="", label_at=None))
        self.chart.shapes = shapes
        self.chart.update()

    def _report_usual_object(self) -> None:
        usual_object = _usual_object_of(list(self._shown_starts.values()))
        if usual_object != self._usual_object:
            self._usual_object = usual_object
            self.usual_object_changed.emit(usual_object)

    def _look_for_land(self) -> None:
        """Draw places from each start in the background, and then show them and any warning of land."""
        starts = self._shown_starts
        has_several = len(self.chart.shapes) > 1
        self.chart.scatters = {}

        def draw_places(tick: Tick) -> dict[int, Scatter]:
            scatters = {}
            for index, start in starts.items():
                tick(0)  # lets it be cancelled
                scatters[index] = scatter_of(start, f"Start {index + 1}" if has_several else "The start")
            return scatters

        self.chart.lane.replace(Job("Looking for land", draw_places, self._show_scatters))

    def _show_scatters(self, scatters: dict[int, Scatter]) -> None:
        self.chart.scatters = scatters
        self.chart.update()
        warnings = [scatter.warning for scatter in scatters.values() if scatter.warning]
        self.land_warning.say_or_hide("\n".join(warnings), "warning")

    # Moving the chart

    def _frame_starts(self) -> None:
        """Bring the whole of every sketch into view."""
        places = [place for shape in self.chart.shapes for place in _places_in(shape.sketch)]
        places += [point for start in self._shown_starts.values() for point in start.points]
        if places:
            self._look_at(places, _LEAST_REACH_FOR_STARTS_NM)

    def _look_at_home(self, home: Position | None) -> None:
        if home:
            self._look_at([home], _REACH_AT_HOME_NM)
        else:
            self._show_world()

    def _look_at_sea(self, position: Position) -> None:
        self._look_at([position], _REACH_FROM_THE_WORLD_NM)

    def _look_at(self, places: Sequence[Position], least_reach_nm: float) -> None:
        self._views.setCurrentWidget(self.chart)
        self.chart.frame_places(places, least_reach_nm)

    def _show_world(self) -> None:
        self._views.setCurrentWidget(self.world)

    def _zoom(self, factor: float) -> None:
        if self._views.currentWidget() is self.chart:
            self.chart.zoom(factor)

    def _show_hint(self) -> None:
        """Say under the chart what the mouse does there."""
        if self._views.currentWidget() is self.world:
            self.hint.setText("Click a sea to open its chart, or type a position.")
        elif self.tabs.forms:
            self.hint.setText(f"{self.tabs.form_in_front.kind_form.click_hint()} Drag to move it.".strip())


def _places_in(sketch: Sketch) -> list[Position]:
    """Return every position that a sketch draws."""
    places: list[Position] = []
    for line in (sketch.crosses, *sketch.outlines, *sketch.guides):
        places.extend((latitude, longitude) for latitude, longitude in line)
    return places


def _usual_object_of(starts: Sequence[Start]) -> str:
    """Return the leeway key that every start suggests, or nothing if they differ or suggest none."""
    suggested = {start.usual_object or "" for start in starts}
    if len(suggested) == 1:
        return suggested.pop()
    return ""

"""What stands in the rows of the conditions until the planner types there, and the questions about water."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from survsearch.case.case import ChartedCase
from survsearch.case.conditions import Conditions
from survsearch.case.supplied_conditions import with_supplies
from survsearch.case.usual_water import NO_USUAL_WATER, WATER, UsualWater
from survsearch.drift.condition_series import CONDITION_WORDS
from survsearch.drift.forcing import Forcing
from survsearch.drift.starts.start import Start
from survsearch.reports.condition_sources import origin_of, series_in_words
from survsearch.sea.coast import nearest_water
from survsearch_gui.widgets.basic import ask
from survsearch_gui.widgets.form import Form

_SEA = "sea_height_m"


class WaterQuestions:
    """Asks about a form's water temperature, once for each thing that is doubtful."""

    def __init__(self, form: Form) -> None:
        self._form = form
        self._settled: set[str] = set()  # the questions to which the planner said that all is well

    def settle(self, question: str) -> None:
        """Never ask this question."""
        self._settled.add(question)

    def asks(self, parent: QWidget, question: str, keep: str, go_on: Callable[[], object]) -> bool:
        """Ask a question unless it is empty or settled, and return whether it was asked.

        The button named `keep` settles it and calls `go_on`. The other leads back to the row.
        """
        if not question or question in self._settled:
            return False

        def settle_and_go_on() -> None:
            self.settle(question)
            go_on()

        back = self._form.entries[WATER].setFocus
        ask(parent, question, {"Type it": back, keep: settle_and_go_on, "Cancel": None})
        return True


class ConditionDefaults:
    """Keeps the untyped rows of an incident's conditions in step with its first start and its files."""

    def __init__(self, form: Form, earlier: ChartedCase | None) -> None:
        self._form = form
        self._earlier = earlier
        self._before = earlier.conditions if earlier else Conditions()
        self._defaults = self._before  # what the case will hold in the rows that are not typed
        self._usual: UsualWater | None = None
        self._has_water_from_file = False
        self._is_in_unknown_water = False  # and not on land, which the drift refuses in its own words
        self._questions = WaterQuestions(form)

    def follow(self, start: Start | None, forcings: Sequence[Forcing]) -> None:
        """Fill each untyped row, and say where its value is from. With no start yet, the water stays."""
        if start:
            self._usual = UsualWater.of_start(start)
            is_unknown = self._usual.temperature_c is None
            self._is_in_unknown_water = is_unknown and nearest_water(*start.points[-1]) is not None
            # A saved case keeps its figure until its start is moved.
            self._defaults = self._usual.as_default_of(self._before) if self._has_moved() else self._before

        supplied = with_supplies(self._defaults, forcings)
        used = supplied.used_series()
        self._has_water_from_file = any(series.name == WATER for series in used)
        for name in CONDITION_WORDS:
            is_blank_sea = name == _SEA and self._form.entries[name].is_blank()
            if not (is_blank_sea or self._form.is_default(name)):
                continue
            from_files = [series for series in used if series.name == name]
            note = "; ".join(series_in_words(series) for series in from_files)
            if is_blank_sea:
                self._form.entries[name].line.setPlaceholderText(
                    "from the file" if note else "follows the wind"
                )
            elif start:
                start_s = start.earliest.timestamp()
                value = supplied.at(name, start_s)
                self._form.load({name: value}, defaults=[name])
                origin = origin_of(supplied, name, start_s)
                if origin.startswith("usual"):
                    note = note or origin
            self._form.remark(name, note)

        if self._lacks_water():
            self._form.remark(WATER, "Not known for this water: type it.", "warning")

    def typed(self) -> Conditions:
        """Return the conditions to store. A file's value is only shown, so it is left out."""
        untyped = [name for name in CONDITION_WORDS if self._form.is_default(name)]
        return self._form.applied_to(
            self._defaults, **{name: getattr(self._defaults, name) for name in untyped}
        )

    def asks_about_water(self, parent: QWidget, go_on: Callable[[], object]) -> bool:
        """Ask about a temperature that is unknown or unlikely, and return whether anything was asked."""
        water_c = self._form.value(WATER)
        is_as_saved = not self._has_moved() and water_c == self._before.water_temperature_c
        if self._usual is None or is_as_saved:
            return False
        if self._lacks_water():
            return self._questions.asks(
                parent, f"{NO_USUAL_WATER} What is it?", f"Assume {water_c:g} °C", go_on
            )
        if self._form.is_default(WATER):
            return False
        return self._questions.asks(parent, self._usual.doubt_about(water_c), "Keep it", go_on)

    def _has_moved(self) -> bool:
        """Return whether the case is new, or its start has been moved to other water or another day."""
        return self._earlier is None or self._usual != UsualWater.of_case(self._earlier)

    def _lacks_water(self) -> bool:
        """Return whether the planner, the files and the atlas all say nothing of the water."""
        if not self._is_in_unknown_water:
            return False
        return self._form.is_default(WATER) and not self._has_water_from_file

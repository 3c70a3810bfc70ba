"""The form of a search object: what is adrift, how it is seen, and how long its people may live."""

from collections.abc import Callable, Sequence

from survsearch.case.conditions import Conditions
from survsearch.case.objects import FLOTATIONS, LIGHTS, SearchObject, targets
from survsearch.errors import InputError
from survsearch.notation.numbers import rough
from survsearch.search.survival import is_typed, survival_of
from survsearch_gui.dialogs.incident_parts import leeway_entry
from survsearch_gui.dialogs.ranges import Range
from survsearch_gui.widgets.entries import Choice, number
from survsearch_gui.widgets.form import RecordForm

# These limits are assumptions, which only refuse a slip in typing. Weights count only relative to each other.
_OBJECT_WEIGHT = Range(0, 1e6)
_SURVIVAL_H = Range(0.01, 1e6)


class ObjectForm(RecordForm[SearchObject]):
    """The form of one search object, or of an unknown one.

    `conditions` returns the conditions as they are typed elsewhere, since survival depends on the water.
    """

    def __init__(self, search_object: SearchObject | None, conditions: Callable[[], Conditions]) -> None:
        super().__init__(
            leeway=("What is adrift", leeway_entry()),
            target=("Seen as", Choice({name: name for name in targets()})),
            flotation=("The people are", Choice(FLOTATIONS)),
            light=("Lights", Choice(LIGHTS)),
            half_life_h=("50 % survive, hours", number(*_SURVIVAL_H, optional=True)),
            longest_h=("Longest, hours", number(*_SURVIVAL_H, optional=True)),
            weight=("Weight", number(*_OBJECT_WEIGHT)),
        )
        self._typed_conditions = conditions
        self._object_before = search_object or SearchObject.unknown()
        self.load(self._object_before)
        self.edited.connect(self._follow_edit)
        self.show_survival()

    def _follow_edit(self, edited_row: str) -> None:
        """Fill in what is usual for a newly chosen kind of object, and bring its survival up to date."""
        if edited_row == "leeway":
            usual = SearchObject.of_kind(self.value("leeway"))
            self.load({"target": usual.target, "flotation": usual.flotation}, defaults=usual.defaults)
        self.show_survival()

    def show_survival(self) -> None:
        """Show the survival times that will be used, and their source."""
        try:
            conditions = self._typed_conditions()
            survival = survival_of(self.record(), conditions.water_temperature_c, conditions.sea_height_m)
        except InputError:
            return  # something is half typed

        self.entries["half_life_h"].line.setPlaceholderText(rough(survival.half_life_h))
        self.entries["longest_h"].line.setPlaceholderText(rough(survival.longest_h))
        if self.value("half_life_h") is None:
            tone = "warning" if survival.warning else "faint"
            hours = f"Likely {rough(survival.likely_h)} h, hopeful {rough(survival.hopeful_h)} h"
            if conditions.sea_height_m is None and not is_typed(self.record()):
                hours += ", less in a rough sea"
            self.remark("half_life_h", f"{hours}: {survival.source}. {survival.warning}", tone)

    def record(self) -> SearchObject:
        return self.applied_to(self._object_before)


def show_survival_in(forms: Sequence[ObjectForm]) -> None:
    """Bring up to date the survival time that each object's form shows."""
    for form in forms:
        form.show_survival()

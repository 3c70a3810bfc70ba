"""The answers to "What do you know?", in the order in which they are offered."""

from survsearch_gui.dialogs.starts.alert_form import AlertForm
from survsearch_gui.dialogs.starts.area_form import AreaForm
from survsearch_gui.dialogs.starts.bearings_form import BearingsForm
from survsearch_gui.dialogs.starts.flare_form import FlareForm
from survsearch_gui.dialogs.starts.kind_form import KindForm
from survsearch_gui.dialogs.starts.overboard_form import OverboardForm
from survsearch_gui.dialogs.starts.position_form import PositionForm
from survsearch_gui.dialogs.starts.timed_path_form import TimedPathForm
from survsearch_gui.dialogs.starts.voyage_form import VoyageForm

KIND_FORMS: tuple[type[KindForm], ...] = (
    PositionForm,
    FlareForm,
    BearingsForm,
    AlertForm,
    VoyageForm,
    OverboardForm,
    AreaForm,
    TimedPathForm,
)

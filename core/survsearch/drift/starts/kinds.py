"""The list of the kinds of start. A saved start's `kind` says which it is."""

from typing import Annotated

from pydantic import Field

from survsearch.drift.starts.alert import AlertStart
from survsearch.drift.starts.area import AreaStart
from survsearch.drift.starts.bearings import BearingsStart
from survsearch.drift.starts.flare import FlareStart
from survsearch.drift.starts.overboard import OverboardStart
from survsearch.drift.starts.overdue import OverdueStart
from survsearch.drift.starts.position import PositionStart
from survsearch.drift.starts.timed_path import TimedPathStart
from survsearch.drift.starts.voyage import VoyageStart

AnyStart = Annotated[
    PositionStart
    | FlareStart
    | BearingsStart
    | VoyageStart
    | OverdueStart
    | OverboardStart
    | AlertStart
    | AreaStart
    | TimedPathStart,
    Field(discriminator="kind"),
]

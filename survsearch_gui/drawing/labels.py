"""The words for placing a text: which of its points is anchored, and which label gives way to which.

A point is a complex number, x + i·y in pixels, with y downward.
"""

from collections.abc import Iterable
from enum import IntEnum, auto
from typing import NamedTuple

from PySide6.QtGui import QColor, QFont

Anchor = complex
"""A point of a text or a box, in shares of its width and its height from its top left corner."""

TOP_LEFT = 0j
TOP_MIDDLE = 0.5 + 0j
TOP_RIGHT = 1 + 0j
MIDDLE_LEFT = 0.5j
MIDDLE = 0.5 + 0.5j
MIDDLE_RIGHT = 1 + 0.5j
BOTTOM_LEFT = 1j
BOTTOM_MIDDLE = 0.5 + 1j
BOTTOM_RIGHT = 1 + 1j


class Priority(IntEnum):
    """The order in which labels choose their places. One that finds no free place is left out."""

    NOTICE = auto()  # what the planner must read: a prompt, or that the plan is out of date
    KEY = auto()  # what the picture cannot be read without: the scale, the weather, T*
    ANSWER = auto()  # an area's name, or a cell's value
    STEP = auto()  # the periods of a path's step
    START = auto()
    NEWS = auto()  # sightings, buoys and painted water
    CONTOUR = auto()
    AXIS = auto()  # degrees, times and periods
    TOWN = auto()
    HISTORY = auto()  # searches that are over
    DEPTH = auto()


class Label(NamedTuple):
    """A text that waits for a free place."""

    text: str
    places_px: Iterable[complex]  # where its anchor may go, best first
    anchor: Anchor
    priority: Priority
    colour: str | QColor
    plate: str | QColor  # the colour that it lies on
    font: QFont | None
    dot_px: complex | None  # the place that it names, which is marked only if the text is written

"""The sizes of the design: its type scale, its gaps, its corners and its icons.

Every part of the window takes its sizes from here, and its colours from `drawing.theme.colours`.
Pixels are Qt's logical ones, which grow with the screen's scaling.
"""

from PySide6.QtGui import QFont

from survsearch_gui.drawing import theme

# The type scale. Each is a multiple of the system's font size, as `Label(size=...)` takes it.
SMALL_TEXT = 0.88  # captions, notes, and the name above a figure
BODY_TEXT = 1.0
HEADING_TEXT = 1.15  # the title of a card or of a section, in bold
FIGURE_TEXT = 1.45  # a number that is read from across the desk, in bold
TITLE_TEXT = 2.2  # the one title of a page

# The gaps. Things that belong together are parted by a smaller one than things that do not.
TIGHT_GAP_PX = 2  # between the lines of one thing
SMALL_GAP_PX = 4  # between the controls of one row
GAP_PX = 8  # inside a card, and between cards
LARGE_GAP_PX = 16  # round a page, and between its groups
SECTION_GAP_PX = 24  # between the sections of a page

CONTROL_RADIUS_PX = theme.CONTROL_RADIUS_PX  # the corners of a button or an entry
CARD_RADIUS_PX = 8
LINE_PX = 1  # an outline or a rule
FOCUS_RING_PX = theme.FOCUS_RING_PX  # round whatever has the keyboard, or is selected

ICON_PX = 18  # in the toolbar and on a button
LARGE_ICON_PX = 32  # on the start page


def scaled_font(font: QFont, size: float, *, bold: bool = False) -> QFont:
    """Return a copy of a font at one of the type scale's sizes, for text that a widget paints itself."""
    scaled = QFont(font)
    scaled.setPointSizeF(font.pointSizeF() * size)
    scaled.setBold(bold)
    return scaled

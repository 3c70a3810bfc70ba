"""The font for paper, and what is printed for a character that no font on the computer has.

Qt fails in two ways. For most scripts it draws the font's empty box. For a script that needs shaping, such as
Devanagari, it falls back on a stand-in that is no font at all, which in a PDF paints black squares over the
words beside it. So each such character is found beforehand, and replaced by an empty box that is a real sign.
"""

import unicodedata
from functools import cache

from PySide6.QtCore import QLoggingCategory
from PySide6.QtGui import QFont, QTextLayout

from survsearch_gui.pdf.sizes import BODY_PX

_FAMILIES = ["DejaVu Sans", "Segoe UI", "Helvetica Neue", "Arial"]  # the first that is installed is used
_MISSING_GLYPH = 0
_EMPTY_BOX = "□"
_INVISIBLE_CATEGORY = "Cf"  # Unicode's joiners and marks of direction, which need no glyph


def paper_font(size_px: int, *, bold: bool = False) -> QFont:
    """Return the font for paper. It is not hinted, so a text is as wide on any printer as when measured."""
    font = QFont(_FAMILIES)
    font.setPixelSize(size_px)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # no ligatures, or "fi" is copied out of the PDF as one sign
    return font


def printable(text: str) -> str:
    """Return a text with an empty box in place of each character that no font has."""
    if text.isascii():
        return text
    stand_in = "?" if has_no_font(_EMPTY_BOX) else _EMPTY_BOX
    return "".join(stand_in if has_no_font(character) else character for character in text)


@cache
def has_no_font(character: str) -> bool:
    """Say whether neither the font for paper nor any that Qt would fall back on has a character."""
    if character.isascii() or character.isspace() or unicodedata.category(character) == _INVISIBLE_CATEGORY:
        return False

    # Qt would write a line for each font that it tries in vain. The document's one warning says it better.
    QLoggingCategory.setFilterRules("qt.text.font.db=false")

    layout = QTextLayout(character, paper_font(BODY_PX))
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    for run in layout.glyphRuns():
        is_stand_in = not run.rawFont().familyName()
        if is_stand_in or _MISSING_GLYPH in run.glyphIndexes():
            return True
    return False

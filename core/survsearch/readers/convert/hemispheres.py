"""Gives a table's latitudes and longitudes their signs: north and east are positive.

Most tables write a minus sign. Others have a column of letters for the hemisphere. Some logs count west or
south as positive, and say so only in words: in a header such as "lon (W)", or in a remark above the table.
To miss that would put the track in another sea, so the planner is asked wherever the words and the numbers
do not plainly agree.
"""

from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats
from survsearch.errors import InputError
from survsearch.notation.vocabulary import meaning
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.headers import Header, header_of
from survsearch.readers.identify.remarks import sides_in
from survsearch.readers.inquiry import Inquiry


class _Sides(NamedTuple):
    """The two hemispheres of one axis."""

    positive: str  # its letter
    negative: str
    negative_word: str

    def sign_of(self, letter: str) -> int:
        """Return 1 for the positive side's letter, and −1 for the other's."""
        return 1 if letter == self.positive else -1


class _Statement(NamedTuple):
    """What a table's words say about the sign of one coordinate."""

    words: Header
    is_in_header: bool  # and not in a remark
    # What the words would have the numbers multiplied by. It is empty if they name no hemisphere, and
    # holds both 1 and −1 if they contradict themselves.
    factors: set[int]
    is_explicit: bool  # they say "positive" or "negative", and do not only name a hemisphere


_SIDES = {"latitude": _Sides("N", "S", "south"), "longitude": _Sides("E", "W", "west")}
_NORDIC_LETTERS = {"V": "W", "Ø": "E", "Ö": "E"}


def signed_by_column(degrees: Floats, columns: Columns, side_role: str, axis: str) -> Floats:
    """Return a coordinate, (rows,), with the signs that a column of hemispheres gives it.

    side_role: the role of that column, such as "latitude_side".
    axis: "latitude" or "longitude".
    """
    sides = _SIDES[axis]
    place = columns.places[side_role]

    def parse_sign(text: str) -> int:
        letter = _NORDIC_LETTERS.get(text.upper()) or meaning(text, "side")
        if letter not in (sides.positive, sides.negative):
            raise InputError(f"'{text:.20}' is neither {sides.positive} nor {sides.negative}")
        return sides.sign_of(letter)

    signs = np.array(columns.sheet.parsed(place, parse_sign))

    # A minus sign beside a W only says the same thing twice. Beside an E, it says the opposite.
    is_contrary = (degrees < 0) & (signs > 0)
    if is_contrary.any():
        where = columns.sheet.where(int(is_contrary.argmax()), place)
        raise InputError(f"{where}: it says {sides.positive}, but the {axis} is negative")
    return signs * np.abs(degrees)


def sign_of_bare_numbers(
    degrees: Floats, is_bare: Bools, columns: Columns, role: str, axis: str, inquiry: Inquiry
) -> int:
    """Return −1 if a column's bare numbers count west or south as positive, and otherwise 1.

    degrees: all of the column's values, (rows,).
    is_bare: which of them have no letter for their hemisphere, (rows,).
    role: the column's role.
    axis: whether it holds the "latitude" or the "longitude".
    """
    word = _SIDES[axis].negative_word
    statement = _find_statement(columns, role, axis)
    has_negatives = bool((degrees[is_bare] < 0).any())

    if statement.factors:
        likely_sign, doubt = _weigh_statement(statement, axis, has_negatives=has_negatives)
    else:
        likely_sign = 1
        doubt = _doubt_without_statement(degrees, is_bare, columns, role, axis)

    # Numbers that have minus signs, with no word against them, leave nothing to decide.
    question = f"{axis}_sign" if role == "position" else f"{role}_sign"
    if likely_sign == 1 and has_negatives and not doubt and not inquiry.answer(question):
        return 1

    choices = {"signed": f"{word.title()} is negative", word: f"{word.title()} is positive"}
    likely = None
    if not doubt:
        likely = "signed" if likely_sign == 1 else word
    if inquiry.decide(question, f"Sign of {axis}", choices, likely, doubt) == "signed":
        return 1
    inquiry.note(f"'{columns.name(role)}' was read with {word} as positive.")
    return -1


def _find_statement(columns: Columns, role: str, axis: str) -> _Statement:
    """Find the words that name a hemisphere of this axis: the column's header, or else a remark."""
    sides = _SIDES[axis]
    letters = (sides.positive, sides.negative)
    header = columns.header(role)
    is_in_header = any(letter in letters for letter in header.said("side"))
    words = header
    if not is_in_header:
        words = sides_in(columns.remarks(), axis) or header

    # In "east positive, west negative", each hemisphere goes with the sign in the same place.
    side_signs = [sides.sign_of(letter) for letter in words.said("side") if letter in letters]
    stated_signs = [1 if sign == "+" else -1 for sign in words.said("sign")]
    all_letters = words.said("side")
    if len(stated_signs) == len(
        all_letters
    ):  # some may be of the other axis: "north positive, west negative"
        signs_by_letter = dict(zip(all_letters, stated_signs, strict=True))
        stated_signs = [sign for letter, sign in signs_by_letter.items() if letter in letters]
    if stated_signs:
        factors = {side * stated for side, stated in zip(side_signs, stated_signs, strict=False)}
    elif len(side_signs) > 1:
        factors = {1}  # a header like "lon (E/W)" favours neither
    else:
        factors = set(side_signs)
    return _Statement(words, is_in_header, factors, is_explicit=bool(stated_signs))


def _weigh_statement(statement: _Statement, axis: str, *, has_negatives: bool) -> tuple[int, str]:
    """Return the sign that a statement suggests, and why the planner must be asked ("" if not).

    has_negatives: whether any of the bare numbers has a minus sign.
    """
    text = statement.words.text
    conflict = f"'{text}' says {_SIDES[axis].negative_word}, but has negative values"
    if len(statement.factors) > 1:
        return -1, conflict
    if statement.factors == {1}:
        return 1, ""
    if statement.is_explicit:
        return -1, ""

    # The words only name the west or the south. They may say how the numbers count, or just where they are.
    if has_negatives and statement.is_in_header:
        return -1, conflict
    if has_negatives:
        return 1, ""
    if not statement.is_in_header and statement.words.unknown:
        return -1, f"it says '{text.strip():.60}', and no {axis} is negative"
    return -1, ""


def _doubt_without_statement(degrees: Floats, is_bare: Bools, columns: Columns, role: str, axis: str) -> str:
    """Return why the planner must be asked for the sign though no words speak of it, or "" if not."""
    bare = degrees[is_bare]
    word = _SIDES[axis].negative_word

    # Where the header was not understood, words about the sign may have been missed too.
    if bare.any() and not columns.is_named(role):
        remarks = " ".join(" ".join(cells) for cells in [*columns.remarks(), [columns.name(role)]])
        if not (bare < 0).any() or word in remarks.lower():
            return f"it does not say whether '{columns.name(role)}' counts {word} as negative"
    if (bare < 0).any():
        return ""

    # A log may write the W on its first row, and leave it to be understood on the others.
    lettered = degrees[~is_bare]
    if (lettered < 0).any() and (bare > 0).all():
        return f"only some of '{columns.header(role).text}' say {_SIDES[axis].negative_word}"

    for place, header in enumerate(columns.sheet.layout.headers):
        is_unread = place not in columns.places.values()
        if is_unread and "either" in header_of(header).said("side"):
            return "it has a column for the hemisphere, which is not understood"
    return ""

"""A column's values as text: short and aligned for the screen, and in full for editing and the clipboard."""

from survsearch.notation.numbers import common_decimals, exact, fixed
from survsearch.operations.tables.chances import percent_in_full
from survsearch.operations.tables.table import Column, StandIn, plain_value

# Significant digits on screen. What people typed gets one more than what was worked out from it.
_DIGITS_ENTERED = 4
_DIGITS_DERIVED = 3

_DIGITS_IN_A_THOUSANDS_GROUP = 3


class ColumnDisplay:
    """One column as the screen shows it. Its numbers all have the same decimals, so that they line up."""

    def __init__(self, column: Column) -> None:
        self._column = column
        self._scale = 100 if column.is_chance else 1
        self._sign = " %" if column.is_chance or column.is_in_percent else ""

        self._decimals = 0
        if column.numbers is not None:
            digits = _DIGITS_ENTERED if column.parse else _DIGITS_DERIVED
            self._decimals = common_decimals(self._scale * column.numbers, digits)

    def stand_in(self, row: int) -> StandIn | None:
        """Return what stands in for a value that nobody entered, or None if somebody did."""
        if not self._column.stand_in:
            return None
        return self._column.stand_in(row)

    def text(self, row: int) -> str:
        """Return a row's text. A zero is blank, so that the eye goes to the rows that have something."""
        column = self._column
        stand_in = self.stand_in(row)
        if stand_in:
            # The source goes first, or it would push the number out of line.
            source = f"({stand_in.source}) " if stand_in.source else ""
            if column.brief:
                return source + column.brief(row)
            return source + self._text_of(stand_in.value)
        if column.brief:
            return column.brief(row)

        # In a column that has stand-ins, a blank would look like a value that nobody entered.
        value = column.read(row)
        if value is None or (value == 0 and not column.stand_in):
            return ""
        return self._text_of(value)

    def widest_number(self) -> str:
        """Return the text of the largest number in the column, or "" if it holds no numbers."""
        numbers = self._column.numbers
        if numbers is None or not len(numbers):
            return ""
        return self._text_of(float(numbers.max()))

    def _text_of(self, value: object) -> str:
        if isinstance(value, float):
            return fixed(self._scale * value, self._decimals) + self._sign
        return str(value)


def full_text(column: Column, row: int, decimal_mark: str = ".") -> str:
    """Return a value as a text that gives the very same value when it is typed or pasted in this column."""
    value = plain_value(column.read(row))
    if not isinstance(value, float):
        return str(value)
    if column.is_chance:
        return percent_in_full(value).replace(".", decimal_mark)

    # 1,250 would be refused, since it may be in thousands. 1,2500 cannot be.
    text = exact(value)
    _whole, _point, decimals = text.partition(".")
    if decimal_mark == "," and len(decimals) == _DIGITS_IN_A_THOUSANDS_GROUP:
        text += "0"
    return text.replace(".", decimal_mark)

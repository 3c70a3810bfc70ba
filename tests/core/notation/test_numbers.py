import pytest

from survsearch import InputError
from survsearch.notation.numbers import figure, parse_number, percent


def test_numbers_take_either_mark_and_no_groups():
    assert parse_number("0,5") == parse_number("0.5") == 0.5
    assert parse_number("1,250", 0, 100) == 1.25
    for text in ("1,250", "1.250,5", "1 250", "nan", ""):
        with pytest.raises(InputError):
            parse_number(text)


def test_rounding_never_makes_a_chance_certain():
    assert (percent(0.99999), percent(1e-6), figure(0.99999)) == ("> 99.9 %", "< 0.1 %", "1.00")

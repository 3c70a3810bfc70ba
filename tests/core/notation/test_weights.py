import pytest

from survsearch.errors import InputError
from survsearch.notation.weights import parse_stated_weight, parse_weight, weights_from


def shares(*texts):
    weights = weights_from([parse_stated_weight(text) for text in texts])
    return [weight / sum(weights) for weight in weights]


def test_a_percentage_is_that_share_whatever_stands_beside_it():
    assert shares("60 %", "Likely", "possible") == pytest.approx([0.6, 0.3, 0.1])
    assert shares("33%", "33%", "33%") == pytest.approx([1 / 3] * 3)
    assert parse_weight("60 %") == pytest.approx(1.5)


@pytest.mark.parametrize(
    "texts", [("60 %", "30 %"), ("100 %", "1"), ("0", "1"), ("0 %", "1"), ("maybe", "1")]
)
def test_weights_that_cannot_be_right_are_refused(texts):
    with pytest.raises(InputError):
        shares(*texts)

import pytest
from sage.all import QQ, ComplexBallField, RealBallField

from sage_dyons.support.arithmetic.balls import bessel_i


@pytest.mark.parametrize("twice", [1, 3, 5, 23, 25])
def test_the_closed_form_of_a_bessel_function_is_arbs(twice):
    real, order = RealBallField(300), QQ(twice) / 2
    for x in (QQ(1) / 7, 2, 8, 133, 160, 10**5):
        value = bessel_i(order, real(x))
        assert value.overlaps(ComplexBallField(600)(x).bessel_I(order).real())
        assert value.accuracy() > 260

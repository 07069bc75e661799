import pytest

from sage_dyons.support.text.typeset import plain, tex


@pytest.mark.parametrize("show", [plain, tex])
def test_long_integers_are_shortened_with_their_length(show):
    assert show(10**39) == "1" + "0" * 39
    shown = show(-(10**5000) - 7)
    assert shown.replace("{-}", "-").startswith("-100000000000")
    assert "000000000007" in shown
    assert "5001 digits" in shown


def test_symbols_among_words_are_typeset():
    assert tex("Pell: ell -> x^2") == r"\text{Pell: $\ell $ $\to $ x${}^2$}"
    assert tex("sage_dyons #") == r"\text{sage$\_$dyons $\#$}"

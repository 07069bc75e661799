import pytest

from sage_dyons.support.text.layout import fits_on_page
from sage_dyons.support.text.typeset import Grid, one_page_latex, plain, tex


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


def test_a_whole_table_is_set_closer_before_it_is_cut_to_the_page():
    def page(count):
        return one_page_latex(["title", Grid(["k"], count, lambda k: [1000 + k], whole=True)])

    assert fits_on_page(page(36)) and all(str(1000 + k) in page(36) for k in range(36))
    assert "left out" not in page(36)
    assert fits_on_page(page(90)) and "1089" in page(90) and "1045" not in page(90)

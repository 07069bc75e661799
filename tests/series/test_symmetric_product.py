"""The elliptic genera of symmetric products."""

import pytest
from helpers import THEORIES, TYPE_II, label, theory_of
from jacobi_examples import mostly_long, terms_of
from sage.all import QQ, LaurentPolynomialRing, PowerSeriesRing

from sage_dyons import CHLModel

TWINED = [M for M in THEORIES if M.N == 1]


def product_formula(M, copies, n_max):
    """
    Return the genera of up to this many copies, after Dijkgraaf, Moore, Verlinde and Verlinde.

    The product of (1 - p^m q^n y^ell)^-c(mn, ell) is the exponential of the sum of
    c(mn, ell) (p^m q^n y^ell)^t/t. With a twining g, the c of term t are those of g^t.
    """
    in_y = LaurentPolynomialRing(QQ, "y")
    in_q = PowerSeriesRing(in_y, "q")
    y, logarithm = in_y.gen(), [in_q(0).O(n_max + 1)] * (copies + 1)
    for t in range(1, copies + 1):
        genus = CHLModel(twining=theory_of(M).element(0, t).name).elliptic_genus(copies * n_max)
        for m in range(1, copies // t + 1):
            for n in range(n_max // t + 1):
                ells = range(-m * n - 1, m * n + 2)
                row = sum(genus[m * n, ell] * y ** (t * ell) for ell in ells) / t
                logarithm[m * t] += row * in_q.gen() ** (n * t)
    genera = [in_q(1)]
    for c in range(1, copies + 1):
        genera.append(sum(k * logarithm[k] * genera[c - k] for k in range(1, c + 1)) / c)
    return genera


@pytest.mark.parametrize("M", TWINED, ids=label)
def test_the_product_formula(M):
    for copies, expected in enumerate(product_formula(M, 4, 4)):
        genus = M.elliptic_genus(4, copies=copies)
        assert (genus.index(), genus.n_max()) == (copies, 4)
        assert terms_of(genus, 1) == {
            (n, ell): c for n in range(5) for ell, c in expected[n].dict().items()
        }
        assert sum(c for (n, _), c in terms_of(genus, 1).items() if n == 0) == M.half_bps(
            copies - 1
        )


@pytest.mark.parametrize("M", mostly_long(M for M in THEORIES if M.N > 1), ids=label)
def test_a_model_has_the_numerator_of_psi(M):
    n_max = QQ(2 * M.N + 1) / M.N
    a = M.jacobi_generators(n_max)[0].series()
    for copies in range(4):
        genus = M.elliptic_genus(n_max, copies=copies)
        left = genus.series() * a.parent()(M.electric_half_bps_series(n_max + 1))
        right = a * M.fourier_jacobi(copies - 1, n_max).series()
        assert left == right and (left - right).prec() == M.N * n_max
        assert M.elliptic_genus(0, copies=copies) == 1 * genus


@pytest.mark.parametrize(
    ("M", "first", "second"),
    [
        (CHLModel(1), [234, 42, 3], [5424, -3114, 360, 42]),
        (CHLModel(twining="2A"), [26, 10, 3], [-16, -10, 8, 10]),
        (CHLModel(2), [48, 2, 0], [368, -192, 8, 0]),
    ],
)
def test_two_copies(M, first, second):
    genus = M.elliptic_genus(1, copies=2)
    assert [genus[0, ell] for ell in range(3)] == first
    assert [genus[QQ(1) / M.N, ell] for ell in range(4)] == second


def test_bad_copies():
    with pytest.raises(ValueError, match="copies must be at least 0"):
        CHLModel(1).elliptic_genus(1, copies=-1)
    with pytest.raises(ValueError, match="implemented only for K3"):
        TYPE_II[0].elliptic_genus(1, copies=2)
